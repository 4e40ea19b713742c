"""What helps to mend a refused table: the cells at fault, and the nearest reading that opens."""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import NamedTuple

from engine import Project, critical_path
from engine.errors import Fault, InputError
from engine.exact import show
from engine.formats import AmbiguousInputError, Reading, ReadOptions, Role, examine
from engine.formats.reading import Grid, counted
from engine.formats.table.finding.rows import row_numbers

_FIRST_ROWS, _LAST_ROWS, _MOST_MARKED_ROWS, _MOST_BARS = 40, 5, 100, 60
_MOST_ROUNDS = 4
_ROLES_BY_WORD = {
    "link|predecessor|successor|lag": (Role.PREDECESSORS, Role.SUCCESSORS),
    "actual": (Role.ACTUAL_FINISH, Role.ACTUAL_START),
    "remaining": (Role.REMAINING,),
    "estimates": (Role.OPTIMISTIC, Role.PESSIMISTIC),
    "finishes": (Role.FINISH,),
    "duration": (Role.DURATION,),
    "node": (Role.FROM_NODE, Role.TO_NODE),
    "id": (Role.ID,),
}


class WayOut(NamedTuple):
    """A refused table as it opens with its faulty parts left out."""

    label: str
    options: ReadOptions
    reading: Reading


def way_out(data: bytes, filename: str, options: ReadOptions, error: InputError, grid: Grid) -> WayOut | None:
    """Bad links go first, and then the rows still at fault, as long as those are the fewer."""
    tried = options
    for _ in range(_MOST_ROUNDS):
        rows = {fault.row for fault in error.faults if fault.row in grid.kinds and not _is_bad_link(fault)}
        skipped = {*tried.skip_rows, *filter(None, rows)}
        wider = replace(
            tried,
            skip_rows=skipped,
            skip_bad_links=tried.skip_bad_links or any(map(_is_bad_link, error.faults)),
        )
        new = skipped - set(options.skip_rows)
        if isinstance(error, AmbiguousInputError) or wider == tried or 2 * len(new) > len(grid.kinds):
            return None
        reading, next_error, _grid = examine(data, filename, wider)
        if reading:
            links = sum(warning.endswith("That link was left out.") for warning in reading.warnings)
            parts = [row_numbers(new).lower()] * bool(new) + [counted(links, "bad link")] * bool(links)
            return WayOut(f"Without {' and '.join(parts)}", wider, reading)
        tried, error = wider, next_error or error
    return None


def cells_at_fault(grid: Grid, faults: Iterable[Fault]) -> dict[int, dict[int | None, str]]:
    """By row and then column, what is wrong. None stands for a fault of the whole row."""
    cells = dict(grid.rows)
    found: dict[int, dict[int | None, str]] = {}
    for fault in faults:
        if fault.row is not None and fault.row in cells:
            own = found.setdefault(fault.row, {})
            position = _column_of(fault, cells[fault.row], grid)
            own[position] = f"{own.get(position, '')} {fault.problem} {fault.remedy}".strip()
    return found


def rows_to_show(grid: Grid, marked: Collection[int]) -> list[tuple[int, list[str]]]:
    wanted = {*sorted(marked)[:_MOST_MARKED_ROWS], grid.header_row}
    last = len(grid.rows) - _LAST_ROWS
    return [row for at, row in enumerate(grid.rows) if at < _FIRST_ROWS or at >= last or row[0] in wanted]


def preview_bars(project: Project) -> list[tuple[str, str, float, float]]:
    """The first activities: name, duration, and where each bar starts and how long it is, as shares."""
    path = critical_path(project)
    whole = float(path.duration) or 1
    bars = []
    for activity in project.activities[:_MOST_BARS]:
        times = path.times[activity.id]
        start, finish = (max(float(time), 0) / whole for time in (times.early_start, times.early_finish))
        bars.append((activity.name, show(activity.duration), start, finish - start))
    return bars


def _is_bad_link(fault: Fault) -> bool:
    return fault.problem.startswith(("Its link", "It names itself", "Several activities answer"))


def _column_of(fault: Fault, cells: list[str], grid: Grid) -> int | None:
    """The used column whose cell the fault quotes, or else the one that it speaks of."""
    used = {c.position: c.role for c in grid.columns if c.role is not Role.IGNORE and c.position < len(cells)}
    unquoted = re.sub(r'"[^"]*"', "", fault.problem)
    roles = next(
        (each for word, each in _ROLES_BY_WORD.items() if re.search(rf"\b({word})s?\b", unquoted)), ()
    )
    spoken_of = [column.position for role in roles for column in grid.columns if column.role is role]
    quotes = [text.removesuffix("...") for text in re.findall(r'"([^"]+)"', fault.problem)]
    holding = [at for at in used if any(text in cells[at] for text in quotes)]
    whole = [at for at in holding if cells[at].strip() in quotes]
    return next(iter([at for at in holding if at in spoken_of] + whole + spoken_of + holding), None)
