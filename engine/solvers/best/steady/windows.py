"""The least churn by CP-SAT: window by window, in windows that grow until one holds the whole project."""

import numpy as np

from engine.solvers.best.steady.nearest import Nearest
from engine.solvers.clock import Limits
from engine.solvers.proofs.cpsat import OPTIMAL, PlanModel
from engine.solvers.run import Run
from engine.timing.instance import Ints

_FIRST_SIZE = 20
_MOST_TO_SOLVE_AT_ONCE = 35
_SECONDS_FOR_A_WINDOW = 0.1


def solve_windows(run: Run, nearest: Nearest, until: float) -> None:
    count = nearest.instance.size
    size = count if count <= _MOST_TO_SOLVE_AT_ONCE else _FIRST_SIZE
    while size < count:
        churn, are_settled = nearest.churn(nearest.starts), True
        order = np.argsort(nearest.starts + nearest.closest, kind="stable")
        for first in range(0, count - size // 2, size // 2):
            free = np.sort(order[first : first + size])
            if run.is_over(until) or nearest.is_least:
                return
            if ((nearest.starts != nearest.closest) & nearest.counts)[free].any():
                share = min(run.share_of(_SECONDS_FOR_A_WINDOW * size / _FIRST_SIZE), until - run.spent)
                are_settled &= _solve(nearest, free, run.grant(share))
        if nearest.churn(nearest.starts) == churn:
            if not are_settled:
                return
            size *= 2
    if not nearest.is_least:
        _solve(nearest, np.arange(count), run.grant(until - run.spent, run.cores))


def _solve(nearest: Nearest, free: Ints, limits: Limits) -> bool:
    """True when no other places for the `free` activities have less churn."""
    starts = nearest.starts.copy()
    window = nearest.instance.restricted(free, starts)
    if window is None:
        return False
    plans, found = PlanModel(window, nearest.finish), list[Ints]()
    if window.has_targets:
        elsewhere = nearest.instance.tardiness(starts) - window.tardiness(starts[free])
        plans.model.add(plans.tardiness() <= nearest.tardiness - elsewhere)
    plans.hint(starts[free])
    moves = []
    for start, node in zip(plans.starts, free.tolist(), strict=True):
        if nearest.counts[node]:
            # Beyond the plan's span, a former start only adds the same to every plan's churn.
            former = min(max(int(nearest.former[node]), 0), nearest.finish)
            moves.append(move := plans.model.new_int_var(0, nearest.finish, ""))
            plans.model.add(move >= start - former)
            plans.model.add(move >= former - start)
            plans.model.add_hint(move, abs(int(starts[node]) - former))
    plans.model.minimize(sum(moves))
    status = plans.solve(limits, found.append)
    if found:
        starts[free] = found[-1]
        nearest.offer(starts)
    return status == OPTIMAL
