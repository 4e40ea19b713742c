"""The choice of levels as a CP-SAT model, and the least levels that need no search."""

import math
import threading
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.exact import ratio
from engine.solvers.clock import Clock
from engine.solvers.options import Options
from engine.timing.instance import Instance, Ints


@dataclass(frozen=True)
class LevelModel:
    instance: Instance
    """With ample levels for the resources to be chosen."""
    columns: Sequence[int]
    weights: Sequence[int]
    """Prices, as whole numbers."""

    def least_levels(self, horizon: int) -> tuple[int, ...]:
        """Any set of activities must be supplied between its earliest start and its latest finish."""
        instance, levels = self.instance, []
        latest = np.minimum(instance.finishes(horizon - instance.tail), instance.deadline)
        for column in self.columns:
            users = instance.demand[:, column].nonzero()[0]
            demand, begin, end = instance.demand[users, column], instance.early_start[users], latest[users]
            work, units = demand * instance.duration[users], int(demand.max())
            for order in (np.argsort(-begin), np.argsort(end)):
                span = np.maximum.accumulate(end[order]) - np.minimum.accumulate(begin[order])
                units = max(units, int((-(-np.cumsum(work[order]) // np.maximum(span, 1))).max()))
            levels.append(math.ceil(units * instance.unit[column]))
        return tuple(levels)

    def solve(
        self, horizon: int, weight_to_beat: int | None, options: Options, stop: threading.Event
    ) -> tuple[Ints | None, float]:
        """A cheaper plan that ends by `horizon`, if one is found, and a proven bound on the weight."""
        from engine.solvers.proofs.cpsat import INFEASIBLE, PlanModel

        instance, plans = self.instance, PlanModel(self.instance, horizon)
        levels = []
        for column, least in zip(self.columns, self.least_levels(horizon), strict=True):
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
