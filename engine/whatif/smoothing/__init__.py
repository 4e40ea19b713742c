"""Keeps the finish and the limits, and evens out the use of chosen resources."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from engine.check import verified
from engine.errors import Fault, InputError
from engine.exact import Number
from engine.model import Plan, Project, State
from engine.solvers.clock import Clock
from engine.solvers.options import Options
from engine.solvers.result import Result, Status
from engine.timing.instance import Instance, Ints
from engine.timing.scaling import to_instance
from engine.whatif.running.dispatch import Dispatcher, Task, dispatching
from engine.whatif.running.pools import Pool
from engine.whatif.smoothing.redrawing import loads_of, redraw
from engine.whatif.use import Use

if TYPE_CHECKING:
    from engine.whatif.smoothing.annealing import SmoothingProblem

_FIRST_SECONDS = 0.03
_GROWTH = 1.5
_FRUITLESS_RUNS = 6
_MOVES_IN_A_PLAN = 5
"""The moves that count as an effort of 1."""
_MOVES_TIMES_ACTIVITIES_IN_A_BATCH = 100_000
_COOLING = 0.003


@dataclass(frozen=True)
class Evenness:
    peak: Number
    spread: float
    """The standard deviation of the use, from the start or the replan date to the finish that is kept."""


@dataclass(frozen=True)
class Smoothing:
    resources: tuple[str, ...]
    before: Result
    after: Result

    def evenness(self, name: str) -> tuple[Evenness, Evenness]:
        """Before and after."""
        assert self.before.plan and self.after.plan
        project, finish = self.before.project, self.before.plan.duration
        return (
            _evenness(project, self.before.plan, name, finish),
            _evenness(project, self.after.plan, name, finish),
        )


def smooth(
    result: Result,
    resources: Sequence[str],
    options: Options | None = None,
    *,
    pool: Pool | None = None,
    on_progress: Callable[[Smoothing], object] | None = None,
    stop: threading.Event | None = None,
) -> Smoothing:
    """Lowers the sum of squared use (Burgess and Killebrew, 1962). No chosen resource's peak rises.

    No target is missed by more than before, and begun work that carries on stays where it is.
    """
    project, plan = result.project, result.plan
    names = tuple(dict.fromkeys(project.resource(name).name for name in resources))
    if not names:
        raise InputError(Fault("No resource is chosen for smoothing.", "Choose one or more."))
    if plan is None or plan.has_pauses:
        raise InputError(
            Fault("Smoothing needs a plan without pauses.", 'Solve with the method "best" first.')
        )
    left = [plan.resume(activity.id) for activity in project.activities if activity.state is not State.DONE]
    instance = to_instance(_capped(project, plan, names), left)
    best = Smoothing(names, result, result)
    first = starts = instance.starts(plan)
    score, finish = 0.0, instance.ticks(plan.duration)
    with dispatching(options, pool, stop) as dispatcher:
        if is_compiled := project.is_plain and not instance.rounded_down:
            with dispatcher.preparing():
                problem = _problem(instance, names, finish)
            if not (len(problem.movable) and problem.load.any()):
                return best
            dispatcher.warm_up(partial(_cool, problem, starts, 0.0, Options(effort=1)))
        elif not (load := loads_of(instance, names, finish)).any():
            return best

        def run_from_the_best(options: Options) -> Callable[[threading.Event], tuple[Ints, float]]:
            if is_compiled:
                return partial(_cool, problem, starts, score, options)
            return partial(redraw, instance, load, first, starts, options)

        fruitless = 0

        def record(answer: tuple[Ints, float]) -> None:
            nonlocal best, starts, score, fruitless
            fruitless += 1
            if answer[1] < score - 1e-9 and (smoother := instance.plan(answer[0])).duration <= plan.duration:
                (starts, score), fruitless = answer, 0
                verified(project, smoother)
                status = Status.OPTIMAL if smoother.duration == result.lower_bound else result.status
                best = replace(best, after=replace(result, plan=smoother, status=status, details=None))
                if on_progress:
                    on_progress(best)

        dispatcher.run(
            Task(run_from_the_best(run_options), record)
            for run_options in _ever_longer(dispatcher, instance.size, lambda: fruitless >= _FRUITLESS_RUNS)
        )
    return best


def _ever_longer(dispatcher: Dispatcher, size: int, is_stuck: Callable[[], bool]) -> Iterator[Options]:
    share = dispatcher.share_of_a_lane(_FIRST_SECONDS * max(size / 30, 1))
    while dispatcher.is_before() and not is_stuck():
        yield dispatcher.allot(min(share, 1))
        share *= _GROWTH


def _capped(project: Project, plan: Plan, names: Sequence[str]) -> Project:
    peaks = {name: Use(project, plan, name).peak for name in names}
    return project.with_levels(
        {
            name: [(time, min(level, peak)) for time, level in project.resource(name).steps] or peak
            for name, peak in peaks.items()
        }
    )


def _problem(instance: Instance, names: Sequence[str], finish: int) -> SmoothingProblem:
    from engine.whatif.smoothing.annealing import SmoothingProblem

    latest = instance.latest_starts(finish)
    demand = instance.demand[:, [name in names for name in instance.resources]].astype(float)
    # With this scale a resource that is used evenly scores 1, whatever its unit.
    load = demand * np.sqrt(finish) / (instance.duration @ demand)
    return SmoothingProblem(
        instance.duration,
        instance.early_start,
        latest,
        instance.predecessors,
        instance.successors,
        instance.demand,
        instance.level_time,
        instance.level,
        np.ascontiguousarray(load),
        ((instance.early_start < latest) & instance.demand.any(axis=1)).nonzero()[0].copy(),
    )


def _cool(
    problem: SmoothingProblem, starts: Ints, score: float, options: Options, stop: threading.Event
) -> tuple[Ints, float]:
    """One run from hot to cold. Returns its most even plan, and that plan's score."""
    from engine.compiling.random import new_rng
    from engine.whatif.smoothing.annealing import anneal

    current, best, scores, rng = (
        starts.copy(),
        starts.copy(),
        np.array([score, score]),
        new_rng(options.seed),
    )
    own_squares = (problem.load**2).sum(axis=1) * problem.duration
    hottest = float(own_squares[own_squares > 0].mean())
    batch = max(_MOVES_TIMES_ACTIVITIES_IN_A_BATCH // len(starts), 1)
    if options.effort:
        batch = min(batch, options.effort * _MOVES_IN_A_PLAN // 20 + 1)
    clock = Clock(options, stop)
    while not clock.is_over():
        anneal(problem, current, best, scores, hottest * _COOLING**clock.spent, batch, rng)
        clock.effort_spent += batch / _MOVES_IN_A_PLAN
    return best, float(scores[1])


def _evenness(project: Project, plan: Plan, name: str, finish: Number) -> Evenness:
    use = Use(project, plan, name)
    return Evenness(use.peak, use.spread(finish))
