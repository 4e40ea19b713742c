"""Verifies a plan straight from the definitions. It shares no code with the solvers, on purpose."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from engine.check.clock import ClockTime, PlainTime
from engine.check.links import Links
from engine.exact import Number, ratio, spell
from engine.model import Activity, Plan, Project, State


@dataclass(frozen=True, slots=True)
class Violation:
    rule: Literal["work", "earliest_start", "latest_finish", "link", "level", "mode", "budget"]
    subject: str
    """The activity's id, or for "level" and "budget" the name of that."""
    message: str


class InvalidPlanError(RuntimeError):
    """A solver gave a plan that breaks the project's rules: a fault in Crewline, not in the input."""


def check(project: Project, plan: Plan, *, allow_pauses: bool = False) -> list[Violation]:
    """Every rule of `project` that `plan` breaks; an empty list for a valid plan. Targets may be missed."""
    if unknown := list(_mode_violations(project, plan)):
        return unknown
    clock = _clock_of(project.in_modes(plan.modes))
    if incomplete := list(_work_violations(clock, plan, allow_pauses)):
        return incomplete
    links = (
        Violation(
            "link", link.successor, f"{link.successor} breaks its {link.type} link from {link.predecessor}."
        )
        for link in Links(clock, plan).broken()
    )
    levels = (
        Violation(
            "level", name, f"{spell(used)} {name} are in use at {clock.text(time)}, above {spell(level)}."
        )
        for name, time, used, level, running in _overloads(clock, plan)
        if used > running
    )
    return [*_date_violations(clock, plan), *links, *levels, *_budget_violations(clock.project)]


def overloads_forced(project: Project, plan: Plan) -> dict[str, tuple[Number, Number]]:
    """Where running work alone passes a level, which is no violation: the highest use, and the level then."""
    forced: dict[str, tuple[Number, Number]] = {}
    for name, _, used, level, _ in _overloads(_clock_of(project), plan, only_running=True):
        forced[name] = max(forced.get(name, (0, 0)), (used, level))
    return forced


def verified(project: Project, plan: Plan, *, allow_pauses: bool = False, allow_late: bool = False) -> Plan:
    """`plan` itself, or `InvalidPlanError`. `allow_late` excuses missed imposed finishes and nothing else."""
    violations = check(project, plan, allow_pauses=allow_pauses)
    if broken := [v.message for v in violations if not (allow_late and v.rule == "latest_finish")]:
        raise InvalidPlanError(" ".join(broken[:5]))
    return plan


def _mode_violations(project: Project, plan: Plan) -> Iterator[Violation]:
    for activity in project.activities:
        key, chosen = activity.id, plan.modes.get(activity.id, activity.mode)
        if chosen != activity.mode and all(chosen != mode.name for mode in activity.modes):
            yield Violation("mode", key, f'{key} has no mode named "{chosen}".')
        elif chosen != activity.mode and activity.state is not State.WAITING:
            yield Violation("mode", key, f"{key} changes its mode, though it has begun.")


def _budget_violations(project: Project) -> Iterator[Violation]:
    for budget in project.budgets:
        name, spent = budget.name, sum(project.spends(each, budget.name) for each in project.activities)
        if budget.total is not None and spent > budget.total:
            yield Violation("budget", name, f"{spell(spent)} {name} are spent, above {spell(budget.total)}.")


def _clock_of(project: Project) -> PlainTime:
    return ClockTime(project) if project.has_moments else PlainTime(project)


def _spans(clock: PlainTime, plan: Plan, activity: Activity) -> list[tuple[Number, Number]]:
    """Of what remains."""
    (_, end), *later = plan.segments[activity.id]
    return [
        (clock.at(start), clock.at(finish, finish=start != finish or bool(activity.duration_left)))
        for start, finish in ((plan.resume(activity.id), end), *later)
    ]


def _work_violations(clock: PlainTime, plan: Plan, allow_pauses: bool) -> Iterator[Violation]:
    project = clock.project
    for stranger in sorted(set(plan.segments) - {activity.id for activity in project.activities}):
        yield Violation("work", stranger, f"{stranger} is in the plan but not in the project.")
    for activity in project.activities:
        if problem := _work_problem(clock, plan, activity, allow_pauses):
            yield Violation("work", activity.id, f"{activity.id} {problem}.")


def _work_problem(clock: PlainTime, plan: Plan, activity: Activity, allow_pauses: bool) -> str | None:
    if not plan.segments.get(activity.id):
        return "is not in the plan"
    if (activity.id in plan.resumes) != (activity.state is State.RUNNING):
        return "is planned with other progress than it has"
    spans, hours, today = _spans(clock, plan, activity), clock.hours(activity), clock.project.replan_from
    if activity.actual_finish is not None:
        ends = sorted((spans[-1][1], clock.at(activity.actual_finish)))
        return "has moved, though it is finished" if clock.worked(hours, *ends) else None
    if len(spans) > 1 and not allow_pauses:
        return "pauses"
    if any(earlier > later for earlier, later in pairwise(time for span in spans for time in span)):
        return "has segments that overlap or run backwards"
    if spans[0][0] < clock.begin:
        return "starts before the project does"
    if today is not None and spans[0][0] < clock.at(today):
        return "is worked before the replan date"
    worked, period = sum(clock.worked(hours, *span) for span in spans), clock.period(activity.calendar)
    if worked != activity.duration_left * period:
        return f"is worked for {spell(ratio(worked, period))} instead of {spell(activity.duration_left)}"
    return None


def _date_violations(clock: PlainTime, plan: Plan) -> Iterator[Violation]:
    """A finish is judged in working time, so one on Friday evening meets a date on Saturday either way."""
    project = clock.project
    for activity in (each for each in project.activities if each.state is not State.DONE):
        key, hours, is_waiting = activity.id, clock.hours(activity), activity.state is State.WAITING
        spans = _spans(clock, plan, activity)
        start, finish = spans[0][0], spans[-1][1]
        earliest = [activity.earliest_start, project.planned_start] if is_waiting else [activity.resume_from]
        for each in (each for each in activity.constraints if each.kind.holds_back):
            if each.kind.is_finish and clock.worked(hours, finish, clock.at(each.time)):
                yield Violation(
                    "earliest_start", key, f"{key} finishes before {clock.text(clock.at(each.time))}."
                )
            earliest += [each.time] if is_waiting and not each.kind.is_finish else []
        is_mandatory = any(each.overrules_links for each in activity.constraints)
        for limit in (clock.at(time) for time in earliest if time is not None and not is_mandatory):
            if start < limit:
                message = (
                    f"{key} starts at {clock.text(start)}, before its earliest start {clock.text(limit)}."
                )
                yield Violation("earliest_start", key, message)
        if activity.latest_finish is not None and clock.worked(
            hours, limit := clock.at(activity.latest_finish), finish
        ):
            message = f"{key} finishes at {clock.text(finish)}, after its latest finish {clock.text(limit)}."
            yield Violation("latest_finish", key, message)


def _overloads(
    clock: PlainTime, plan: Plan, *, only_running: bool = False
) -> Iterator[tuple[str, Number, Number, Number, Number]]:
    """The resource, the time, the use, the level, and how much of the use is by running work."""
    project = clock.project
    limited = {resource.name for resource in project.resources if resource.steps}
    changes: dict[str, dict[Number, Number]] = defaultdict(lambda: defaultdict(int))
    forced: dict[str, dict[Number, Number]] = defaultdict(lambda: defaultdict(int))
    for activity in project.activities:
        is_running = activity.state is State.RUNNING
        needs = [(name, amount) for name, amount in activity.demands.items() if name in limited]
        if needs and activity.duration_left and (is_running or not only_running):
            pieces = [
                piece
                for span in _spans(clock, plan, activity)
                for piece in clock.pieces(clock.hours(activity), *span)
            ]
            for name, amount in needs:
                for change in (changes[name], forced[name])[: 1 + is_running]:
                    for start, finish in pieces:
                        change[start] += amount
                        change[finish] -= amount
    for resource in project.resources:
        name, levels = resource.name, {clock.at(time): level for time, level in resource.steps}
        used: Number = 0
        running: Number = 0
        level: Number = 0
        for time in sorted({*changes[name], *levels}):
            used, running, level = (
                used + changes[name][time],
                running + forced[name].get(time, 0),
                levels.get(time, level),
            )
            if used > level:
                yield name, time, used, level, running
