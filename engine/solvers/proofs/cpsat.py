"""The whole model in CP-SAT: for proofs, for windows of a plan, and for finding what is at odds."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np
from ortools.sat.python import cp_model

from engine.solvers.clock import Limits as Limits
from engine.solvers.proofs.bounds import earliest_starts
from engine.solvers.proofs.calendar_model import CalendarTimes, TooLargeError
from engine.timing.calendars import CalendarNetwork
from engine.timing.instance import NEVER, Instance, Ints

OPTIMAL, INFEASIBLE, UNKNOWN = cp_model.OPTIMAL, cp_model.INFEASIBLE, cp_model.UNKNOWN

_SECONDS_BETWEEN_POLLS = 0.004


class PlanModel:
    """Every plan that ends by `horizon`. With `may_be_late`, imposed finishes count towards `lateness`."""

    def __init__(self, instance: Instance, horizon: int, *, may_be_late: bool = False) -> None:
        self.instance = instance
        self.model = model = cp_model.CpModel()
        self._horizon, self._is_too_large, network = horizon, False, instance.network
        earliest = earliest_starts(instance)
        if not network.is_linear:
            latest = (
                replace(instance, deadline=np.full(instance.size, NEVER)) if may_be_late else instance
            ).latest_starts(horizon)
        elif may_be_late:
            latest = horizon - instance.tail
        else:
            latest = np.minimum(horizon - instance.tail, instance.starts_by(instance.deadline))
        if is_empty := (earliest > latest).any():
            model.add_bool_or([])
            earliest = latest = np.zeros_like(earliest)
        times = None
        if isinstance(network, CalendarNetwork) and not is_empty:
            try:
                times = CalendarTimes(model, network, earliest, latest)
            except TooLargeError:
                self._is_too_large = True
        self.starts = (
            times.starts
            if times
            else [
                model.new_int_var(low, high, "")
                for low, high in zip(earliest.tolist(), latest.tolist(), strict=True)
            ]
        )
        self.intervals = (
            times.intervals
            if times
            else [
                model.new_fixed_size_interval_var(start, duration, "")
                for start, duration in zip(self.starts, instance.duration.tolist(), strict=True)
            ]
        )
        self.ends: Sequence[cp_model.LinearExpr] = (
            times.ends
            if times
            else [start + own for start, own in zip(self.starts, network.duration, strict=True)]
        )
        self.finish = model.new_int_var(0, max(horizon, 0), "finish")
        if network.is_linear:
            self._add_links()
        for end in compress(times.ends if times else (), instance.is_work):
            model.add(self.finish >= end)
        if not self._is_too_large:
            self._add_levels(horizon)
        self.lateness = self._missed(instance.deadline) if may_be_late else cp_model.LinearExpr.sum([])

    def tardiness(self) -> cp_model.LinearExpr:
        return self._missed(self.instance.target)

    def hint(self, starts: Ints) -> None:
        self.model.clear_hints()  # type: ignore[no-untyped-call]
        for variable, start in zip(self.starts, starts.tolist(), strict=True):
            self.model.add_hint(variable, start)
        self.model.add_hint(self.finish, self.instance.finish(starts))

    def solve(
        self,
        limits: Limits,
        on_plan: Callable[[Ints], object] = lambda starts: None,
        on_bound: Callable[[int], object] = lambda bound: None,
    ) -> cp_model.CpSolverStatus:
        def read(solution: cp_model.CpSolverSolutionCallback) -> None:
            on_plan(np.array([solution.value(start) for start in self.starts], np.int64))

        return UNKNOWN if self._is_too_large else solve_model(self.model, limits, read, on_bound)

    def _add_links(self) -> None:
        """`successor's start >= start + offset`; `finish >= start + duration` unless a link implies it."""
        duration, is_work = self.instance.duration.tolist(), self.instance.is_work
        for activity, arcs in enumerate(self.instance.successors.as_lists()):
            for successor, offset in arcs:
                self.model.add(self.starts[successor] >= self.starts[activity] + offset)
            is_implied = any(
                is_work[after] and gap + duration[after] >= duration[activity] for after, gap in arcs
            )
            if is_work[activity] and not is_implied:
                self.model.add(self.finish >= self.starts[activity] + duration[activity])

    def _add_levels(self, horizon: int) -> None:
        for resource, demand in enumerate(self.instance.demand.T):
            users = demand.nonzero()[0].tolist()
            add_level(
                self.model,
                [self.intervals[activity] for activity in users],
                demand[users].tolist(),
                self.instance.level_time,
                self.instance.level[:, resource],
                horizon,
            )

    def _missed(self, limits: Ints) -> cp_model.LinearExpr:
        """The sum of `late_by >= finish - limit`."""
        late_by = []
        for activity in np.flatnonzero(limits < NEVER).tolist():
            late_by.append(self.model.new_int_var(0, max(self._horizon, 0), ""))
            self.model.add(late_by[-1] >= self.ends[activity] - int(limits[activity]))
        return cp_model.LinearExpr.sum(late_by)


def add_level(
    model: cp_model.CpModel,
    intervals: list[cp_model.IntervalVar],
    demands: list[int],
    level_time: Ints,
    level: Ints,
    horizon: int,
) -> None:
    """Use stays within a changing level: fixed intervals take up what is missing from its highest value."""
    changes = [
        step
        for step, time in enumerate(level_time)
        if not step or (time < horizon and level[step] != level[step - 1])
    ]
    begins, levels = level_time[changes].tolist(), np.minimum(level[changes], sum(demands)).tolist()
    highest = max(levels)
    for begin, end, available in zip(begins, [*begins[1:], horizon], levels, strict=True):
        if available < highest:
            intervals = [*intervals, model.new_fixed_size_interval_var(begin, end - begin, "")]
            demands = [*demands, highest - available]
    model.add_cumulative(intervals, demands, highest)


class _EachSolution(cp_model.CpSolverSolutionCallback):
    def __init__(self, callback: Callable[[cp_model.CpSolverSolutionCallback], None]) -> None:
        super().__init__()
        self._callback = callback

    def on_solution_callback(self) -> None:
        self._callback(self)


def solve_model(
    model: cp_model.CpModel,
    limits: Limits,
    on_solution: Callable[[cp_model.CpSolverSolutionCallback], None],
    on_bound: Callable[[int], object] = lambda bound: None,
) -> cp_model.CpSolverStatus:
    """Solves any model within `limits`. `on_bound` gets each proven bound on a whole-numbered objective."""
    if limits.seconds <= 0 or limits.interrupted():
        return cp_model.UNKNOWN
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = limits.seconds
    solver.parameters.max_deterministic_time = limits.work
    solver.parameters.num_workers = limits.workers
    solver.parameters.random_seed = limits.seed % 2**31
    solver.parameters.catch_sigint_signal = False
    if limits.workers == 1 and not limits.uses_linear_bounds:
        # On schedules the linear relaxation costs far more than it prunes.
        solver.parameters.linearization_level = 0
        solver.parameters.use_objective_lb_search = limits.from_below
        solver.parameters.use_timetable_edge_finding_in_cumulative = limits.finds_edges

    def report(bound: float) -> None:
        if abs(bound) < 2**53:
            on_bound(round(bound))

    solver.best_bound_callback = report
    finished = threading.Event()

    def watch() -> None:
        while not finished.wait(_SECONDS_BETWEEN_POLLS):
            if limits.interrupted():
                solver.stop_search()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        status = solver.solve(model, _EachSolution(on_solution))
    finally:
        finished.set()
        watcher.join()
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {model.validate()}")
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) and model.has_objective():
        report(solver.best_objective_bound)
    return status
