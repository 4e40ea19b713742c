"""Primavera's resources: who is assigned, their limits, and the activities whose dates they set."""

from collections import Counter, defaultdict
from datetime import datetime
from fractions import Fraction
from functools import reduce
from operator import or_

from engine.exact import Number, ratio
from engine.formats.draft.calendars import CalendarBook
from engine.formats.draft.desktop import SHORT_ASSIGNMENTS
from engine.formats.draft.tasks import Notes, Task
from engine.formats.primavera.records import Record, Tables
from engine.formats.stored.dates import Cause
from engine.model import Levels, Resource, WorksWhen
from engine.model.calendar.hours import Hours, minutes_in
from engine.model.calendar.moment import DAY, minute_of
from engine.timing.calendars import lagged

_NEARLY_ALL = Fraction(95, 100)
"""Units an hour are saved rounded, so an assignment's hours rarely come out at just its activity's."""


class Resources:
    """Those that this project uses: the file lists the whole company's."""

    def __init__(self, tables: Tables, book: CalendarBook, notes: Notes) -> None:
        self._tables, self._book, self._notes = tables, book, notes
        self._records = {record["rsrc_id"]: record for record in tables["RSRC"]}
        self.names: dict[str, str] = {}
        """By the file's key."""
        self._calendars: dict[str, str] = {}
        self.causes: dict[Task, Cause] = {}

    def assign(self, tasks: dict[str, Task], records: dict[str, Record]) -> None:
        assigned = self._assignments(tasks)
        self._name({each["rsrc_id"] for own in assigned.values() for each in own})
        for key, own in assigned.items():
            task, record = tasks[key], records[key]
            working = [each for each in own if self._need(task, record, each)]
            if record["task_type"] == "TT_Rsrc" and task.actual_finish is None and working:
                self._follow_resources(task, record, working)
        for task in tasks.values():
            has_calendars = any(self._calendars.get(name) for name in task.demands)
            if has_calendars and task.works_when is WorksWhen.ALL_RESOURCES:
                task.works_when = WorksWhen.OWN_CALENDAR

    def read(self, rates: dict[str, Number]) -> list[Resource]:
        """A resource keeps its calendar only where that sets an activity's dates, as in Primavera."""
        limits = defaultdict(list)
        for rate in self._tables["RSRCRATE"]:
            if rate["max_qty_per_hr"] and rate["rsrc_id"] in self.names:
                limits[rate["rsrc_id"]].append(rate)
        return [
            Resource(
                name, self._levels(name, limits[key]), self._calendars.get(name, ""), rate=rates.get(name, 0)
            )
            for key, name in self.names.items()
        ]

    def _assignments(self, tasks: dict[str, Task]) -> dict[str, list[Record]]:
        notes, assigned, materials = self._notes, defaultdict(list), set()
        in_file = {record["task_id"] for record in self._tables["TASK"]}
        for each in self._tables["TASKRSRC"]:
            task, resource = tasks.get(each["task_id"]), self._records.get(each["rsrc_id"])
            if task is None:
                if each["task_id"] not in in_file:
                    notes.leave_out("{} whose activity is not in the file", "assignment")
            elif resource is None:
                notes.leave_out("{} of a role with no resource", "assignment")
            elif resource["rsrc_type"] == "RT_Mat":
                materials.add(each["rsrc_id"])
            elif task.is_dropped:
                notes.leave_out("{} to level-of-effort and WBS summary activities", "assignment")
            else:
                assigned[each["task_id"]].append(each)
        notes.leave_out("{}, except for the cost", "material", count=len(materials))
        return assigned

    def _name(self, keys: set[str]) -> None:
        used = [record for key, record in self._records.items() if key in keys]
        uses = Counter(record["rsrc_name"] for record in used)
        for record in used:
            name = record["rsrc_name"]
            if uses[name] > 1 or not name:
                name = f"{name} ({record['rsrc_short_name'] or record['rsrc_id']})".strip()
            is_taken = name in self.names.values()
            self.names[record["rsrc_id"]] = f"{name} ({record['rsrc_id']})" if is_taken else name

    def _need(self, task: Task, record: Record, assignment: Record) -> bool:
        """Whether the assignment holds its resource at all."""
        is_done = task.actual_finish is not None
        if assignment["act_end_date"] and not is_done:
            return False
        hours = record.number("target_drtn_hr_cnt" if is_done else _field(record, "drtn_hr_cnt"))
        work = assignment.number("target_qty" if is_done else _field(assignment, "qty"))
        amount = assignment.number("target_qty_per_hr" if is_done else _field(assignment, "qty_per_hr"))
        amount = amount or (ratio(work, hours) if hours > 0 else 0)
        if amount < 0:
            self._notes.leave_out("{} with negative units", "assignment")
            return False
        task.need(self.names[assignment["rsrc_id"]], amount)
        is_short = record["task_type"] != "TT_Rsrc" and 0 < work < amount * hours * _NEARLY_ALL
        if not is_done and (is_short or assignment["curv_id"] or _lag_hours(assignment)):
            self._notes.remark(SHORT_ASSIGNMENTS, task.id)
        return amount > 0

    def _follow_resources(self, task: Task, record: Record, assignments: list[Record]) -> None:
        """Each assignment works its own hours on its resource's calendar, and the activity spans them."""
        book, lengths, names = self._book, dict[Hours, Number](), set[str]()
        for each in assignments:
            key = self._records[each["rsrc_id"]]["clndr_id"]
            name = self._calendars[self.names[each["rsrc_id"]]] = book.name(key) if key else ""
            if key and book.is_missing(key):
                self.causes[task] = Cause.MISSING_CALENDAR
            names.add(name)
            if rate := each.number(_field(each, "qty_per_hr")):
                hours = ratio(each.number(_field(each, "qty")), rate) + _lag_hours(each)
                lengths[book.hours(name)] = max(round(hours * 60), lengths.get(book.hours(name), 0))
        if names != {""} or task.calendar:
            task.works_when = WorksWhen.ANY_RESOURCE
        if not any(lengths.values()):
            return
        minutes = max(lengths.values())
        if len(lengths) > 1:
            self.causes.setdefault(task, Cause.ASSIGNMENTS)
            self._notes.remark(
                "Resources on different calendars set the duration, which was fixed at its length on the "
                "file's dates: {}.",
                task.id,
            )
            if start := record.moment("restart_date") or record.moment("early_start_date"):
                minutes = _minutes_spanned(start, lengths)
        length = book.periods(ratio(minutes, 60), task.calendar)
        if task.actual_start is None:
            task.duration, task.milestone = length, None
        else:
            task.duration, task.remaining = task.duration or length, length

    def _levels(self, name: str, rates: list[Record]) -> Levels:
        if len({rate["shift_period_id"] for rate in rates}) > 1:
            shift = max(sorted({rate["shift_period_id"] for rate in rates}), key=self._minutes_in_shift)
            own = [rate for rate in rates if rate["shift_period_id"] == shift]
            if {r.number("max_qty_per_hr") for r in own} != {r.number("max_qty_per_hr") for r in rates}:
                warning = "Limits differ by shift. That of the shift with most working hours was taken: {}."
                self._notes.remark(warning, name)
            rates = own
        changes = [
            (rate.moment("start_date") or datetime.min, rate.number("max_qty_per_hr")) for rate in rates
        ]
        changes.sort(key=lambda change: change[0])
        return self._book.levels(changes[0][1], changes[1:]) if changes else None

    def _minutes_in_shift(self, key: str) -> Number:
        """Of the project's usual day. A shift lasts until the next one begins."""
        periods = self._tables["SHIFTPER"]
        if (own := next((each for each in periods if each["shift_period_id"] == key), None)) is None:
            return 0
        begin = own.number("shift_start_hr_num") * 60
        begins = (
            each.number("shift_start_hr_num") * 60 for each in periods if each["shift_id"] == own["shift_id"]
        )
        length = min((other - begin) % DAY or DAY for other in begins)
        overlaps = (
            (max(first, at), min(last, at + length))
            for first, last in self._book.calendar.usual_shifts
            for at in (begin - DAY, begin, begin + DAY)
        )
        return minutes_in(tuple((first, last) for first, last in overlaps if first < last))


def _field(record: Record, name: str) -> str:
    """Primavera schedules by what remains, which is all of it until work begins."""
    return f"remain_{name}" if record[f"remain_{name}"] else f"target_{name}"


def _lag_hours(assignment: Record) -> Number:
    return assignment.number(
        "relag_drtn_hr_cnt" if assignment["relag_drtn_hr_cnt"] else "target_lag_drtn_hr_cnt"
    )


def _minutes_spanned(start: datetime, lengths: dict[Hours, Number]) -> int:
    """In which anyone works, until the last has done."""
    first, anyone = minute_of(start), reduce(or_, lengths).timetable
    last = max(lagged(hours.timetable, first, minutes) for hours, minutes in lengths.items())
    return int(anyone.worked(last) - anyone.worked(first))
