"""A task's one constraint and its deadline, and the marks by which its own come back."""

from datetime import datetime
from typing import NamedTuple

from engine.exact import Number
from engine.formats.export.holding import overrules_links
from engine.formats.msproject import codes
from engine.formats.msproject.marks import OWN_DATES, dates_mark
from engine.model import Activity, ConstraintKind
from engine.model.calendar import Calendar

_TYPES = {str(kind): code for code, kind in codes.CONSTRAINTS.items()}


class TaskDates(NamedTuple):
    kind: str
    date: datetime | None
    deadline: datetime | None
    marks: dict[str, str]
    is_whole: bool
    """False if MS Project does not see one of the activity's targets."""


def task_dates(activity: Activity, calendar: Calendar, held: Number | None, due: Number | None) -> TaskDates:
    """`held` is a start that keeps the plan in place, and `due` a finish at which a level ends its float."""
    targets = [
        c for c in activity.constraints if c.kind is ConstraintKind.FINISH_BY and not c.overrules_links
    ]
    others = sorted(
        (c for c in activity.constraints if c not in targets), key=lambda c: not c.overrules_links
    )
    finishes = [
        time for time in (due, activity.latest_finish, *(c.time for c in targets)) if time is not None
    ]
    deadline = min(map(calendar.closing, finishes), default=None)
    own_start = None if activity.earliest_start is None else calendar.opening(activity.earliest_start)
    kind, date = "start_from", own_start if held is None else calendar.opening(held)
    if held is not None and overrules_links(activity):
        kind = "start_on"
    elif held is None and activity.late:
        kind, date = "as_late_as_possible", None
    elif held is None and others and (others[0].overrules_links or date is None):
        first = others.pop(0)
        kind, date = first.kind, (calendar.closing if first.kind.is_finish else calendar.opening)(first.time)
    elif date is None:
        kind = "none"
    marks = {}
    if activity.constraints or activity.late or activity.delay or activity.milestone:
        marks[OWN_DATES] = dates_mark(activity, _TYPES[kind], date, deadline)
    else:
        own_finish = None if activity.latest_finish is None else calendar.closing(activity.latest_finish)
        for alias, both in ((codes.OWN_START, (date, own_start)), (codes.OWN_FINISH, (deadline, own_finish))):
            if both[0] != both[1]:
                marks[alias] = codes.INSTEAD_OF.join(each.isoformat() if each else "NA" for each in both)
    return TaskDates(_TYPES[kind], date, deadline, marks, not any(c.kind.is_target for c in others))
