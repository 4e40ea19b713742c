"""Looks for cheaper levels: short solves try levels near the best so far, and CP-SAT proves where it can.

With calendars or progress the proof is by the trials themselves: each that cannot meet the finish rules out
all levels below it, and the cheapest levels that are left are tried next.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from itertools import chain, combinations, permutations
from operator import le
from typing import Any

from engine.check import check
from engine.solvers import solve
from engine.solvers.options import Method
from engine.solvers.result import Result
from engine.timing.instance import Ints
from engine.whatif.pricing.frontier import Frontier, PricedPlan
from engine.whatif.pricing.level_model import cheapest_not_refuted
from engine.whatif.running.dispatch import Dispatcher, Task, attempt

_FIRST_TRIAL_SECONDS = 0.04
_ACTIVITIES_FOR_FIRST_TRIAL = 50
_PATIENCE_GROWTH = 3
_MOST_ACTIVITIES_TO_PROVE = 1500
_FEW_ACTIVITIES = 70
_MOST_RESOURCES_FOR_DOUBLE_TRADES = 8


@dataclass(eq=False)
class _Trial:
    levels: tuple[int, ...]
    share: float
    finish: float = math.inf
    lower_bound: float = 0
    is_running: bool = True


class LevelSearch:
    def __init__(self, frontier: Frontier, dispatcher: Dispatcher, on_change: Callable[[], object]) -> None:
        self._frontier = frontier
        self._dispatcher = dispatcher
        self._on_change = on_change
        self._trials: list[_Trial] = []
        self._patience: dict[int, float] = {}
        self._is_proving = False
        self._cheapest_left: tuple[int, ...] | None = None
        size = max(frontier.instance.size / _ACTIVITIES_FOR_FIRST_TRIAL, 1)
        self.first_share = dispatcher.share_of_a_lane(_FIRST_TRIAL_SECONDS * size)

    def begin(self) -> None:
        """Takes in the plans that cost no search, and gets the compiling over with."""
        frontier, dispatcher, instance = self._frontier, self._dispatcher, self._frontier.instance
        with dispatcher.preparing():
            import_module("engine.solvers.proofs.cpsat")
        for plan in dispatcher.options.start_from:
            if (
                not check(frontier.relaxed, plan)
                and instance.time(instance.ticks(plan.duration)) == plan.duration
            ):
                frontier.add(plan)
        least = frontier.model.least_levels(frontier.horizon)
        for levels in (frontier.ample, least):
            dispatcher.warm_up_search(frontier.project_at(levels))
        by_rule = solve(frontier.relaxed, method=Method.PRIORITY, time_limit=0, ignore_targets=True)
        self._record(_Trial(frontier.ample, 0), by_rule)

    def shorten(self, levels: Sequence[int], share: float) -> Result:
        """The shortest plan at these levels, with every core."""
        trial = _Trial(tuple(levels), share)
        result = self._dispatcher.run_one(self._trial(trial, None, among=1).work)
        self._record(trial, result)
        return result

    def scatter(self, count: int) -> None:
        """Tries levels spread between the least and those of the soonest plan."""
        frontier = self._frontier
        if frontier.plans:
            least, most = frontier.model.least_levels(frontier.horizon), frontier.plans[0].levels
            spread = dict.fromkeys(_between(least, most, (step / count) ** 1.5) for step in range(count))
            self._dispatcher.run(
                self._trial(_Trial(levels, self.first_share), None)
                for levels in spread
                if self._dispatcher.is_before()
            )

    def cheapen(self, target: int, until: float, *, settle_for_target: bool = True) -> bool:
        """Works on one finish until it is proven or the share `until` is spent.

        False if nothing is left to try.
        """
        self._dispatcher.run(self._tasks(target, until, settle_for_target))
        # Tasks that became moot may have gone unrecorded.
        self._is_proving = False
        self._trials = [trial for trial in self._trials if not trial.is_running]
        return (
            self._is_settled(target)
            or self._frontier.model.is_exact
            or self._untried(target, math.inf) is not None
        )

    def _tasks(self, target: int, until: float, settle_for_target: bool) -> Iterator[Task[Any] | None]:
        frontier, dispatcher = self._frontier, self._dispatcher
        begin, size = dispatcher.spent, frontier.instance.size
        span = until - begin
        proofs = [(begin, 0.05), (begin + 0.25 * span, 0.7 if size <= _FEW_ACTIVITIES else 0.1)]
        if size > _MOST_ACTIVITIES_TO_PROVE or not frontier.model.is_exact:
            proofs = []
        while dispatcher.is_before(until) and not self._is_settled(target):
            left, patience = until - dispatcher.spent, self._patience.setdefault(target, self.first_share)
            if proofs and dispatcher.spent >= proofs[0][0] and not self._is_proving:
                yield self._proof(target, proofs.pop(0)[1] * span)
            elif (levels := self._untried(target, patience)) is not None:
                trial = _Trial(levels, patience)
                yield self._trial(trial, target, settle_for_target=settle_for_target, most_share=left)
            elif any(trial.is_running for trial in self._trials):
                yield None
            elif self._untried(target, math.inf) is not None:
                self._patience[target] *= _PATIENCE_GROWTH
            elif self._is_proving:
                yield None
            elif frontier.model.is_exact:
                yield self._proof(target, left, among=1)
            else:
                return

    def _is_settled(self, target: int) -> bool:
        frontier = self._frontier
        if not (frontier.model.is_exact or frontier.is_settled(target)):
            refuted = [trial.levels for trial in self._trials if trial.lower_bound > target]
            least = frontier.model.least_levels(target)
            self._cheapest_left, bound = cheapest_not_refuted(
                least, frontier.ample, frontier.weights, refuted
            )
            frontier.raise_bound(target, bound)
        return frontier.is_settled(target)

    def _proof(self, target: int, share: float, among: int | None = None) -> Task[Any]:
        frontier, best = self._frontier, self._frontier.best(target)
        self._is_proving = True

        def record(answer: tuple[Ints | None, float]) -> None:
            self._is_proving = False
            starts, bound = answer
            if starts is not None:
                frontier.add_starts(starts)
            frontier.raise_bound(target, bound)
            self._on_change()

        options = self._dispatcher.allot(share, among=among)
        work = partial(frontier.model.solve, target, best.weight if best else None, options)
        return Task(work, record, partial(frontier.is_settled, target))

    def _trial(
        self,
        trial: _Trial,
        target: int | None,
        *,
        settle_for_target: bool = False,
        most_share: float = 1,
        among: int | None = None,
    ) -> Task[Result]:
        frontier = self._frontier
        weight = frontier.weight(trial.levels)
        nearest = sorted(frontier.plans, key=lambda priced: abs(priced.weight - weight))[:3]
        options = self._dispatcher.allot(
            min(trial.share, most_share), among=among, start_from=tuple(priced.plan for priced in nearest)
        )
        self._trials.append(trial)
        goal = frontier.instance.time(target) if settle_for_target and target is not None else None
        work = partial(attempt, frontier.project_at(trial.levels), options, goal)
        return Task(
            work, partial(self._record, trial), lambda: target is not None and frontier.is_settled(target)
        )

    def _record(self, trial: _Trial, result: Result) -> None:
        frontier, instance = self._frontier, self._frontier.instance
        trial.is_running = False
        trial.lower_bound = math.inf if result.lower_bound is None else instance.ticks(result.lower_bound)
        if result.plan:
            trial.finish = instance.ticks(result.plan.duration)
            frontier.add(result.plan)
        if trial.levels == frontier.ample:
            frontier.raise_bound(int(min(trial.lower_bound - 1, frontier.horizon)), math.inf)
        self._on_change()

    def _untried(self, target: int, patience: float) -> tuple[int, ...] | None:
        """The next levels worth a solve: cheaper than the best, and not below any that failed."""
        frontier, best = self._frontier, self._frontier.best(target)
        least = frontier.model.least_levels(target)
        failed = [
            trial.levels
            for trial in self._trials
            if trial.lower_bound > target or (trial.finish > target and trial.share >= patience)
        ]
        last_resort = [self._cheapest_left] if self._cheapest_left else []
        for near in chain(self._near(best, least), last_resort) if best else [frontier.ample]:
            # What costs nothing need not be rationed.
            levels = tuple(
                near[r] if weight else frontier.ample[r] for r, weight in enumerate(frontier.weights)
            )
            if (
                all(map(le, least, levels))
                and (not best or frontier.bound(target) <= frontier.weight(levels) < best.weight)
                and not any(all(map(le, levels, higher)) for higher in failed)
            ):
                return levels
        return None

    def _near(self, best: PricedPlan, least: Sequence[int]) -> Iterator[Sequence[int]]:
        """Bold cuts first, then single units, then trades of one resource for others."""
        frontier, levels, weights = self._frontier, best.levels, self._frontier.weights
        unit = frontier.model.units
        priced = [r for r, weight in enumerate(weights) if weight]
        priced.sort(key=lambda r: -weights[r] * (levels[r] - least[r]))

        def moved(start: Sequence[int], changes: dict[int, int]) -> list[int]:
            return [level + changes.get(r, 0) for r, level in enumerate(start)]

        yield frontier.present
        for share in (0.5, 0.75, 0.88, 1):
            yield _balanced(least, weights, share * (best.weight - 1 - frontier.weight(least)))
            yield _between(least, levels, share)
        for share in (0.25, 0):
            for r in priced:
                yield moved(levels, {r: -max(int(share * (levels[r] - least[r])), 1)})
        for later in [priced for priced in frontier.plans if priced.finish > best.finish][:2]:
            yield later.levels
            yield from (moved(later.levels, {r: unit[r]}) for r in priced)
        for count in (1, 2, 4):
            for down, up in permutations(priced, 2):
                extra = count * unit[up]
                yield moved(levels, {up: extra, down: -(extra * weights[up] // weights[down]) - 1})
            for downs in combinations(priced, 2) if len(priced) <= _MOST_RESOURCES_FOR_DOUBLE_TRADES else ():
                for up in set(priced) - set(downs):
                    yield moved(levels, {up: count * unit[up]} | dict.fromkeys(downs, -(count + 1) // 2))


def _balanced(least: Sequence[int], weights: Sequence[int], spare: float) -> list[int]:
    """Spends `spare` on levels above the least, so that the cheaper resources get the wider margins."""
    claims = [math.sqrt(level * weight) for level, weight in zip(least, weights, strict=True)]
    levels, left = list(least), sum(claims)
    for r in sorted((r for r, claim in enumerate(claims) if claim), key=lambda r: -weights[r]):
        extra = min(round(spare * claims[r] / left / weights[r]), int(spare // weights[r]))
        levels[r] += extra
        spare, left = spare - extra * weights[r], left - claims[r]
    return levels


def _between(low: Sequence[int], high: Sequence[int], share: float) -> tuple[int, ...]:
    return tuple(least + int(share * (most - least)) for least, most in zip(low, high, strict=True))
