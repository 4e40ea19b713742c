"""The paper's setup: activities in the order of the search, and resources in the order of testing."""

from heapq import heapify, heappop, heappush
from typing import NamedTuple

import numpy as np

from engine.timing.instance import Arcs, Instance, Ints


class Network(NamedTuple):
    """An activity's number here is its depth in the tree."""

    duration: Ints
    release: Ints
    latest: Ints
    """The latest start that the imposed finishes allow, its own and its successors'."""
    tail: Ints
    predecessors: Arcs
    demand: Ints
    """A column beyond the project's resources serves only the look-ahead."""
    first_need: Ints
    needed: Ints
    """The resources that activity `a` uses, in testing order, from `first_need[a]` to `first_need[a + 1]`."""
    disjunctions: Ints
    """Rows of two activities that no level lets run together."""


def activity_order(instance: Instance, *, by_late_start: bool) -> Ints:
    """With overlaps a successor may have the earlier late start, so that is only the priority."""
    if not by_late_start:
        return np.arange(instance.size)
    late: list[int] = instance.late_start.tolist()
    waiting: list[int] = np.diff(instance.predecessors.first).tolist()
    successors = instance.successors.as_lists()
    ready = [(late[activity], activity) for activity in range(instance.size) if not waiting[activity]]
    heapify(ready)
    order = []
    while ready:
        order.append(heappop(ready)[1])
        for successor, _ in successors[order[-1]]:
            waiting[successor] -= 1
            if not waiting[successor]:
                heappush(ready, (late[successor], successor))
    return np.array(order, np.int64)


def resource_order(instance: Instance, *, scarcest_first: bool) -> Ints:
    """The paper's equation 3: each activity gives its duration to the resource of which it needs most.

    "Most" is against the average level between the activity's early start and late finish.
    """
    count = len(instance.resources)
    if not scarcest_first or not count:
        return np.arange(count)
    begin, end = instance.early_start, instance.late_start + instance.duration
    times = np.append(instance.level_time, max(instance.level_time[-1], end.max()) + 1)
    highest, neediest = np.zeros(instance.size), np.zeros(instance.size, np.int64)
    for resource in range(count):
        supplied = np.append(0, np.cumsum(np.diff(times) * instance.level[:, resource].astype(float)))
        supply = np.interp(end, times, supplied) - np.interp(begin, times, supplied)
        share = instance.demand[:, resource] * (end - begin) / np.maximum(supply, 0.5)
        neediest[share > highest] = resource
        highest = np.maximum(highest, share)
    index = np.bincount(neediest, instance.duration * (highest > 0), count)
    return np.argsort(-index, kind="stable")


def network_of(instance: Instance, order: Ints, resources: Ints, *, with_disjunctions: bool) -> Network:
    latest: list[int] = (instance.deadline - instance.duration).tolist()
    predecessors = instance.predecessors.as_lists()
    for activity in reversed(range(instance.size)):
        for before, offset in predecessors[activity]:
            latest[before] = min(latest[before], latest[activity] - offset)

    rows = [predecessors[activity] for activity in order]
    arcs = np.array([arc for row in rows for arc in row], np.int64).reshape(-1, 2)
    demand = instance.demand[order]
    users, ranks = demand[:, resources].nonzero()
    clash = np.zeros((instance.size if with_disjunctions else 0,) * 2, bool)
    if with_disjunctions:
        for needs, highest in zip(demand.T, instance.level.max(axis=0), strict=True):
            clash |= needs[:, None] + needs > highest
    return Network(
        duration=instance.duration[order],
        release=instance.release[order],
        latest=np.array(latest, np.int64)[order],
        tail=instance.tail[order],
        predecessors=Arcs(
            np.cumsum([0, *map(len, rows)], dtype=np.int64), np.argsort(order)[arcs[:, 0]], arcs[:, 1].copy()
        ),
        demand=np.ascontiguousarray(demand),
        first_need=np.searchsorted(users, np.arange(instance.size + 1)),
        needed=resources[ranks],
        # The later activities come first, so that a search can stop at the pairs that it has placed.
        disjunctions=np.ascontiguousarray(np.argwhere(np.triu(clash, 1))[::-1]),
    )
