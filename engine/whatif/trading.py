"""The time-cost curve: the least that each finish spends of one budget, by the choice of modes."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise

from engine.check import check, verified
from engine.errors import Fault, InputError
from engine.exact import Number, exact, show
from engine.formats.adjusting import budget_named
from engine.model import Activity, Plan, Project
from engine.model.calendar.moment import working_time
from engine.solvers.clock import Clock
from engine.solvers.modes.best import pursue
from engine.solvers.modes.conflict import explain
from engine.solvers.modes.goal import Goal, Solution, plan_of
from engine.solvers.modes.problem import Problem, spending_of, totals_of
from engine.solvers.modes.rule import apply_rule, save_in_float, with_cheaper_modes
from engine.solvers.options import Method, Options
from engine.solvers.result import Result, Status
from engine.solvers.warnings import plan_warnings, unlimited_warnings
from engine.timing.modes.building import to_modal_instance, with_dates_in_reach
from engine.whatif.running.targets import for_the_finish

_SHARE_FOR_AN_END = 0.1
_MOST_FINISHES_IN_A_ROUND = 24
_FEWEST_FINISHES_IN_A_ROUND = 3
_LEAST_SECONDS_FOR_A_FINISH = 0.1


@dataclass(frozen=True)
class TradePoint:
    plan: Plan
    spent: Number
    is_proven: bool
    """Nothing as short spends less, and nothing shorter spends as little."""
    lower_bound: Number
    """No plan that spends as little is shorter."""

    @property
    def duration(self) -> Number:
        return self.plan.duration


@dataclass(frozen=True)
class TimePrices:
    """For each period: `overhead` from the start, and `penalty` after `due`."""

    overhead: Number = 0
    penalty: Number = 0
    due: Number | None = None

    def __post_init__(self) -> None:
        prices = {"overhead": self.overhead, "penalty": self.penalty}
        faults = [Fault(f"The {k} is {show(v)}.", "Give 0 or more.") for k, v in prices.items() if v < 0]
        if self.penalty and self.due is None:
            faults.append(
                Fault("A penalty needs the finish after which it is paid.", "Give it (--finish-by).")
            )
        if faults:
            raise InputError(faults)

    def __bool__(self) -> bool:
        return bool(self.overhead or self.penalty)

    def total(self, point: TradePoint) -> Number:
        length = working_time(point.duration)
        late = 0 if self.due is None else max(length - working_time(self.due), 0)
        return exact(point.spent + self.overhead * length + self.penalty * late)


@dataclass(frozen=True)
class Trade:
    project: Project
    budget: str
    points: tuple[TradePoint, ...]
    """By rising duration. Each spends less than the one before."""
    status: Status
    """`optimal` when the whole curve is proven, with no point missing."""
    seconds: float
    warnings: tuple[str, ...] = ()
    conflict: tuple[str, ...] = ()

    def cheapest(self, prices: TimePrices) -> TradePoint | None:
        """The soonest point with the least total."""
        return min(self.points, key=prices.total, default=None)

    def result(self, point: TradePoint) -> Result:
        """The point's plan, with a project whose budget is just what it spends."""
        project = self.project.with_budgets({self.budget: max(point.spent, 0)}).in_modes(point.plan.modes)
        return Result(
            project=project,
            method=Method.BEST,
            status=Status.OPTIMAL if point.lower_bound == point.duration else Status.FEASIBLE,
            plan=verified(project, point.plan),
            lower_bound=point.lower_bound,
            seconds=self.seconds,
            warnings=tuple(plan_warnings(project, point.plan, False)),
        )

    def changes(self, earlier: Plan, point: TradePoint) -> list[tuple[Activity, Activity]]:
        """Each activity whose mode differs: as in the `earlier` plan, and as at the point."""
        # The earlier plan may date from before an edit.
        known = {(a.id, mode.name) for a in self.project.activities for mode in a.open_modes}
        before = self.project.in_modes(dict(known.intersection(earlier.modes.items())))
        after = self.project.in_modes(point.plan.modes)
        return [
            pair
            for pair in zip(before.activities, after.activities, strict=True)
            if pair[0].mode != pair[1].mode
        ]


def trade(
    project: Project,
    budget: str,
    options: Options | None = None,
    *,
    on_progress: Callable[[Trade], object] | None = None,
    stop: threading.Event | None = None,
) -> Trade:
    """Ignores that budget's own total. "Cost" is the total cost, whether or not it has a budget."""
    budget = budget_named(project, budget)
    project, moved_dates = with_dates_in_reach(project)
    options, set_aside = for_the_finish(project, options)
    warnings = [*unlimited_warnings(project), *moved_dates, *set_aside]
    if not project.has_modes:
        warnings.append("No waiting activity has a choice of modes, so there is nothing to trade.")
    modal, clock = to_modal_instance(project, heeds_targets=False), Clock(options, stop)
    whole = Problem(modal, totals_of(project, without=budget), spending_of(project, budget))
    curve = _Curve(whole.reduced(options.start_from), clock)

    def so_far() -> Trade:
        return Trade(project, budget, curve.points(), curve.status, clock.seconds, tuple(warnings))

    curve.search(lambda: on_progress and on_progress(so_far()))
    answer = so_far()
    return replace(answer, conflict=explain(whole, clock)) if answer.status is Status.INFEASIBLE else answer


class _Curve:
    """Finishes are in ticks, and spending in the units of the problem's last account."""

    def __init__(self, problem: Problem, clock: Clock) -> None:
        self._problem, self._clock, self._horizon = problem, clock, problem.modal.modes.horizon
        self._can_prove = problem.can_prove and not problem.accounts[-1].is_rounded
        self._front: list[Solution] = []
        self._floors: dict[int, float] = {self._horizon: 0}
        """No plan that ends by then spends less."""
        self._tried: set[int] = set()
        self._plans: dict[tuple[int, int], tuple[Plan, Number] | None] = {}

    @property
    def status(self) -> Status:
        if not self.points():
            is_impossible = self._can_prove and self._floor(self._horizon) == math.inf
            return Status.INFEASIBLE if is_impossible else Status.UNKNOWN
        return Status.OPTIMAL if self._can_prove and not self._unsettled() else Status.FEASIBLE

    def search(self, on_change: Callable[[], object]) -> None:
        clock, rounds = self._clock, 0
        for plan in clock.options.start_from:
            (given := Goal(self._problem)).offer_plan(plan)
            self._add(given.valid)
        while self._unsettled() and not (rounds and clock.is_over()):
            rounds, self._tried = rounds + 1, set()
            self._find_the_ends()
            on_change()
            while not clock.is_over() and (gaps := self._gaps()):
                count = sum(last - first + 1 for _, first, last in gaps)
                count = min(
                    count, max(_MOST_FINISHES_IN_A_ROUND - len(self._tried), _FEWEST_FINISHES_IN_A_ROUND)
                )
                _, first, last = max(gaps)
                # Where the middle gave nothing new, the last tick may settle the whole gap.
                is_fresh = any(0 <= first - each.finish <= 1 for each in self._front)
                share = max((1 - clock.spent) / count, clock.share_of(_LEAST_SECONDS_FOR_A_FINISH))
                self._cheapen((first + last + 1) // 2 if is_fresh else last, share)
                on_change()

    def points(self) -> tuple[TradePoint, ...]:
        """Finished work, or a doubtful instance, can make a plan end otherwise than its ticks say."""
        planned = [(*made, each) for each in self._front if (made := self._plan(each))]
        points: list[TradePoint] = []
        for plan, spent, each in sorted(planned, key=lambda entry: (entry[0].duration, entry[1])):
            if not points or spent < points[-1].spent:
                too_soon = [finish for finish, floor in self._floors.items() if floor > each.spent]
                soonest = max(too_soon, default=-1) + 1 if self._can_prove else 0
                is_shortest = self._can_prove and soonest >= each.finish
                is_proven = is_shortest and self._floor(each.finish) >= each.spent
                bound = (
                    plan.duration
                    if is_shortest
                    else min(self._problem.modal.modes.time(soonest), plan.duration)
                )
                points.append(TradePoint(plan, spent, is_proven, bound))
        return tuple(points)

    def _plan(self, solution: Solution) -> tuple[Plan, Number] | None:
        if (key := (solution.finish, solution.spent)) not in self._plans:
            modal, self._plans[key] = self._problem.modal, None
            if plan := plan_of(modal, self._with_fewer_changes(solution)):
                planned = modal.project.in_modes(plan.modes)
                is_valid = all(each.rule == "budget" for each in check(planned, plan))
                assert is_valid or modal.doubtful, "A point of the curve breaks the project's rules."
                if is_valid:
                    self._plans[key] = plan, exact(sum(map(self._problem.saving, planned.activities)))
        return self._plans[key]

    def _with_fewer_changes(self, solution: Solution) -> Solution:
        """Where it costs nothing, activities keep the modes of the caller's plan."""
        given = self._clock.options.start_from
        if not given:
            return solution
        choice, starts = with_cheaper_modes(self._problem, solution, solution.finish, given[0].modes)
        return solution._replace(choice=choice, starts=starts)

    def _floor(self, finish: int) -> float:
        return math.inf if finish < 0 else max(own for later, own in self._floors.items() if later >= finish)

    def _unsettled(self) -> list[int]:
        """Of the last finishes before each point, and the horizon: where less may yet be spent."""
        ends = [*(each.finish - 1 for each in self._front), self._horizon]
        spent = [math.inf, *(each.spent for each in self._front)]
        return [finish for finish, most in zip(ends, spent, strict=True) if self._floor(finish) < most]

    def _gaps(self) -> list[tuple[int, int, int]]:
        """Between neighbouring points: how much is at stake, and the first and last finish still to try."""
        gaps, unsettled = [], self._unsettled()
        for sooner, later in pairwise(self._front):
            tried = [finish for finish in self._tried if sooner.finish <= finish < later.finish]
            first, last = max(tried, default=sooner.finish - 1) + 1, later.finish - 1
            if first <= last and last in unsettled:
                gaps.append(((last - first + 1) * (sooner.spent - later.spent), first, last))
        return gaps

    def _find_the_ends(self) -> None:
        if not self._front or self._front[0].finish - 1 in self._unsettled():
            self._shorten(None)
        if self._horizon in self._unsettled():
            self._cheapen(self._horizon, _SHARE_FOR_AN_END)
        if len(self._front) > 1 and self._front[-1].finish - 1 in self._unsettled():
            self._shorten(self._front[-1].spent)

    def _shorten(self, most: int | None) -> None:
        limit = None if most is None else self._problem.accounts[-1].amount(most)
        goal = self._pursued(Goal(replace(self._problem, most_to_spend=limit)), _SHARE_FOR_AN_END)
        too_soon = self._horizon if goal.is_impossible else goal.bound - 1
        self._raise_floor(too_soon, math.inf if most is None else most + 1)

    def _cheapen(self, finish: int, share: float) -> None:
        self._tried.add(finish)
        goal = Goal(self._problem, finish)
        goal.raise_bound(int(min(self._floor(finish), self._problem.spend[:, -1].sum())))
        self._pursued(goal, share)
        self._raise_floor(finish, math.inf if goal.is_impossible else goal.bound)

    def _pursued(self, goal: Goal, share: float) -> Goal:
        clock = self._clock
        goal.bound_without_search()
        if not goal.is_impossible:
            best_first = self._front if goal.finish_by is None else self._front[::-1]
            has_a_start = any(goal.offer(each.choice, each.starts) for each in best_first)
            if not has_a_start or goal.finish_by in (None, self._horizon):
                apply_rule(goal, clock.options, clock.is_over)
            save_in_float(goal)
            if not clock.is_over():
                pursue(goal, clock, min(clock.spent + share, 1))
        clock.effort_spent += 1
        self._add(goal.valid)
        return goal

    def _add(self, new: Solution | None) -> None:
        if new:
            ranked = sorted([*self._front, new], key=lambda each: (each.finish, each.spent))
            self._front = []
            for each in ranked:
                self._front += [each] * (not self._front or each.spent < self._front[-1].spent)

    def _raise_floor(self, finish: int, floor: float) -> None:
        self._floors[finish] = max(self._floors.get(finish, 0), floor)
