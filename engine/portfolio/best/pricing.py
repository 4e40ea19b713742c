"""An upper bound on the profit, from prices on the resources over time.

A mode that finishes at some time has by then, and by every earlier time, done at least the work of its late
plan. Keeping that work within the supply is a linear programme in shares of (mode, finish), solved here by
column generation. Its duals are prices that fall with time. At any such prices, the value of the supply
plus each project's best profit net of its cost is a bound, so stopping early is safe.
"""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from ortools.linear_solver import pywraplp  # type: ignore[import-untyped]

from engine.compiling.decorators import lean
from engine.portfolio.scaled import PortfolioData, ScaledPortfolio, ScaledSelection
from engine.timing.instance import NEVER, Ints

Floats: TypeAlias = NDArray[np.float64]

_MOST_ROWS = 400
_MOST_SPANS = 100
_COSTS_IN_A_ROUND = 4_000_000
_MOST_ROUNDS = 200
_STEADINESS = 0.5
"""How far the prices tried stay with the best so far, which saves most rounds (Wentges, 1997)."""


def useful_finishes(scaled: ScaledPortfolio) -> Ints:
    """For each mode, a finish that some best selection does not pass; below 0 if it never pays."""
    data, instance = scaled.data, scaled.instance
    pays = (data.value > 0) | data.must[:, None]
    last = np.where(pays.any(axis=1), pays.shape[1] - 1 - pays[:, ::-1].argmax(axis=1), -1) * data.period
    if not data.rises.any():
        # Once nothing more is released and no level changes, idle time can be cut out at no loss.
        spans = np.maximum(data.duration, 0)
        np.maximum.at(spans, instance.predecessors.other, instance.predecessors.offset)
        of_modes = np.add.reduceat(spans, data.first_activity[:-1])
        in_a_row = np.maximum.reduceat(of_modes, data.first_mode[:-1]).sum()
        last = np.minimum(last, max(instance.release.max(), instance.level_time[-1]) + in_a_row)
    return np.where(data.soonest < NEVER, last[data.owner], -1)


class ResourcePricing:
    def __init__(self, scaled: ScaledPortfolio) -> None:
        self.scaled, self.data = scaled, scaled.data
        data, instance = scaled.data, scaled.instance
        self.latest = useful_finishes(scaled)
        last = max(int(self.latest.max()), 1)
        spans = max(min(_MOST_SPANS, _MOST_ROWS // max(len(instance.resources), 1)), 1)
        self.width = -(-last // spans)
        self.edges = np.arange(-(-last // self.width) + 1) * self.width

        # Amounts count as shares of the highest level, and profits of the largest, for a well-scaled LP.
        level = np.minimum(instance.level, instance.demand.sum(axis=0))
        highest = np.maximum(level.max(axis=0), 1) * float(self.width)
        self.demand = instance.demand / highest
        self.scale = float(max(np.abs(data.value).max(), 1))
        lengths = self._overlaps(instance.level_time, np.append(instance.level_time[1:], NEVER))
        self.supply = (level / highest).T @ lengths

        # Where there are many periods, a group of them counts with its last finish and its best profit.
        periods = scaled.period_of(last)
        most_finishes = max(min(_COSTS_IN_A_ROUND // max(instance.demand.size, 1), 1000), 100)
        firsts = np.arange(0, periods + 1, -(-periods // most_finishes))
        self.finishes = np.minimum((np.append(firsts[1:], periods + 1) - 1) * data.period, last)
        self.profits = np.maximum.reduceat(data.value[:, : periods + 1], firsts, axis=1) / self.scale
        self.gains = np.zeros((len(scaled.modes), len(firsts)))
        self.prices = np.zeros_like(self.supply)
        self.best = self._bound_at(self.prices)

    @property
    def bound(self) -> int:
        """In profit units, with a margin for rounding errors."""
        return (
            math.floor((self.best + 1e-9 * len(self.profits)) * self.scale) if self.best > -np.inf else -NEVER
        )

    def settle(self, is_over: Callable[[], bool]) -> None:
        if self.best == -np.inf or not self.supply.size:
            return
        master = _Master(self.supply, self.data.must)
        tried, duals = self.prices, self.prices
        for _ in range(_MOST_ROUNDS):
            added = [master.add(*column) for column in self._best_columns()]
            if is_over() or (tried is duals and not any(added)) or (solved := master.solve()) is None:
                break
            value, duals = solved
            tried = _STEADINESS * self.prices + (1 - _STEADINESS) * duals if any(added) else duals
            if (bound := self._bound_at(tried)) < self.best:
                self.best, self.prices = bound, tried
            if self.best - value < max(0.3 / self.scale, 2e-4 * abs(self.best)):
                break
        self._bound_at(self.prices)

    def latest_to_beat(self, value: int | None) -> Ints:
        """For each mode, the last finish at which it can be part of a selection worth more than `value`."""
        if value is None or self.best == -np.inf:
            return self.latest
        regret = self._surplus()[self.data.owner, None] - self.gains
        possible = (self.best - regret + 1e-9 * len(self.profits)) * self.scale >= value + 1
        latest: Ints = np.where(possible, self.finishes, -1).max(axis=1)
        return np.minimum(latest, self.latest)

    def suggestion(self) -> ScaledSelection:
        """Each project's late plan in its best mode at these prices. It ignores the levels."""
        selection = self.scaled.nothing_chosen()
        for project, (mode, finish) in self._favourites().items():
            own = self.scaled.activities(mode)
            selection.modes[project], selection.starts[own] = (
                mode,
                self.finishes[finish] - self.data.tail[own],
            )
        return selection

    def _overlaps(self, starts: Ints, ends: Ints) -> Ints:
        """Interval by span: the ticks that they share."""
        clipped: Ints = np.clip(self.edges, starts[:, None], ends[:, None])
        return np.diff(clipped)

    def _bound_at(self, prices: Floats) -> float:
        paid = np.cumsum(prices * self.width, axis=1) - prices * self.width
        _net_gains(self.data, self.demand, prices, paid, self.width, self.finishes, self.profits, self.gains)
        return float((prices * self.supply).sum() + self._surplus().sum())

    def _surplus(self) -> Floats:
        best = np.maximum.reduceat(self.gains.max(axis=1), self.data.first_mode[:-1])
        return np.where(self.data.must, best, np.maximum(best, 0))

    def _favourites(self) -> dict[int, tuple[int, int]]:
        favourites = {}
        for project, (first, end) in enumerate(pairwise(self.data.first_mode)):
            mode, finish = divmod(int(self.gains[first:end].argmax()), len(self.finishes))
            if self.gains[first + mode, finish] > (-np.inf if self.data.must[project] else 0):
                favourites[project] = int(first + mode), finish
        return favourites

    def _best_columns(self) -> list[tuple[int, tuple[int, int], float, Floats]]:
        data, columns = self.data, []
        for project, (mode, finish) in self._favourites().items():
            own = self.scaled.activities(mode)
            starts = np.minimum(
                self.finishes[finish] - data.tail[own], data.deadline[own] - data.duration[own]
            )
            use = self.demand[own].T @ self._overlaps(starts, starts + data.duration[own])
            columns.append((project, (mode, finish), float(self.profits[project, finish]), use))
        return columns


class _Master:
    """The linear programme over the columns found so far. Supply that is not used carries forward."""

    def __init__(self, supply: Floats, must: NDArray[np.bool_]) -> None:
        self.solver = solver = pywraplp.Solver.CreateSolver("GLOP")
        solver.SetSolverSpecificParametersAsString("use_preprocessing: false")
        self.objective = solver.Objective()
        self.objective.SetMaximization()
        self.rows = [[solver.Constraint(-math.inf, amount) for amount in row] for row in supply.tolist()]
        self.projects = [solver.Constraint(int(each), 1) for each in must]
        self.known: set[tuple[int, int]] = set()
        for rows in self.rows:
            for earlier, later in pairwise(rows):
                self._column(0, [(earlier, 1), (later, -1)])
        for project in must.nonzero()[0]:
            self._column(-10 * len(must), [(self.projects[project], 1)])

    def add(self, project: int, key: tuple[int, int], profit: float, use: Floats) -> bool:
        if key in self.known:
            return False
        self.known.add(key)
        entries = [(self.rows[row][span], use[row, span]) for row, span in np.argwhere(use).tolist()]
        self._column(profit, [(self.projects[project], 1), *entries])
        return True

    def solve(self) -> tuple[float, Floats] | None:
        if self.solver.Solve() != pywraplp.Solver.OPTIMAL:
            return None
        duals = np.array([[row.dual_value() for row in rows] for rows in self.rows]).clip(0)
        falling = np.maximum.accumulate(duals[:, ::-1], axis=1)[:, ::-1]
        return self.objective.Value(), np.ascontiguousarray(falling)

    def _column(self, profit: float, entries: list[tuple[pywraplp.Constraint, float]]) -> None:
        share = self.solver.NumVar(0, math.inf, "")
        self.objective.SetCoefficient(share, profit)
        for row, amount in entries:
            row.SetCoefficient(share, amount)


@lean
def _net_gains(
    data: PortfolioData,
    demand: Floats,
    prices: Floats,
    paid: Floats,
    width: int,
    finishes: Ints,
    profits: Floats,
    gains: Floats,
) -> None:
    """Mode by finish: the profit less the late plan's cost. `paid` sums the prices before each span."""
    for mode in range(len(gains)):
        for column, finish in enumerate(finishes):
            gains[mode, column] = -np.inf
            if finish < data.soonest[mode]:
                continue
            gain = profits[data.owner[mode], column]
            for activity in range(data.first_activity[mode], data.first_activity[mode + 1]):
                start = min(finish - data.tail[activity], data.deadline[activity] - data.duration[activity])
                for time, sign in ((start, 1.0), (start + data.duration[activity], -1.0)):
                    span = min(int(time / width), prices.shape[1] - 1)
                    for row in range(len(prices)):
                        gain += (
                            sign
                            * demand[activity, row]
                            * (paid[row, span] + prices[row, span] * (time - span * width))
                        )
            gains[mode, column] = gain
