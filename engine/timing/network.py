"""Activities and links by number, and the passes over them, in any unit of time."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from heapq import heappop, heappush
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.model import LinkType, Project
from engine.timing.timetable import Time


class Arc(NamedTuple):
    """A link between numbered activities."""

    before: int
    after: int
    from_finish: bool = True
    to_finish: bool = False
    lag: Time = 0
    calendar: int = 0
    """The timetable that the lag counts on, in a network that has several."""


class Network:
    """`order` lists each activity after its predecessors. Everything here rises with the time given."""

    is_linear = True
    """Whether every link is a fixed offset between two starts."""

    def __init__(self, duration: list[Time], arcs: list[Arc], order: range | None = None) -> None:
        self.duration, self.arcs, self.order = duration, arcs, order or range(len(duration))

    @cached_property
    def into(self) -> list[list[Arc]]:
        return self._rows(arc.after for arc in self.arcs)

    @cached_property
    def out_of(self) -> list[list[Arc]]:
        return self._rows(arc.before for arc in self.arcs)

    @cached_property
    def overtakes(self) -> bool:
        """Whether some link may let a successor start before its predecessor."""
        return any(offset < 0 for row in self._offsets_into for _, offset in row)

    @cached_property
    def offset_table(self) -> NDArray[np.int64]:
        """In ticks: a row each of the arcs' predecessors, successors and offsets."""
        arcs = np.fromiter(chain.from_iterable(self.arcs), np.int64).reshape(-1, len(Arc._fields))
        (before, after, from_finish, to_finish, lag, _), duration = arcs.T, np.array(self.duration, np.int64)
        return np.array([before, after, duration[before] * from_finish + lag - duration[after] * to_finish])

    def first_start(self, activity: int, time: Time) -> Time:
        """The first time from `time` on at which its calendar lets it start."""
        return time

    def last_start(self, activity: int, time: Time) -> Time:
        return time

    def finish(self, activity: int, start: Time) -> Time:
        return start + self.duration[activity]

    def start_by(self, activity: int, finish: Time) -> Time:
        """The latest start that ends by `finish`."""
        return finish - self.duration[activity]

    def offset(self, arc: Arc) -> Time:
        """The link as `successor's start >= predecessor's start + offset`."""
        before, after, from_finish, to_finish, lag, _ = arc
        return self.duration[before] * from_finish + lag - self.duration[after] * to_finish

    def pushed(self, arc: Arc, start: Time) -> Time:
        """The successor's earliest start, given the predecessor's."""
        return start + self.offset(arc)

    def held(self, arc: Arc, start: Time) -> Time:
        """The predecessor's latest start, given the successor's."""
        return start - self.offset(arc)

    def earliest(self, activity: int, starts: Sequence[Time], release: Time) -> Time:
        """`release` must be a time at which it can start."""
        if not self.is_linear:
            return max([release, *(self.pushed(arc, starts[arc.before]) for arc in self.into[activity])])
        for before, offset in self._offsets_into[activity]:
            if starts[before] + offset > release:
                release = starts[before] + offset
        return release

    def latest(self, activity: int, starts: Sequence[Time], limit: Time) -> Time:
        return min([limit, *(self.held(arc, starts[arc.after]) for arc in self.out_of[activity])])

    def forward(self, release: Iterable[Time]) -> list[Time]:
        starts = list(release)
        for activity in self.order:
            starts[activity] = self.earliest(activity, starts, starts[activity])
        return starts

    def backward(self, limit: Iterable[Time]) -> list[Time]:
        """The latest starts, each no later than its `limit`."""
        starts = list(limit)
        for activity in reversed(self.order):
            starts[activity] = self.latest(activity, starts, starts[activity])
        return starts

    def late_starts(self, early: Sequence[Time], deadline: Sequence[Time]) -> list[Time]:
        """A deadline that the links alone cannot meet counts as the early finish."""
        end = max(map(self.finish, range(len(early)), early))
        return self.backward(
            max(self.start_by(activity, min(end, finish)), early[activity])
            for activity, finish in enumerate(deadline)
        )

    def changed(self, duration: list[Time], arcs: list[Arc], kept: list[int] | None = None) -> Network:
        """`kept` lists the activities that stay, if not all do."""
        return Network(duration, arcs)

    def mirrored(self, at: Time) -> Network:
        """Time runs back from `at`, so starts and finishes change places."""
        arcs = [Arc(a.after, a.before, not a.to_finish, not a.from_finish, a.lag) for a in self.arcs]
        return Network(self.duration, arcs, self.order[::-1])

    @cached_property
    def _offsets_into(self) -> list[list[tuple[int, Time]]]:
        return [[(arc.before, self.offset(arc)) for arc in arcs] for arcs in self.into]

    def _rows(self, owners: Iterable[int]) -> list[list[Arc]]:
        rows: list[list[Arc]] = [[] for _ in self.duration]
        for owner, arc in zip(owners, self.arcs, strict=True):
            rows[owner].append(arc)
        return rows


def network_of(project: Project) -> tuple[tuple[str, ...], Network]:
    """Activities come after their predecessors, and otherwise as listed in the project."""
    position = {activity.id: index for index, activity in enumerate(project.activities)}
    pairs = [(position[link.predecessor], position[link.successor]) for link in project.links]
    activities = [project.activities[index] for index in linked_order(len(position), pairs)]
    number = {activity.id: index for index, activity in enumerate(activities)}
    arcs = [Arc(number[k.predecessor], number[k.successor], *ENDS[k.type], k.lag) for k in project.links]
    return tuple(number), Network([activity.duration for activity in activities], arcs)


ENDS = {kind: (kind[0] == "F", kind[1] == "F") for kind in LinkType}


def linked_order(size: int, pairs: Iterable[Sequence[int]], rank: Sequence[int] | None = None) -> list[int]:
    """Of the activities whose predecessors have gone, the lowest `rank`, or else number, goes next."""
    rank, waiting, following = rank or range(size), [0] * size, [list[int]() for _ in range(size)]
    for pair in pairs:
        waiting[pair[1]] += 1
        following[pair[0]].append(pair[1])
    ready, order = sorted((rank[each], each) for each in range(size) if not waiting[each]), []
    while ready:
        order.append(heappop(ready)[1])
        for successor in following[order[-1]]:
            waiting[successor] -= 1
            if not waiting[successor]:
                heappush(ready, (rank[successor], successor))
    return order
