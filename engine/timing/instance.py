"""A project in whole ticks of time and whole units of each resource, and its variants."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from engine.exact import Number, exact
from engine.model import Plan, Project
from engine.timing.network import Arc, Network

Ints: TypeAlias = NDArray[np.int64]

NEVER = 2**60
"""The deadline of an activity that has none. Two of these still add up within 64 bits."""


class Arcs(NamedTuple):
    """Links as kernels read them, the tightest of each pair: those of activity `a` are entries `first[a]`
    up to `first[a + 1]`.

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
    network: Network
    release: Ints
    """Imposed earliest starts, 0 where there is none."""
    deadline: Ints
    """Imposed latest finishes, never before the early finish; `NEVER` where there is none."""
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
    def duration(self) -> Ints:
        return np.array(self.network.duration, np.int64)

    @cached_property
    def predecessors(self) -> Arcs:
        return _folded(self.network, self.network.into, 0)

    @cached_property
    def successors(self) -> Arcs:
        return _folded(self.network, self.network.out_of, 1)

    @cached_property
    def early_start(self) -> Ints:
        return np.array(self.network.forward(self.release.tolist()), np.int64)

    @cached_property
    def late_start(self) -> Ints:
        return np.array(self.network.late_starts(self.early_start.tolist(), self.deadline.tolist()), np.int64)

    @cached_property
    def tail(self) -> Ints:
        """For each activity, the least time from its start to the project's finish, by the links alone."""
        return -np.array(self.network.backward((-self.duration).tolist()), np.int64)

    def finishes(self, starts: Ints) -> Ints:
        return starts + self.duration

    def starts_by(self, finishes: Ints) -> Ints:
        return finishes - self.duration

    def latest_starts(self, finish: int) -> Ints:
        """What the links and imposed finishes allow, for a plan that ends by `finish`."""
        limit = self.starts_by(np.minimum(self.deadline, finish))
        return np.array(self.network.backward(limit.tolist()), np.int64)

    def time(self, ticks: int | np.integer) -> Number:
        return exact(int(ticks) * self.tick)

    def ticks(self, time: Number) -> int:
        """Whole ticks in `time`, rounded down."""
        return time // self.tick

    def finish(self, starts: Ints) -> int:
        return int(self.finishes(starts).max())

    def lateness(self, starts: Ints) -> int:
        """The ticks by which imposed finishes are missed, summed."""
        return int(np.maximum(self.finishes(starts) - self.deadline, 0).sum())

    def order_by(self, keys: Iterable[int]) -> list[int]:
        """The activities by rising key, except that each waits for its predecessors."""
        turn = list(keys)
        for activity in self.network.order:
            turn[activity] = max([turn[activity], *(turn[arc.before] for arc in self.network.into[activity])])
        return sorted(self.network.order, key=turn.__getitem__)

    def plan(self, starts: Ints) -> Plan:
        return Plan.from_starts(
            self.project, dict(zip(self.ids, map(self.time, starts.tolist()), strict=True))
        )

    def starts(self, plan: Plan) -> Ints:
        """A valid plan without pauses stays valid when its starts are rounded down to ticks like this."""
        return np.array([self.ticks(plan.start(activity_id)) for activity_id in self.ids], np.int64)

    def mirrored(self, at: int) -> Self:
        """Time runs back from `at`. `turned` carries a plan from either side to the other."""
        steps = max(int(np.searchsorted(self.level_time, at)), 1)
        return replace(
            self,
            network=self.network.mirrored(at),
            release=np.maximum(at - self.deadline, 0),
            deadline=at - self.release,
            level_time=np.append(0, at - self.level_time[1:steps][::-1]),
            level=self.level[:steps][::-1],
        )

    def turned(self, starts: Ints, at: int) -> Ints:
        return at - self.finishes(starts)

    def retimed(self, duration: Ints) -> Self:
        """With other durations. Links keep their type and lag, so they follow."""
        longer = int(np.abs(duration - self.duration).sum())
        network = self.network.changed(duration.tolist(), self.network.arcs)
        return replace(self, network=network, horizon=self.horizon + 2 * longer)

    def with_only(self, deadlines: list[int], releases: list[int], resources: list[int]) -> Self:
        """Keeps the imposed dates of these activities, and these resources."""
        deadline, release = np.full(self.size, NEVER), np.zeros(self.size, np.int64)
        deadline[deadlines], release[releases] = self.deadline[deadlines], self.release[releases]
        return replace(
            self,
            deadline=deadline,
            release=release,
            resources=tuple(self.resources[resource] for resource in resources),
            unit=tuple(self.unit[resource] for resource in resources),
            demand=self.demand[:, resources],
            level=self.level[:, resources],
        )

    def restricted(self, free: Ints, starts: Ints) -> Self | None:
        """The `free` activities, in ascending order, around the others' `starts`. None if those clash."""
        network, start, number = (
            self.network,
            starts.tolist(),
            {old: new for new, old in enumerate(free.tolist())},
        )
        is_fixed, finishes = ~np.isin(np.arange(self.size), free), self.finishes(starts)
        release, deadline, arcs = self.release.copy(), self.deadline.copy(), []
        for arc in network.arcs:
            before, after = arc[:2]
            if before not in number:
                release[after] = max(release[after], network.pushed(arc, start[before]))
            elif after not in number:
                deadline[before] = min(
                    deadline[before], network.finish(before, network.held(arc, start[after]))
                )
            else:
                arcs.append(arc._replace(before=number[before], after=number[after]))
        if ((starts < release) | (finishes > deadline))[is_fixed].any():
            return None
        times = np.unique([*self.level_time, *starts[is_fixed], *finishes[is_fixed]])
        change = np.zeros((len(times), len(self.resources)), np.int64)
        np.add.at(change, np.searchsorted(times, starts[is_fixed]), self.demand[is_fixed])
        np.subtract.at(change, np.searchsorted(times, finishes[is_fixed]), self.demand[is_fixed])
        level = self.level[np.searchsorted(self.level_time, times, "right") - 1] - change.cumsum(axis=0)
        if (level < 0).any():
            return None
        return replace(
            self,
            ids=tuple(self.ids[activity] for activity in free),
            network=network.changed(self.duration[free].tolist(), arcs),
            release=release[free],
            deadline=deadline[free],
            demand=self.demand[free],
            level_time=times,
            level=level,
        )


def _folded(network: Network, rows: list[list[Arc]], far_end: int) -> Arcs:
    first, entries = [0], list[tuple[int, int]]()
    for arcs in rows:
        tightest: dict[int, int] = {}
        for arc in arcs:
            tightest[arc[far_end]] = max(network.offset(arc), tightest.get(arc[far_end], -NEVER))
        entries += tightest.items()
        first.append(len(entries))
    return Arcs(np.array(first, np.int64), *np.array(entries, np.int64).reshape(-1, 2).T.copy())
