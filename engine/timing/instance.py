"""Scales a project to whole ticks of time and whole units of each resource, and plans back again."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from engine.errors import Fault, InputError
from engine.exact import Number, common_step, exact, spell
from engine.model import Plan, Project
from engine.timing.cpm import critical_path

Ints: TypeAlias = NDArray[np.int64]

NEVER = 2**60
"""The deadline of an activity that has none. Two of these still add up within 64 bits."""

_MOST_TICKS = 2**36
_MOST_TICKS_TIMES_UNITS = 2**58


class Arcs(NamedTuple):
    """Links in compressed rows: those of activity `a` are entries `first[a]` up to `first[a + 1]`.

    Each entry means `successor's start >= predecessor's start + offset`; `other` is the far end.
    """

    first: Ints
    other: Ints
    offset: Ints

    def as_lists(self) -> list[list[tuple[int, int]]]:
        """For loops in plain Python: each activity's (other, offset) pairs."""
        pairs = list(zip(self.other.tolist(), self.offset.tolist(), strict=True))
        return [pairs[begin:end] for begin, end in zip(self.first[:-1], self.first[1:], strict=True)]


@dataclass(frozen=True, eq=False)
class Instance:
    """A project in integers. Activities are numbered so that each comes after its predecessors.

    Only resources that are limited and in use appear.
    """

    project: Project
    tick: Number
    """The length of a tick, in the project's time unit."""
    ids: tuple[str, ...]
    duration: Ints
    release: Ints
    """Imposed earliest starts, 0 where there is none."""
    deadline: Ints
    """Imposed latest finishes, never before the early finish; `NEVER` where there is none."""
    predecessors: Arcs
    successors: Arcs
    early_start: Ints
    late_start: Ints
    resources: tuple[str, ...]
    unit: tuple[Number, ...]
    """For each resource, the amount that counts as 1."""
    demand: Ints
    """Activity by resource. A milestone's row is 0."""
    level_time: Ints
    """The times at which some level changes, beginning with 0."""
    level: Ints
    """Step by resource: the levels from `level_time[step]` on."""
    horizon: int
    """If any plan exists, a shortest one ends by this time."""

    @property
    def size(self) -> int:
        return len(self.ids)

    @cached_property
    def index(self) -> Mapping[str, int]:
        return {activity_id: number for number, activity_id in enumerate(self.ids)}

    @cached_property
    def tail(self) -> Ints:
        """For each activity, the least time from its start to the project's finish, by the links alone."""
        tail = self.duration.tolist()
        for activity, arcs in reversed(list(enumerate(self.successors.as_lists()))):
            tail[activity] = max([tail[activity], *(offset + tail[after] for after, offset in arcs)])
        return np.array(tail, np.int64)

    def time(self, ticks: int | np.integer) -> Number:
        return exact(int(ticks) * self.tick)

    def ticks(self, time: Number) -> int:
        """Whole ticks in `time`, rounded down."""
        return time // self.tick

    def finish(self, starts: Ints) -> int:
        return int((starts + self.duration).max())

    def lateness(self, starts: Ints) -> int:
        """The ticks by which imposed finishes are missed, summed."""
        return int(np.maximum(starts + self.duration - self.deadline, 0).sum())

    def order_by(self, keys: Iterable[int]) -> list[int]:
        """The activities by rising key, except that each waits for its predecessors."""
        turn = list(keys)
        for activity, arcs in enumerate(self.predecessors.as_lists()):
            turn[activity] = max([turn[activity], *(turn[before] for before, _ in arcs)])
        return sorted(range(self.size), key=turn.__getitem__)

    def plan(self, starts: Ints) -> Plan:
        return Plan.from_starts(
            self.project, dict(zip(self.ids, map(self.time, starts.tolist()), strict=True))
        )

    def starts(self, plan: Plan) -> Ints:
        """A valid plan without pauses stays valid when its starts are rounded down to ticks like this."""
        return np.array([self.ticks(plan.start(activity_id)) for activity_id in self.ids], np.int64)


def to_instance(project: Project, also_times: Iterable[Number] = ()) -> Instance:
    """`also_times` are further times, such as a plan's starts, that must fall on whole ticks."""
    cpm = critical_path(project)
    ids, logic = cpm.logic.order, cpm.logic
    index = {activity_id: number for number, activity_id in enumerate(ids)}
    activities = [project.activity(activity_id) for activity_id in ids]
    used = {name for activity in activities if activity.duration for name in activity.demands}
    resources = [resource for resource in project.resources if resource.is_limited and resource.name in used]

    durations = [activity.duration for activity in activities]
    releases = [max(activity.earliest_start or 0, 0) for activity in activities]
    deadlines = {
        number: max(activity.latest_finish, cpm.times[activity.id].early_finish)
        for number, activity in enumerate(activities)
        if activity.latest_finish is not None
    }
    level_times = sorted({0, *(step.time for resource in resources for step in resource.steps)})
    offsets = {offset for arcs in logic.successors.values() for offset in arcs.values()}
    times = {*durations, *releases, *deadlines.values(), *level_times, *offsets, *also_times}
    tick = common_step(times)

    # Once nothing more is released and no level changes, any tick in which neither an activity nor a
    # lag is running can be cut out of a plan.
    spans = (max([activity.duration, *logic.successors[activity.id].values()]) for activity in activities)
    horizon = (max(*releases, level_times[-1]) + sum(spans)) // tick
    if max(horizon, max(times) // tick, -min(times) // tick) > _MOST_TICKS:
        raise InputError(_too_fine("Time", times))

    def in_ticks(values: Iterable[Number]) -> Ints:
        return np.array([value // tick for value in values], np.int64)

    def arcs(rows: Mapping[str, Mapping[str, Number]]) -> Arcs:
        return Arcs(
            np.cumsum([0, *(len(rows[key]) for key in ids)], dtype=np.int64),
            np.array([index[other] for key in ids for other in rows[key]], np.int64),
            in_ticks(offset for key in ids for offset in rows[key].values()),
        )

    deadline = np.full(len(ids), NEVER, np.int64)
    deadline[list(deadlines)] = in_ticks(deadlines.values())

    needs: dict[str, dict[int, Number]] = {name: {} for name in used}
    for number, activity in enumerate(activities):
        if activity.duration:
            for name, amount in activity.demands.items():
                needs[name][number] = amount
    demand = np.zeros((len(ids), len(resources)), np.int64)
    level = np.zeros((len(level_times), len(resources)), np.int64)
    level_time = in_ticks(level_times)
    units = []
    for column, resource in enumerate(resources):
        amounts = needs[resource.name]
        unit = common_step(set(amounts.values()))
        # Demands add up to whole units, so a fraction of a unit in a level can never be used.
        levels = [step.level // unit for step in resource.steps]
        if max(sum(amounts.values()) // unit, *levels) * (horizon + 1) > _MOST_TICKS_TIMES_UNITS:
            raise InputError(_too_fine(resource.name, {*amounts.values(), *times}))
        demand[list(amounts), column] = [amount // unit for amount in amounts.values()]
        step_at = np.searchsorted(in_ticks(step.time for step in resource.steps), level_time, "right") - 1
        level[:, column] = np.array(levels)[step_at]
        units.append(unit)

    return Instance(
        project=project,
        tick=tick,
        ids=ids,
        duration=in_ticks(durations),
        release=in_ticks(releases),
        deadline=deadline,
        predecessors=arcs(logic.predecessors),
        successors=arcs(logic.successors),
        early_start=in_ticks(cpm.times[key].early_start for key in ids),
        late_start=in_ticks(cpm.times[key].late_start for key in ids),
        resources=tuple(resource.name for resource in resources),
        unit=tuple(units),
        demand=demand,
        level_time=level_time,
        level=level,
        horizon=horizon,
    )


def _too_fine(what: str, values: set[Number]) -> Fault:
    finest: Sequence[Number] = sorted(values, key=lambda value: (value.denominator, abs(value)))
    return Fault(
        f"{what} would have to be counted in too many steps to plan exactly, because of {spell(finest[-1])}.",
        "Use smaller numbers or fewer decimals, or write a repeating decimal as a fraction such as 1/3.",
    )
