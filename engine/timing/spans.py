"""Where level-of-effort rows lie in a plan. They follow the work around them and move nothing."""

from collections.abc import Iterator

from engine.exact import Number
from engine.model import Activity, LevelOfEffort, Link, Plan, Project, Span
from engine.timing.calendars import lagged


def spans_of(project: Project, plan: Plan) -> dict[str, Span]:
    """The start and finish of each of `project.levels_of_effort` that has anything to span, by id."""
    spans = ((row.id, _span(project, plan, row)) for row in project.levels_of_effort)
    return {key: span for key, span in spans if span}


def _span(project: Project, plan: Plan, row: LevelOfEffort) -> Span | None:
    """From the first time linked to its start to the last linked to its finish."""
    ends = list(_linked_ends(project, plan, row))
    if not ends:
        inside = [a.id for a in project.activities if a.group[: len(row.group)] == row.group]
        return (min(map(plan.start, inside)), max(map(plan.finish, inside))) if inside else None
    times = [time for _, time in ends]
    start = min([time for end, time in ends if end == "S"] or times)
    finish = max([time for end, time in ends if end == "F"] or times)
    return start, max(start, finish)


def _linked_ends(project: Project, plan: Plan, row: LevelOfEffort) -> Iterator[tuple[str, Number]]:
    for link in row.links:
        follows = link.successor == row.id
        other = link.predecessor if follows else link.successor
        if other in plan.segments:
            its_end, own_end = link.type[not follows], link.type[follows]
            time = plan.start(other) if its_end == "S" else plan.finish(other)
            yield own_end, _moved(project, link, project.activity(other), time, 1 if follows else -1)


def _moved(project: Project, link: Link, other: Activity, time: Number, sign: int) -> Number:
    if not (project.has_moments and link.lag):
        return time + sign * link.lag if link.lag else time
    working, calendar = project.working, project.calendar
    name = working.lag_calendar(link, other, other)
    lag = sign * link.lag * working.period(name)
    return calendar.moment_at(lagged(working.calendar(name).hours.timetable, calendar.minute(time), lag))
