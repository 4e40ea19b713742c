"""The paper's full model in CP-SAT, with optional intervals in place of its time-indexed variables."""

from collections.abc import Sequence
from dataclasses import replace
from operator import mul
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from engine.portfolio.misfits import musts_at_odds
from engine.portfolio.run import SelectionRun
from engine.portfolio.scaled import ScaledPortfolio, ScaledSelection
from engine.solvers.clock import Limits
from engine.solvers.proofs.cpsat import INFEASIBLE, add_level, solve_model
from engine.timing.instance import Ints

_LEAST_SECONDS_TO_EXPLAIN = 0.5
_WORK_FOR_ONE_TEST = 5.0


class SelectionModel:
    """Every selection in which each mode finishes by its entry of `latest`, or is not chosen."""

    def __init__(self, scaled: ScaledPortfolio, projects: Sequence[int], latest: Ints) -> None:
        self.scaled, self.data, self.latest = scaled, scaled.data, latest
        self.model = cp_model.CpModel()
        self.chosen: dict[int, cp_model.IntVar] = {}
        self.starts: dict[int, cp_model.IntVar] = {}
        self._intervals: dict[int, cp_model.IntervalVar] = {}
        self._by_deadline = scaled.instance.starts_by(scaled.data.deadline)
        self._successors = scaled.instance.successors.as_lists()
        for project in projects:
            modes = [mode for mode in scaled.modes_of(project) if self._add_mode(mode)]
            at_most_one = (
                self.model.add_exactly_one if self.data.must[project] else self.model.add_at_most_one
            )
            at_most_one([self.chosen[mode] for mode in modes])
        self._add_levels()

    def profit(self) -> cp_model.LinearExpr:
        return cp_model.LinearExpr.sum(
            [self._profit(project) for project in range(len(self.scaled.candidates))]
        )

    def read(self, solution: cp_model.CpSolverSolutionCallback) -> ScaledSelection:
        selection = self.scaled.nothing_chosen()
        for mode, chosen in self.chosen.items():
            if solution.value(chosen):
                selection.modes[self.data.owner[mode]] = mode
                for activity in self._activities(mode):
                    selection.starts[activity] = solution.value(self.starts[activity])
        return selection

    def _activities(self, mode: int) -> range:
        return range(self.data.first_activity[mode], self.data.first_activity[mode + 1])

    def _add_mode(self, mode: int) -> bool:
        """`successor's start >= start + offset`, if the mode is chosen. False for one with no room."""
        data, model, own = self.data, self.model, self.scaled.activities(mode)
        last = np.minimum(self.latest[mode] - data.tail[own], self._by_deadline[own])
        if self.latest[mode] < data.soonest[mode] or (last < data.earliest[own]).any():
            return False
        chosen = self.chosen[mode] = model.new_bool_var("")
        for activity, high in zip(self._activities(mode), last.tolist(), strict=True):
            start = self.starts[activity] = model.new_int_var(int(data.earliest[activity]), high, "")
            self._intervals[activity] = model.new_optional_fixed_size_interval_var(
                start, int(data.duration[activity]), chosen, ""
            )
        for activity in self._activities(mode):
            for successor, offset in self._successors[activity]:
                model.add(self.starts[successor] >= self.starts[activity] + offset).only_enforce_if(chosen)
        return True

    def _add_levels(self) -> None:
        instance = self.scaled.instance
        for resource, demand in enumerate(instance.demand.T.tolist()):
            if users := [activity for activity in self._intervals if demand[activity]]:
                add_level(
                    self.model,
                    [self._intervals[activity] for activity in users],
                    [demand[activity] for activity in users],
                    instance.level_time,
                    instance.level[:, resource],
                    self.data.horizon,
                )

    def limit_work(self) -> None:
        """Implied by the levels, but it shows at once when there is simply too much to do."""
        instance, data = self.scaled.instance, self.data
        lengths = np.diff(np.minimum([*instance.level_time, data.horizon], data.horizon))
        for demand, level in zip(instance.demand.T, instance.level.T, strict=True):
            work = np.add.reduceat(demand * data.duration, data.first_activity[:-1]).tolist()
            supply = sum(map(mul, lengths.tolist(), level.tolist()))
            if supply < sum(work):
                self.model.add(sum(work[mode] * chosen for mode, chosen in self.chosen.items()) <= supply)

    def _profit(self, project: int) -> cp_model.LinearExprT:
        """A sum of steps, each earned by finishing by some time. A project left out misses them all."""
        data, model = self.data, self.model
        modes = [mode for mode in self.scaled.modes_of(project) if mode in self.chosen]
        if not modes:
            return 0
        soonest, latest = int(data.soonest[modes].min()), int(self.latest[modes].max())
        finish, taken = model.new_int_var(soonest, latest + 1, ""), model.new_bool_var("")
        model.add_exactly_one([~taken, *(self.chosen[mode] for mode in modes)])
        model.add(finish <= latest).only_enforce_if(taken)
        model.add(finish > latest).only_enforce_if(~taken)
        for mode in modes:
            ends: list[Any] = [self._intervals[activity].end_expr() for activity in self._activities(mode)]
            model.add(finish >= int(data.soonest[mode])).only_enforce_if(self.chosen[mode])
            for end in ends:
                model.add(finish >= end).only_enforce_if(self.chosen[mode])
            if data.rises[project]:
                last_end = model.new_int_var(0, data.horizon, "")
                model.add_max_equality(last_end, ends)
                model.add(finish == last_end).only_enforce_if(self.chosen[mode])
        first, last = self.scaled.period_of(soonest), self.scaled.period_of(latest)
        value = data.value[project]
        terms = [int(value[last]) * taken]
        for period in (first + np.diff(value[first : last + 1]).nonzero()[0]).tolist():
            in_time = model.new_bool_var("")
            model.add(finish <= period * data.period).only_enforce_if(in_time)
            model.add(finish > period * data.period).only_enforce_if(~in_time)
            terms.append(int(value[period] - value[period + 1]) * in_time)
        return cp_model.LinearExpr.sum(terms)


def prove(run: SelectionRun, latest: Ints, limits: Limits) -> None:
    """Looks only at selections better than the best so far, so finding none is the proof."""
    scaled, known = run.scaled, run.value
    selections = SelectionModel(scaled, range(len(scaled.candidates)), latest)
    profit = selections.profit()
    if known is not None:
        selections.model.add(profit > known)
    selections.model.maximize(profit)

    def lower_the_bound(bound: int) -> None:
        run.lower_the_bound(bound if known is None else max(bound, known))

    status = solve_model(
        selections.model, limits, lambda solution: run.offer(selections.read(solution)), lower_the_bound
    )
    if status == INFEASIBLE and known is None:
        run.infeasible = True
    elif status == INFEASIBLE and known is not None:
        run.lower_the_bound(known)


def examine_musts(run: SelectionRun) -> ScaledSelection | None:
    """A plan for the must-do projects alone; or, if there is none, a set of them with none to spare."""
    scaled = run.scaled
    end = run.seconds + max(run.seconds_left, _LEAST_SECONDS_TO_EXPLAIN)
    limits = Limits(seed=run.options.seed, interrupted=lambda: run.stop.is_set() or run.best is not None)
    if run.options.effort:
        limits = replace(limits, work=_WORK_FOR_ONE_TEST)
    selections: list[ScaledSelection] = []

    def are_at_odds(projects: list[int], share: float) -> bool:
        plans = SelectionModel(scaled, projects, np.full(len(scaled.modes), scaled.data.horizon))
        plans.limit_work()
        within = replace(limits, seconds=share * (end - run.seconds))
        return (
            solve_model(plans.model, within, lambda found: selections.append(plans.read(found))) == INFEASIBLE
        )

    musts: list[int] = scaled.data.must.nonzero()[0].tolist()
    if not (run.infeasible or are_at_odds(musts, 1)):
        return selections[0] if selections else None
    run.infeasible = True
    for project in musts[::-1]:
        others = [other for other in musts if other != project]
        if others and run.seconds < end and are_at_odds(others, 1 / len(musts)):
            musts = others
    run.conflict = musts_at_odds(scaled, musts)
    return None
