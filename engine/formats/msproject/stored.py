"""The dates that MS Project saved, and the splits that they show."""

from datetime import datetime

from engine.exact import exact, ratio
from engine.formats.draft.calendars import CalendarBook
from engine.formats.draft.tasks import Notes, Task
from engine.formats.msproject import codes
from engine.formats.msproject.resources import Resources
from engine.formats.msproject.xml_tree import Node
from engine.formats.stored.dates import Cause, StoredDates, StoredSchedule
from engine.model import Project
from engine.model.calendar.moment import minute_of


def stored_schedule(
    project: Project,
    tasks: dict[str, Task],
    entries: dict[str, Node],
    resources: Resources,
    book: CalendarBook,
    notes: Notes,
) -> StoredSchedule | None:
    dates = {}
    for uid, task in tasks.items():
        entry = entries[uid]
        if task.is_summary or task.is_dropped or task.actual_finish is not None:
            continue
        start, finish = codes.moment(entry["Start"]), codes.moment(entry["Finish"])
        if start is None or finish is None:
            continue
        if task.resume_from is not None:
            start = project.calendar.opening(task.resume_from)
        cause = None
        if entry["CalendarUID"] not in codes.NO_CALENDAR and book.is_missing(entry["CalendarUID"]):
            cause = Cause.MISSING_CALENDAR
        elif task in resources.contoured and _has_gap(project, task, start, finish):
            cause = Cause.SPLIT
            notes.remark("Split tasks are planned in one piece, so their gaps were closed: {}.", task.id)
        elif task in resources.staggered:
            cause = Cause.ASSIGNMENTS
        elif task.placed_at is not None:
            cause = Cause.MANUAL
        slack = None
        if entry["TotalSlack"].removeprefix("-").isdecimal() and len(entry["TotalSlack"]) < 20:
            slack = book.periods(ratio(exact(entry["TotalSlack"]), codes.LAG_UNITS_PER_HOUR), task.calendar)
        dates[task.id] = StoredDates(start, finish, slack, cause)
    return StoredSchedule("MS Project", project, dates) if dates else None


def _has_gap(project: Project, task: Task, start: datetime, finish: datetime) -> bool:
    activity, working = project.activity(task.id), project.working
    timetable = working.hours(activity).timetable
    spanned = timetable.worked(minute_of(finish)) - timetable.worked(minute_of(start))
    return bool(spanned > activity.duration_left * working.period(activity.calendar) + 1)
