"""A project as members of fronts, tied by nothing but "this one finishes before that one starts".

The members are the activities that take time, then the lags, which are work that needs no resource, and
then the stages: the stretches of time between level changes and imposed dates. Each front holds exactly
one stage, which gives it its levels. An imposed date is then a link from or to a stage.
"""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from engine.timing.instance import Instance, Ints

Flags: TypeAlias = NDArray[np.bool_]

MOST_MEMBERS = 300


@dataclass(frozen=True)
class Network:
    activities: list[int]
    lags: list[tuple[int, int]]
    """Each is the activity that it follows, and its length."""
    stage_times: list[int]
    """When each stage begins, and when the last one ends."""
    length: Ints
    before: Flags
    """`before[a, b]`: member `a` finishes before `b` starts, directly or through others."""
    demand: Ints
    level: Ints
    """Stage by resource."""

    @property
    def first_stage(self) -> int:
        return len(self.activities) + len(self.lags)


def lags_before(instance: Instance) -> list[list[tuple[int, int]]]:
    """For each activity, its (predecessor, lag) pairs."""
    duration: list[int] = instance.duration.tolist()
    return [
        [(before, offset - duration[before]) for before, offset in arcs]
        for arcs in instance.predecessors.as_lists()
    ]


def network_of(instance: Instance, end: int) -> Network | None:
    """For plans that finish by `end`, which must follow every imposed start. None if it is too large."""
    links = lags_before(instance)
    activities: list[int] = instance.duration.nonzero()[0].tolist()
    lags = sorted({link for arcs in links for link in arcs if link[1]})
    dates = np.concatenate((instance.level_time, instance.release, instance.deadline))
    times: list[int] = np.unique(dates[dates < end]).tolist()
    first_stage = len(activities) + len(lags)
    size = first_stage + len(times)
    if size > MOST_MEMBERS:
        return None

    member = {key: number for number, key in enumerate([*activities, *lags])}
    stage = {time: first_stage + number for number, time in enumerate(times)}
    before = np.zeros((size, size), bool)
    before[first_stage:, first_stage:] = np.triu(np.ones((len(times), len(times)), bool), 1)
    # What has finished when each activity has. A milestone is no member, and only hands this on.
    done = np.zeros((instance.size, size), bool)
    for activity, arcs in enumerate(links):
        done[activity, first_stage : stage[int(instance.release[activity])]] = True
        for link in arcs:
            done[activity] |= done[link[0]]
            if link[1]:
                before[:, member[link]] = done[link[0]]
                done[activity, member[link]] = True
        if activity in member:
            before[:, member[activity]] = done[activity]
            done[activity, member[activity]] = True
        if instance.deadline[activity] < end:
            before[:, stage[int(instance.deadline[activity])]] |= done[activity]
    for through in range(size):
        before[before[:, through]] |= before[through]

    demand = np.zeros((size, len(instance.resources)), np.int64)
    demand[: len(activities)] = instance.demand[activities]
    lengths = [*instance.duration[activities], *(lag for _, lag in lags), *np.diff([*times, end])]
    level = instance.level[np.searchsorted(instance.level_time, times, "right") - 1]
    return Network(
        activities,
        lags,
        [*times, end],
        np.array(lengths, np.int64),
        before,
        demand,
        np.ascontiguousarray(level),
    )
