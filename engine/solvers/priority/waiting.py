"""The activities that wait for resources in the parallel scheme.

Thousands may wait at once, so they are bits of one integer, and a few masks rule out all that do not fit.
"""

from bisect import bisect_right
from heapq import heappop, heappush

import numpy as np

from engine.timing.instance import NEVER, Instance, Ints

_MOST_MASKS_FOR_A_RESOURCE = 64


class WaitingLine:
    def __init__(self, instance: Instance, rank: Ints) -> None:
        self._by_rank: list[int] = np.argsort(rank, kind="stable").tolist()
        self._place: list[int] = np.argsort(self._by_rank).tolist()
        self._waiting = 0
        self._demand = instance.demand
        self._free = np.zeros(len(instance.resources), np.int64)
        self._changes: list[tuple[int, int]] = [
            (time, ~step) for step, time in enumerate(instance.level_time.tolist())
        ]
        """A heap of finishes, by activity, and of changes in the levels, by the complement of their step."""
        self._rises = np.diff(instance.level, axis=0, prepend=0)
        self._masks = [_masks(demand) for demand in instance.demand[self._by_rank].T]

    def __bool__(self) -> bool:
        return bool(self._waiting)

    @property
    def next_change(self) -> int:
        return self._changes[0][0] if self._changes else NEVER

    def add(self, activity: int) -> None:
        self._waiting |= 1 << self._place[activity]

    def move_to(self, time: int) -> None:
        while self.next_change <= time:
            _, which = heappop(self._changes)
            self._free += self._demand[which] if which >= 0 else self._rises[~which]

    def pop(self) -> int | None:
        """Takes out the best-ranked activity that is not ruled out by what is free at this moment."""
        fitting = self._waiting
        for (amounts, masks), free in zip(self._masks, self._free.tolist(), strict=True):
            if not fitting:
                break
            fitting &= masks[bisect_right(amounts, free)]
        if not fitting:
            return None
        first = fitting & -fitting
        self._waiting ^= first
        return self._by_rank[first.bit_length() - 1]

    def start(self, activity: int, finish: int) -> None:
        self._free -= self._demand[activity]
        heappush(self._changes, (finish, activity))


def _masks(demand: Ints) -> tuple[list[int], list[int]]:
    """Rising amounts; for each, the activities that need less; and last, all activities."""
    amounts = np.unique(demand[demand > 0])
    amounts = amounts[:: len(amounts) // _MOST_MASKS_FOR_A_RESOURCE + 1]
    rows = np.packbits(demand < amounts[:, None], axis=1, bitorder="little")
    return amounts.tolist(), [*(int.from_bytes(row.tobytes(), "little") for row in rows), -1]
