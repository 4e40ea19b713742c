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


class _Links:
    """Which activities have all their predecessors placed, and how early each may then start."""

    def __init__(self, instance: Instance) -> None:
        self.earliest: list[int] = instance.release.tolist()
        self._successors = instance.successors.as_lists()
        self._waiting: list[int] = np.diff(instance.predecessors.first).tolist()
        self.first = [activity for activity, count in enumerate(self._waiting) if not count]

    def freed_by(self, activity: int, start: int) -> list[int]:
        freed = []
        for successor, offset in self._successors[activity]:
            self.earliest[successor] = max(self.earliest[successor], start + offset)
            self._waiting[successor] -= 1
            if not self._waiting[successor]:
                freed.append(successor)
        return freed


def serial(instance: Instance, rank: Ints) -> Ints | None:
    """Takes the best-ranked activity whose predecessors are placed, and starts it as early as it fits."""
    profile, links = ResourceProfile(instance), _Links(instance)
    starts = np.zeros(instance.size, np.int64)
    eligible = [(int(rank[activity]), activity) for activity in links.first]
    heapify(eligible)
    while eligible:
        _, activity = heappop(eligible)
        starts[activity] = start = profile.earliest_fit(activity, links.earliest[activity])
        if start == NEVER:
            return None
        profile.take(activity, start)
        for successor in links.freed_by(activity, start):
            heappush(eligible, (int(rank[successor]), successor))
    return starts


def parallel(instance: Instance, rank: Ints) -> Ints | None:
    """Moves through time, and at each moment starts the best-ranked eligible activities that fit."""
    profile, links = ResourceProfile(instance), _Links(instance)
    starts = np.zeros(instance.size, np.int64)
    line = WaitingLine(instance, rank)
    not_yet = [(links.earliest[activity], activity) for activity in links.first]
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
            line.start(activity, now + int(instance.duration[activity]))
            for successor in links.freed_by(activity, now):
                heappush(not_yet, (links.earliest[successor], successor))
    # The clock cannot go back for a successor that is allowed to start before its predecessor.
    return shifted_left(instance, starts) if (instance.successors.offset < 0).any() else starts


def shifted_left(instance: Instance, starts: Ints) -> Ints:
    """Moves activities earlier until each is held by a chain of links and resources back to a fixed time."""
    shifted = _shifted_one_by_one(instance, starts)
    while (instance.successors.offset < 0).any() and (
        moved := without_drift(instance, shifted)
    ) is not shifted:
        shifted = _shifted_one_by_one(instance, moved)
    return shifted


def _shifted_one_by_one(instance: Instance, starts: Ints) -> Ints:
    profile, predecessors = ResourceProfile(instance), instance.predecessors.as_lists()
    start: list[int] = starts.tolist()
    release: list[int] = instance.release.tolist()
    for activity in range(instance.size):
        profile.take(activity, start[activity])
    order = instance.order_by(start)
    moved = True
    while moved:
        moved = False
        for activity in order:
            earliest = max(
                [release[activity], *(start[before] + gap for before, gap in predecessors[activity])]
            )
            if earliest < start[activity]:
                profile.give_back(activity, start[activity])
                fit = profile.earliest_fit(activity, earliest)
                profile.take(activity, fit)
                moved |= fit < start[activity]
                start[activity] = fit
    return np.array(start, np.int64)
