"""A lower bound from fronts (Mingozzi and others, 1998), with time windows (Brucker and Knust, 2000).

Give each activity a price for a tick of its work. In any tick, what runs is a front: activities that the
links and levels let run together. So the work's whole price is at most the sum, over the ticks, of the
dearest front's. That holds for any prices; the linear programme looks for those that prove most.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from engine.solvers.proofs.bounds import earliest_starts
from engine.solvers.proofs.fronts_simplex import Fronts, Simplex, best_front, improve
from engine.timing.instance import Instance

MOST_ACTIVITIES = 500
_STAGE_EDGES = np.array([0, 0.25, 0.5, 0.8, 1.2, 1.7, 2.3, 3, 4, 5.5, 7.5, 10])
"""In mean durations from either end of the plan, where few activities can run."""
_WORK_IN_A_BATCH = 2_000_000
_LEAST_GAINS = [0.2 * 0.5**step for step in range(9)]
_MOST_NODES = 2000
_NODES_TO_PROVE = 200_000


class FrontsBound:
    """For a project with one calendar. The stages at its ends must fit in `known`, a proven bound."""

    def __init__(self, instance: Instance, known: int) -> None:
        works = (instance.duration > 0) & instance.is_work
        self._duration, self._known = instance.duration[works], known
        heads, tails = earliest_starts(instance)[works], (instance.tail - instance.duration)[works]
        edges = np.unique(np.minimum(np.ceil(_STAGE_EDGES * self._duration.mean()), known // 2)).astype(
            np.int64
        )
        first, last = (edges[: np.searchsorted(edges, own.max()) + 1] for own in (heads, tails))
        self._lengths = np.concatenate([np.diff(first), np.diff(last)])
        highest, steps = instance.level.max(axis=0), np.searchsorted(instance.level_time, first[1:])
        level = np.array(
            [highest, *(instance.level[:step].max(axis=0) for step in steps), *[highest] * (len(last) - 1)]
        )
        present = np.vstack([heads >= 0, heads < first[1:, None], tails < last[1:, None]])
        demand, before = instance.demand[works], instance.finishes_before[np.ix_(works, works)]
        present &= (demand <= level[:, None]).all(axis=2)
        use = self._duration @ demand / np.maximum(highest, 1)
        share = (use / max(use.max(), 1)) ** 8 / np.maximum(level, 1)
        self._fronts = Fronts(
            np.ascontiguousarray(demand),
            before | before.T,
            level,
            present,
            share,
            np.tile(np.arange(len(demand)), (len(level), 1)),
        )
        size, rows = len(demand), len(demand) + len(self._lengths)
        # Uneven lengths keep the simplex from stalling on ties.
        values = np.append(self._duration, self._lengths) * (1 + 1e-4 * np.random.default_rng(0).random(rows))
        costs = (np.arange(rows) < size).astype(float)
        self._simplex = Simplex(np.eye(rows), values, costs, costs.copy())

    @property
    def hope(self) -> int:
        """No prices prove more."""
        return math.ceil(float(self._simplex.values @ self._simplex.costs + self._lengths.sum()) * (1 - 1e-4))

    def bounds(self, is_over: Callable[[int], bool]) -> Iterator[int]:
        """Ever better ones. `is_over` is told of the work done since it was last asked.

        Only fronts that gain much are taken at first, which saves most of the pivots.
        """
        for least_gain in _LEAST_GAINS:
            while improve(self._fronts, self._simplex, least_gain, _MOST_NODES, _WORK_IN_A_BATCH):
                if is_over(_WORK_IN_A_BATCH) or self.hope <= self._known:
                    return
            if self.hope <= self._known:
                return
            if self.hope / (1 + least_gain) > self._known:
                self._known = self.proven()
                yield self._known

    def proven(self, most_nodes: int = _NODES_TO_PROVE) -> int:
        size = len(self._duration)
        prices, front = np.maximum(self._simplex.prices[:size], 0), np.zeros(size, np.int64)
        prices[prices <= 1e-9] = 0
        floors = np.append(1, np.maximum(-self._simplex.prices[size:], 0)) * (1 + 1e-4)
        open_stage, *others = (
            best_front(self._fronts, stage, prices, floor, most_nodes // (1 if stage == 0 else 8), front)[1]
            for stage, floor in enumerate(floors)
        )
        # No stage's fronts are dearer than the open one's, which holds every activity at the highest levels.
        left = prices @ self._duration - np.minimum(others, open_stage) @ self._lengths
        return (
            max(math.ceil((left / open_stage + self._lengths.sum()) * (1 - 1e-9)), self._known)
            if left > 0
            else self._known
        )
