"""The paper's setup: activities in the order of the search, and resources in the order of testing."""

from typing import NamedTuple

import numpy as np

from engine.timing.instance import NEVER, Arcs, Instance, Ints
from engine.timing.network import linked_order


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
    return np.array(
        linked_order(instance.size, instance.network.arcs, instance.late_start.tolist()), np.int64
    )


def resource_order(instance: Instance, *, scarcest_first: bool) -> Ints:
    """The paper's equation 3: each activity gives its duration to the resource of which it needs most.

    "Most" is against the average level between the activity's early start and late finish.
    """
    count = len(instance.resources)
    if not scarcest_first or not count:
        return np.arange(count)
    begin, end = instance.early_start, instance.finishes(instance.late_start)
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
    predecessors = instance.predecessors.as_lists()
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
        latest=instance.latest_starts(NEVER)[order],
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
