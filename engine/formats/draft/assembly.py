"""From a draft to a `Project`: summary rows hand their links and dates down, and faults get their rows."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import fields, replace
from typing import Any

from engine.errors import Fault, InputError
from engine.exact import Number
from engine.formats.draft.tasks import DraftLink, Notes, Task, listed
from engine.formats.reading import counted
from engine.formats.values.limits import check_count
from engine.model import Activity, Link, Project, Resource
from engine.model.calendar import Calendar
from engine.model.validation import MOST_ACTIVITIES, MOST_LINKS, find_faults
from engine.timing.cpm import critical_path

_CARRIED_OVER = {each.name for each in fields(Activity)} & {each.name for each in fields(Task)} - {"group"}


def build_project(
    tasks: list[Task],
    ties: list[DraftLink],
    resources: list[Resource],
    calendar: Calendar,
    notes: Notes,
    name: str = "",
    **project_fields: Any,
) -> Project:
    """Raises `InputError` with the faults in `notes` and those of the network, in row order."""
    leaves = [task for task in tasks if not task.is_summary and not task.is_dropped]
    check_count(len(leaves), MOST_ACTIVITIES, "activities")
    staffed = sum(task.is_summary and any(task.demands.values()) for task in tasks)
    notes.leave_out("resources assigned to {}", "summary row", count=staffed)
    outline = _Outline(leaves, ties, notes)
    activities = [_activity(task) for task in leaves]

    def project_with(links: list[Link]) -> Project:
        try:
            if not notes.faults:
                return Project(activities, links, resources, calendar, name, **project_fields)
        except InputError as error:
            found = list(error.faults)
        else:
            found = find_faults(activities, links, resources)
        faults = dict.fromkeys([*notes.faults, *_with_rows(found, leaves)])
        raise InputError(sorted(faults, key=lambda fault: fault.row or 0))

    project = project_with(outline.links())
    if outline.loose:
        project = project_with([*project.links, *outline.loose_links(project)])
    return _hold_placed(project, {task.id: task.placed_at for task in leaves if task.placed_at})


def _activity(task: Task) -> Activity:
    above = list(task.ancestors())
    for summary in above:
        if summary.earliest_start is not None:
            task.start_from(summary.earliest_start)
        if summary.latest_finish is not None:
            task.finish_by(summary.latest_finish)
        task.constraints += summary.constraints
    group = (*filter(None, (summary.name or summary.id for summary in reversed(above))), *task.group)
    return Activity(**{name: getattr(task, name) for name in _CARRIED_OVER}, group=group)


def _with_rows(faults: list[Fault], tasks: list[Task]) -> Iterator[Fault]:
    rows = defaultdict(list)
    for task in tasks:
        if task.row is not None:
            rows[task.id].append(task.row)
    for fault in faults:
        own = rows.get(fault.activity or "", [])
        also = f" The id is in rows {listed(own)}." if len(own) > 1 else ""
        yield replace(fault, problem=fault.problem + also, row=own[-1] if own else None)


def _hold_placed(project: Project, placed: dict[str, Number]) -> Project:
    if not placed:
        return project

    def held(ids: list[str]) -> Project:
        return project.with_activities(
            replace(a, earliest_start=max(placed[a.id], a.earliest_start or placed[a.id]))
            for a in map(project.activity, ids)
        )

    path = critical_path(held(list(placed)))

    return held([key for key, start in placed.items() if start > 0 and not path.drivers[key]])


class _Outline:
    """Hands the links of summary rows down to their activities."""

    def __init__(self, leaves: list[Task], ties: list[DraftLink], notes: Notes) -> None:
        self._notes = notes
        self._under: dict[Task, list[Task]] = defaultdict(list)
        for leaf in leaves:
            for task in (leaf, *leaf.ancestors()):
                self._under[task].append(leaf)
        self._firm: list[DraftLink] = []
        self.loose: list[DraftLink] = []
        """From a summary's start, or to its finish: which activity that is depends on the plan."""
        self._follows: dict[Task, list[Task]] = defaultdict(list)
        self._precedes: dict[Task, list[Task]] = defaultdict(list)
        for tie in dict.fromkeys(ties):
            before, after = tie.predecessor, tie.successor
            if before not in self._under or after not in self._under:
                notes.leave_out("{} of rows that were left out", "link")
            elif before in after.ancestors() or after in before.ancestors():
                notes.leave_out("{} between a summary row and its own activities", "link")
            elif before is after and before.is_summary:
                notes.fault(before, "It names itself as a predecessor.", "Remove that link.")
            elif (before.is_summary and tie.type[0] == "S") or (after.is_summary and tie.type[1] == "F"):
                self.loose.append(tie)
            else:
                self._firm.append(tie)
                if tie.is_strict:
                    self._follows[after].append(before)
                    self._precedes[before].append(after)

    def links(self) -> list[Link]:
        links: list[Link] = []
        for tie in self._firm:
            if tie.predecessor.is_summary or tie.successor.is_summary:
                self._add(links, tie, self._last(tie.predecessor), self._first(tie.successor))
            else:
                links.append(tie.link())
        return links

    def loose_links(self, project: Project) -> list[Link]:
        times = critical_path(project).times
        links: list[Link] = []
        for tie in self.loose:
            before, after = self._last(tie.predecessor), self._first(tie.successor)
            if tie.type[0] == "S":
                before = [min(self._first(tie.predecessor), key=lambda task: times[task.id].early_start)]
            if tie.type[1] == "F":
                after = [max(self._last(tie.successor), key=lambda task: times[task.id].early_finish)]
            self._add(links, tie, before, after)
        self._notes.warn(
            f"{counted(len(self.loose), 'link')} from a summary row's start or to its finish went to the "
            "activity in it that starts first or finishes last when resources are ignored."
        )
        return links

    def _first(self, task: Task) -> list[Task]:
        return self._edge(task, self._follows)

    def _last(self, task: Task) -> list[Task]:
        return self._edge(task, self._precedes)

    def _edge(self, task: Task, neighbours: dict[Task, list[Task]]) -> list[Task]:
        """The activities under `task` that no other one in it shields: binding them binds all."""
        inside = set(self._under[task])
        return [leaf for leaf in self._under[task] if inside.isdisjoint(neighbours[leaf])] or self._under[
            task
        ]

    @staticmethod
    def _add(links: list[Link], tie: DraftLink, before: list[Task], after: list[Task]) -> None:
        check_count(len(links) + len(before) * len(after), MOST_LINKS, "links under its summary rows")
        links += [tie.link(one, other) for one in before for other in after]
