"""Finds the table in a sheet: past title rows and doubled headers, and short of whatever follows it."""

from dataclasses import dataclass, field

from engine.errors import Fault, InputError
from engine.formats.reading import AmbiguousInputError, ReadOptions, Role
from engine.formats.sheets.cells import Row, Sheet
from engine.formats.table.roles.headers import HEADER_SEARCH_ROWS, header_score, meanings, roles_named
from engine.formats.values import vocabulary
from engine.formats.values.amounts import looks_numeric
from engine.formats.values.limits import MOST_CELLS, check_count

_LINK_ROLES = {Role.PREDECESSORS, Role.SUCCESSORS, Role.FROM_NODE}


@dataclass
class Table:
    header: Row
    rows: list[Row]
    """Trimmed, and as wide as the header."""
    name: str = ""
    separator: str = ""
    written_width: int | None = None
    """How many cells the header had in a text file, if some row has more."""
    raw: dict[int, list[str]] = field(default_factory=dict)
    """The untrimmed cells, by row number."""
    rest: list[Row] = field(default_factory=list)
    """A further table under this one."""

    def column(self, position: int) -> list[str]:
        return [row.cells[position] for row in self.rows]

    def indents(self, position: int) -> list[int]:
        cells = ("".join(self.raw.get(row.number, [])[position : position + 1]) for row in self.rows)
        return [len(wide := cell.expandtabs(4)) - len(wide.lstrip()) if cell.strip() else 0 for cell in cells]


def table_of(header: Row, rows: list[Row], sheet: Sheet | None = None) -> Table:
    widest = max(len(row.cells) for row in (header, *rows))
    check_count(widest * len(rows), MOST_CELLS, "cells")

    def trimmed(row: Row) -> Row:
        return Row(row.number, [cell.strip() for cell in row.cells] + [""] * (widest - len(row.cells)))

    return Table(
        trimmed(header),
        [row for row in map(trimmed, rows) if any(row.cells)],
        sheet.name if sheet else "",
        sheet.separator if sheet else "",
        len(header.cells) if len(header.cells) < widest else None,
        {row.number: row.cells for row in rows} if sheet else {},
    )


def find_table(sheet: Sheet) -> Table:
    rows = sheet.rows
    top = _header_index(rows[:HEADER_SEARCH_ROWS])
    header, body = rows[top], rows[top + 1 :]
    if top and rows[top - 1].number == header.number - 1 and len(_filled(rows[top - 1])) > 1:
        header = _joined(rows[top - 1], header)
    if body and not _with_units(header, body[0]) and _continues_header(header, body[0]):
        header = _joined(header, body.pop(0))
    if body and (with_units := _with_units(header, body[0])):
        header, body = with_units, body[1:]
    repeats = [_filled(rows[top]), _filled(header)]
    body = [
        row
        for row in body
        if row.cells[:1] not in (rows[top].cells[:1], header.cells[:1]) or _filled(row) not in repeats
    ]
    end = next((at for at in range(1, len(body)) if _opens_another_table(body[at - 1], body[at])), len(body))
    table = table_of(header, body[:end], sheet)
    table.rest = body[end:]
    return table


def choose_sheet(sheets: list[Sheet], options: ReadOptions) -> Table:
    """The table of activities."""
    if options.sheet is not None and not sheets[0].separator:
        for sheet in sheets:
            if sheet.name.casefold() == options.sheet.casefold():
                return find_table(sheet)
        names = ", ".join(sheet.name for sheet in sheets)
        raise InputError(Fault(f'The workbook has no sheet "{options.sheet}".', f"Its sheets are: {names}."))
    promise = [_promise(sheet) for sheet in sheets]
    best = [sheet for sheet, own in zip(sheets, promise, strict=True) if own[:3] == max(promise)[:3]]
    if len(best) > 1 and max(promise)[0]:
        choices = {sheet.name: f"{sheet.name} ({len(sheet.rows):,} rows)" for sheet in best}
        raise AmbiguousInputError("Several sheets hold activities.", "sheet", choices)
    return find_table(sheets[promise.index(max(promise))])


def _promise(sheet: Sheet) -> tuple[bool, bool, bool, int]:
    head = sheet.rows[:HEADER_SEARCH_ROWS]
    top = _header_index(head)
    roles = roles_named(head[top].cells)
    timed = Role.DURATION in roles or {Role.START, Role.FINISH} <= roles
    usable = timed and len(roles) > 1 and len(sheet.rows) > top + 1
    return usable, bool(roles & _LINK_ROLES), Role.DURATION in roles, len(roles)


def _filled(row: Row) -> list[str]:
    return [cell.strip() for cell in row.cells if cell.strip()]


def _has_numbers(row: Row) -> bool:
    return any(cell[0].isdigit() or looks_numeric(cell) for cell in _filled(row))


def _header_index(rows: list[Row]) -> int:
    widths = [len(_filled(row)) for row in rows]
    first_wide = next(index for index, width in enumerate(widths) if 2 * width > max(widths))
    scores = [header_score(row.cells) for row in rows]
    for index in range(first_wide + 1, len(rows)):
        # A row of data may hold a word or two that could be headers, such as "D" and "Start".
        if scores[index] < 4 and any(map(looks_numeric, _filled(rows[index]))):
            scores[index] = 0
    best = scores.index(max(scores))
    return best if scores[best] > 1 else first_wide


def _continues_header(header: Row, below: Row) -> bool:
    """Primavera puts titles under its field names; people put "Most likely" under a merged "Duration"."""
    if _has_numbers(below):
        return False
    if Role.DURATION in roles_named(cell for cell in below.cells if len(cell) > 2):
        return True
    over = [*header.cells, *[""] * len(below.cells)]
    unnamed = [
        cell for cell, above in zip(below.cells, over, strict=False) if cell.strip() and not above.strip()
    ]
    return header_score(below.cells) > 2 or (
        bool(unnamed) and not below.cells[0].strip() and bool(over[0].strip())
    )


def _joined(upper: Row, lower: Row) -> Row:
    cells = []
    for position in range(max(len(upper.cells), len(lower.cells))):
        above, below = ("".join(row.cells[position : position + 1]).strip() for row in (upper, lower))
        roles_above = {meaning.role for meaning in meanings(above)} - {Role.RESOURCES}
        if roles_above and below and vocabulary.meaning("units", below):
            cells.append(f"{above} ({below.strip('()[]')})")
        else:
            cells.append(
                above if not below or ("_" in above and roles_above and not meanings(below)) else below
            )
    return Row(lower.number, cells)


def _with_units(header: Row, below: Row) -> Row | None:
    """The header with the row under it folded in, if that row holds only units."""
    notes = [cell for cell in _filled(below) if not vocabulary.is_blank(cell)]
    if _has_numbers(below) or (notes and below.cells[0].strip()[:1].isalnum()):
        return None
    if notes and not any(vocabulary.meaning("units", cell) for cell in notes if len(cell) > 1):
        return None
    cells = list(header.cells)
    for position, cell in enumerate(below.cells[: len(cells)]):
        if vocabulary.meaning("units", cell) and meanings(cells[position].strip()):
            cells[position] = f"{cells[position].strip()} ({cell.strip('()[] ')})"
    return Row(below.number, cells)


def _opens_another_table(above: Row, row: Row) -> bool:
    if row.number == above.number + 1 or _has_numbers(row):
        return False
    levels = vocabulary.terms("side_headers", "level")
    named = [cell for cell in _filled(row) if len(cell) > 1 and meanings(cell)]
    is_resources = named and any(vocabulary.key(cell) in levels for cell in row.cells)
    return bool(is_resources) or (len(_filled(row)) > 3 and {Role.ID, Role.NAME} <= roles_named(named))
