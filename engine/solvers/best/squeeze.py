"""Shortens a large plan by packing it right and left again and again, which can never make it longer.

The search's passes take an activity only after its predecessors, so where links let activities overlap they
reorder the plan a little. Over thousands of activities that costs more than packing gains.
"""

import numpy as np

from engine.solvers.kernels.passes import packed
from engine.solvers.kernels.sides import Side, mirror_time
from engine.solvers.run import Run
from engine.timing.instance import Ints


class Squeezer:
    """Ties fall at random, so the plan keeps changing while its finish stands still."""

    def __init__(self, run: Run, forward: Side, backward: Side) -> None:
        self._run, self._forward, self._backward = run, forward, backward
        self._random = np.random.default_rng(run.options.seed % 2**64)
        self.starts: Ints | None = None

    def squeeze(self) -> bool:
        """One round on the run's plan, which must be valid. True when it gave the run a shorter one."""
        instance, found = self._run.instance, self._run.found
        assert found is not None and found.starts is not None and not found.lateness
        if self.starts is None or found.duration < instance.finish(self.starts):
            self.starts = found.starts
        mirror, finish = mirror_time(instance), instance.finish(self.starts)
        turned = self._packed(self._backward, instance.turned(self.starts, mirror), mirror - finish)
        self.starts = self._packed(self._forward, instance.turned(turned, mirror), 0)
        if instance.finish(self.starts) == finish:
            return False
        while ((earlier := self._packed(self._forward, self.starts, 0)) < self.starts).any():
            self.starts = earlier
        return self._run.offer(self.starts)

    def _packed(self, side: Side, starts: Ints, origin: int) -> Ints:
        return packed(side, starts, origin, self._random.random(len(starts)) / 2)
