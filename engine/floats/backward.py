"""The backward pass: the plan packed as late as its finish, the levels and the imposed dates allow."""

from dataclasses import replace

import numpy as np

from engine.solvers.priority.schemes import shifted_left
from engine.timing.instance import NEVER, Arcs, Instance, Ints


def backward_starts(instance: Instance, starts: Ints) -> Ints:
    """The last to finish moves first. Unlike the paper's order, that leaves every activity its old place."""
    finish = instance.finish(starts)
    reversed_starts = shifted_left(_reversed(instance, finish), (finish - starts - instance.duration)[::-1])
    return finish - reversed_starts[::-1] - instance.duration


def _reversed(instance: Instance, finish: int) -> Instance:
    """Time runs back from `finish`, and activities are numbered from the last."""
    duration, last = instance.duration, instance.size - 1

    def turned(arcs: Arcs, sign: int) -> Arcs:
        own = np.repeat(duration, np.diff(arcs.first))
        offset = arcs.offset + sign * (duration[arcs.other] - own)
        return Arcs(len(offset) - arcs.first[::-1], last - arcs.other[::-1], offset[::-1])

    steps = max(int(np.searchsorted(instance.level_time, finish)), 1)
    return replace(
        instance,
        ids=instance.ids[::-1],
        duration=duration[::-1],
        release=np.maximum(finish - instance.deadline, 0)[::-1],
        deadline=np.full(instance.size, NEVER),
        predecessors=turned(instance.successors, +1),
        successors=turned(instance.predecessors, -1),
        demand=instance.demand[::-1],
        level_time=np.append(0, finish - instance.level_time[1:steps][::-1]),
        level=instance.level[:steps][::-1],
    )
