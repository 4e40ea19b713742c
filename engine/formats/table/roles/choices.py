"""The columns that give an activity several ways to be done, and say what each costs."""

from collections.abc import Collection

from engine.formats.reading import Role
from engine.formats.table.roles.columns import Columns
from engine.formats.table.roles.contents import number_in
from engine.formats.table.roles.headers import BUDGET_PREFIX, has_word, is_in
from engine.formats.values import vocabulary
from engine.formats.values.amounts import crew_range, looks_like_money
from engine.model.modes import is_cost


def assign_budgets(columns: Columns, names: Collection[str]) -> None:
    asked = {name.casefold() for name in names}
    for at in columns.free():
        if columns.headers[at].lower().startswith(BUDGET_PREFIX) or columns.headers[at].casefold() in asked:
            role = Role.COST if is_cost(columns.resource_name(at)) else Role.SPENDING
            columns.roles[at] = columns.chosen[at] = role


def assign_choices(columns: Columns) -> None:
    ids = [cell for cell in columns.cells(Role.ID) if cell]
    durations = columns.cells(Role.DURATION)
    has_ranges = any(
        ".." in cell and crew_range(cell) for at in columns.free() for cell in columns.values[at]
    )
    for at in columns.free():
        header = columns.headers[at]
        if is_in("modes", header) and not columns.all(Role.MODE):
            if (header == Role.MODE and columns.is_plain) or (
                len(set(ids)) < len(ids) and columns.values[at]
            ):
                columns.roles[at] = Role.MODE
        elif is_in("work", header) and not columns.all(Role.WORK):
            stands_in = columns.is_plain and any(
                cell and not own for cell, own in zip(columns.table.column(at), durations, strict=True)
            )
            if has_ranges or stands_in:
                columns.roles[at] = Role.WORK
    crashing = _crashing(columns)
    # In a plain table with one way to do each activity, "cost" is a resource like any other column.
    is_open = not columns.is_plain or crashing or columns.all(Role.MODE) or columns.all(Role.WORK)
    costs = [
        at
        for at in columns.free()
        if at not in crashing and is_in("costs", columns.headers[at]) and _holds_money(columns, at)
        if is_open or columns.headers[at] == "fixed_cost"
    ]
    if costs and not columns.all(Role.COST):
        columns.roles[costs[0]] = Role.COST
    found = set(crashing.values())
    if Role.CRASH_DURATION in found and len(found) > 1:
        columns.roles |= crashing


def _crashing(columns: Columns) -> dict[int, Role]:
    found: dict[Role, int] = {}
    for at in columns.free():
        header = columns.headers[at]
        is_crash, is_money = has_word("crash", header), has_word("money", header)
        is_rate = has_word("slope", header) or (is_crash and is_money and "/" in header)
        if is_rate and (is_crash or "slope" in vocabulary.words(header)) and _holds_money(columns, at):
            found.setdefault(Role.COST_SLOPE, at)
        elif is_crash and is_money and _holds_money(columns, at):
            found.setdefault(Role.CRASH_COST, at)
        elif is_crash and columns.contents(at).are_lengths and _is_crash_time(columns, at):
            found.setdefault(Role.CRASH_DURATION, at)
    if Role.CRASH_COST in found:
        found.pop(Role.COST_SLOPE, None)
    return {at: role for role, at in found.items() if not columns.all(role)}


def _is_crash_time(columns: Columns, at: int) -> bool:
    """A "maximum crash time" is what can be saved, and a column of larger numbers is something else."""
    pairs = zip(columns.contents(at).numbers, map(number_in, columns.cells(Role.DURATION)), strict=False)
    longer = [crash > normal for crash, normal in pairs if crash and normal]
    is_shorter = columns.is_plain or 2 * sum(longer) <= len(longer)
    return is_shorter and not has_word("pessimistic", columns.headers[at])


def _holds_money(columns: Columns, at: int) -> bool:
    own = columns.contents(at)
    return own.share(looks_like_money) >= 0.5 or (columns.is_plain and not own.values)
