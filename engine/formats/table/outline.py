"""Which rows are summaries, headings or totals, and which activities lie under them."""

import re
from contextlib import suppress
from itertools import chain, pairwise

from engine.formats.draft.tasks import Notes, Task, nest_by_depth, quoted
from engine.formats.reading import Role, counted
from engine.formats.sheets.cells import Row
from engine.formats.table.roles.columns import Columns
from engine.formats.table.linking.link_text import Keys
from engine.formats.values import vocabulary
from engine.formats.values.amounts import Numbers, looks_numeric

_GROUP_SEPARATOR = " > "


def spell_group(group: tuple[str, ...]) -> str:
    return _GROUP_SEPARATOR.join(name.replace(">", ">>") for name in group)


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


def is_milestone_row(row: Row) -> bool:
    return any(
        vocabulary.says("milestone", cell) or vocabulary.says("ends", cell) for cell in row.cells if cell
    )


def read_outline(
    columns: Columns, tasks: list[Task], keys: Keys, pairs: list[tuple[Task, Task]], notes: Notes
) -> None:
    for task, cell in zip(tasks, columns.cells(Role.GROUP), strict=True):
        task.group = tuple(name.replace(">>", ">") for name in cell.split(_GROUP_SEPARATOR) if name)
    for source in (_by_level, _by_number, _by_indent, _by_id):
        if how := source(columns, tasks, notes):
            break
    else:
        how = _by_parent(columns, tasks, keys, notes) or _by_headings(columns, tasks, set(chain(*pairs)))
    timed = {
        task
        for task, cell in zip(tasks, columns.cells(Role.DURATION), strict=True)
        if cell and task.is_summary
    }
    if timed and any(
        one in timed and one in other.ancestors() for pair in pairs for one, other in (pair, pair[::-1])
    ):
        # No tool links a summary row with its own activities, so these are steps of the network, or storeys.
        notes.warn(f"No outline was taken from {how}, because rows are linked with those above them in it.")
        for task in tasks:
            task.parent, task.is_summary = None, False
    if summaries := sum(task.is_summary for task in tasks):
        notes.warn(f"{counted(summaries, 'summary row')}, found by {how}, became groups and not activities.")


def _by_level(columns: Columns, tasks: list[Task], notes: Notes) -> str | None:
    if columns.find(Role.OUTLINE_LEVEL) is None:
        return None
    levels: list[int] = []
    for task, cell in zip(tasks, columns.cells(Role.OUTLINE_LEVEL), strict=True):
        if number := re.fullmatch(r"([0-9]{1,3})(\.0)?", cell):
            levels.append(int(number[1]))
        else:
            if cell:
                notes.fault(task, f"The outline level {quoted(cell)} is not a whole number.", "Count from 1.")
            levels.append(levels[-1] if levels else 0)
    nest_by_depth(tasks, levels)
    return f'the column "{columns.header(Role.OUTLINE_LEVEL)}"'


def _by_number(columns: Columns, tasks: list[Task], notes: Notes) -> str | None:
    codes = columns.cells(Role.WBS)
    if any(code and code == following for code, following in pairwise(codes)):
        # As in Primavera: activities share the code of the part that they belong to, and none is a summary.
        for task, code in zip(tasks, codes, strict=True):
            task.group = task.group or ((code,) if code else ())
        return None
    parents = _parents_by_code(tasks, codes)
    for task, parent in parents.items():
        task.put_under(parent)
    return f'the column "{columns.header(Role.WBS)}"' if parents else None


def _parents_by_code(tasks: list[Task], codes: list[str]) -> dict[Task, Task]:
    if not any("." in code for code in codes):
        return {}
    paths = [tuple(re.sub(r"(\.0+)*\.?$", "", code[:200]).split(".")) if code else () for code in codes]
    by_path = dict(zip(reversed(paths), reversed(tasks), strict=True))
    parents = {}
    for task, path in zip(tasks, paths, strict=True):
        by_path[path] = task
        if above := next(
            (path[:size] for size in range(len(path) - 1, 0, -1) if path[:size] in by_path), None
        ):
            parents[task] = by_path[above]
    return parents


def _by_indent(columns: Columns, tasks: list[Task], notes: Notes) -> str | None:
    durations = columns.cells(Role.DURATION)
    for position in columns.all(Role.ID) + columns.all(Role.NAME):
        indents = columns.table.indents(position)
        deeper = [at for at in range(len(tasks) - 1) if indents[at + 1] > indents[at]]
        # A stray space is not an outline, and neither are numbers lined up on the right.
        clear = all(indents[at + 1] - indents[at] > 1 or not durations[at] for at in deeper)
        if deeper and clear and indents[0] == min(indents):
            nest_by_depth(tasks, indents)
            return "indentation"
    return None


def _by_id(columns: Columns, tasks: list[Task], notes: Notes) -> str | None:
    """Ids such as 1, 1.1 and 1.2 are an outline only if row 1 has no duration of its own."""
    parents = _parents_by_code(tasks, [task.id for task in tasks])
    durations = dict(zip(tasks, columns.cells(Role.DURATION), strict=True))
    if not parents or columns.find(Role.DURATION) is None:
        return None
    if any(durations[parent] for parent in parents.values()):
        if not columns.is_plain:
            notes.warn(
                "The ids look like outline numbers, but every row was read as an activity. If some are "
                "summary rows, give the id column the role wbs."
            )
        return None
    for task, parent in parents.items():
        task.put_under(parent)
    return "their ids"


def _by_parent(columns: Columns, tasks: list[Task], keys: Keys, notes: Notes) -> str | None:
    for task, cell in zip(tasks, columns.cells(Role.PARENT), strict=True):
        if parent := keys.get(cell):
            task.put_under(parent)
        elif not vocabulary.is_blank(cell) and cell != "0":
            task.group = task.group or (cell,)
    return f'the column "{columns.header(Role.PARENT)}"' if any(task.parent for task in tasks) else None


def _by_headings(columns: Columns, tasks: list[Task], linked: set[Task]) -> str:
    """A row that has only a title heads the rows below it."""
    labels = columns.all(Role.ID) + columns.all(Role.NAME) + columns.all(Role.WBS)
    heading = None
    for task, following, row in zip(tasks, [*tasks[1:], None], columns.table.rows, strict=False):
        if following and len(row.cells) - row.cells.count("") <= max(len(labels), 1):
            filled = [at for at, cell in enumerate(row.cells) if cell]
            title = task.name or task.id or row.cells[filled[0]]
            # Heading II over rows 1 and 2. Any other id marks an activity that lacks its duration.
            is_numbered = set(filled) <= set(labels) and task.id.isalpha() and following.id.isdecimal()
            is_title = is_numbered or (len(filled) == 1 and len(title) > 3)
            if is_title and task not in linked and not is_milestone_row(row):
                heading, task.name, task.is_summary = task, title, True
                continue
        if heading:
            task.put_under(heading)
    return "having only a title"
