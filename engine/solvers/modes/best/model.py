"""The whole model with modes in CP-SAT."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from engine.solvers.clock import Limits
from engine.solvers.modes.best.points import Points
from engine.solvers.modes.problem import Problem
from engine.solvers.proofs.calendar_model import TooLargeError
from engine.solvers.proofs.cpsat import INFEASIBLE, UNKNOWN, add_level, solve_model
from engine.timing.instance import NEVER, Ints
from engine.timing.network import Arc


class ModeModel:
    """Every choice of modes within the budgets, and every plan in it that ends by `horizon`."""

    def __init__(self, problem: Problem, horizon: int) -> None:
        self.model = model = cp_model.CpModel()
        self._problem, self._modal, self._horizon = problem, problem.modal, max(horizon, 0)
        modal, self._earliest, self._latest = problem.modal, problem.earliest, problem.modal.latest(horizon)
        self._usable = [[m for m in own if self._earliest[m] <= self._latest[m]] for own in modal.of_node]
        self.finish = model.new_int_var(0, self._horizon, "finish")
        self.is_chosen = {mode: model.new_bool_var("") for own in self._usable for mode in own}
        self.starts: list[cp_model.IntVar] = []
        self._ends: list[cp_model.IntVar] = []
        self._verdict = None if all(self._usable) else INFEASIBLE
        if self._verdict is not None:
            return
        try:
            intervals = self._on_one_calendar() if modal.modes.network.is_linear else self._on_calendars()
        except TooLargeError:
            self._verdict = UNKNOWN
            return
        for own, end in zip(self._usable, self._ends, strict=True):
            model.add_exactly_one(self.is_chosen[mode] for mode in own)
            if modal.modes.is_work[own[0]]:
                model.add(self.finish >= end)
        self._add_levels(intervals)
        for account in np.flatnonzero(problem.allowance < NEVER).tolist():
            model.add(self.spent(account) <= int(problem.allowance[account]))

    def spent(self, account: int = -1) -> cp_model.LinearExpr:
        return self._of_chosen(self._problem.spend[:, account], list(self.is_chosen))

    def tardiness(self) -> cp_model.LinearExpr:
        """The sum of `late_by >= finish - target`."""
        target, late_by = self._modal.modes.target, []
        for own, end in zip(self._usable, self._ends, strict=False):
            if target[own[0]] < NEVER:
                late_by.append(self.model.new_int_var(0, max(self._horizon - int(target[own].min()), 0), ""))
                self.model.add(late_by[-1] >= end - self._of_chosen(target, own))
        return cp_model.LinearExpr.sum(late_by)

    def solve(
        self, limits: Limits, on_plan: Callable[[Ints, Ints], object], on_bound: Callable[[int], object]
    ) -> cp_model.CpSolverStatus:
        def read(solution: cp_model.CpSolverSolutionCallback) -> None:
            choice = [mode for mode, flag in self.is_chosen.items() if solution.value(flag)]
            on_plan(np.array(choice), np.array([solution.value(start) for start in self.starts]))

        if self._verdict is not None:
            return self._verdict
        return solve_model(self.model, replace(limits, uses_linear_bounds=True), read, on_bound)

    def _of_chosen(self, values: Ints, modes: list[int]) -> cp_model.LinearExpr:
        return cp_model.LinearExpr.weighted_sum([self.is_chosen[m] for m in modes], values[modes].tolist())

    def _on_one_calendar(self) -> dict[int, cp_model.IntervalVar]:
        model, modal, duration, intervals = self.model, self._modal, self._modal.modes.duration, {}
        for own in self._usable:
            low, high = self._earliest[own], self._latest[own]
            start = model.new_int_var(int(low.min()), int(high.max()), "")
            end = model.new_int_var(int((low + duration[own]).min()), int((high + duration[own]).max()), "")
            model.add(end == start + self._of_chosen(duration, own))
            for mode, first, last in zip(own, low.tolist(), high.tolist(), strict=True):
                flag = self.is_chosen[mode]
                model.add_linear_constraint(start, first, last).only_enforce_if(flag)
                intervals[mode] = model.new_optional_fixed_size_interval_var(
                    start, int(duration[mode]), flag, ""
                )
            self.starts.append(start)
            self._ends.append(end)
        times = self.starts, self._ends
        for number, arc in enumerate(modal.arcs):
            lag = arc.lag
            if number in modal.lags:
                lag = sum(
                    self.is_chosen[m] * modal.between(number, m, m).lag for m in self._usable[arc.before]
                )
            model.add(times[arc.to_finish][arc.after] >= times[arc.from_finish][arc.before] + lag)
        return intervals

    def _on_calendars(self) -> dict[int, cp_model.IntervalVar]:
        """Each mode has times of its own, which are its node's if it is chosen. Links run through points."""
        modal, graph = self._modal, Points(self._modal.modes.network)
        copies = {m: graph.mode(m, int(self._earliest[m]), int(self._latest[m])) for m in self.is_chosen}
        ends = [graph.ends_of([copies[mode] for mode in own]) for own in self._usable]
        # Where the mode is chosen, the first point is not before the second.
        conditions: list[tuple[int, int, int]] = []
        finish_bounds: dict[int, int] = {}
        for number, arc in enumerate(modal.arcs):
            source, target = ends[arc.before][arc.from_finish], ends[arc.after][0]
            if arc.to_finish and arc.after not in finish_bounds:
                reach = max(graph.reach(copies[mode]) for mode in self._usable[arc.after])
                finish_bounds[arc.after] = graph.point(0, reach)
            target = finish_bounds[arc.after] if arc.to_finish else target
            if number not in modal.lags:
                graph.arcs.append(Arc(source, target, False, False, arc.lag, arc.calendar))
            for mode in self._usable[arc.before] if number in modal.lags else ():
                conditions.append((mode, target, graph.after(source, modal.between(number, mode, mode))))
        for node, bound in finish_bounds.items():
            conditions += [(m, graph.before_finish(copies[m]), bound) for m in self._usable[node]]
        times, model, intervals = graph.times(self.model), self.model, {}
        for mode, later, earlier in conditions:
            model.add(times.starts[later] >= times.starts[earlier]).only_enforce_if(self.is_chosen[mode])
        for own, (start, end) in zip(self._usable, ends, strict=True):
            self.starts.append(times.starts[start])
            self._ends.append(times.starts[end])
            for mode in own:
                flag, copy = self.is_chosen[mode], times.intervals[copies[mode]]
                model.add(copy.start_expr() == times.starts[start]).only_enforce_if(flag)
                model.add(copy.end_expr() == times.starts[end]).only_enforce_if(flag)
                parts: tuple[Any, Any, Any] = copy.start_expr(), copy.size_expr(), copy.end_expr()
                intervals[mode] = model.new_optional_interval_var(*parts, flag, "")
        return intervals

    def _add_levels(self, intervals: dict[int, cp_model.IntervalVar]) -> None:
        modes = self._modal.modes
        for demand, level in zip(modes.demand.T, modes.level.T, strict=True):
            if users := [mode for mode in intervals if demand[mode]]:
                own = [intervals[mode] for mode in users]
                add_level(self.model, own, demand[users].tolist(), modes.level_time, level, self._horizon)
                # Implied, but it tells the linear relaxation what the modes' work does to the finish.
                work = self._of_chosen(demand * modes.duration, users)
                self.model.add(work <= int(level.max()) * self.finish)
