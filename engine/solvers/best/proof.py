"""What CP-SAT does for `best` on the whole project: prove the plan shortest, or prove that none exists."""

import math
from collections.abc import Callable
from dataclasses import replace

from engine.solvers.clock import Limits
from engine.solvers.priority.schemes import shifted_left
from engine.solvers.proofs.cpsat import INFEASIBLE, OPTIMAL, PlanModel
from engine.solvers.run import Run
from engine.timing.instance import Ints


def prove(
    run: Run,
    share: float,
    workers: int = 1,
    gives_up: Callable[[], bool] = lambda: False,
    *,
    from_below: bool = False,
    finds_edges: bool = False,
) -> None:
    """Looks only at plans shorter than the best so far, so finding none is the proof.

    Unless it works `from_below`, it gives way when another thread finds a shorter plan.
    """
    if run.duration is not None and not run.is_least_late:
        _prove_least_late(run, share, workers, gives_up)
        return
    instance, duration = run.instance.rounded_down or run.instance, run.duration
    horizon = instance.horizon if duration is None else int(duration) - 1
    plans = PlanModel(instance, horizon)
    if duration is not None and instance.has_targets:
        plans.model.add(plans.tardiness() <= run.least_tardiness)
    plans.model.add(plans.finish >= math.ceil(run.bound))
    plans.model.minimize(plans.finish)
    known, from_below = horizon + 1, from_below and duration is not None

    def raise_bound(bound: int) -> None:
        # CP-SAT's bound speaks only of the plans within the horizon.
        run.raise_bound(min(bound, horizon + 1))

    def keep(starts: Ints) -> None:
        nonlocal known
        known = instance.finish(starts)
        run.offer_if_it_fits(starts, is_checked=True)

    def is_overtaken() -> bool:
        is_stale = not from_below and run.duration is not None and run.duration < known
        return run.is_proven or is_stale or gives_up()

    limits = replace(run.grant(share, workers, is_overtaken), from_below=from_below, finds_edges=finds_edges)
    status = plans.solve(limits, keep, raise_bound)
    if status == INFEASIBLE and duration is None:
        run.infeasible = horizon <= instance.exact_until
    elif status == INFEASIBLE:
        raise_bound(horizon + 1)


def _prove_least_late(run: Run, share: float, workers: int, gives_up: Callable[[], bool]) -> None:
    """Targets come before the finish, so the least tardiness is settled first."""
    instance, found = run.instance.rounded_down or run.instance, run.found
    assert found is not None
    plans = PlanModel(instance, instance.horizon)
    tardiness = plans.tardiness()
    plans.model.add(tardiness < found.tardiness)
    plans.model.minimize(tardiness)

    def raise_bound(bound: int) -> None:
        if instance.horizon <= instance.exact_until:
            run.least_tardiness = max(run.least_tardiness, min(bound, found.tardiness))

    limits = run.grant(share / 2, workers, lambda: run.is_least_late or gives_up())
    status = plans.solve(limits, lambda starts: run.offer_if_it_fits(starts, is_checked=True), raise_bound)
    if status == INFEASIBLE:
        raise_bound(found.tardiness)
    if run.is_least_late:
        prove(run, share / 2, workers, gives_up)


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
