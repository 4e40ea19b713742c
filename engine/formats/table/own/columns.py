"""The columns after the floats. They are taken off before the table is read, and applied to its project."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from engine.formats.draft.tasks import listed
from engine.formats.reading import Reading, ReadOptions
from engine.formats.sheets.cells import Row, Sheet
from engine.formats.table.own.settings import Setting, Settings, are_settings
from engine.formats.values.constraints import constraint_phrases, joined, parted, with_constraints
from engine.model import Activity, Link, Project
from engine.model.calendar.working import ELAPSED

Cell = TypeVar("Cell")

CONSTRAINTS, SETTINGS = "constraints", "settings"
RESULTS = ("start_at", "finish_at", "state", "resume_at", "chosen_mode", "activity_cost")
"""They follow from the plan, and are not read."""

_LAST_FLOAT = "cpm_float"
_CONTINUED = " (continued)"
_LONGEST_CELL = 16_000
"""Excel keeps 32,767 units of UTF-16 in a cell, and a letter takes at most two."""


def constraints_column(project: Project) -> list[str]:
    lags = defaultdict(list)
    for link in project.links:
        # The predecessors' column can say only that a lag in days is elapsed.
        if link.calendar and link.lag and (link.calendar != ELAPSED or link.percent is not None):
            lags[link.successor].append(f"{_lag_phrase(link)}{link.calendar}")
    others = ("milestone", "works_when", "resume_from")
    return [joined([*constraint_phrases(a, others), *lags[a.id]]) for a in project.activities]


def settings_cell(settings: Iterable[Setting]) -> str:
    """For a CSV, which has no other sheet to hold them."""
    return joined(joined(filter(None, setting), "|") for setting in settings)


def with_long_cells_split(rows: Sequence[Sequence[Cell]]) -> list[list[Cell | str]]:
    """What does not fit in a cell goes on in columns at the far right."""
    table: list[list[Cell | str]] = [list(row) for row in rows]
    for column, name in enumerate(rows[0]):
        if any(isinstance(cell := row[column], str) and len(cell) > _LONGEST_CELL for row in rows):
            pieces = [list(_pieces(row[column])) for row in rows[1:]]
            width = max(map(len, pieces), default=1)
            table[0] += [f"{name}{_CONTINUED}"] * (width - 1)
            for row, own in zip(table[1:], pieces, strict=True):
                row[column] = own[0]
                row += [*own[1:], *[""] * (width - len(own))]
    return table


class OwnExport:
    """Of any other file, it leaves the sheets and the reading as they are."""

    def __init__(self, sheets: list[Sheet]) -> None:
        self._constraints: dict[str, str] = {}
        self._settings: Settings | None = None
        self._warnings: list[str] = []
        self.sheets = [each for sheet in sheets if (each := self._stripped(_rejoined(sheet)))] or sheets
        self.calendar = self._settings.calendar if self._settings else None

    def options(self, given: ReadOptions) -> ReadOptions:
        if not (self._settings and self._settings.calendars):
            return given
        named = {calendar.name: calendar for calendar in (*given.calendars, *self._settings.calendars)}
        return replace(given, calendars=tuple(named.values()))

    def applied(self, reading: Reading) -> Reading:
        project, changes, warnings = reading.project, dict[str, Any](), list(self._warnings)
        if self._settings:
            changes, unused = self._settings.applied(project)
            warnings += [f"Settings not used: {listed(unused)}."] if unused else []
        if self._constraints:
            changes |= self._network(project)
        if changes:
            project = replace(project, **changes)
        return replace(reading, project=project, warnings=(*reading.warnings, *warnings))

    def _network(self, project: Project) -> dict[str, list[Activity] | list[Link]]:
        phrases = {
            a.id: list(filter(None, parted(self._constraints.get(a.id, "")))) for a in project.activities
        }
        links = []
        for link in project.links:
            own, opening = phrases[link.successor], _lag_phrase(link)
            if phrase := next((each for each in own if each.startswith(opening)), None):
                own.remove(phrase)
            links.append(replace(link, calendar=phrase.removeprefix(opening)) if phrase else link)
        activities = [
            with_constraints(a, phrases[a.id], project.calendar) if phrases[a.id] else a
            for a in project.activities
        ]
        return {"activities": activities, "links": links}

    def _stripped(self, sheet: Sheet) -> Sheet | None:
        """None for the sheet of settings."""
        if are_settings([row.cells for row in sheet.rows[:2]]):
            rows = ([cell.strip() for cell in row.cells] + ["", ""] for row in sheet.rows)
            self._settings = Settings((Setting(*row[:3]) for row in rows), f'on the sheet "{sheet.name}"')
            return None
        header = [cell.strip() for cell in sheet.rows[0].cells] if sheet.rows else []
        if _LAST_FLOAT not in header or "id" not in header:
            return sheet
        last = header.index(_LAST_FLOAT)
        own = {
            name: at
            for at, name in enumerate(header)
            if at > last and name in (CONSTRAINTS, SETTINGS, *RESULTS)
        }

        def column(at: int | None) -> list[str]:
            return [] if at is None else ["".join(row.cells[at : at + 1]).strip() for row in sheet.rows[1:]]

        cells = zip(column(header.index("id")), column(own.get(CONSTRAINTS)), strict=False)
        self._constraints |= {key: text for key, text in cells if text}
        if lines := [line for cell in column(own.get(SETTINGS)) for line in parted(cell) if line]:
            settings = (Setting(*[*parted(line, "|"), "", ""][:3]) for line in lines)
            self._settings = Settings(settings, f'in the column "{SETTINGS}"')
        elif SETTINGS in own:
            self._warnings.append(
                f'The column "{SETTINGS}" is empty. Its first row held the calendars, levels and replan date.'
            )
        return _without(sheet, set(own.values()))


def _lag_phrase(link: Link) -> str:
    return f"{link.type} lag from {link.predecessor} on "


def _pieces(cell: Cell) -> Iterator[Cell | str]:
    """Cut between two letters where it can, since a reader trims spaces and a writer guards signs."""
    if not isinstance(cell, str):
        yield cell
        return
    text = str(cell)
    while len(text) > _LONGEST_CELL:
        cuts = (at for at in range(_LONGEST_CELL, 1, -1) if text[at].isalnum() and not text[at - 1].isspace())
        cut = next(cuts, _LONGEST_CELL)
        yield text[:cut]
        text = text[cut:]
    yield text


def _rejoined(sheet: Sheet) -> Sheet:
    header = sheet.rows[0].cells if sheet.rows else []
    firsts = {
        at: header.index(first)
        for at, name in enumerate(header)
        if (first := name.removesuffix(_CONTINUED)) != name and first in header
    }
    if not firsts:
        return sheet
    rows = [Row(number, [*cells, *[""] * (len(header) - len(cells))]) for number, cells in sheet.rows]
    for row in rows[1:]:
        for at, home in firsts.items():
            row.cells[home] += row.cells[at]
    return _without(sheet._replace(rows=rows), set(firsts))


def _without(sheet: Sheet, columns: set[int]) -> Sheet:
    if not columns:
        return sheet
    rows = [
        Row(number, [cell for at, cell in enumerate(cells) if at not in columns])
        for number, cells in sheet.rows
    ]
    return sheet._replace(rows=rows)
