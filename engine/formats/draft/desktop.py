"""What the readers of Primavera and MS Project do alike."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import datetime, time

from engine import model
from engine.exact import Number
from engine.formats.draft.calendars import CalendarBook
from engine.formats.draft.tasks import Constraint, Notes, Task
from engine.model import Activity, ConstraintKind, LinkType, Moment, Project
from engine.model.calendar.moment import datetime_of, minute_of
from engine.timing.calendars import lagged
from engine.timing.cpm import critical_path

_DEFAULT_HOUR = time(8)
SHORT_ASSIGNMENTS = (
    "Resources are held throughout, though the file needs them for a part only, or unevenly: {}."
)


def record_progress(
    task: Task,
    start: Moment,
    finish: Moment | None,
    remaining: Number | None,
    data_date: Moment | None,
    notes: Notes,
) -> None:
    """The tools allow progress that cannot have happened, so it is only warned about."""
    if finish is not None and finish < start:
        notes.remark("The actual finish is before the actual start, and was taken for both: {}.", task.id)
        start = finish
    if data_date is not None and (start if finish is None else finish) > data_date:
        notes.remark(
            "Actual dates lie after the data date. They are kept, but hold nothing back: {}.", task.id
        )
    if finish is None and remaining is not None:
        if remaining < 0:
            notes.remark("The remaining duration is negative, and was taken as 0: {}.", task.id)
        task.remaining = max(remaining, 0)
        task.duration = task.duration or task.remaining
    task.actual_start, task.actual_finish = start, finish


def follow_outside(
    task: Task,
    kind: LinkType,
    when: datetime,
    lag_hours: Number,
    calendar: str,
    book: CalendarBook,
    notes: Notes,
) -> None:
    """A date stands in for a link from another project, whose own end of the link is at `when`."""
    bound = book.moment(datetime_of(lagged(book.hours(calendar).timetable, minute_of(when), lag_hours * 60)))
    if kind[1] == "F":
        task.aim(Constraint.FINISH_FROM, bound, notes)
    else:
        wait_for(task, bound)
    notes.remark("Links from other projects are held at the dates that those have in the file: {}.", task.id)


def wait_for(task: Task, until: Number) -> None:
    """Holds back its start, or once it has started, what remains."""
    if task.actual_start is None:
        task.start_from(until)
    elif task.actual_finish is None:
        task.resume_from = until if task.resume_from is None else max(until, task.resume_from)


def planned_start(
    when: datetime | None, saved_starts: Iterable[datetime | None], book: CalendarBook
) -> Moment | None:
    """The tools' default hour means that day's first work, unless saved dates show work waiting for it."""
    if when and when.time() == _DEFAULT_HOUR:
        midnight = datetime.combine(when, time())
        if book.hours_between(midnight, when) and when not in saved_starts:
            return book.moment(midnight)
    return book.moment_if(when)


def with_starts_kept(project: Project, placed: Mapping[str, Number]) -> Project:
    """A start set by hand stands, also where the links or the project's start ask for a later one."""
    times = critical_path(project).times if placed else {}
    pushed = {key for key, start in placed.items() if times[key].early_start > project.point(start)}
    if not pushed:
        return project

    def kept(activity: Activity) -> Activity:
        start = placed[activity.id]
        fixed = [model.Constraint(ConstraintKind.START_ON, start, overrules_links=True)] * (
            activity.id in pushed
        )
        return replace(activity, earliest_start=start, constraints=[*fixed, *activity.constraints])

    return project.with_activities(kept(project.activity(key)) for key in placed)


def without_idle_start(project: Project) -> Project:
    """A planned start before the first work of a project's one calendar says nothing, and would slow it."""
    start = project.planned_start
    if not isinstance(start, Moment) or start.time > 0 or project.calendars or project.has_progress:
        return project
    plain = replace(project, planned_start=None)
    return plain if plain.is_plain else project
