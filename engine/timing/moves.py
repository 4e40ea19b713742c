"""One activity of a plan, moved on its own calendar."""

from engine.exact import Number
from engine.model import Link, Plan, Project
from engine.model.calendar import Calendar
from engine.timing.calendars import lagged
from engine.timing.network import ENDS
from engine.timing.scale import Scale


def slipped_start(project: Project, plan: Plan, activity_id: str, periods: Number) -> Number:
    """When what remains of it starts after a slip, such as its float."""
    scale, calendar = Scale(project), project.activity(activity_id).calendar
    table, start = scale.tables[scale.of_calendar(calendar)], scale.position(plan.resume(activity_id))
    return scale.time(
        table.opening(table.worked(start) + scale.length(periods, calendar)) if periods else start
    )


def slipped_finish(project: Project, plan: Plan, activity_id: str, periods: Number) -> Number:
    if not project.has_moments:
        return plan.finish(activity_id) + periods
    scale, activity = Scale(project), project.activity(activity_id)
    if not periods or not activity.duration_left or plan.has_pauses:
        table = scale.tables[scale.of_calendar(activity.calendar)]
        finish = scale.position(plan.finish(activity_id), finish=True)
        return scale.time(lagged(table, finish, scale.length(periods, activity.calendar)))
    table, start = (
        scale.tables[scale.of_activity(activity)],
        slipped_start(project, plan, activity_id, periods),
    )
    return scale.time(
        lagged(table, scale.position(start), scale.length(activity.duration_left, activity.calendar))
    )


def link_slack(project: Project, plan: Plan, link: Link) -> Number:
    """The time by which the plan more than meets a link, in periods of the successor's calendar."""
    scale, (from_finish, to_finish) = Scale(project), ENDS[link.type]
    before, after = project.activity(link.predecessor), project.activity(link.successor)
    calendar = project.working.lag_calendar(link, before, after)
    leaves = scale.position((plan.finish if from_finish else plan.start)(before.id), finish=from_finish)
    arrives = scale.position((plan.finish if to_finish else plan.resume)(after.id), finish=to_finish)
    bound = lagged(scale.tables[scale.of_calendar(calendar)], leaves, scale.length(link.lag, calendar))
    return scale.periods(after.calendar, bound, arrives)


def binding_link(project: Project, plan: Plan, before: str, after: str) -> Link:
    """Of the links between two activities, the tightest."""
    links = (link for link in project.links_into(after) if link.predecessor == before)
    return min(links, key=lambda link: link_slack(project, plan, link))


def lag_counted_on(project: Project, plan: Plan, link: Link, calendar: Calendar) -> Number:
    """The minutes of work on another calendar that the link's lag covers in a plan of moments."""
    working, before = project.working, project.activity(link.predecessor)
    name = working.lag_calendar(link, before, project.activity(link.successor))
    leaves = project.calendar.minute((plan.finish if ENDS[link.type][0] else plan.start)(before.id))
    bound = lagged(working.calendar(name).hours.timetable, leaves, link.lag * working.period(name))
    lag: Number = calendar.hours.timetable.worked(bound) - calendar.hours.timetable.worked(leaves)
    return lag
