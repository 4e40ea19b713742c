"""Gives every column its role: the user's word first, then a level, the header, and the cells."""

from collections.abc import Collection, Mapping

from engine.formats.reading import ReadOptions, Role
from engine.formats.table.finding.layout import Table
from engine.formats.table.roles.choices import assign_budgets, assign_choices
from engine.formats.table.roles.columns import Columns
from engine.formats.table.roles.extras import assign_extras
from engine.formats.table.roles.headers import RESOURCE_PREFIX, meanings
from engine.formats.table.roles.inference import infer_roles
from engine.formats.table.roles.resources import assign_resources
from engine.formats.values import vocabulary
from engine.formats.values.amounts import head_count, looks_numeric

_NEVER_RESOURCES = {Role.ID, Role.NAME, Role.DURATION, Role.PREDECESSORS, Role.SUCCESSORS}


def assign_roles(
    table: Table, options: ReadOptions, assumed: Mapping[int, Role], with_levels: Collection[str] = ()
) -> Columns:
    """`assumed` roles are on trial. `with_levels` names the resources that have a level elsewhere."""
    asked = dict(options.columns)
    if options.duration_column:
        asked = {header: role for header, role in asked.items() if role is not Role.DURATION}
        asked[options.duration_column] = Role.DURATION
    columns = Columns(table, asked)
    columns.roles = {**assumed, **columns.roles}
    assign_budgets(columns, options.budgets)
    names = (*options.resources, *with_levels, *(name for name, *_ in options.away))
    for at in _with_a_level(columns, {name.casefold() for name in names}):
        columns.roles[at] = Role.DEMAND
        columns.chosen[at] = Role.DEMAND
    columns.assign_by_header()
    assign_choices(columns)
    assign_extras(columns)
    if not columns.is_plain:
        infer_roles(columns)
    assign_resources(columns)
    return columns


def _with_a_level(columns: Columns, names: set[str]) -> list[int]:
    prefixed = [at for at, header in enumerate(columns.headers) if header.lower().startswith(RESOURCE_PREFIX)]
    names = names - {columns.resource_name(at).casefold() for at in prefixed}
    words = vocabulary.terms("side_headers", "level")
    last_rows = columns.table.rows[:3] + columns.table.rows[-5:]
    rows = [row for row in last_rows if vocabulary.key(next(filter(None, row.cells), "")) in words]
    durations = [at for at, header in enumerate(columns.headers) if _is_surely(header, {Role.DURATION})]
    rows = [row for row in rows if not any(row.cells[at] for at in durations)]
    return [
        at
        for at in columns.free()
        if (header := columns.headers[at])
        and (header.casefold() in names or any(looks_numeric(row.cells[at]) for row in rows if durations))
        and not _is_surely(header, _NEVER_RESOURCES)
        and all(looks_numeric(head_count(cell)) for cell in columns.contents(at).values[:1])
    ]


def _is_surely(header: str, roles: set[Role]) -> bool:
    return any(not meaning.strength and meaning.role in roles for meaning in meanings(header))
