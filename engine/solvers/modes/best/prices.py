"""What a unit of each budget, and each mode's work, is worth in ticks of the finish.

The worths are the dual values of the linear programme in which modes may be mixed and resources only have to
suffice on average. They steer the search, and nothing is proven from them.
"""

from typing import NamedTuple

import numpy as np
from ortools.linear_solver import pywraplp  # type: ignore[import-untyped]

from engine.solvers.modes.problem import Problem
from engine.solvers.modes.rule import Floats, work_shares
from engine.timing.instance import NEVER, Ints

_LEAST_FOR_A_BUDGET, _LEAST_FOR_WORK = 0.1, 0.15
"""Shares of the usual worth, since what is spare on average may still be short in a plan."""
_MOST_MODES_FOR_THE_PROGRAMME = 4000


class Prices(NamedTuple):
    of_unit: Floats
    """By account."""
    usual: Floats
    """By account: the worth of a unit if the whole range of spending were worth the whole finish."""
    of_mode: Floats
    """Its work and spending, above the least at its node."""
    regret: Floats
    """Likewise, with its duration counted too as far as it is critical."""


def prices_of(problem: Problem, allowance: Ints, finish: int) -> Prices:
    modal, shares, duration = problem.modal, work_shares(problem), problem.modal.modes.duration
    span = modal.most(problem.spend).sum(axis=0)
    usual = np.where(allowance < span, finish / np.maximum(span, 1), 0)
    load = np.minimum((modal.least(shares) + modal.most(shares)).sum(axis=0) / 2 / finish, 1) ** 2
    load /= max(load.sum(), 1)
    duals = _duals(problem, allowance, shares) if len(duration) <= _MOST_MODES_FOR_THE_PROGRAMME else None
    of_unit, of_work, criticality = duals or (usual / 2, load / 2, np.zeros(modal.size))
    of_unit = of_unit + _LEAST_FOR_A_BUDGET * usual
    of_mode = problem.spend @ of_unit + shares @ (of_work + _LEAST_FOR_WORK * load)
    spread = 0.2 * finish / max(float(modal.most(duration).sum()), finish)
    regret = of_mode + duration * (0.8 * criticality[modal.node] + spread)
    return Prices(of_unit, usual, *(each - modal.least(each)[modal.node] for each in (of_mode, regret)))


def _duals(problem: Problem, allowance: Ints, shares: Floats) -> tuple[Floats, Floats, Floats] | None:
    modal, solver = problem.modal, pywraplp.Solver.CreateSolver("GLOP")
    finish = solver.NumVar(0, solver.infinity(), "")
    mixed = [solver.NumVar(0, int(start < NEVER), "") for start in problem.earliest]
    release = modal.least(modal.modes.release).tolist()
    starts, ends = ([solver.NumVar(time, solver.infinity(), "") for time in release] for _ in range(2))

    def at_most(limit: float, *terms: tuple[object, float], is_equal: bool = False) -> pywraplp.Constraint:
        row = solver.Constraint(limit if is_equal else -solver.infinity(), limit)
        for variable, weight in terms:
            row.SetCoefficient(variable, weight)
        return row

    def of_modes(values: np.ndarray, modes: range = range(len(mixed))) -> list[tuple[object, float]]:
        return [(mixed[mode], float(values[mode])) for mode in modes if values[mode]]

    lengths = []
    for start, end, own in zip(starts, ends, modal.of_node, strict=True):
        at_most(1, *((mixed[mode], 1) for mode in own), is_equal=True)
        lengths.append(at_most(0, (start, 1), (end, -1), *of_modes(modal.modes.duration, own), is_equal=True))
        at_most(0, (end, 1), (finish, -1))
    for arc in modal.arcs:
        before, after = (starts, ends)[arc.from_finish][arc.before], (starts, ends)[arc.to_finish][arc.after]
        at_most(-arc.lag, (before, 1), (after, -1))
    work = [at_most(0, (finish, -1), *of_modes(column)) for column in shares.T]
    span = np.maximum(modal.most(problem.spend).sum(axis=0), 1)
    budgets = [
        at_most(float(min(most, size) / size), *of_modes(column / size))
        for column, most, size in zip(problem.spend.T, allowance, span, strict=True)
    ]
    solver.Minimize(finish)
    if solver.Solve() != solver.OPTIMAL:
        return None
    of_budgets, of_work, of_lengths = (
        np.maximum([-row.dual_value() for row in rows], 0.0) for rows in (budgets, work, lengths)
    )
    return of_budgets / span, of_work, of_lengths
