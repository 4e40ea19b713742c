"""Activity-on-arrow tables: each activity runs from one node to another. Dummies stay, as milestones."""

import re
from collections import Counter, defaultdict

from engine.formats.draft.tasks import DraftLink, Notes, Task
from engine.formats.reading import Role
from engine.formats.table.roles.columns import Columns
from engine.formats.values import vocabulary
from engine.formats.values.limits import check_count
from engine.model.validation import MOST_LINKS

_ARROW = re.compile(r"\(?([0-9]{1,9})\s*(?:-+>?|[–—→,])\s*([0-9]{1,9})\)?")


def arrows_of(columns: Columns, notes: Notes) -> list[tuple[str, str]] | None:
    """Each row's nodes, from two columns or from one that holds `1-2`. None for any other kind of table."""
    if columns.all(Role.PREDECESSORS) or columns.all(Role.SUCCESSORS):
        return None
    if columns.find(Role.FROM_NODE) is not None and columns.find(Role.TO_NODE) is not None:
        return list(zip(columns.cells(Role.FROM_NODE), columns.cells(Role.TO_NODE), strict=True))
    for position in columns.all(Role.ID) + columns.all(Role.NAME) + columns.unused():
        found = [_ARROW.fullmatch(cell) for cell in columns.table.column(position)]
        arrows = [(arrow[1], arrow[2]) for arrow in found if arrow and int(arrow[1]) < int(arrow[2])]
        if len(arrows) == len(found) and {tail for tail, _ in arrows} & {head for _, head in arrows}:
            notes.warn(f"Column {columns.label(position)} was read as arrows, each from one node to another.")
            if columns.roles[position] is Role.IGNORE:
                columns.roles[position] = Role.FROM_NODE
            return arrows
    return None


def name_arrows(tasks: list[Task], arrows: list[tuple[str, str]], columns: Columns) -> None:
    """An arrow without an id of its own is called by its nodes, as "1-2"."""
    labels = columns.cells(Role.ID)
    if not any(labels) and all(len(cell) <= 8 and " " not in cell for cell in columns.cells(Role.NAME)):
        labels = columns.cells(Role.NAME)
    uses, seen = Counter(labels), Counter[str]()
    for task, label, (tail, head) in zip(tasks, labels, arrows, strict=True):
        task.id = label
        if vocabulary.is_blank(label) or (
            uses[label] > 1 and (label == task.name or vocabulary.says("milestone", label))
        ):
            seen[nodes := f"{tail}-{head}"] += 1
            task.id = nodes if seen[nodes] == 1 else f"{nodes} ({seen[nodes]})"


def arrow_ties(tasks: list[Task], arrows: list[tuple[str, str]], notes: Notes) -> list[DraftLink]:
    kept = [(task, *arrow) for task, arrow in zip(tasks, arrows, strict=True) if not task.is_dropped]
    arriving = defaultdict(list)
    for task, tail, head in kept:
        if not tail or not head:
            notes.fault(task, "It lacks a node.", "Give the nodes that it runs from and to.")
        elif tail == head:
            notes.fault(task, f"It runs from node {tail} to the same node.", "Correct one of them.")
        else:
            arriving[_node(head)].append(task)
    check_count(sum(len(arriving[_node(tail)]) for _, tail, _ in kept), MOST_LINKS, "links")
    return [DraftLink(before, task) for task, tail, _ in kept for before in arriving[_node(tail)]]


def _node(text: str) -> str:
    return text.casefold().removesuffix(".0")
