"""Roles for the columns whose headers do not settle them, from what they hold."""

import re
from graphlib import CycleError, TopologicalSorter

from engine.formats.reading import DateOrder, Role
from engine.formats.table.roles.columns import Columns
from engine.formats.table.roles.contents import SAMPLE
from engine.formats.table.roles.headers import Strength, has_word, hints, meanings, names_no_resource
from engine.formats.values import vocabulary
from engine.formats.values.dates import parse_date

_MOST_COLUMNS = 60
"""Those further right are left to their headers, so that a very wide sheet is judged quickly."""
_LINK_DETAILS = re.compile(r"[\s:(]*(FS|SS|FF|SF)?\)?\s*([+-]\s*[\d.]+\s*\w*)?\)?$")


def infer_roles(columns: Columns) -> None:
    _outline_numbers(columns)
    _ids(columns)
    _drop_prose(columns)
    _links(columns)
    _by_vocabulary(columns)
    _starts_and_finishes(columns)
    _milestone_list(columns)
    _names(columns)
    _groups(columns)


def _open(columns: Columns) -> list[int]:
    return columns.free()[:_MOST_COLUMNS]


def _outline_numbers(columns: Columns) -> None:
    for at in columns.all(Role.GROUP):
        # Primavera's activities share their WBS ID. Elsewhere it numbers the rows.
        own = columns.contents(at)
        is_open = at not in columns.chosen and not columns.all(Role.WBS)
        are_keys = own.are_outline_numbers or (own.variety == 1 and own.all_are(lambda c: " " not in c))
        if is_open and are_keys and Role.WBS in hints(columns.headers[at]):
            columns.roles[at] = Role.WBS
    for at in _open(columns):
        own = columns.contents(at)
        hinted = Role.WBS in hints(columns.headers[at]) and own.are_codes and own.variety == 1
        if columns.find(Role.WBS) is None and (hinted or own.are_outline_numbers):
            columns.roles[at] = Role.WBS


def _ids(columns: Columns) -> None:
    if columns.find(Role.ID) is not None:
        return
    for at in _open(columns):
        own, header = columns.contents(at), columns.headers[at]
        leads = not any(columns.values[:at]) and columns.find(Role.WBS) is None
        is_likely = (leads and (own.count_the_rows or not own.are_numbers)) or hints(header) == {Role.ID}
        if is_likely and own.are_codes and own.variety == 1 and own.fullness > 0.5 and not own.are_dates:
            columns.roles[at] = Role.ID
            return


def _drop_prose(columns: Columns) -> None:
    """A header such as "Success metric" only resembles that of links."""
    for at in [*columns.all(Role.PREDECESSORS), *columns.all(Role.SUCCESSORS)]:
        own, claims = columns.contents(at), meanings(columns.headers[at])
        if (
            at in columns.chosen
            or not own.are_text
            or any(each.strength is not Strength.STEM for each in claims)
        ):
            continue
        keys = [columns.rows_by_text(other) for other in range(len(columns.headers))[:12] if other != at]
        firsts = [re.split("[;,]", cell)[0].strip().casefold() for cell in own.values]
        if len(firsts) > 2 and not any(cell in rows for cell in firsts for rows in keys):
            columns.roles[at] = Role.IGNORE


def _links(columns: Columns) -> None:
    """Cells that name other rows and form no loop."""
    if columns.has_links:
        return
    keys = [*columns.all(Role.ID), *columns.all(Role.WBS), *columns.all(Role.NAME), *_open(columns)[:1]]
    for at in _open(columns):
        header = columns.headers[at]
        if has_word("resources", header) or Role.PARENT in hints(header) or names_no_resource(header):
            continue
        for key in keys:
            if key != at and (role := _direction(columns, key, at)):
                columns.infer(at, role, f"holds ids, and was read as {role}")
                if key not in columns.roles:
                    columns.roles[key] = Role.NAME if columns.contents(key).are_text else Role.ID
                return


def _direction(columns: Columns, key: int, at: int) -> Role | None:
    rows = columns.rows_by_text(key)
    cells = [
        (index, cell)
        for index, cell in enumerate(columns.contents(at).cells[:SAMPLE])
        if not vocabulary.is_blank(cell) and (cell not in ("0", "-1") or cell in rows)
    ]
    named = {index: found for index, cell in cells if (found := _rows_named(cell.casefold(), cell, rows))}
    pairs = [(other, index) for index, others in named.items() for other in others]
    slips = max(0.15 * len(cells), len(named) > 2 and not columns.contents(at).are_numbers)
    if not pairs or len(cells) - len(named) > slips or any(one == other for one, other in pairs):
        return None
    try:
        TopologicalSorter(named).prepare()
    except CycleError:
        return None
    backward = sum(other < index for other, index in pairs) / len(pairs)
    targets = {other for other, _ in pairs}
    hinted = hints(columns.headers[at]) & {Role.PREDECESSORS, Role.SUCCESSORS}
    if len(hinted) == 1:
        return next(iter(hinted))
    if len(pairs) > 3 and 2 * len(targets) < len(named):
        return None  # Many rows name few: those are their parents or phases.
    # Small amounts can pass for ids by chance, so single numbers must be many, and all point one way.
    if all(cell.isdecimal() for _, cell in cells) and (len(targets) < 3 or backward not in (0, 1)):
        return None
    return Role.PREDECESSORS if backward >= 0.5 else Role.SUCCESSORS


def _rows_named(folded: str, cell: str, rows: dict[str, int]) -> list[int]:
    if folded in rows:
        return [rows[folded]]
    for separator in (r"[;,|、，\n]", r"[;,|/&\s-]", ""):
        parts = [part.strip(" '\"") for part in re.split(separator, cell[:500].strip("[]{}"))]
        keys = [part if part.casefold() in rows else _LINK_DETAILS.sub("", part) for part in parts if part]
        if keys and all(key.casefold() in rows for key in keys) and (separator or cell.isupper()):
            return [rows[key.casefold()] for key in keys]
    return []


def _by_vocabulary(columns: Columns) -> None:
    for at in _open(columns):
        own = columns.contents(at)
        if own.all_are(_is_link_type) and columns.all(Role.PREDECESSORS):
            columns.roles[at] = Role.IGNORE if columns.all(Role.LINK_TYPE) else Role.LINK_TYPE
        elif own.all_are(lambda cell: len(cell) > 2 and vocabulary.meaning("units", cell)):
            columns.roles[at] = Role.IGNORE if columns.all(Role.UNIT) else Role.UNIT
        elif Role.LAG in hints(columns.headers[at]) and columns.all(Role.PREDECESSORS):
            columns.roles[at] = Role.IGNORE if columns.all(Role.LAG) else Role.LAG


def _is_link_type(cell: str) -> bool:
    """In English only: other languages' two letters may as well be someone's initials."""
    return all(
        (kind := vocabulary.meaning("link_types", part))
        and (len(part) > 4 or vocabulary.key(part) == kind.lower())
        for part in re.split("[;,]", cell)
    )


def _starts_and_finishes(columns: Columns) -> None:
    def wanted(at: int) -> Role | None:
        named = hints(columns.headers[at]) & {Role.START, Role.FINISH}
        return next(iter(named)) if len(named) == 1 else None

    planned = [at for at in _open(columns) if not has_word("not_planned", columns.headers[at])]
    dated = [at for at in planned if columns.contents(at).are_dates]
    for at in dated:
        if (role := wanted(at)) and columns.find(role) is None:
            columns.roles[at] = role
    dated = [at for at in dated if at not in columns.roles and columns.contents(at).fullness > 0.3]
    start, finish = columns.find(Role.START), columns.find(Role.FINISH)
    ends = [start, finish]
    if (start is None) + (finish is None) == len(dated) > 0:
        ends = [dated.pop(0) if end is None else end for end in ends]
        first, last = (end or 0 for end in ends)
        if _run_forward(columns, first, last):
            for at, role in ((first, Role.START), (last, Role.FINISH)):
                if at not in columns.roles:
                    columns.infer(at, role, f"holds dates, and was read as the {role}")
    if any(end is not None for end in ends) or (columns.has_links and columns.all(Role.DURATION)):
        return  # Beside links and durations, numbered starts are what someone computed.
    for at in planned:
        if (role := wanted(at)) and columns.find(role) is None and columns.contents(at).are_periods:
            columns.roles[at] = role
    if not columns.all(Role.START) and (finish := columns.find(Role.FINISH)) is not None:
        del columns.roles[finish]


def _milestone_list(columns: Columns) -> None:
    if any(columns.all(role) for role in (Role.NAME, Role.DURATION, Role.WORK, Role.START, Role.FINISH)):
        return
    if any(Role.DURATION in hints(header) for header in columns.headers):
        return
    dated = [at for at in _open(columns) if columns.contents(at).are_dates]
    named = [at for at in _open(columns) if vocabulary.says("milestone", columns.headers[at])]
    if len(dated) == len(named) == 1 and columns.contents(named[0]).are_text:
        columns.roles[named[0]] = Role.NAME
        columns.infer(dated[0], Role.START, "was read as the milestones' dates")


def _run_forward(columns: Columns, start: int, finish: int) -> bool:
    rows = list(zip(columns.contents(start).cells, columns.contents(finish).cells, strict=True))[:SAMPLE]
    for order in DateOrder:
        spans = [(parse_date(first, order), parse_date(last, order)) for first, last in rows]
        forward = [first <= last for first, last in spans if first and last]
        if forward and sum(forward) >= 0.9 * len(forward):
            return True
    return False


def _names(columns: Columns) -> None:
    """The column of free text that best tells the rows apart."""
    current = columns.find(Role.NAME)
    if current in columns.chosen or columns.lists_milestones:
        return

    def worth(at: int) -> float:
        own, header = columns.contents(at), columns.headers[at]
        are_words = own.are_text or own.share(lambda cell: re.fullmatch(r"[^\W\d_]{4,} ?\d+", cell)) > 0.8
        if not are_words or own.fullness < 0.4 or has_word("not_names", header):
            return 0
        named = 0.4 * (Role.NAME in hints(header)) + 0.2 * (at == current)
        return own.variety * min(own.fullness + 0.15, 1) + named - 0.5 * (own.mean_length > 60) - 0.01 * at

    groups = [at for at in columns.all(Role.GROUP) if at not in columns.chosen]
    unique_groups = [
        at for at in groups if columns.contents(at).variety == 1 and columns.contents(at).fullness > 0.9
    ]
    rivals = [at for at in _open(columns) if columns.contents(at).variety > 0.3]
    if current is None and not any(worth(at) > 0.4 for at in rivals):
        rivals = unique_groups
    best = max(rivals, key=worth, default=None)
    if best is None or worth(best) < 0.3:
        return
    if current is not None:
        own = columns.contents(current)
        is_code = own.are_codes and worth(best) > 0.6
        if not is_code and not ((own.are_text or own.fullness < 0.4) and worth(best) > worth(current)):
            return
        del columns.roles[current]
        if is_code and own.variety == 1 and columns.find(Role.ID) is None:
            columns.roles[current] = Role.WBS if own.are_outline_numbers else Role.ID
    columns.roles[best] = Role.NAME


def _groups(columns: Columns) -> None:
    for at in _open(columns):
        own = columns.contents(at)
        repeats = own.variety < 1 and own.fullness > 0.6
        is_merged = own.fullness < 0.6 and at < (columns.find(Role.NAME) or 0)
        are_labels = own.values and not (own.are_numbers or own.are_dates) and (repeats or is_merged)
        if are_labels and Role.GROUP in hints(columns.headers[at]) and not columns.all(Role.GROUP):
            columns.roles[at] = Role.GROUP
