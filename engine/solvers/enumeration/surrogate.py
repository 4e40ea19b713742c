"""Extra pruning with an imaginary resource, which no valid plan overloads but which is scarcer than any.

Three activities that exclude each other on three different resources make no single resource look busy. The
dual prices of the linear programme over fronts (Mingozzi and others, 1998) do see it, so they serve as
demands. The level is the most that activities able to run together can ask, which is sound for any prices.
"""

from dataclasses import replace

import numpy as np

from engine.solvers.fronts.simplex import SOLVED, first_basis, greatest_worth, improve
from engine.timing.instance import Instance

_MOST_ACTIVITIES = 100
_MOST_LEVELS = 16
_MOST_STEPS = 2**22
_HIGHEST_PRICE = 2**16
_PENALTY = 2


def with_surrogate(instance: Instance) -> Instance:
    """Adds a column to `demand` and `level`, if the programme is quick to solve."""
    if instance.size > _MOST_ACTIVITIES or not instance.resources:
        return instance
    # The last member is one stage that is long enough for everything, at the highest levels.
    before = np.pad(instance.finishes_before, (0, 1))
    demand = np.pad(instance.demand, ((0, 1), (0, 0)))
    highest = instance.level.max(axis=0, keepdims=True)
    basis = first_basis(np.append(instance.duration, instance.duration.sum() + 1))
    status, _ = improve(basis, before, demand, highest, _PENALTY, _MOST_STEPS)
    prices = np.maximum(basis.cost @ basis.table[:, 1:], 0) * demand.any(axis=1)
    if status != SOLVED or prices.max() > _HIGHEST_PRICE:
        return instance
    rows, row_of_step = np.unique(instance.level, axis=0, return_inverse=True)
    if len(rows) > _MOST_LEVELS:
        rows, row_of_step = highest, np.zeros_like(row_of_step)
    levels = np.array([greatest_worth(prices, before, demand, row[None].copy(), _MOST_STEPS) for row in rows])
    return replace(
        instance,
        demand=np.column_stack((instance.demand, prices[:-1])),
        level=np.column_stack((instance.level, levels[row_of_step])),
    )
