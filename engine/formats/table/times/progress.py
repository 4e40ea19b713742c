"""Actual starts and finishes, and how much of running work remains."""

from collections.abc import Sequence
from datetime import date, datetime, time

from engine.exact import Number, exact, spell
from engine.formats.draft.tasks import Task, quoted
from engine.formats.reading import AmbiguousInputError, Role
from engine.formats.table.extras import Cells
from engine.formats.table.roles.contents import number_in
from engine.formats.table.times.timing import Timing
from engine.formats.values.amounts import looks_numeric
from engine.formats.values.dates import is_serial
from engine.model import Rules
from engine.model.calendar import Calendar
from engine.model.calendar.moment import DAY, minute_of
from engine.model.calendar.working import Working

_WHAT = "the progress was"
_ROLES = (Role.ACTUAL_START, Role.ACTUAL_FINISH, Role.REMAINING, Role.PERCENT_COMPLETE)


class _BadProgressError(Exception):
    """With its problem and remedy."""


class Progress:
    def __init__(
        self, cells: Cells, timing: Timing, defined: Sequence[Calendar], replan_from: date | Number | None
    ) -> None:
        self._cells, self._timing, self._calendar = cells, timing, timing.calendar
        self._working = Working(timing.calendar, defined, (), Rules())
        self._replan_from = replan_from
        shares = [number_in(cell) for _, cell in cells.of(Role.PERCENT_COMPLETE) if "%" not in cell]
        # A spreadsheet keeps 50% as 0.5.
        self._are_fractions = all(share is not None and share <= 1 for share in shares) and (
            not cells.columns.is_plain or any(share not in (0, 1) for share in shares)
        )

    def read(self) -> None:
        rows: dict[Task, dict[Role, str]] = {}
        for role in _ROLES:
            for task, cell in self._cells.of(role):
                rows.setdefault(task, {})[role] = cell
        undated = 0
        for task, given in rows.items():
            try:
                undated += not self._read_row(task, given)
            except _BadProgressError as error:
                task.actual_start = task.actual_finish = task.remaining = None
                self._cells.refuse(task, _WHAT, *error.args)
        self._cells.notes.leave_out("recorded progress on {} with no actual start", "row", count=undated)

    def _read_row(self, task: Task, given: dict[Role, str]) -> bool:
        """False if it tells of work done, but not when."""
        first, last = given.get(Role.ACTUAL_START), given.get(Role.ACTUAL_FINISH)
        remaining = self._remaining(task, given)
        if last and not first and task.duration:
            raise _BadProgressError(
                "It has an actual finish but no actual start.", "Give its first day of work."
            )
        if not (first := first or last):
            return remaining in (None, task.duration)
        task.actual_start = self._time(task, first, finish=False)
        self._check_is_past(task.actual_start, first, finish=False)
        if last:
            task.actual_finish = self._time(task, last, finish=True)
            self._check_is_past(task.actual_finish, last, finish=True)
            if task.actual_finish < task.actual_start:
                problem = f"Its actual finish {quoted(last)} comes before its actual start {quoted(first)}."
                raise _BadProgressError(problem, "Correct one of them.")
            if first == last and not task.duration:
                task.actual_start = task.actual_finish
            if remaining and Role.REMAINING in given:
                problem = f"It has an actual finish, and yet {quoted(given[Role.REMAINING])} remaining."
                raise _BadProgressError(problem, "Clear one of them.")
        else:
            task.remaining = remaining
        return True

    def _check_is_past(self, when: Number, cell: str, *, finish: bool) -> None:
        """Work may have begun on the replan date, but cannot have ended on it."""
        limit = self._replan_from
        if isinstance(limit, date):
            if self._calendar.start is None:
                return
            is_whole_day = not (finish or isinstance(limit, datetime))
            limit = self._calendar.moment_at(minute_of(limit) + (DAY - 1) * is_whole_day)
        if limit is not None and when > limit:
            problem = f"The actual date {quoted(cell)} reaches past the replan date."
            raise _BadProgressError(problem, "Correct it, or replan from the first day not yet worked.")

    def _remaining(self, task: Task, given: dict[Role, str]) -> Number | None:
        lengths = self._timing.lengths
        cell = given.get(Role.REMAINING) or given.get(Role.PERCENT_COMPLETE)
        if cell is None:
            return None
        try:
            if Role.REMAINING in given:
                remaining = lengths.read_duration(cell, self._timing.bare_unit, task.calendar)
                if remaining < 0:
                    raise _BadProgressError(
                        f"The remaining duration is {spell(remaining)}.", "Give 0 or more."
                    )
                return remaining
            share = lengths.numbers.share(cell if "%" in cell or self._are_fractions else f"{cell}%")
        except AmbiguousInputError:
            raise
        except ValueError:
            raise _BadProgressError(
                f"Its progress {quoted(cell)} cannot be read.", "Write a number."
            ) from None
        if not 0 <= share <= 1:
            raise _BadProgressError(f"It is {quoted(cell)} per cent complete.", "Give 0 to 100.")
        return exact(task.duration * (1 - share))

    def _time(self, task: Task, cell: str, *, finish: bool) -> Number:
        moment = self._timing.dates.moment(cell)
        if moment is None and looks_numeric(cell.removeprefix("+")) and not is_serial(cell):
            try:
                return self._timing.lengths.read(cell, self._timing.bare_unit)
            except AmbiguousInputError:
                raise
            except ValueError:
                pass
        if moment is None:
            raise _BadProgressError(
                f"The actual date {quoted(cell)} is not a date.", "Write it as 2027-03-01."
            )
        minute = minute_of(moment)
        if moment.time() == time() and not cell.endswith("T00:00"):
            minute = edge_of_the_day(self._working.calendar(task.calendar), minute, finish=finish)
        return self._calendar.moment_at(minute)


def edge_of_the_day(calendar: Calendar, midnight: Number, *, finish: bool) -> Number:
    """The first or last minute of work on that day, by the usual hours if the calendar has none then."""
    timetable = calendar.hours.timetable
    before, after = timetable.worked(midnight), timetable.worked(midnight + DAY)
    if before < after:
        return exact(timetable.closing(after) if finish else timetable.opening(before))
    return midnight + (calendar.usual_shifts[-1][1] if finish else calendar.usual_shifts[0][0])
