"""The cheapest levels that meet a finish, or why none do."""

import math
import threading
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace

from engine.exact import Number
from engine.model import Project, Resource
from engine.solvers import solve
from engine.solvers.options import Method, Options
from engine.solvers.result import Result, Status
from engine.solvers.warnings import plan_warnings
from engine.timing.cpm import critical_path
from engine.timing.network import network_of
from engine.whatif.pricing.frontier import Frontier, PricedPlan
from engine.whatif.pricing.level_search import LevelSearch
from engine.whatif.running.dispatch import dispatching
from engine.whatif.running.pools import Pool
from engine.whatif.running.targets import for_the_finish
from engine.whatif.scenarios import levels_in_words

_SHARE_FOR_SHORTEST = 0.3
_SHARE_FOR_PLAN = 0.06
_MOST_NAMED = 8


@dataclass(frozen=True)
class Cheapest:
    status: Status
    """Of the cost: `optimal` means that no cheaper levels meet the target."""
    target: Number
    result: Result
    """The plan, whose project has the chosen levels; without one, the conflict."""
    levels: Mapping[str, Number]
    """Empty without a plan. For a held resource its highest level, unless it has no limit."""
    cost: Number | None
    cost_bound: Number | None
    """No levels that meet the target cost less. None when none meet it."""


def cheapest_levels(
    project: Project,
    finish_by: Number | None = None,
    prices: Mapping[str, Number] | None = None,
    held: Collection[str] = (),
    options: Options | None = None,
    *,
    pool: Pool | None = None,
    on_progress: Callable[[Cheapest], object] | None = None,
    stop: threading.Event | None = None,
) -> Cheapest:
    """One whole level for each resource that is not `held`, at the least sum of level times price.

    A price is 1 unless given. Without `finish_by`, the target is the shortest duration that any levels allow.
    """
    frontier = Frontier(project, prices or {}, held)
    options, set_aside = for_the_finish(project, options)
    instance, warnings = frontier.instance, (*frontier.warnings, *set_aside)
    finish_by = None if finish_by is None else project.point(finish_by, finish=True)
    with dispatching(options, pool, stop) as dispatcher:

        def report() -> None:
            if on_progress and finish_by is not None:
                on_progress(_answer(frontier, finish_by, dispatcher.seconds, warnings))

        search = LevelSearch(frontier, dispatcher, report)
        search.begin()
        if finish_by is None:
            soonest = search.shorten(frontier.ample, _SHARE_FOR_SHORTEST)
            finish_by = soonest.duration if soonest.duration is not None else instance.time(frontier.horizon)
            if soonest.status is Status.FEASIBLE:
                warnings += ("The target is the shortest duration found; a shorter one may exist.",)
        target = min(instance.ticks(finish_by), frontier.horizon)
        search.cheapen(target, 1 - _SHARE_FOR_PLAN)
        best = frontier.best(target)
        last = None
        if best or frontier.is_settled(target):
            last = search.shorten(best.levels if best else frontier.ample, _SHARE_FOR_PLAN)
        answer = _answer(frontier, finish_by, dispatcher.seconds, warnings)
    if answer.status is Status.INFEASIBLE and last:
        return replace(answer, result=replace(answer.result, conflict=_why_not(frontier, finish_by, last)))
    if answer.result.plan and last and last.lower_bound is not None:
        return replace(answer, result=_with_bound(answer.result, last.lower_bound))
    return answer


def priced_result(frontier: Frontier, priced: PricedPlan, seconds: float) -> Result:
    project = frontier.project_at(priced.levels).in_modes(priced.plan.modes)
    result = Result(
        project=project,
        warnings=tuple(plan_warnings(project, priced.plan, False)),
        method=Method.BEST,
        status=Status.FEASIBLE,
        plan=priced.plan,
        lower_bound=0,
        seconds=seconds,
    )
    return _with_bound(result, frontier.instance.time(frontier.shortest))


def _with_bound(result: Result, bound: Number) -> Result:
    bound = max(bound, result.lower_bound or 0)
    if result.plan and result.plan.duration <= bound:
        return replace(result, lower_bound=result.plan.duration, status=Status.OPTIMAL)
    return replace(result, lower_bound=bound)


def _answer(frontier: Frontier, finish_by: Number, seconds: float, warnings: tuple[str, ...]) -> Cheapest:
    target = min(frontier.instance.ticks(finish_by), frontier.horizon)
    best, bound = frontier.best(target), frontier.bound(target)
    cost_bound = None if bound == math.inf else frontier.cost(int(bound))
    if best:
        status = Status.OPTIMAL if frontier.is_settled(target) else Status.FEASIBLE
        result = priced_result(frontier, best, seconds)
        result = replace(result, warnings=(*warnings, *result.warnings))
        return Cheapest(
            status, finish_by, result, frontier.named(best.levels), frontier.cost(best.weight), cost_bound
        )
    status = Status.INFEASIBLE if cost_bound is None else Status.UNKNOWN
    result = Result(
        project=frontier.project,
        method=Method.BEST,
        status=status,
        plan=None,
        lower_bound=None if cost_bound is None else frontier.instance.time(frontier.shortest),
        seconds=seconds,
        warnings=warnings,
    )
    return Cheapest(status, finish_by, result, {}, None, cost_bound)


def _why_not(frontier: Frontier, finish_by: Number, ample: Result) -> tuple[str, ...]:
    """`ample` is the solve in which only the held resources are scarce."""
    project, calendar = frontier.project, frontier.project.calendar
    verdict = f"No levels can finish the project by {calendar.finish_text(finish_by)}."
    if finish_by < frontier.instance.time(frontier.shortest):
        return verdict, *_longest_chain(project.in_shortest_modes())
    if ample.status is Status.INFEASIBLE:
        return "The levels that are held allow no plan at all.", *ample.conflict
    in_use = [resource for resource in frontier.held if resource.name in frontier.instance.resources]
    to_blame = [r for r in in_use if _rules_out_alone(project, r, finish_by)][:1] or in_use
    sentences = [verdict, *(f"{r.name} is held at {levels_in_words(project, r)}." for r in to_blame)]
    if ample.lower_bound is not None and ample.lower_bound > finish_by:
        soonest = calendar.finish_text(ample.lower_bound)
        sentences.append(f"With the levels that are held, no plan ends before {soonest}.")
    return tuple(sentences)


def _rules_out_alone(project: Project, resource: Resource, finish_by: Number) -> bool:
    alone = project.without_limits().with_levels({resource.name: resource.steps})
    bound = solve(alone, method=Method.PRIORITY, time_limit=0, ignore_targets=True).lower_bound
    return bound is None or bound > finish_by


def _longest_chain(project: Project) -> list[str]:
    cpm, calendar = critical_path(project), project.calendar
    chain = [max(network_of(project)[0], key=lambda key: cpm.times[key].early_finish)]
    while drivers := cpm.drivers[chain[-1]]:
        chain.append(drivers[0])
    names = " → ".join(_shortened([project.activity(key).name for key in reversed(chain)]))
    sentences = [
        f"Even with unlimited resources it takes {calendar.length_text(cpm.duration)}, "
        f"to {calendar.finish_text(cpm.duration)}, because of the critical path: {names}."
    ]
    if held_back := cpm.times[chain[-1]].early_start:
        first = project.activity(chain[-1]).name
        sentences.append(f"{first} may not start before {calendar.start_text(held_back)}.")
    return sentences


def _shortened(items: list[str]) -> list[str]:
    if len(items) <= _MOST_NAMED:
        return items
    return [*items[: _MOST_NAMED - 2], f"{len(items) - _MOST_NAMED + 1} more", items[-1]]
