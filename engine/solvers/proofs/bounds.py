"""Lower bounds on the duration that need no search. All are in ticks."""

from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from engine.solvers.priority.profile import ResourceProfile
from engine.timing.instance import NEVER, Instance, Ints


class Because(StrEnum):
    """What sets a bound. The sentences take the `length`, and some a `resource`."""

    LINKS = "The links and dates alone need {length}."
    WORK = "The work on {resource} alone needs {length}."
    WINDOWS = "In less than {length}, the links and levels leave some activity no room."
    FRONTS = "So little of the work can run side by side that it needs {length}, even if it could pause."
    SEARCH = "Every plan shorter than {length} has been ruled out."


class Bound(NamedTuple):
    ticks: int
    because: Because = Because.LINKS
    resource: str = ""


def earliest_starts(instance: Instance) -> Ints:
    """Early starts when each activity must also fit the levels, were it alone; `NEVER` if it cannot."""
    profile = ResourceProfile(instance)
    earliest: list[int] = instance.release.tolist()
    for activity in instance.network.order:
        start = instance.network.earliest(activity, earliest, earliest[activity])
        earliest[activity] = profile.earliest_fit(activity, start) if start < NEVER // 2 else NEVER
    return np.array(earliest, np.int64)


def supply_time(instance: Instance, resource: int, work: Ints, begin: Ints) -> Ints:
    """For each entry, the first time at which the supply since `begin` covers `work`; `NEVER` if none."""
    times, levels = instance.level_time, instance.level[:, resource]
    supplied = np.concatenate(([0], np.cumsum(np.diff(times) * levels[:-1])))
    step = np.searchsorted(times, begin, "right") - 1
    target = supplied[step] + (begin - times[step]) * levels[step] + work
    step = np.maximum(np.searchsorted(supplied, target, "left") - 1, 0)
    reached = times[step] - (supplied[step] - target) // np.maximum(levels[step], 1)
    return np.where(work == 0, begin, np.where(levels[step] > 0, reached, NEVER))


def lower_bound(instance: Instance) -> int:
    """The best of the critical path and the work on each resource. `NEVER` proves that no plan exists."""
    return simple_bound(instance).ticks


def simple_bound(instance: Instance) -> Bound:
    earliest = earliest_starts(instance)
    if (earliest == NEVER).any() or (instance.finishes(earliest) > instance.deadline).any():
        return Bound(NEVER)
    after = instance.tail - instance.duration
    by_links = int((instance.finishes(earliest) + after).max())
    bounds = [
        Bound(
            by_links, Because.LINKS if by_links <= instance.finish(instance.early_start) else Because.WINDOWS
        )
    ]
    if instance.network.is_linear or instance.supply:
        bounds += _by_work(instance.supply or instance, earliest, after)
    best = max(bounds, key=lambda bound: bound.ticks)
    return best if best.ticks <= instance.horizon else Bound(NEVER)


def _by_work(instance: Instance, earliest: Ints, after: Ints) -> Iterator[Bound]:
    for resource, name in enumerate(instance.resources):
        users = instance.demand[:, resource].nonzero()[0]
        work = instance.demand[users, resource] * instance.duration[users]
        # Any set of activities has to be supplied between its first head and its last tail. Tried here:
        # the sets with the latest heads, and those with the longest tails.
        for order in (np.argsort(-earliest[users]), np.argsort(-after[users])):
            heads = np.minimum.accumulate(earliest[users][order])
            tails = np.minimum.accumulate(after[users][order])
            ends = supply_time(instance, resource, np.cumsum(work[order]), heads) + tails
            yield Bound(int(ends.max(initial=0)), Because.WORK, name)
