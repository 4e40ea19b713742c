"""The critical path method: times and floats from the links and imposed dates, with resources ignored."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

from engine.exact import Number
from engine.model import Plan, Project
from engine.timing.network import network_of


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
    drivers: Mapping[str, list[str]]
    """For each activity, the predecessors that set its early start."""
    project: Project

    @cached_property
    def logic(self) -> Logic:
        return logic_of(self.project)

    def early_plan(self) -> Plan:
        return Plan({key: ((t.early_start, t.early_finish),) for key, t in self.times.items()})

    def late_plan(self) -> Plan:
        return Plan({key: ((t.late_start, t.late_finish),) for key, t in self.times.items()})


def logic_of(project: Project) -> Logic:
    ids, network = network_of(project)
    predecessors: dict[str, dict[str, Number]] = {key: {} for key in ids}
    successors: dict[str, dict[str, Number]] = {key: {} for key in ids}
    for arc in network.arcs:
        before, after = ids[arc.before], ids[arc.after]
        offset: Number = network.offset(arc)
        offset = max(offset, successors[before].get(after, offset))
        successors[before][after] = predecessors[after][before] = offset
    return Logic(ids, predecessors, successors)


def critical_path(project: Project) -> CriticalPath:
    """An imposed finish that the logic cannot meet counts as the early finish, so no float is negative."""
    ids, network = network_of(project)
    activities = list(map(project.activity, ids))
    release = [max(activity.earliest_start or 0, 0) for activity in activities]
    early = network.forward(release)
    late = network.late_starts(
        early, [inf if a.latest_finish is None else a.latest_finish for a in activities]
    )
    times: dict[str, Times] = {}
    for number, key in enumerate(ids):
        times[key] = Times(
            early_start=early[number],
            early_finish=network.finish(number, early[number]),
            late_start=late[number],
            late_finish=network.finish(number, late[number]),
            free_float=network.latest(number, early, late[number]) - early[number],
            back_float=late[number] - network.earliest(number, late, release[number]),
            step=1 + max((times[ids[arc.before]].step for arc in network.into[number]), default=0),
        )
    drivers = {
        key: [ids[arc.before] for arc in arcs if network.pushed(arc, early[arc.before]) == start]
        for key, arcs, start in zip(ids, network.into, early, strict=True)
    }
    duration = max(each.early_finish for each in times.values())
    return CriticalPath(duration, {a.id: times[a.id] for a in project.activities}, drivers, project)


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
