"""The nearest project that a published method can plan, with a list of how it differs."""

import math
from collections.abc import Iterator

from engine.editing.calendars import calendars_named_by
from engine.exact import Number, ratio
from engine.model import Activity, Link, LinkType, Project, Resource
from engine.model.calendar.moment import DAY, working_time
from engine.model.calendar.working import ELAPSED

_LABEL = "A simplified copy, whose dates are not those of the real project."
_SUFFIX = " (simplified copy)"


def simplified(project: Project, *, finish_to_start: bool = False) -> Project:
    """A plain copy, whose name and description say so. With `finish_to_start`, no two linked ones overlap."""
    activities = {activity.id: _activity(project, activity) for activity in project.activities}
    links = [_link(project, link) for link in project.links]
    changes = list(_changes(project))
    if finish_to_start and any(link.type is not LinkType.FS or link.lag < 0 for link in links):
        links = [_without_overlap(k, activities[k.predecessor], activities[k.successor]) for k in links]
        changes.append("Every link is finish-to-start, with no negative lag.")
    return Project(
        list(activities.values()),
        links,
        [Resource(resource.name, resource.steps) for resource in project.resources],
        project.calendar,
        (project.name or "Project").removesuffix(_SUFFIX) + _SUFFIX,
        " ".join([project.description if is_simplified(project) else _LABEL, *changes]),
    )


def is_simplified(project: Project) -> bool:
    return project.description.startswith(_LABEL)


def _activity(project: Project, activity: Activity) -> Activity:
    duration = _in_working_periods(project, activity.duration, activity.calendar)
    starts = [
        working_time(each.time) - duration * each.kind.is_finish
        for each in activity.constraints
        if each.kind.holds_back
    ]
    starts += [] if activity.earliest_start is None else [working_time(activity.earliest_start)]
    return Activity(
        activity.id,
        duration,
        activity.demands,
        activity.name,
        max(starts, default=None),
        activity.latest_finish,
        activity.group,
        priority=activity.priority,
    )


def _link(project: Project, link: Link) -> Link:
    ends = project.activity(link.predecessor), project.activity(link.successor)
    lag = _in_working_periods(project, link.lag, project.working.lag_calendar(link, *ends))
    return Link(link.predecessor, link.successor, link.type, lag)


def _without_overlap(link: Link, before: Activity, after: Activity) -> Link:
    lag = link.offset(before.duration, after.duration) - before.duration
    return Link(link.predecessor, link.successor, LinkType.FS, max(lag, 0))


def _in_working_periods(project: Project, length: Number, calendar: str) -> Number:
    """Elapsed time becomes the working time that it holds in an average week, rounded up."""
    if calendar != ELAPSED or not project.has_moments:
        return length
    working = project.working
    in_a_week = sum(end - begin for shifts in project.calendar.hours.week for begin, end in shifts)
    return math.ceil(ratio(length * working.period(ELAPSED) * in_a_week, 7 * DAY * working.period("")))


def _changes(project: Project) -> Iterator[str]:
    activities, resources = project.activities, project.resources
    if project.calendars or calendars_named_by(project):
        yield "All work and lags count on the project's calendar."
    if any(resource.away for resource in resources):
        yield "No resource is away."
    if project.has_progress:
        yield "No work has been done yet."
    if project.finish_by is not None or any(c.kind.is_target for a in activities for c in a.constraints):
        yield "Targets are left out."
    if project.planned_start is not None or any(a.late or a.delay for a in activities):
        yield "Everything may start as early as its links and dates allow."
    if project.has_modes or project.budgets:
        yield "Each activity stays in its present mode, and budgets are left out."
    if project.levels_of_effort:
        yield "Level-of-effort rows are left out."
