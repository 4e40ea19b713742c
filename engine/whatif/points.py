"""Solves one project at many levels. A plan serves every point that it fits, a bound every point below."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from heapq import nsmallest
from importlib import import_module
from operator import le
from typing import Any, Literal, TypeAlias

from engine.check import check, verified
from engine.exact import Number
from engine.model import Plan, Project
from engine.solvers import solve
from engine.solvers.options import Method
from engine.solvers.result import Result, Status
from engine.solvers.warnings import plan_warnings
from engine.timing.scale import Scale
from engine.whatif.axis import Axis, varied
from engine.whatif.running.dispatch import Dispatcher, Task, attempt, beat_or_prove
from engine.whatif.running.targets import bound_on_what_remains

Amounts: TypeAlias = tuple[int, ...]

_Kind: TypeAlias = Literal["search", "prove"]

_ROUNDS: dict[float, list[tuple[_Kind, float]]] = {
    40: [("search", 0.06), ("prove", 0.3), ("search", 0.42), ("prove", 1)],
    70: [("search", 0.1), ("prove", 0.3), ("search", 0.8), ("prove", 1)],
    math.inf: [("search", 0.06), ("search", 0.5), ("search", 1)],
}
"""By the most activities: what each round does for the open points, and the share spent when it ends."""
_LEAST_SECONDS_AN_ACTIVITY = 0.0015
"""A shorter solve would spend most of its time in setting up."""
_SHARE_FOR_RULE = 0.3
_LEAST_SECONDS_FOR_RULE = 0.5
_NEIGHBOURS = 4


@dataclass(frozen=True)
class Point:
    amounts: Amounts
    """One for each axis."""
    plan: Plan | None = None
    lower_bound: Number | None = 0
    """None when no plan exists."""
    rule_duration: Number | None = None
    """What the priority rule alone achieves."""
    conflict: tuple[str, ...] = ()

    @property
    def duration(self) -> Number | None:
        return self.plan.duration if self.plan else None

    @property
    def status(self) -> Status:
        if self.lower_bound is None:
            return Status.INFEASIBLE
        if self.plan is None:
            return Status.UNKNOWN
        return Status.OPTIMAL if self.plan.duration <= self.lower_bound else Status.FEASIBLE

    @property
    def is_proven(self) -> bool:
        return self.status in (Status.OPTIMAL, Status.INFEASIBLE)

    def result(self, project: Project, seconds: float = 0) -> Result:
        """`project` has this point's levels."""
        return Result(
            project=project.in_modes(self.plan.modes) if self.plan else project,
            method=Method.BEST,
            status=self.status,
            plan=self.plan and verified(project, self.plan),
            lower_bound=self.duration if self.status is Status.OPTIMAL else self.lower_bound,
            warnings=tuple(plan_warnings(project, self.plan, False)) if self.plan else (),
            seconds=seconds,
            conflict=self.conflict,
        )


class Points:
    """Points are solved in the order given, so the most telling ones should come first."""

    def __init__(
        self, project: Project, axes: Sequence[Axis], order: Sequence[Amounts], dispatcher: Dispatcher
    ) -> None:
        scale = Scale(project)
        self.known = {amounts: Point(amounts, lower_bound=scale.time(scale.begin)) for amounts in order}
        self._project = project
        self._axes = axes
        self._dispatcher = dispatcher
        self._least_share = dispatcher.share_of_a_lane(
            _LEAST_SECONDS_AN_ACTIVITY * max(len(project.activities), 20)
        )
        self._on_change: Callable[[], object] = lambda: None

    def solve(self, on_change: Callable[[], object]) -> None:
        dispatcher, size = self._dispatcher, len(self._project.activities)
        with dispatcher.preparing():
            import_module("engine.solvers.proofs.cpsat")
        self._take_what_is_given()
        self._on_change = on_change
        self._apply_rule()
        # Very high levels have kernels of their own.
        for amounts in {pick(self._open()) for pick in (min, max) if self._open()}:
            dispatcher.warm_up_search(self._varied(amounts))
        rounds = next(rounds for most, rounds in _ROUNDS.items() if size <= most)
        for kind, end in rounds:
            room = (end - dispatcher.spent) * dispatcher.lanes
            # Without room for every point, a round is left out, unless it is the last of its kind.
            is_last = end == max(later for other, later in rounds if other == kind)
            if is_last or room >= self._least_share * len(self._open()):
                dispatcher.run(self._round(kind, end))
        while self._open() and dispatcher.is_before(1 - self._least_share):
            dispatcher.run(self._round(*rounds[-1]))

    def record(self, amounts: Amounts, result: Result) -> None:
        """`amounts` need not be those of a point."""
        if result.plan:
            self._share_plan(result.plan)
        if result.lower_bound is not None:
            self._share_bound(amounts, result.lower_bound)
        else:
            for key, point in self.known.items():
                if key == amounts or (point.lower_bound is not None and all(map(le, key, amounts))):
                    reason = () if key == amounts else ("Even higher levels allow no plan.",)
                    self.known[key] = replace(point, lower_bound=None, conflict=(*reason, *result.conflict))
        self._on_change()

    def _share_plan(self, plan: Plan) -> None:
        needs = tuple(axis.need_of(self._project, plan) for axis in self._axes)
        # Below the amount that leaves nothing, all amounts are alike.
        least = [
            -math.inf if n == axis.nothing(self._project) else n
            for n, axis in zip(needs, self._axes, strict=True)
        ]
        served = [
            point
            for key, point in self.known.items()
            if all(map(le, least, key)) and (not point.plan or plan.duration < point.plan.duration)
        ]
        if served:
            verified(self._varied(needs), plan)
        self.known |= {point.amounts: replace(point, plan=plan) for point in served}

    def _share_bound(self, amounts: Sequence[float], bound: Number) -> None:
        for key, point in self.known.items():
            if point.lower_bound is not None and bound > point.lower_bound and all(map(le, key, amounts)):
                self.known[key] = replace(point, lower_bound=bound)

    def _take_what_is_given(self) -> None:
        """The caller's plans, and the bound that it knows for the present levels."""
        options, project = self._dispatcher.options, self._project
        highest = self._varied(tuple(map(max, zip(*self.known, strict=True))))
        for plan in options.start_from:
            if not check(highest, plan):
                self._share_plan(plan)
        self._share_bound([axis.present(project) for axis in self._axes], options.known_bound)

    def _apply_rule(self) -> None:
        dispatcher = self._dispatcher
        options = replace(dispatcher.options, method=Method.PRIORITY, time_limit=0, effort=None)
        most_seconds = max(dispatcher.options.time_limit * _SHARE_FOR_RULE, _LEAST_SECONDS_FOR_RULE)
        for number, amounts in enumerate(list(self.known)):
            is_late = dispatcher.seconds > most_seconds and not dispatcher.options.effort
            if number > 1 and (is_late or dispatcher.stop.is_set()):
                break
            result = solve(self._varied(amounts), options)
            self.known[amounts] = replace(self.known[amounts], rule_duration=result.duration)
            self.record(amounts, result)

    def _round(self, kind: _Kind, end: float) -> Iterator[Task[Any]]:
        """Each task gets an even share of what is left, so time saved by quick proofs goes to the rest."""
        dispatcher, waiting = self._dispatcher, self._open()
        at_once = min(len(waiting), dispatcher.lanes)
        busy_until: dict[Amounts, float] = {}
        while dispatcher.is_before() and (
            waiting := [key for key in waiting if not self.known[key].is_proven]
        ):
            now = dispatcher.spent
            if dispatcher.options.effort:
                share = (end - now) * at_once / len(waiting)
            else:
                promised = sum(max(until - now, 0) for until in busy_until.values())
                is_last_wave = len(waiting) <= at_once - len(busy_until)
                share = end - now if is_last_wave else ((end - now) * at_once - promised) / len(waiting)
                share = max(min(share, end - now), self._least_share)
            amounts = waiting.pop(0)
            busy_until[amounts] = now + share
            yield self._task(kind, amounts, share, at_once, busy_until)

    def _task(
        self, kind: _Kind, amounts: Amounts, share: float, among: int, busy_until: dict[Amounts, float]
    ) -> Task[Any]:
        point, project = self.known[amounts], self._varied(amounts)
        bound = bound_on_what_remains(project, point.lower_bound or 0)
        options = self._dispatcher.allot(share, among=among, known_bound=bound)

        def is_moot() -> bool:
            return self.known[amounts].is_proven

        def record(result: Result) -> None:
            del busy_until[amounts]
            self.record(amounts, result)

        if kind == "prove" and point.plan:
            return Task(partial(beat_or_prove, project, point.plan, options), record, is_moot)
        options = replace(options, start_from=self._seeds(amounts))
        return Task(partial(attempt, project, options, None), record, is_moot)

    def _seeds(self, amounts: Amounts) -> tuple[Plan, ...]:
        distances: dict[int, tuple[int, Plan]] = {}
        for key, point in self.known.items():
            distance = sum(abs(here - there) for here, there in zip(amounts, key, strict=True))
            if point.plan and distance < distances.get(id(point.plan), (distance + 1,))[0]:
                distances[id(point.plan)] = distance, point.plan
        nearest = nsmallest(1 + _NEIGHBOURS, distances.values(), key=lambda entry: entry[0])
        return (*(plan for _, plan in nearest), *self._dispatcher.options.start_from)

    def _open(self) -> list[Amounts]:
        return [amounts for amounts, point in self.known.items() if not point.is_proven]

    def _varied(self, amounts: Amounts) -> Project:
        return varied(self._project, self._axes, amounts)
