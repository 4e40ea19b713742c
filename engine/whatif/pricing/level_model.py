"""The choice of levels as a CP-SAT model, and the least levels that need no search."""

import math
import threading
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from heapq import heappop, heappush
from operator import le, mul

import numpy as np

from engine.exact import Number, ratio
from engine.solvers.clock import Clock
from engine.solvers.options import Options
from engine.timing.instance import Instance, Ints
from engine.timing.modes import ModalInstance

_MOST_LEVELS_WEIGHED = 2000


@dataclass(frozen=True)
class LevelModel:
    instance: Instance
    """With ample levels for the resources to be chosen."""
    names: Sequence[str]
    weights: Sequence[int]
    """Prices, as whole numbers."""
    running: Sequence[Number]
    """The highest use by running work, which the levels must carry too."""
    _least: dict[int, tuple[int, ...]] = field(default_factory=dict)
    modal: ModalInstance | None = None
    """Where there are modes. `instance` then holds them all."""

    @property
    def is_exact(self) -> bool:
        """Whether `solve` can be used: it takes one column for each resource, with its true demands."""
        project = self.instance.project
        return project.is_plain and not (self.instance.rounded_down or self.modal or project.is_overspent)

    @property
    def units(self) -> list[int]:
        """The least rise in each level that can matter."""
        unit = dict(zip(self.instance.resources, self.instance.unit, strict=True))
        return [math.ceil(unit.get(name, 1)) for name in self.names]

    def least_levels(self, horizon: int) -> tuple[int, ...]:
        """Any set of activities must be supplied between its earliest start and its latest finish."""
        if horizon not in self._least:
            instance = self.instance.supply or self.instance.rounded_down or self.instance
            if self.modal:
                least_level = partial(_least_in_any_mode, self.modal, instance, horizon)
            else:
                latest = instance.finishes(np.maximum(instance.latest_starts(horizon), instance.early_start))
                least_level = partial(_least_level, instance, latest)
            self._least[horizon] = tuple(
                math.ceil(max(running, least_level(name)))
                for name, running in zip(self.names, self.running, strict=True)
            )
        return self._least[horizon]

    def solve(
        self, horizon: int, weight_to_beat: int | None, options: Options, stop: threading.Event
    ) -> tuple[Ints | None, float]:
        """A cheaper plan that ends by `horizon`, if one is found, and a proven bound on the weight."""
        from engine.solvers.proofs.cpsat import INFEASIBLE, PlanModel

        instance, plans = self.instance, PlanModel(self.instance, horizon)
        levels = []
        for column, least in zip(
            map(instance.resources.index, self.names), self.least_levels(horizon), strict=True
        ):
            users, unit = instance.demand[:, column].nonzero()[0].tolist(), instance.unit[column]
            demands = [amount * unit.numerator for amount in instance.demand[users, column].tolist()]
            most = max(math.ceil(ratio(sum(demands), unit.denominator)), least)
            levels.append(plans.model.new_int_var(least, most, ""))
            intervals = [plans.intervals[user] for user in users]
            plans.model.add_cumulative(intervals, demands, levels[-1] * unit.denominator)
        weight = sum(level * price for level, price in zip(levels, self.weights, strict=True))
        ceiling = math.inf if weight_to_beat is None else weight_to_beat
        if weight_to_beat is not None:
            plans.model.add(weight < weight_to_beat)
        plans.model.minimize(weight)

        found: list[Ints] = []
        bounds = [0]
        status = plans.solve(Clock(options, stop).grant(1, options.cores), found.append, bounds.append)
        # CP-SAT's bound speaks only of the plans below the ceiling.
        return found[-1] if found else None, ceiling if status == INFEASIBLE else min(max(bounds), ceiling)


def _least_in_any_mode(modal: ModalInstance, modes: Instance, horizon: int, name: str) -> Number:
    if name not in modes.resources:
        return 0
    demand = modes.demand[:, column := modes.resources.index(name)]
    work = int(modal.least(demand * modes.duration).sum())
    return max(int(modal.least(demand).max()), -(-work // max(horizon, 1))) * modes.unit[column]


def _least_level(instance: Instance, latest: Ints, name: str) -> Number:
    if name not in instance.resources:
        return 0
    column = instance.resources.index(name)
    users = instance.demand[:, column].nonzero()[0]
    demand, begin, end = instance.demand[users, column], instance.early_start[users], latest[users]
    work, units = demand * instance.duration[users], int(demand.max(initial=0))
    for order in (np.argsort(-begin), np.argsort(end)):
        span = np.maximum.accumulate(end[order]) - np.minimum.accumulate(begin[order])
        units = int((-(-np.cumsum(work[order]) // np.maximum(span, 1))).max(initial=units))
    return units * instance.unit[column]


def cheapest_not_refuted(
    least: Sequence[int], ample: Sequence[int], weights: Sequence[int], refuted: Sequence[Sequence[int]]
) -> tuple[tuple[int, ...] | None, float]:
    """The cheapest levels that pass each of `refuted` in some resource, and a bound on their weight.

    The levels are None if there are none, or if the search for them is cut short.
    """
    first = tuple(low if weight else high for low, high, weight in zip(least, ample, weights, strict=True))
    waiting, seen = [(sum(map(mul, first, weights)), first)], {first}
    while waiting and len(seen) < _MOST_LEVELS_WEIGHED:
        weight, levels = heappop(waiting)
        failed = next((higher for higher in refuted if all(map(le, levels, higher))), None)
        if failed is None:
            return levels, weight
        for r, level in enumerate(failed):
            if level < ample[r] and (more := (*levels[:r], level + 1, *levels[r + 1 :])) not in seen:
                seen.add(more)
                heappush(waiting, (sum(map(mul, more, weights)), more))
    return None, waiting[0][0] if waiting else math.inf
