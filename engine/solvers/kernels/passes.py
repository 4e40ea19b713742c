"""The serial scheme, forwards and backwards: from an order of activities to their starts and back.

A backward pass is a forward pass over the mirror image of the project, so one kernel does both.
"""

from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numba.extending import overload
from numpy.typing import NDArray

from engine.compiling.decorators import inlined, lean
from engine.solvers.kernels import grid, steps
from engine.solvers.kernels.grid import HIGHEST_LEVEL, Grid, new_grid
from engine.solvers.kernels.steps import Steps, new_steps
from engine.timing.instance import Arcs, Instance, Ints

Order: TypeAlias = NDArray[np.uint16]
"""Activities, each after its predecessors in the direction of the pass."""

_INLINED = {"_nrt": False, "forceinline": True}
_LINKS_AT_ONCE = 3
_LARGEST_GRID = 2**25
_LONGEST_MEAN_DURATION_ON_GRID = 40


class Side(NamedTuple):
    """The project in one direction of time, with the scratch space of one thread."""

    profile: Grid | Steps
    duration: Ints
    release: Ints
    first_link: NDArray[np.uint32]
    link_from: Order
    link_offset: Ints
    opens_row: NDArray[np.bool_]
    """True at each `first_link`. A loop that ends on this is spared a futile attempt at vectorising it."""
    overtakes: bool
    """Whether some link lets a successor start before its predecessor."""
    starts: Ints
    """Filled by `schedule`. It has one more entry, always 0, which pads the links."""
    keys: Ints
    counts: NDArray[np.uint16]


def mirror_time(instance: Instance) -> int:
    """Time `t` on the forward side is `mirror_time - t` on the backward side."""
    return 2 * instance.horizon + 1


def new_sides(instance: Instance) -> tuple[Side, Side]:
    """Before time 0 and after the horizon there is room for any activity, so a pass always ends.

    A plan that reaches past the horizon is therefore not a valid one.
    """
    mirror, (level, ample) = mirror_time(instance), _useful_levels(instance)
    last_tick, on_grid, size = mirror + _span(instance), suits_grid(instance), instance.size

    def ample_from(one: Instance, time: int) -> Instance:
        kept = one.level_time < time
        return replace(
            one, level_time=np.append(one.level_time[kept], time), level=np.vstack([one.level[kept], ample])
        )

    def side(one: Instance) -> Side:
        levels, arcs = (one.demand, one.level_time, one.level), one.predecessors
        profile = new_grid(*levels, last_tick) if on_grid else new_steps(*levels)
        scratch = (
            np.zeros(size + 1, np.int64),
            np.zeros(size + 1, np.int64),
            np.zeros(4 * size + 2, np.uint16),
        )
        return Side(
            profile, one.duration, one.release, *_padded(arcs), bool((arcs.offset < 0).any()), *scratch
        )

    forward = ample_from(replace(instance, level=level), instance.horizon)
    return side(forward), side(ample_from(forward.mirrored(mirror), mirror))


def packed(side: Side, starts: Ints, origin: int, ties: NDArray[np.float64] | int = 0) -> Ints:
    """Taken in the order of their starts, activities still fit where they were, so none moves later.

    One that is taken before its predecessor can therefore keep its distance to where that was.
    """
    side.starts[:-1] = starts
    schedule(side, np.argsort(starts + ties).astype(np.uint16), origin)
    return side.starts[:-1].copy()


def suits_grid(instance: Instance) -> bool:
    """Which of the two profiles, and so which compiled version of the kernels, the project gets."""
    return bool(
        _useful_levels(instance)[1].max(initial=0) <= HIGHEST_LEVEL
        and (mirror_time(instance) + _span(instance)) * (len(instance.resources) + 4) <= _LARGEST_GRID
        and instance.duration.mean() <= _LONGEST_MEAN_DURATION_ON_GRID
    )


def _useful_levels(instance: Instance) -> tuple[Ints, Ints]:
    """The levels, cut to what all activities together need, and one at which any activity fits."""
    level = np.minimum(instance.level, instance.demand.sum(axis=0))
    return level, np.vstack([level, instance.demand]).max(axis=0)


def _span(instance: Instance) -> int:
    """The most that a pass, in either direction, can add once the levels are ample."""
    spans = instance.duration.copy()
    first, successor, offset = instance.successors
    np.maximum.at(spans, successor, offset + spans[successor] - np.repeat(spans, np.diff(first)))
    return max(int(spans.sum()), instance.horizon)


def _padded(arcs: Arcs) -> tuple[NDArray[np.uint32], Order, Ints, NDArray[np.bool_]]:
    """Links in whole groups, because a loop of uneven length is mispredicted at nearly every activity."""
    counts = np.diff(arcs.first)
    first = np.append(0, np.cumsum(np.maximum(-(-counts // _LINKS_AT_ONCE), 1) * _LINKS_AT_ONCE))
    slots = np.arange(len(arcs.other)) + np.repeat(first[:-1] - arcs.first[:-1], counts)
    other, offset = np.full(first[-1], len(counts), np.uint16), np.zeros(first[-1], np.int64)
    other[slots], offset[slots] = arcs.other, arcs.offset
    return first.astype(np.uint32), other, offset, np.isin(np.arange(first[-1] + 1), first)


def _place(profile: Grid | Steps, activity: int, duration: int, earliest: int) -> int:
    raise TypeError("Only kernels can call this.")


def _clear(profile: Grid | Steps, begin: int, end: int) -> None:
    raise TypeError("Only kernels can call this.")


@overload(_place, jit_options=_INLINED, strict=False)  # type: ignore[untyped-decorator]
def _choose_place(profile: Any, activity: Any, duration: Any, earliest: Any) -> Any:
    module: Any = grid if profile.instance_class is Grid else steps
    return module.place.py_func


@overload(_clear, jit_options=_INLINED, strict=False)  # type: ignore[untyped-decorator]
def _choose_clear(profile: Any, begin: Any, end: Any) -> Any:
    module: Any = grid if profile.instance_class is Grid else steps
    return module.clear.py_func


@lean
def schedule(side: Side, order: Order, origin: int) -> int:
    """Starts each activity in turn as early as it fits, from `origin` on. Returns the last finish."""
    finish = origin
    for activity in order:
        earliest = max(origin, side.release[activity])
        link = np.int64(side.first_link[activity])
        while True:
            for one in range(_LINKS_AT_ONCE):
                earliest = max(
                    earliest, side.starts[side.link_from[link + one]] + side.link_offset[link + one]
                )
            link = np.int64(np.uint32(link + _LINKS_AT_ONCE))
            if side.opens_row[link]:
                break
        duration = side.duration[activity]
        side.starts[activity] = start = _place(side.profile, activity, duration, earliest)
        finish = max(finish, start + duration)
    _clear(side.profile, origin, finish)
    return finish


@lean
def turn_round(side: Side, other: Side, order: Order, finish: int, turned: Order) -> None:
    """Fills `turned` with the order for the `other` side: the last to finish comes first."""
    for activity in range(len(order)):
        side.keys[activity] = finish - side.starts[activity] - side.duration[activity]
    sort_by_keys(other, side.keys, order[::-1], turned, other.overtakes)


@inlined
def sort_by_keys(side: Side, keys: Ints, order: Order, result: Order, against_links: bool) -> None:
    """A stable sort of `order` by keys of 0 or more, which have one more entry, always 0.

    Where the keys may go `against_links`, they are first raised to keep the result an `Order` of `side`.
    """
    if against_links:
        for activity in order:
            key, link = keys[activity], np.int64(side.first_link[activity])
            while True:
                for one in range(_LINKS_AT_ONCE):
                    key = max(key, keys[side.link_from[link + one]])
                link = np.int64(np.uint32(link + _LINKS_AT_ONCE))
                if side.opens_row[link]:
                    break
            keys[activity] = key
    highest, shift, counts = 0, 0, side.counts
    for key in keys:
        highest = max(highest, key)
    while (highest >> shift) + 2 > len(counts):
        shift += 1
    for bucket in range((highest >> shift) + 2):
        counts[bucket] = 0
    for key in keys[:-1]:
        counts[np.uint32((key >> shift) + 1)] += 1
    total = 0
    for bucket in range((highest >> shift) + 1):
        total += counts[bucket]
        counts[bucket] = total
    for activity in order:
        slot = np.uint32(keys[activity] >> shift)
        result[counts[slot]] = activity
        counts[slot] += 1
    if shift:
        for position in range(1, len(result)):
            activity = result[position]
            while position and keys[result[position - 1]] > keys[activity]:
                result[position] = result[position - 1]
                position -= 1
            result[position] = activity
