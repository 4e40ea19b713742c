"""Rows of levels, totals and remarks, which even the plain table may have."""

from contextlib import suppress

from engine.formats.draft.tasks import Notes
from engine.formats.reading import Role
from engine.formats.sheets.cells import Row
from engine.formats.table.roles.columns import Columns
from engine.formats.values import vocabulary
from engine.formats.values.amounts import Numbers, looks_numeric


def take_footers(columns: Columns, notes: Notes) -> Row | None:
    """Removes rows of totals and of remarks from the table, and returns its row of levels if it has one."""
    table, levels = columns.table, None
    kept: list[Row] = []
    links = columns.all(Role.PREDECESSORS) + columns.all(Role.SUCCESSORS)
    duration = columns.find(Role.DURATION)
    for row in table.rows:
        label = next(cell for cell in row.cells if cell)
        if duration is not None and len(label) > 2 and not any(row.cells[at] for at in links):
            length = row.cells[duration]
            if not length and vocabulary.key(label) in vocabulary.terms("side_headers", "level"):
                levels = row
                notes.warn(f"Row {row.number} ({label}) was read as the resources' levels.")
                continue
            is_total = vocabulary.says("total", "".join(vocabulary.words(label[:40])[:1])) or vocabulary.says(
                "total", label
            )
            if (
                is_total
                and row is table.rows[-1]
                and _is_sum(length, [each.cells[duration] for each in kept])
            ):
                notes.warn(f"Row {row.number} ({label}) was read as a row of totals, and left out.")
                continue
            if label.startswith(("# ", "//")) and not length:
                continue
        kept.append(row)
    if len(kept) < len(table.rows):
        table.rows = kept
        columns.recount()
    return levels


def _is_sum(total: str, parts: list[str]) -> bool:
    with suppress(ValueError):
        numbers = Numbers(parts)
        amounts = [numbers.read(part) for part in parts if looks_numeric(part)]
        return not total or (len(amounts) > 1 and abs(float(numbers.read(total) - sum(amounts))) < 0.01)
    return False
