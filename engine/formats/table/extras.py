"""Reads the columns that add to the network: calendars, as late as possible, priority and estimates."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from engine.exact import spell
from engine.formats.draft.tasks import Notes, Task, quoted
from engine.formats.reading import AmbiguousInputError, Role
from engine.formats.table.finding.rows import row_numbers
from engine.formats.table.roles.columns import Columns
from engine.formats.values import vocabulary
from engine.formats.values.amounts import Lengths
from engine.model.calendar import Calendar
from engine.model.calendar.working import ELAPSED, PROJECT, week_of, week_text

_LARGEST_RANK = 10


class Cells:
    """A bad cell in these columns is a fault in the plain table. Elsewhere it is left out, and named."""

    def __init__(self, columns: Columns, tasks: list[Task], notes: Notes) -> None:
        self.columns, self.notes, self._tasks = columns, notes, tasks
        self._left_out: dict[str, list[tuple[int, str]]] = defaultdict(list)

    def of(self, role: Role) -> Iterator[tuple[Task, str]]:
        if self.columns.all(role):
            for task, cell in zip(self._tasks, self.columns.cells(role), strict=True):
                if not (task.is_summary or task.is_dropped or vocabulary.is_blank(cell)):
                    yield task, cell

    def refuse(self, task: Task, what: str, problem: str, remedy: str) -> None:
        if self.columns.is_plain:
            self.notes.fault(task, problem, remedy)
        else:
            self._left_out[what].append((task.row or 0, problem))

    def warn_of_what_was_left_out(self) -> None:
        for what, rows in self._left_out.items():
            where = row_numbers({row for row, _ in rows})
            self.notes.warn(f"{where}: {what} left out. In row {rows[0][0]}: {rows[0][1]}")


def read_calendars(cells: Cells, own: Calendar, defined: Sequence[Calendar]) -> None:
    names = {name.casefold(): name for name in (ELAPSED, *(each.name for each in defined))}
    names |= dict.fromkeys((PROJECT.casefold(), own.name.casefold()), "")
    for task, cell in cells.of(Role.CALENDAR):
        week = week_of(cell)
        name = cell if any(cell == each.name for each in defined) else names.get(cell.casefold())
        if name is None and week is None:
            remedy = "Give a week such as Mon-Sat, or define that calendar (--calendar)."
            cells.refuse(task, "the calendar was", f"There is no calendar named {quoted(cell)}.", remedy)
        elif own.start is None and name != "":
            problem = f"The calendar {quoted(cell)} needs the project's start date."
            cells.refuse(task, "the calendar was", problem, "Set one (--start).")
        elif task.calendar != ELAPSED:
            task.calendar = week_text(week) if name is None and week else name or ""


def read_late_and_priority(cells: Cells, lengths: Lengths) -> None:
    for task, cell in cells.of(Role.LATE):
        task.late = vocabulary.says("yes", cell)
        if not (task.late or vocabulary.says("no", cell)):
            remedy = "Write yes for as late as possible, or leave it blank."
            cells.refuse(task, "as late as possible was", f"{quoted(cell)} is neither yes nor no.", remedy)
    given = list(cells.of(Role.PRIORITY))
    for task, cell in given:
        try:
            task.priority = lengths.numbers.read(cell)
        except AmbiguousInputError:
            raise
        except ValueError:
            problem = f"The priority {quoted(cell)} is not a number."
            cells.refuse(task, "the priority was", problem, "Write a number; higher goes first.")
    ranks = {task.priority for task, _ in given}
    if len(ranks) > 1 and max(ranks) <= _LARGEST_RANK and not cells.columns.is_plain:
        header = cells.columns.header(Role.PRIORITY)
        cells.notes.warn(
            f'Higher numbers in "{header}" go first. If 1 is your most urgent, ignore that column.'
        )


def read_estimates(cells: Cells, lengths: Lengths, units: dict[Task, str]) -> None:
    """`units` are those of each row's bare numbers."""
    estimated: dict[Task, None] = {}
    for role in (Role.OPTIMISTIC, Role.PESSIMISTIC):
        for task, cell in cells.of(role):
            try:
                setattr(task, role, lengths.read_duration(cell, units[task], task.calendar))
                estimated[task] = None
            except AmbiguousInputError:
                raise
            except ValueError:
                problem = f"The {role} duration {quoted(cell)} cannot be read."
                cells.refuse(task, "an estimate was", problem, "Write a number, or leave it blank.")
    for task in estimated:
        three = [each for each in (task.optimistic, task.duration, task.pessimistic) if each is not None]
        if three != sorted(three) or three[0] < 0:
            problem = f"The estimates {', '.join(map(spell, three))} are out of order, or below 0."
            remedy = "The optimistic one is the least, and the pessimistic one the greatest."
            cells.refuse(task, "the estimates were", problem, remedy)
            task.optimistic = task.pessimistic = None
