"""Gives back float that a drop in a level cut, where later links have made the cut needless.

With several calendars, the end of a day off counts as such a drop.
"""

from bisect import bisect_right
from heapq import heapify, heappop, heappush

import numpy as np

from engine.floats.safe.chains import Chains
from engine.floats.safe.network import FloatNetwork


def extend_floats(network: FloatNetwork) -> dict[int, int]:
    """Returns, for each activity whose float a level ends, that resource."""
    extension, stopped_by = _Extension(network), {}
    queue = [(-network.late_finish(activity), activity) for activity in range(network.instance.size)]
    heapify(queue)
    while queue:
        _, activity = heappop(queue)
        had = network.late_finish(activity)
        end = network.instance.network.finish(
            activity, network.start[activity] + network.float_by_links(activity)
        )
        if activity in stopped_by or end == had:
            continue
        for resource in network.needs[activity]:
            if end > had and (overload := extension.first_overload(activity, resource, end)) < end:
                end, stopped_by[activity] = overload, resource
        if end > had:
            network.total_float[activity] = network.float_until(activity, end)
            extension.late_finish[activity] = network.late_finish(activity)
            for before in network.slack_from[activity]:
                heappush(queue, (-network.late_finish(before), before))
    return stopped_by


class _Extension:
    def __init__(self, network: FloatNetwork) -> None:
        self.network = network
        self.late_finish = np.array(list(map(network.late_finish, range(network.instance.size))))
        self._start = np.array(network.start)
        by_start = np.array(network.by_start)
        self._users = [by_start[demand[by_start] > 0] for demand in network.instance.demand.T]
        self._level_time: list[int] = network.instance.level_time.tolist()

    def first_overload(self, activity: int, resource: int, end: int) -> int:
        """The first time before `end` at which a longer window for `activity` is unsafe, or else `end`."""
        network, begin, users = self.network, self.network.late_finish(activity), self._users[resource]
        levels = network.instance.level[:, resource]
        others = users[(self._start[users] < end) & (self.late_finish[users] > begin)]
        steps = range(bisect_right(self._level_time, begin) - 1, bisect_right(self._level_time, end - 1))
        need = network.needs[activity][resource]
        # What is ordered with the activity cannot run beside it, and the rest is safe without it.
        rivals = [
            other
            for other in others.tolist()
            if not (network.earlier[other] >> activity & 1 or network.earlier[activity] >> other & 1)
        ]
        if need + sum(network.needs[rival][resource] for rival in rivals) <= levels[steps].min():
            return end
        times = {
            begin,
            *(network.start[rival] for rival in rivals),
            *(self._level_time[step] for step in steps),
        }
        chains, waiting = Chains(network, resource), rivals[::-1]
        closing: list[tuple[int, int]] = []
        chains.add(activity)
        for time in sorted(time for time in times if time >= begin):
            while waiting and network.start[waiting[-1]] <= time:
                heappush(closing, (network.late_finish(waiting[-1]), waiting[-1]))
                chains.add(waiting.pop())
            while closing and closing[0][0] <= time:
                chains.remove(heappop(closing)[1])
            if chains.overload(int(levels[bisect_right(self._level_time, time) - 1])):
                return time
        return end
