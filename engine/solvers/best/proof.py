"""What CP-SAT does for `best` on the whole project: prove the plan shortest, or prove that none exists."""

import math

from engine.solvers.clock import Limits
from engine.solvers.priority.schemes import shifted_left
from engine.solvers.proofs.cpsat import INFEASIBLE, OPTIMAL, PlanModel
from engine.solvers.run import Run
from engine.timing.instance import Ints


def prove(run: Run, share: float, workers: int = 1) -> None:
    """Looks only at plans shorter than the best so far, so finding none is the proof.

    It gives way when another thread finds a shorter plan.
    """
    instance, duration = run.instance, run.duration
    horizon = instance.horizon if duration is None else int(duration) - 1
    plans = PlanModel(instance, horizon)
    plans.model.add(plans.finish >= math.ceil(run.bound))
    plans.model.minimize(plans.finish)
    known = horizon + 1

    def raise_bound(bound: int) -> None:
        # CP-SAT's bound speaks only of the plans within the horizon.
        run.raise_bound(min(bound, horizon + 1))

    def keep(starts: Ints) -> None:
        nonlocal known
        known = instance.finish(starts)
        run.offer(shifted_left(instance, starts))

    def is_overtaken() -> bool:
        return run.is_proven or (run.duration is not None and run.duration < known)

    status = plans.solve(run.grant(share, workers, is_overtaken), keep, raise_bound)
    if status == INFEASIBLE and duration is None:
        run.infeasible = True
    elif status == INFEASIBLE:
        raise_bound(horizon + 1)


def miss_by_least(run: Run, limits: Limits) -> bool:
    """For an infeasible project: the least total lateness, and then the earliest finish. True when proven."""
    instance = run.instance
    plans = PlanModel(instance, instance.horizon, may_be_late=True)
    proven = True
    for objective in (plans.lateness, plans.finish):
        if run.found and run.found.starts is not None:
            plans.hint(run.found.starts)
            plans.model.add(plans.lateness <= run.found.lateness)
        plans.model.minimize(objective)
        status = plans.solve(limits, lambda starts: run.offer(shifted_left(instance, starts)))
        if objective is plans.lateness:
            proven = status in (OPTIMAL, INFEASIBLE)
        if status != OPTIMAL:
            break
    return proven
