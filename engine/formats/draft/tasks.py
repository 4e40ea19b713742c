"""A schedule as other tools keep it, with summary rows and date constraints, on its way to a `Project`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from engine import model
from engine.errors import Fault, InputError
from engine.exact import Number
from engine.formats.reading import counted
from engine.model import ConstraintKind, Link, LinkType, MilestoneKind, WorksWhen

_DEEPEST_OUTLINE = 50


class Constraint(StrEnum):
    NONE = "none"
    AS_LATE_AS_POSSIBLE = "as_late_as_possible"
    START_ON = "start_on"
    FINISH_ON = "finish_on"
    START_FROM = "start_from"
    START_BY = "start_by"
    FINISH_FROM = "finish_from"
    FINISH_BY = "finish_by"


class Notes:
    """The faults and warnings of one reading."""

    def __init__(self, warnings: Iterable[str] = ()) -> None:
        self.faults: list[Fault] = []
        self._warnings = dict.fromkeys(warnings)
        self._left_out: Counter[tuple[str, str, str]] = Counter()
        self._remarks: dict[str, dict[str, None]] = {}

    def fault(self, task: Task, problem: str, remedy: str) -> None:
        self.faults.append(Fault(problem, remedy, task.id or None, task.row))

    def warn(self, warning: str) -> None:
        self._warnings[warning] = None

    def remark(self, warning: str, subject: str) -> None:
        """One warning for all its subjects, which are listed where it has {}."""
        self._remarks.setdefault(warning, {})[subject] = None

    def leave_out(self, what: str, one: str = "activity", many: str = "", count: int = 1) -> None:
        """Counts something that is not carried over. `what` has {} where the count and its noun go."""
        self._left_out[what, one, many or one.replace("activity", "activitie") + "s"] += count

    @property
    def warnings(self) -> tuple[str, ...]:
        left_out = [
            f"Not carried over: {what.format(counted(count, one, many))}."
            for (what, one, many), count in self._left_out.items()
            if count
        ]
        remarks = [warning.format(listed(list(subjects), 5)) for warning, subjects in self._remarks.items()]
        return (*self._warnings, *remarks, *left_out)


def listed(items: Sequence[object], most: int = 8) -> str:
    return ", ".join(map(str, items[:most])) + (
        f" and {len(items) - most:,} more" if len(items) > most else ""
    )


def quoted(cell: str) -> str:
    return f'"{cell if len(cell) <= 80 else cell[:77] + "..."}"'


@dataclass(eq=False)
class Task:
    """An activity, or a summary row. A field with the name of one of `Activity`'s is carried over."""

    id: str
    name: str = ""
    row: int | None = None
    duration: Number = 0
    demands: dict[str, Number] = field(default_factory=dict)
    earliest_start: Number | None = None
    latest_finish: Number | None = None
    placed_at: Number | None = None
    """A start set by hand. It becomes an earliest start unless the links alone explain it."""
    group: tuple[str, ...] = ()
    parent: Task | None = None
    is_summary: bool = False
    is_dropped: bool = False
    calendar: str = ""
    works_when: WorksWhen = WorksWhen.ALL_RESOURCES
    milestone: MilestoneKind | None = None
    constraints: list[model.Constraint] = field(default_factory=list)
    late: bool = False
    delay: Number = 0
    priority: Number = 0
    actual_start: Number | None = None
    actual_finish: Number | None = None
    remaining: Number | None = None
    resume_from: Number | None = None
    optimistic: Number | None = None
    pessimistic: Number | None = None
    cost: Number = 0
    spending: dict[str, Number] = field(default_factory=dict)
    modes: tuple[model.Mode, ...] = ()
    mode: str = ""
    work: Number | None = None

    def put_under(self, parent: Task) -> None:
        self.parent, parent.is_summary = parent, True

    def need(self, resource: str, amount: Number) -> None:
        self.demands[resource] = self.demands.get(resource, 0) + amount

    def ancestors(self) -> Iterator[Task]:
        above = self.parent
        for _ in range(_DEEPEST_OUTLINE):
            if above is None:
                return
            yield above
            above = above.parent
        problem = f"The outline above it runs in a circle, or is more than {_DEEPEST_OUTLINE} levels deep."
        raise InputError(Fault(problem, "Correct the levels or parents.", self.id, self.row))

    def start_from(self, time: Number) -> None:
        self.earliest_start = time if self.earliest_start is None else max(time, self.earliest_start)

    def finish_by(self, time: Number) -> None:
        self.latest_finish = time if self.latest_finish is None else min(time, self.latest_finish)

    def constrain(self, kind: Constraint, time: Number | None, notes: Notes) -> None:
        """As in a table, where "on or before" binds. Set the duration and the calendar first."""
        if (time := self._date_of(kind, time, notes)) is None:
            return
        if kind is Constraint.START_FROM:
            self.start_from(time)
        elif kind is Constraint.FINISH_BY:
            self.finish_by(time)
        elif self.calendar:
            # The other end of the activity is known only once its calendar is.
            self.aim(kind, time, notes)
        else:
            start = time if kind.startswith("start") else time - self.duration
            if not kind.endswith("by"):
                self.start_from(start)
            if not kind.endswith("from"):
                self.finish_by(start + self.duration)

    def aim(self, kind: Constraint, time: Number | None, notes: Notes, overrules_links: bool = False) -> None:
        """As in a desktop tool, where "on or before" is a target that a plan may miss."""
        if (time := self._date_of(kind, time, notes)) is None:
            return
        if kind is Constraint.START_FROM:
            self.start_from(time)
        else:
            self.constraints.append(model.Constraint(ConstraintKind(kind), time, overrules_links))

    def _date_of(self, kind: Constraint, time: Number | None, notes: Notes) -> Number | None:
        """Deals with the constraints that leave no date to keep."""
        if kind is Constraint.NONE:
            return None
        if kind is Constraint.AS_LATE_AS_POSSIBLE:
            self.late = not self.is_summary
            notes.leave_out("as-late-as-possible on {}", "summary row", count=self.is_summary)
        elif time is None:
            notes.leave_out("a constraint without a date on {}")
        elif self.is_summary and kind not in (Constraint.START_FROM, Constraint.FINISH_BY):
            notes.leave_out("a fixed date on {}", "summary row")
        else:
            return time
        return None


class DraftLink(NamedTuple):
    """A link, either end of which may be a summary row."""

    predecessor: Task
    successor: Task
    type: LinkType = LinkType.FS
    lag: Number = 0
    calendar: str = ""
    percent: Number | None = None
    """Give `lag` too: it stands where the predecessor is a summary row."""

    def link(self, predecessor: Task | None = None, successor: Task | None = None) -> Link:
        """Between its own ends, or between these activities under them."""
        before, after = predecessor or self.predecessor, successor or self.successor
        percent = self.percent if before is self.predecessor else None
        return Link(before.id, after.id, self.type, self.lag, self.calendar, percent)

    @property
    def is_strict(self) -> bool:
        """The successor lies wholly after the predecessor."""
        return self.type is LinkType.FS and self.lag >= 0


def nest_by_depth(tasks: list[Task], depths: list[int]) -> None:
    """Puts each task under the nearest one above it that is less deep."""
    above: list[tuple[int, Task]] = []
    for task, depth in zip(tasks, depths, strict=True):
        while above and above[-1][0] >= depth:
            above.pop()
        if above:
            task.put_under(above[-1][1])
        above.append((depth, task))
