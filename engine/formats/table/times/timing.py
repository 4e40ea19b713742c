"""A table's calendar, durations and dates."""

import re
from collections import Counter
from dataclasses import replace
from datetime import datetime

from engine.exact import Number
from engine.formats.draft.tasks import Constraint, Notes, Task, listed, quoted
from engine.formats.reading import AmbiguousInputError, ReadOptions, Role, counted
from engine.formats.table.finding.rows import row_numbers
from engine.formats.table.outline.headings import is_milestone_row
from engine.formats.table.outline.nesting import Extent
from engine.formats.table.roles.columns import Columns
from engine.formats.table.roles.headers import is_in, unit_in
from engine.formats.table.times.dates import Dates, length_of, moment_of, time_of
from engine.formats.table.times.periods import Periods, computed_times, numbered_agreement
from engine.formats.table.times.spelling import with_units_respelt
from engine.formats.values import vocabulary
from engine.formats.values.amounts import Lengths, Numbers, looks_like_length, looks_numeric, three_points
from engine.formats.values.dates import is_serial
from engine.model.calendar import Calendar, TimeUnit, date_text

_IMPOSED = {Role.EARLIEST_START: Constraint.START_FROM, Role.LATEST_FINISH: Constraint.FINISH_BY}
_DAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


class Timing:
    def __init__(self, columns: Columns, given: Calendar | None, options: ReadOptions, notes: Notes) -> None:
        """`given` is the calendar of the open project, or of the workbook's own calendar sheet."""
        self._columns, self._notes = columns, notes
        self._durations = columns.cells(Role.DURATION)
        if not columns.is_plain:
            self._durations = with_units_respelt(self._durations, notes)
        self._units = [vocabulary.meaning("units", cell) for cell in columns.cells(Role.UNIT)]
        in_column = Counter(filter(None, self._units))
        numeric = (
            c for at in columns.all(Role.DEMAND) + columns.all(Role.DURATION) for c in columns.values[at]
        )
        self.numbers = Numbers(numeric, options.decimal, columns.table.separator)
        periods = Periods.of(columns)
        stated = (
            unit_in(columns.header(Role.DURATION) or columns.header(Role.WORK))
            or (next(iter(in_column)) if len(in_column) == 1 else None)
            or (periods and periods.unit)
        )
        if stated == "elapsed_days" and columns.all(Role.START) and not (given or periods):
            given, stated = Calendar(working_days=tuple(range(7))), "days"
        own = (
            TimeUnit(stated) if stated in tuple(TimeUnit) else TimeUnit.HOURS if stated == "minutes" else None
        )
        calendar = given or Calendar(unit=own or TimeUnit.DAYS)
        self.calendar = replace(
            calendar, unit=options.unit or calendar.unit, start=options.start or calendar.start
        )
        self.bare_unit: str = stated or self.calendar.unit

        self.dates = Dates(
            columns, self.calendar, options, self._rough_durations(), notes, ignored=bool(periods)
        )
        is_open = not (stated or options.unit or given or columns.is_own_export) and not any(
            looks_like_length(cell) and not looks_numeric(cell) for cell in set(self._durations)
        )
        counting, self.agreement = self.dates.counting(is_open)
        """The share of the rows whose durations agree with their own starts and finishes."""
        self.bare_unit = counting.unit or self.bare_unit
        if first := self.dates.first:
            week = self.calendar.working_days if given else counting.week
            if week != self.calendar.working_days:
                notes.warn(f"The dates show a working week of {', '.join(_DAY_NAMES[day] for day in week)}.")
            self.calendar = replace(self.calendar, start=self.calendar.start or first, working_days=week)
        if self.calendar.start is None and (
            begun := self.dates.first_in(Role.ACTUAL_START, Role.ACTUAL_FINISH)
        ):
            self.calendar = replace(self.calendar, start=begun)
            notes.warn(f"The project starts on its first actual date, {date_text(begun)}.")
        self.lengths = Lengths(self.calendar, self.numbers, notes)
        self._periods = periods and periods.times(self.lengths, self.bare_unit, notes)
        if not self.dates.first:
            self.agreement = numbered_agreement(columns)

    def extents(self) -> list[Extent]:
        """Each row's duration and own times, as far as they can be read, for judging an outline."""
        times = self._periods or [
            (start.toordinal() if start else None, finish.toordinal() + 1 if finish else None)
            for start, finish in self.dates.spans
        ]
        return [Extent(duration, *own) for duration, own in zip(self._rough_durations(), times, strict=True)]

    def read_durations(self, tasks: list[Task], pairs: list[tuple[Task, Task]]) -> None:
        columns, notes = self._columns, self._notes
        if any(is_in(name, columns.header(Role.DURATION)) for name in ("most_likely", "short_most_likely")):
            notes.warn("Of the three-point estimates, the most likely was taken as the duration.")
        flags = [at for at, header in enumerate(columns.headers) if vocabulary.says("milestone", header)]
        arrows = columns.find(Role.FROM_NODE) is not None
        linked = {task for pair in pairs for task in pair}
        includes_finish = self.dates.include_finish(tasks, pairs)
        is_dated = bool(self.dates.first or self._periods) and not columns.is_plain
        work, lists_milestones = columns.cells(Role.WORK), columns.lists_milestones
        milestones, undated, one_day = [], [], []
        for index, (task, row) in enumerate(zip(tasks, columns.table.rows, strict=True)):
            cell, (start, finish) = self._durations[index], self.dates.spans[index]
            first, last = self._periods[index] if self._periods else (None, None)
            if task.is_dropped or (work[index] and not cell):
                continue
            is_unset = is_dated and (
                vocabulary.is_blank(cell) or vocabulary.says("unknown", cell) or cell[0] == "#"
            )
            if cell.strip("-–— ") and not (is_unset or vocabulary.says("milestone", cell)):
                self._read_duration(task, cell, self._units[index] or self.bare_unit)
            elif start and finish:
                self._duration_from_dates(task, start, finish, includes_finish)
            elif first is not None and last is not None:
                task.duration = last - first
            elif task.is_summary:
                continue
            elif (
                is_milestone_row(row)
                or (start and lists_milestones)
                or any(vocabulary.says("yes", row.cells[at]) for at in flags)
                or (arrows and cell)
            ):
                milestones.append(task.id)
            elif unread := self.dates.unread(index):
                notes.fault(
                    task, f"{quoted(unread)} is not a date.", "Write it as 2027-03-01, or give a duration."
                )
            elif is_dated and (start or finish or first is not None or last is not None):
                task.duration = 1 if self._periods else self.lengths.convert(1, "days")
                one_day.append(row.number)
            elif task in linked and (is_dated or (cell and not columns.is_plain)):
                milestones.append(task.id)
            elif is_dated:
                task.is_dropped = True
                undated.append(row.number)
            else:
                notes.fault(task, "It has no duration.", "Give one, or 0 for a milestone.")
        if milestones:
            notes.warn(f"These rows have no duration and were read as milestones: {listed(milestones)}.")
        if one_day:
            notes.warn(f"{row_numbers(one_day)}: with one date and no duration, the work was given one day.")
        if undated:
            notes.warn(f"{row_numbers(undated)}: no duration and no dates, so left out.")

    def units(self, tasks: list[Task]) -> dict[Task, str]:
        """Those of each row's bare numbers."""
        return {task: unit or self.bare_unit for task, unit in zip(tasks, self._units, strict=True)}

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
        held = 0
        for task, start in self._given_starts(tasks).items():
            is_waiting = task.actual_start is None and not (task.is_summary or task.is_dropped)
            if is_waiting and led.isdisjoint((task, *task.ancestors())):
                task.placed_at = start
                held += start > 0
        if held:
            self._notes.warn(
                f"Start dates were kept as earliest starts for {counted(held, 'activity', 'activities')} "
                "with no predecessor. To plan without them, ignore the column "
                f'"{self._columns.header(Role.START)}".'
            )

    def own_starts(self, tasks: list[Task]) -> dict[Task, float]:
        """Where the file has each row start, by its dates or by the early starts computed in it."""
        if given := self._given_starts(tasks):
            return {task: float(start) for task, start in given.items()}
        times = computed_times(self._columns)
        starts = {t: s for t, s in zip(tasks, times[0] if times else (), strict=False) if s is not None}
        first = min(starts.values(), default=0)
        return {task: start - first for task, start in starts.items()}

    def _given_starts(self, tasks: list[Task]) -> dict[Task, Number]:
        if self._periods:
            return {t: start for t, (start, _) in zip(tasks, self._periods, strict=True) if start is not None}
        if self.dates.first is None or self._columns.is_own_export:
            return {}
        calendar = replace(self.calendar, start=self.dates.first)
        starts = {}
        for task, cell, (start, finish) in zip(tasks, self._durations, self.dates.spans, strict=True):
            if day := start or (None if cell else finish):
                starts[task] = time_of(calendar, day, finish=False)
                if task.calendar and calendar == self.calendar:
                    starts[task] = moment_of(calendar, day, "", finish=False)
        return starts

    def _rough_durations(self) -> list[Number | None]:
        """None where a cell cannot be read. Nothing is noted."""
        lengths = Lengths(self.calendar, self.numbers, Notes())
        known: dict[str, Number | None] = {"": None}
        for cell in set(self._durations) - {""}:
            try:
                known[cell] = lengths.read(cell, self.bare_unit)
            except ValueError:
                known[cell] = None
        return [known[cell] for cell in self._durations]

    def _read_duration(self, task: Task, cell: str, unit: str) -> None:
        estimates = None if cell.isdecimal() else three_points(cell)
        try:
            if estimates:
                task.calendar = self.lengths.calendar_of(estimates[1], unit)
                low, task.duration, high = (
                    self.lengths.read_duration(e, unit, task.calendar) for e in estimates
                )
                if not low <= task.duration <= high:
                    raise ValueError(cell)
                task.optimistic, task.pessimistic = low, high
                self._notes.warn("Of the three-point estimates, the most likely was taken as the duration.")
            else:
                task.calendar = self.lengths.calendar_of(cell, unit)
                task.duration = self.lengths.read_duration(cell, unit, task.calendar)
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

    def _duration_from_dates(
        self, task: Task, start: datetime, finish: datetime, includes_finish: bool
    ) -> None:
        if finish < start and finish.date() != start.date():
            dates = (
                f"It finishes on {date_text(finish.date())}, before its start on {date_text(start.date())}."
            )
            self._notes.fault(task, dates, "Correct one of the dates.")
        elif not task.is_summary:
            ends = "both included" if includes_finish else "on which the next activity starts"
            self._notes.warn(f"Durations were counted in working days from start to finish date, {ends}.")
        task.duration = max(length_of(self.calendar, start, finish, includes_finish=includes_finish), 0)

    def _time(self, task: Task, cell: str, kind: Constraint, work: Number) -> Number | None:
        """None for a blank, or after noting a fault."""
        if vocabulary.is_blank(cell):
            return None
        moment = self.dates.moment(cell)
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
        return moment_of(self.calendar, moment, cell, finish=kind.startswith("finish"))
