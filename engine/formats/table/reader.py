"""From a table to a project: columns, ids, outline, durations, links and resources, in that order."""

from collections.abc import Sequence
from dataclasses import replace

from engine.errors import Fault, InputError
from engine.formats.draft.assembly import build_project
from engine.formats.draft.default_limits import with_default_limits_noted
from engine.formats.draft.tasks import Notes, Task, listed
from engine.formats.reading import Column, Reading, ReadOptions, Role
from engine.formats.sheets.cells import Row, Sheet
from engine.formats.sheets.reader import read_sheets
from engine.formats.table import side_sheets
from engine.formats.table.linking.arrows import arrow_ties, arrows_of, name_arrows
from engine.formats.table.roles.columns import Columns
from engine.formats.table.demands import Demands
from engine.formats.table.roles.headers import header_score, is_in
from engine.formats.table.finding.layout import Table, choose_sheet
from engine.formats.table.linking.links import Links
from engine.formats.table.outline import read_outline, take_footers
from engine.formats.table.times.timing import Timing
from engine.formats.values import vocabulary
from engine.formats.values.amounts import looks_numeric
from engine.formats.values.limits import MOST_ROWS, check_count
from engine.model.calendar import Calendar

_SEPARATOR_NAMES = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}


def read_table(data: bytes, options: ReadOptions, name: str) -> Reading:
    sheets, warnings = read_sheets(data, options)
    table = choose_sheet(sheets, options)
    others = [sheet for sheet in sheets if sheet.name != table.name]
    if table.rest:
        others.append(Sheet(f"from row {table.rest[0].number}", table.rest, table.separator or ","))
    reading = interpret(table, options, others=others, name=name)
    parted = _SEPARATOR_NAMES.get(table.separator, f'"{table.separator}"')
    source = f"Table, parted by {parted}" if table.separator else f'Workbook, sheet "{table.name}"'
    return replace(reading, source=source, warnings=(*warnings, *reading.warnings))


def read_columns(data: bytes, options: ReadOptions) -> tuple[Column, ...]:
    return _columns(choose_sheet(read_sheets(data, options)[0], options), options).described()


def interpret(
    table: Table,
    options: ReadOptions,
    calendar: Calendar | None = None,
    others: Sequence[Sheet] = (),
    name: str = "",
) -> Reading:
    notes, others = Notes(), list(others)
    check_count(len(table.rows), MOST_ROWS, "rows")
    columns = _columns(table, options)
    _require_columns(columns)
    levels = take_footers(columns, notes)
    tasks = [Task("", row=row.number) for row in table.rows]
    own_calendar, used = side_sheets.read_calendar_sheet(others)
    timing = Timing(columns, calendar or own_calendar, options, notes)
    arrows = arrows_of(columns, notes)
    links = Links(columns, tasks, options.links_by, timing.lengths, notes)
    if arrows:
        name_arrows(tasks, arrows, columns)
    else:
        read_outline(columns, tasks, links.keys, links.pairs(), notes)
    _check_rows(columns, tasks, notes)
    timing.read_durations(tasks)
    timing.read_imposed_dates(tasks)

    lag_unit = timing.bare_unit
    if sum(is_in("protrack", header) for header in columns.headers) == 3:
        lag_unit = "hours"
        notes.warn("This is a ProTrack export, so lags without a unit were read as hours.")
    ties = arrow_ties(tasks, arrows, notes) if arrows else links.ties(lag_unit)
    used += side_sheets.read_link_sheets(others, links, lag_unit, ties, notes)
    timing.hold_starts(tasks, {tie.successor for tie in ties})

    demands = Demands(timing.numbers, notes)
    demands.read_columns(columns, tasks, levels)
    used += side_sheets.read_resource_sheets(others, timing.calendar, demands, notes)
    demands.read_lists(columns, tasks)
    used += side_sheets.read_assignment_sheets(
        [s for s in others if s.name not in used], tasks, demands, notes
    )

    is_own_export = "cpm_float" in columns.headers
    if not is_own_export:
        _note_what_is_unused(
            columns, [sheet.name for sheet in others if sheet.name not in used], bool(ties), notes
        )
    project = build_project(tasks, ties, demands.resources(), timing.calendar, notes, name)
    reading = Reading(project=project, warnings=notes.warnings, source="Table", columns=columns.described())
    return reading if is_own_export or levels else with_default_limits_noted(reading)


def _columns(table: Table, options: ReadOptions) -> Columns:
    cells = table.header.cells
    if header_score(cells) < 2 and any(map(looks_numeric, cells)):
        # No header at all: the first row is an activity.
        table.rows.insert(0, table.header)
        table.header, table.written_width = Row(table.header.number - 1, [""] * len(cells)), None
    return Columns(table, options.columns)


def _require_columns(columns: Columns) -> None:
    if columns.all(Role.DURATION) or (columns.all(Role.START) and columns.all(Role.FINISH)):
        return
    named = [f'"{header}"' for header in columns.headers if header]
    found = f"Its columns are {listed(named, 12)}." if named else "It has no header row."
    raise InputError(
        Fault(
            f"The table has no duration column, nor start and finish dates. {found}",
            'Head the column "duration", or say which it is: --column "#3=duration".',
        )
    )


def _check_rows(columns: Columns, tasks: list[Task], notes: Notes) -> None:
    table, width = columns.table, columns.table.written_width
    surplus = [at for at in columns.unused() if width is not None and at >= width]
    for task, row, active in zip(tasks, table.rows, columns.cells(Role.ACTIVE), strict=True):
        if (active and vocabulary.says("no", active)) or any(above.is_dropped for above in task.ancestors()):
            task.is_dropped = True
        elif not task.id and not task.is_summary:
            task.id = f"(row {row.number})"
            notes.faults.append(Fault("The id is missing.", "Give each activity its own id.", row=row.number))
        notes.leave_out("{}", "inactive activity", count=task.is_dropped)
        if any(row.cells[at] for at in surplus):
            remedy = f'Put a cell that holds "{table.separator}" in quotes, as in "1,5" or "A,B".'
            notes.fault(task, f"The row has more cells than the header's {width}.", remedy)


def _note_what_is_unused(columns: Columns, sheets: list[str], has_links: bool, notes: Notes) -> None:
    if not has_links and not columns.all(Role.PREDECESSORS) and len(columns.table.rows) > 1:
        notes.warn("No links were found. If a column holds them, give it the role predecessors (--column).")
    unused = columns.unused()
    for position in unused:
        if is_in("progress", columns.headers[position]):
            begun = [cell for cell in columns.values[position] if cell.strip("0.,% ")]
            notes.leave_out("recorded progress on {}", "row", count=len(begun))
            break
    if unused:
        notes.warn(f"Columns not used: {listed([columns.label(at) for at in unused], 15)}.")
    if sheets:
        notes.warn(f"{'Tables' if columns.table.separator else 'Sheets'} not used: {listed(sheets)}.")
