"""A table's calendar, durations and dates."""

import re
from collections import Counter
from dataclasses import replace
from datetime import datetime, time

from engine.errors import InputError
from engine.exact import Number
from engine.formats.draft.tasks import Constraint, Notes, Task, listed, quoted
from engine.formats.draft.worktime import Clock
from engine.formats.reading import AmbiguousInputError, DateOrder, ReadOptions, Role, counted
from engine.formats.table.roles.columns import Columns
from engine.formats.table.roles.headers import is_in, split_unit
from engine.formats.table.outline import is_milestone_row
from engine.formats.values import vocabulary
from engine.formats.values.amounts import Lengths, Numbers, looks_numeric, three_points
from engine.formats.values.dates import date_order, is_serial, parse_date
from engine.model.calendar import Calendar, TimeUnit, date_text

_IMPOSED = {Role.EARLIEST_START: Constraint.START_FROM, Role.LATEST_FINISH: Constraint.FINISH_BY}
_WEEKS = ((0, 1, 2, 3, 4), (0, 1, 2, 3, 4, 5), (0, 1, 2, 3, 4, 5, 6), (0, 1, 2, 3, 6))
_DAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_SAMPLE = 200


class Timing:
    def __init__(self, columns: Columns, given: Calendar | None, options: ReadOptions, notes: Notes) -> None:
        """`given` is the calendar of the open project, or of the workbook's own calendar sheet."""
        self._columns, self._notes = columns, notes
        self._durations = columns.cells(Role.DURATION)
        self._units = [vocabulary.meaning("units", cell) for cell in columns.cells(Role.UNIT)]
        in_column = Counter(filter(None, self._units))
        stated = split_unit(columns.header(Role.DURATION))[1] or (
            next(iter(in_column)) if len(in_column) == 1 else None
        )
        own = (
            TimeUnit(stated) if stated in tuple(TimeUnit) else TimeUnit.HOURS if stated == "minutes" else None
        )
        calendar = given or Calendar(unit=own or TimeUnit.DAYS)
        self.calendar = replace(
            calendar, unit=options.unit or calendar.unit, start=options.start or calendar.start
        )
        self.bare_unit: str = stated or self.calendar.unit

        numeric = (
            cell
            for at in columns.all(Role.DEMAND) + columns.all(Role.DURATION)
            for cell in columns.values[at]
        )
        self.numbers = Numbers(numeric, options.decimal, columns.table.separator)
        self._written = list(zip(columns.cells(Role.START), columns.cells(Role.FINISH), strict=True))
        dated = [
            c
            for role in (Role.START, Role.FINISH, Role.CONSTRAINT_DATE, *_IMPOSED)
            for c in columns.cells(role)
            if c
        ]
        self._order = options.date_order or date_order(dated, lambda order: max(self._fits(order).values()))
        self._spans = [(self._moment(start), self._moment(finish)) for start, finish in self._written]
        self._first = min((start.date() for start, _ in self._spans if start), default=None)
        if self._first:
            week = self.calendar.working_days if given else self._working_week()
            self.calendar = replace(
                self.calendar, start=self.calendar.start or self._first, working_days=week
            )
        self.lengths = Lengths(self.calendar, self.numbers, notes)

    def read_durations(self, tasks: list[Task]) -> None:
        columns, notes = self._columns, self._notes
        if any(is_in(name, columns.header(Role.DURATION)) for name in ("most_likely", "short_most_likely")):
            notes.warn("Of the three-point estimates, the most likely was taken as the duration.")
        flags = [at for at, header in enumerate(columns.headers) if vocabulary.says("milestone", header)]
        arrows = columns.find(Role.FROM_NODE) is not None
        milestones = []
        for index, (task, row) in enumerate(zip(tasks, columns.table.rows, strict=True)):
            cell, (start, finish) = self._durations[index], self._spans[index]
            if task.is_dropped:
                continue
            if cell.strip("-–— ") and not vocabulary.says("milestone", cell):
                self._read_duration(task, cell, self._units[index] or self.bare_unit)
            elif start and finish:
                self._duration_from_dates(task, start, finish)
            elif task.is_summary:
                continue
            elif (
                is_milestone_row(row)
                or any(vocabulary.says("yes", row.cells[at]) for at in flags)
                or (arrows and cell)
            ):
                milestones.append(task.id)
            elif unread := [text for text in self._written[index] if text and not self._moment(text)]:
                notes.fault(
                    task, f"{quoted(unread[0])} is not a date.", "Write it as 2027-03-01, or give a duration."
                )
            else:
                notes.fault(task, "It has no duration.", "Give one, or 0 for a milestone.")
        if milestones:
            notes.warn(f"These rows have no duration and were read as milestones: {listed(milestones)}.")

    def read_imposed_dates(self, tasks: list[Task]) -> None:
        columns = self._columns
        work = sum(task.duration for task in tasks)
        for role, kind in _IMPOSED.items():
            for task, cell in zip(tasks, columns.cells(role), strict=True):
                if cell and (when := self._time(task, cell, kind, work)) is not None:
                    task.constrain(kind, when, self._notes)
        constraints = zip(
            tasks, columns.cells(Role.CONSTRAINT_TYPE), columns.cells(Role.CONSTRAINT_DATE), strict=True
        )
        for task, text, cell in constraints:
            if known := vocabulary.meaning("constraints", text):
                kind = Constraint(known)
                task.constrain(kind, self._time(task, cell, kind, 0), self._notes)
            elif not vocabulary.is_blank(text):
                self._notes.leave_out(
                    f"the constraint {quoted(text.replace('{', '(').replace('}', ')'))} on {{}}"
                )

    def hold_starts(self, tasks: list[Task], led: set[Task]) -> None:
        """Only its date says why an activity without predecessors starts late, so the date is kept."""
        if self._first is None or any(header == "cpm_float" for header in self._columns.headers):
            return
        own_calendar = replace(self.calendar, start=self._first)
        held = 0
        for task, (start, _) in zip(tasks, self._spans, strict=True):
            if (
                start
                and not (task.is_summary or task.is_dropped)
                and led.isdisjoint((task, *task.ancestors()))
            ):
                task.placed_at = _time_of(own_calendar, start, finish=False)
                held += task.placed_at > 0
        if held:
            self._notes.warn(
                f"Start dates were kept as earliest starts for {counted(held, 'activity', 'activities')} "
                "with no predecessor. To plan without them, ignore the column "
                f'"{self._columns.header(Role.START)}".'
            )

    def _moment(self, cell: str) -> datetime | None:
        return parse_date(cell, self._order) if cell else None

    def _read_duration(self, task: Task, cell: str, unit: str) -> None:
        estimates = None if cell.isdecimal() else three_points(cell)
        try:
            if estimates:
                low, task.duration, high = (self.lengths.read(each, unit) for each in estimates)
                if not low <= task.duration <= high:
                    raise ValueError(cell)
                self._notes.warn("Of the three-point estimates, the most likely was taken as the duration.")
            else:
                task.duration = self.lengths.read(cell, unit)
        except AmbiguousInputError:
            raise
        except ValueError:
            remedy = "Write a number, with a unit if you like: 5, 1.5, 2 wks or 4 hrs."
            if estimates:
                remedy = "Give three estimates in the order least, most likely, greatest."
            elif re.fullmatch(r"[\d., ]+m", cell):
                remedy = "Write min for minutes, or mo for months."
            if not task.is_summary:
                self._notes.fault(task, f"The duration {quoted(cell)} cannot be read.", remedy)

    def _duration_from_dates(self, task: Task, start: datetime, finish: datetime) -> None:
        if finish < start and finish.date() != start.date():
            dates = (
                f"It finishes on {date_text(finish.date())}, before its start on {date_text(start.date())}."
            )
            self._notes.fault(task, dates, "Correct one of the dates.")
        elif not task.is_summary:
            self._notes.warn(
                "Durations were counted in working days from start to finish date, both included."
            )
        task.duration = max(_length(self.calendar, start, finish), 0)

    def _time(self, task: Task, cell: str, kind: Constraint, work: Number) -> Number | None:
        """None for a blank, or after noting a fault."""
        if vocabulary.is_blank(cell):
            return None
        moment = self._moment(cell)
        # A number is a time, unless it is a spreadsheet's date and far beyond all the work end to end.
        is_time = looks_numeric(cell) and not (moment and (not is_serial(cell) or float(cell) > 10 * work))
        if is_time or (is_serial(cell) and self.calendar.unit is TimeUnit.HOURS) or moment is None:
            try:
                return self.lengths.read(cell, self.bare_unit)
            except AmbiguousInputError:
                raise
            except ValueError:
                self._notes.fault(
                    task, f"{quoted(cell)} is not a time or a date.", "Write 12, or 2027-03-01."
                )
                return None
        if is_serial(cell):
            self._notes.warn("Imposed dates such as 46447 were read as spreadsheets count days, from 1900.")
        if self.calendar.start is None:
            remedy = "Set one (--start), or give a time instead."
            self._notes.fault(task, f"The date {cell} needs the project's start date.", remedy)
            return None
        return _time_of(self.calendar, moment, finish=kind.startswith("finish"))

    def _fits(self, order: DateOrder) -> dict[tuple[int, ...], int]:
        """For each working week, how many rows' dates agree with their durations, or at least run forward."""
        lengths = Lengths(self.calendar, self.numbers, Notes())
        fits = dict.fromkeys(_WEEKS, 0)
        for written, cell in list(zip(self._written, self._durations, strict=True))[:_SAMPLE]:
            start, finish = (parse_date(text, order) for text in written)
            if not (start and finish and start <= finish):
                continue
            try:
                duration = lengths.read(cell, self.bare_unit)
            except (ValueError, InputError):
                duration = None
            for week in _WEEKS:
                calendar = replace(self.calendar, start=start.date(), working_days=week)
                worked = start.weekday() in week and finish.weekday() in week
                fits[week] += 1 + (worked and duration == _length(calendar, start, finish))
        return fits

    def _working_week(self) -> tuple[int, ...]:
        if any(self._durations):
            fits = self._fits(self._order)
            week = max(_WEEKS, key=fits.__getitem__)
        else:
            used = {moment.weekday() for span in self._spans for moment in span if moment}
            week = next(week for week in _WEEKS if used <= set(week))
        if week != _WEEKS[0]:
            self._notes.warn(
                f"The dates show a working week of {', '.join(_DAY_NAMES[day] for day in week)}."
            )
        return week


def _time_of(calendar: Calendar, moment: datetime, *, finish: bool) -> Number:
    if moment.time() != time():
        return Clock.usual(calendar).time(moment)
    return calendar.finish_time(moment.date()) if finish else calendar.start_time(moment.date())


def _length(calendar: Calendar, start: datetime, finish: datetime) -> Number:
    return _time_of(calendar, finish, finish=True) - _time_of(calendar, start, finish=False)
