"""The critical path method: times and floats from the links and imposed dates, with resources ignored."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from heapq import heappop, heappush

from engine.exact import Number
from engine.model import Plan, Project


@dataclass(frozen=True)
class Logic:
    """The links as start-to-start offsets; of several links between one pair, only the tightest."""

    order: tuple[str, ...]
    """Every activity after its predecessors, and otherwise as listed in the project."""
    predecessors: Mapping[str, Mapping[str, Number]]
    successors: Mapping[str, Mapping[str, Number]]


@dataclass(frozen=True, slots=True)
class Times:
    early_start: Number
    early_finish: Number
    late_start: Number
    late_finish: Number
    free_float: Number
    """The slip that moves no successor from its early start."""
    back_float: Number
    """The float that is left when every predecessor runs at its late times."""
    step: int
    """Sequence step: 1 with no predecessor, else one more than the highest predecessor's."""

    @property
    def total_float(self) -> Number:
        return self.late_start - self.early_start


@dataclass(frozen=True)
class CriticalPath:
    duration: Number
    times: Mapping[str, Times]
    logic: Logic

    def early_plan(self) -> Plan:
        return Plan({key: ((t.early_start, t.early_finish),) for key, t in self.times.items()})

    def late_plan(self) -> Plan:
        return Plan({key: ((t.late_start, t.late_finish),) for key, t in self.times.items()})


def logic_of(project: Project) -> Logic:
    ids = [activity.id for activity in project.activities]
    predecessors: dict[str, dict[str, Number]] = {key: {} for key in ids}
    successors: dict[str, dict[str, Number]] = {key: {} for key in ids}
    for link in project.links:
        before, after = link.predecessor, link.successor
        offset = link.offset(project.activity(before).duration, project.activity(after).duration)
        offset = max(offset, successors[before].get(after, offset))
        successors[before][after] = predecessors[after][before] = offset

    position = {key: index for index, key in enumerate(ids)}
    waiting = {key: len(predecessors[key]) for key in ids}
    ready = [position[key] for key in ids if not waiting[key]]
    order = []
    while ready:
        order.append(ids[heappop(ready)])
        for successor in successors[order[-1]]:
            waiting[successor] -= 1
            if not waiting[successor]:
                heappush(ready, position[successor])
    return Logic(tuple(order), predecessors, successors)


def critical_path(project: Project) -> CriticalPath:
    """An imposed finish that the logic cannot meet counts as the early finish, so no float is negative."""
    logic = logic_of(project)

    def earliest(key: str, starts: Mapping[str, Number]) -> Number:
        pushes = [starts[before] + offset for before, offset in logic.predecessors[key].items()]
        return max(0, project.activity(key).earliest_start or 0, *pushes)

    def latest(key: str, starts: Mapping[str, Number]) -> Number:
        activity = project.activity(key)
        finish = duration if activity.latest_finish is None else min(duration, activity.latest_finish)
        own_limit = max(finish - activity.duration, early[key])
        return min([own_limit, *(starts[after] - offset for after, offset in logic.successors[key].items())])

    early: dict[str, Number] = {}
    steps: dict[str, int] = {}
    for key in logic.order:
        early[key] = earliest(key, early)
        steps[key] = 1 + max((steps[before] for before in logic.predecessors[key]), default=0)
    duration = max(early[activity.id] + activity.duration for activity in project.activities)
    late: dict[str, Number] = {}
    for key in reversed(logic.order):
        late[key] = latest(key, late)

    times = {
        a.id: Times(
            early_start=early[a.id],
            early_finish=early[a.id] + a.duration,
            late_start=late[a.id],
            late_finish=late[a.id] + a.duration,
            free_float=latest(a.id, early) - early[a.id],
            back_float=late[a.id] - earliest(a.id, late),
            step=steps[a.id],
        )
        for a in project.activities
    }
    return CriticalPath(duration, times, logic)


def with_reachable_dates(project: Project) -> tuple[Project, list[str]]:
    """Moves each imposed finish that the logic alone cannot meet to the early finish (Eldosouky, 1992).

    Returns the project that the solvers plan, and a warning for each date moved.
    """
    if all(activity.latest_finish is None for activity in project.activities):
        return project, []
    times, calendar = critical_path(project).times, project.calendar
    moved, warnings = [], []
    for activity in project.activities:
        imposed, early = activity.latest_finish, times[activity.id].early_finish
        if imposed is not None and imposed < early:
            moved.append(replace(activity, latest_finish=early))
            warnings.append(
                f"{activity.name} cannot finish by {calendar.finish_text(imposed)} even with unlimited "
                f"resources: it falls short by {calendar.length_text(early - imposed)}. "
                f"Its latest finish was moved to {calendar.finish_text(early)}."
            )
    return (project.with_activities(moved) if moved else project), warnings
