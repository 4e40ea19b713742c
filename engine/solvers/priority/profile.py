"""What is left of each resource over time, in plain Python: no compiling, so the answer is instant."""

from bisect import bisect_right

import numpy as np

from engine.timing.instance import NEVER, Instance

_LEAST_MEAN_NEEDS_TO_PACK = 5


class ResourceProfile:
    """Each resource has a track of steps, so an activity costs time only for the resources that it uses.

    Where activities need many resources, all share one track: each has a field of one long integer, with a
    spare top bit that a subtraction borrows exactly when that resource is short.
    """

    def __init__(self, instance: Instance) -> None:
        self._finish, self._first_start = instance.network.finish, instance.network.first_start
        self._is_linear = instance.network.is_linear
        demand, count = instance.demand, len(instance.resources)
        is_packed = np.count_nonzero(demand) >= _LEAST_MEAN_NEEDS_TO_PACK * instance.size
        tracks = [list(range(count))] if is_packed else [[resource] for resource in range(count)]
        self._width = (
            int(max(demand.sum(axis=0).max(initial=0), instance.level.max(initial=0))).bit_length() + 2
        )
        self._spare = self._packed([1 << self._width - 1] * (count if is_packed else 1))
        self._needs: list[list[tuple[int, int]]] = [[] for _ in instance.ids]
        self._times: list[list[int]] = []
        self._free: list[list[int]] = []
        for track, resources in enumerate(tracks):
            amounts, levels = demand[:, resources], instance.level[:, resources]
            users = np.flatnonzero(amounts.any(axis=1))
            for activity, row in zip(users.tolist(), amounts[users].tolist(), strict=True):
                self._needs[activity].append((track, self._packed(row)))
            changes = [0, *(1 + (levels[1:] != levels[:-1]).any(axis=1).nonzero()[0])]
            self._times.append([*instance.level_time[changes].tolist(), 2 * NEVER])
            self._free.append([self._packed(row) + self._spare for row in levels[changes].tolist()])

    def earliest_fit(self, activity: int, start: int) -> int:
        """The first time from `start` at which the activity fits; `NEVER` if there is none."""
        start = self._first_start(activity, start)
        needs, spare, finish = self._needs[activity], self._spare, self._finish(activity, start)
        # Calls would double the time of this loop, so on one calendar it adds for itself.
        duration, agreed, turn = finish - start if self._is_linear else None, 0, 0
        while agreed < len(needs) and start < NEVER:
            track, amount = needs[turn % len(needs)]
            times, free = self._times[track], self._free[track]
            agreed += 1
            turn += 1
            step = bisect_right(times, start) - 1
            while times[step] < finish and start < NEVER:
                if (free[step] - amount) & spare != spare:
                    start, agreed = times[step + 1], 1
                    if duration is not None:
                        finish = start + duration
                    else:
                        start = self._first_start(activity, start)
                        finish, step = (
                            self._finish(activity, start),
                            min(bisect_right(times, start), len(times) - 1) - 2,
                        )
                step += 1
        return min(start, NEVER)

    def take(self, activity: int, start: int) -> None:
        self._change(activity, start, -1)

    def give_back(self, activity: int, start: int) -> None:
        self._change(activity, start, +1)

    def _change(self, activity: int, start: int, sign: int) -> None:
        finish = self._finish(activity, start)
        for track, amount in self._needs[activity]:
            free = self._free[track]
            for step in range(self._split(track, start), self._split(track, finish)):
                free[step] += sign * amount

    def _split(self, track: int, time: int) -> int:
        times, free = self._times[track], self._free[track]
        step = bisect_right(times, time) - 1
        if times[step] == time:
            return step
        times.insert(step + 1, time)
        free.insert(step + 1, free[step])
        return step + 1

    def _packed(self, amounts: list[int]) -> int:
        packed = 0
        for amount in reversed(amounts):
            packed = packed << self._width | amount
        return packed
