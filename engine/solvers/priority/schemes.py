"""The serial and parallel schemes (Kolisch, 1996), which turn ranks into starts.

Both keep every link, imposed start and level, and may miss imposed finishes. They give None when an
activity is left with no room, which a level that falls for good can cause.
"""

from heapq import heapify, heappop, heappush

import numpy as np

from engine.solvers.priority.holds import without_drift
from engine.solvers.priority.profile import ResourceProfile
from engine.solvers.priority.waiting import WaitingLine
from engine.timing.instance import NEVER, Instance, Ints
from engine.timing.network import linked_order


def serial(instance: Instance, rank: Ints) -> Ints | None:
    """Takes the best-ranked activity whose predecessors are placed, and starts it as early as it fits."""
    return in_order(instance, linked_order(instance.size, instance.network.arcs, rank.tolist()))


def in_order(instance: Instance, order: list[int]) -> Ints | None:
    profile, starts = ResourceProfile(instance), instance.release.tolist()
    for activity in order:
        earliest = instance.network.earliest(activity, starts, starts[activity])
        starts[activity] = profile.earliest_fit(activity, earliest)
        if starts[activity] == NEVER:
            return None
        profile.take(activity, starts[activity])
    return np.array(starts, np.int64)


def parallel(instance: Instance, rank: Ints) -> Ints | None:
    """Moves through time, and at each moment starts the best-ranked eligible activities that fit."""
    network, profile, line = instance.network, ResourceProfile(instance), WaitingLine(instance, rank)
    starts, unplaced_before = instance.release.tolist(), list(map(len, network.into))
    not_yet = [(starts[activity], activity) for activity, count in enumerate(unplaced_before) if not count]
    heapify(not_yet)
    now = 0
    while not_yet or line:
        if now >= NEVER:
            return None
        line.move_to(now)
        while not_yet and not_yet[0][0] <= now:
            line.add(heappop(not_yet)[1])
        if (activity := line.pop()) is None:
            now = min(line.next_change, not_yet[0][0] if not_yet else NEVER)
        elif (fit := profile.earliest_fit(activity, now)) > now:
            # Room only shrinks as work is placed, so it need not be tried again before then.
            heappush(not_yet, (fit, activity))
        else:
            starts[activity] = now
            profile.take(activity, now)
            line.start(activity, network.finish(activity, now))
            for arc in network.out_of[activity]:
                unplaced_before[arc.after] -= 1
                if not unplaced_before[arc.after]:
                    heappush(not_yet, (network.earliest(arc.after, starts, starts[arc.after]), arc.after))
    # The clock cannot go back for a successor that is allowed to start before its predecessor.
    return shifted_left(instance, np.array(starts)) if network.overtakes else np.array(starts, np.int64)


def shifted_left(instance: Instance, starts: Ints) -> Ints:
    """Moves activities earlier until each is held by a chain of links and resources back to a fixed time."""
    shifted = _shifted_one_by_one(instance, starts)
    while instance.network.overtakes and (moved := without_drift(instance, shifted)) is not shifted:
        shifted = _shifted_one_by_one(instance, moved)
    return shifted


def shifted_right(instance: Instance, starts: Ints, finish: int) -> Ints:
    """As late as `finish`, the levels and the imposed dates allow. The last to finish moves first."""
    mirror = instance.mirrored(finish)
    return mirror.turned(shifted_left(mirror, instance.turned(starts, finish)), finish)


def _shifted_one_by_one(instance: Instance, starts: Ints) -> Ints:
    profile, network = ResourceProfile(instance), instance.network
    start: list[int] = starts.tolist()
    release: list[int] = instance.release.tolist()
    for activity in range(instance.size):
        profile.take(activity, start[activity])
    order = instance.order_by(start)
    moved = True
    while moved:
        moved = False
        for activity in order:
            earliest = network.earliest(activity, start, release[activity])
            if earliest < start[activity]:
                profile.give_back(activity, start[activity])
                fit = profile.earliest_fit(activity, earliest)
                profile.take(activity, fit)
                moved |= fit < start[activity]
                start[activity] = fit
    return np.array(start, np.int64)
