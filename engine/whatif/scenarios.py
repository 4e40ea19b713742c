"""Plans named variants of a project side by side, and says how each differs from another."""

import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from engine.errors import InputError
from engine.exact import show
from engine.formats.saved.work import Scenario
from engine.model import Project, Resource
from engine.model.calendar.working import week_text
from engine.model.redate import with_calendar
from engine.solvers.options import Options
from engine.solvers.result import Result
from engine.whatif.running.dispatch import Task, attempt, dispatching
from engine.whatif.running.pools import Pool

_MOST_STEPS_NAMED = 8
_OTHER_PARTS = {
    "replan_from": "another replan date",
    "planned_start": "another planned start",
    "finish_by": "another must-finish date",
    "rules": "other rules",
    "budgets": "other budgets",
}


def plan_scenarios(
    scenarios: Sequence[Scenario],
    options: Options | None = None,
    *,
    pool: Pool | None = None,
    on_progress: Callable[[tuple[Scenario, ...]], object] | None = None,
    stop: threading.Event | None = None,
) -> tuple[Scenario, ...]:
    """Gives a result to each scenario that lacks one. The plans of the others seed the search."""
    planned = list(scenarios)
    waiting = [number for number, scenario in enumerate(planned) if scenario.result is None]

    def record(number: int, result: Result) -> None:
        planned[number] = replace(planned[number], result=result)
        if on_progress:
            on_progress(tuple(planned))

    with dispatching(options, pool, stop) as dispatcher:

        def tasks() -> Iterator[Task[Result]]:
            share = 1 / -(-len(waiting) // dispatcher.lanes)
            for number in waiting:
                plans = [each.result.plan for each in planned if each.result and each.result.plan]
                seeds = (*dispatcher.options.start_from, *plans)
                own = dispatcher.allot(share, among=len(waiting), start_from=seeds)
                yield Task(partial(attempt, planned[number].project, own, None), partial(record, number))

        if waiting:
            dispatcher.warm_up_search(planned[waiting[0]].project)
            dispatcher.run(tasks())
    return tuple(planned)


def differences(baseline: Project, variant: Project) -> list[str]:
    """Short phrases, such as "Cranes: 1, then 2 from Tue 1 Jun 2027"."""
    was = {resource.name: resource for resource in baseline.resources}
    redated = _on_calendar_of(variant, baseline)
    phrases = [
        f"{resource.name}: {_change(variant, resource, was.get(resource.name))}"
        for resource in variant.resources
        if resource not in baseline.resources and resource not in redated.resources
    ]
    phrases += [
        f"without {resource.name}"
        for resource in baseline.resources
        if all(resource.name != kept.name for kept in variant.resources)
    ]
    changed = min(
        (
            {activity.id for activity in set(each.activities) ^ set(variant.activities)}
            for each in (baseline, redated)
        ),
        key=len,
    )
    if changed:
        phrases.append("1 activity differs" if len(changed) == 1 else f"{len(changed)} activities differ")
    if set(baseline.links) != set(variant.links):
        phrases.append("other links")
    if baseline.calendar.working_days != variant.calendar.working_days:
        phrases.append(f"works {week_text(variant.calendar.working_days)}")
    elif baseline.calendar != variant.calendar:
        phrases.append("another calendar")
    calendars = {calendar.name for calendar in set(baseline.calendars) ^ set(variant.calendars)}
    phrases += [f"the calendar {name} differs" for name in sorted(calendars)]
    return phrases + [
        text for name, text in _OTHER_PARTS.items() if getattr(baseline, name) != getattr(variant, name)
    ]


def _on_calendar_of(variant: Project, baseline: Project) -> Project:
    """A date that stays while the calendar changes is another time, but no difference."""
    try:
        return (
            baseline if baseline.calendar == variant.calendar else with_calendar(baseline, variant.calendar)
        )
    except InputError:
        return baseline


def _change(project: Project, resource: Resource, old: Resource | None) -> str:
    if old is not None and old == replace(resource, rate=old.rate):
        return f"a rate of {show(resource.rate)}"
    if old is None or (old.calendar, old.away) == (resource.calendar, resource.away):
        return levels_in_words(project, resource)
    phrases = [levels_in_words(project, resource)] * (old.steps != resource.steps)
    phrases += [f"works {resource.calendar or 'whenever it is needed'}"] * (old.calendar != resource.calendar)
    return ", ".join(phrases + ["other days away"] * (old.away != resource.away))


def levels_in_words(project: Project, resource: Resource) -> str:
    if not resource.is_limited:
        return "no limit"
    first, *later = resource.steps
    changes = [f"{show(level)} from {project.calendar.start_text(time)}" for time, level in later]
    more = ", and so on" if len(changes) > _MOST_STEPS_NAMED else ""
    return ", then ".join([show(first.level), *changes[:_MOST_STEPS_NAMED]]) + more
