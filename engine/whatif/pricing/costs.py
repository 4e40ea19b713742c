"""Total cost against finish date: the price of the levels, plus a cost for each day of delay."""

import math
import threading
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field

from engine.errors import Fault, InputError
from engine.exact import Number, exact, show
from engine.model import Project
from engine.solvers.options import Options
from engine.solvers.result import Result, Status
from engine.whatif.pricing.cheapest import priced_result
from engine.whatif.pricing.frontier import Frontier, PricedPlan
from engine.whatif.pricing.level_search import LevelSearch
from engine.whatif.running.dispatch import dispatching
from engine.whatif.running.pools import Pool
from engine.whatif.running.targets import for_the_finish

_SCATTERED_LEVELS = 12
_SHARE_FOR_SOONEST = 0.1
_LEAST_TRIALS_IN_A_VISIT = 6


@dataclass(frozen=True)
class CostPoint:
    duration: Number
    levels: Mapping[str, Number]
    cost: Number
    delay_cost: Number
    is_proven: bool
    """Whether no cheaper levels finish as soon."""
    result: Callable[[], Result] = field(compare=False, repr=False)

    @property
    def total(self) -> Number:
        return self.cost + self.delay_cost


@dataclass(frozen=True)
class CostCurve:
    status: Status
    """Of the least total cost."""
    due: Number
    points: tuple[CostPoint, ...]
    """From the soonest to the one with the cheapest levels."""
    conflict: tuple[str, ...]
    seconds: float
    warnings: tuple[str, ...]

    @property
    def best(self) -> CostPoint | None:
        return min(self.points, key=lambda point: point.total, default=None)


def cost_curve(
    project: Project,
    daily_cost: Number,
    due: Number | None = None,
    prices: Mapping[str, Number] | None = None,
    held: Collection[str] = (),
    options: Options | None = None,
    *,
    pool: Pool | None = None,
    on_progress: Callable[[CostCurve], object] | None = None,
    stop: threading.Event | None = None,
) -> CostCurve:
    """Each working day after `due`, by default the critical path's end, costs `daily_cost`."""
    if (daily_cost := exact(daily_cost)) < 0:
        raise InputError(Fault(f"The cost of a day's delay is {show(daily_cost)}.", "Give 0 or more."))
    frontier = Frontier(project, prices or {}, held)
    options, set_aside = for_the_finish(project, options)
    due = frontier.instance.time(frontier.shortest) if due is None else project.point(due, finish=True)
    curve, warnings = _Curve(frontier, daily_cost, due), (*frontier.warnings, *set_aside)
    with dispatching(options, pool, stop) as dispatcher:
        search = LevelSearch(frontier, dispatcher, lambda: on_progress and on_progress(so_far()))
        conflict: tuple[str, ...] = ()

        def so_far() -> CostCurve:
            points = tuple(curve.point(priced) for priced in frontier.plans)
            return CostCurve(curve.status(), curve.due, points, conflict, dispatcher.seconds, warnings)

        search.begin()
        conflict = search.shorten(frontier.ample, _SHARE_FOR_SOONEST).conflict
        search.scatter(_SCATTERED_LEVELS)
        visits: Counter[int] = Counter()
        exhausted: set[int] = set()
        while dispatcher.is_before() and (open_targets := curve.open_targets()).keys() - exhausted:
            target = min(
                (each for each in open_targets if each not in exhausted),
                key=lambda target: (visits[target], open_targets[target]),
            )
            visits[target] += 1
            fair_share = (1 - dispatcher.spent) / min(len(open_targets) + 3, 50)
            share = max(fair_share, _LEAST_TRIALS_IN_A_VISIT * search.first_share) * visits[target]
            if not search.cheapen(target, min(dispatcher.spent + share, 1), settle_for_target=False):
                exhausted.add(target)
        return so_far()


@dataclass(frozen=True)
class _Curve:
    """The plans form a staircase, which is exact once nothing cheaper ends just before each step."""

    frontier: Frontier
    daily_cost: Number
    due: Number

    def point(self, priced: PricedPlan) -> CostPoint:
        frontier = self.frontier
        return CostPoint(
            priced.plan.duration,
            frontier.named(priced.levels),
            frontier.cost(priced.weight),
            self._delay_cost(priced.finish),
            frontier.is_settled(priced.finish),
            lambda: priced_result(frontier, priced, 0),
        )

    def open_targets(self) -> dict[int, float]:
        """The last time of each step that is not proven, with the total that a gain there would improve."""
        frontier = self.frontier
        totals = {
            priced.finish: float(self._total(priced.weight, priced.finish)) for priced in frontier.plans
        }
        return {
            last: min(totals.get(first, math.inf), totals.get(last + 1, math.inf))
            for first, last in self._steps()
            if not frontier.is_settled(last)
        }

    def status(self) -> Status:
        frontier = self.frontier
        bounds = [(frontier.bound(last), first) for first, last in self._steps()]
        floors = [self._total(int(bound), first) for bound, first in bounds if bound < math.inf]
        if not frontier.plans:
            return Status.UNKNOWN if floors else Status.INFEASIBLE
        least = min(self._total(priced.weight, priced.finish) for priced in frontier.plans)
        return Status.OPTIMAL if least <= min(floors) else Status.FEASIBLE

    def _steps(self) -> list[tuple[int, int]]:
        """The first and last finish of each step, beginning with the one before any plan."""
        finishes = [priced.finish for priced in self.frontier.plans]
        lasts = [*(finish - 1 for finish in finishes), self.frontier.horizon]
        return list(zip([self.frontier.shortest, *finishes], lasts, strict=True))

    def _total(self, weight: int, finish: int) -> Number:
        return self.frontier.cost(weight) + self._delay_cost(finish)

    def _delay_cost(self, finish: int) -> Number:
        delay = max(self.frontier.instance.time(finish) - self.due, 0)
        return exact(self.daily_cost * self.frontier.project.calendar.days(delay))
