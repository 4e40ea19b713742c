"""What CP-SAT does for a goal: it looks only at better plans, so finding none is the proof."""

from engine.solvers.clock import Clock
from engine.solvers.modes.best.model import ModeModel
from engine.solvers.modes.goal import Goal
from engine.solvers.proofs.cpsat import INFEASIBLE
from engine.timing.instance import NEVER, Ints

_GROWTH_OF_THE_HORIZON = 3


def prove(goal: Goal, clock: Clock, share: float, workers: int = 1) -> None:
    """It gives way when another thread finds a better plan."""
    if goal.valid and not goal.is_least_late:
        _prove_least_late(goal, clock, share / 2, workers)
        if not goal.is_least_late or goal.is_reached:
            return
        share /= 2
    modes, best = goal.problem.modal.modes, goal.valid
    known = goal.value(best) if best else NEVER
    horizon = min(modes.horizon, known - 1 if goal.finish_by is None else goal.finish_by)
    if not best and goal.finish_by is None and not modes.network.is_linear and goal.bound < modes.exact_until:
        # Calendars are spelled out up to the horizon, so it grows only as far as it must.
        horizon = min(horizon, _GROWTH_OF_THE_HORIZON * max(goal.bound, 1))
    plans, to_beat = ModeModel(goal.problem, horizon), known
    if modes.has_targets and goal.enough_tardiness < NEVER and (best or goal.finish_by is not None):
        plans.model.add(plans.tardiness() <= goal.enough_tardiness)
    value = plans.finish if goal.finish_by is None else plans.spent()
    plans.model.add_linear_constraint(value, goal.bound, known - 1)
    plans.model.minimize(value)
    is_exact = horizon <= modes.exact_until

    def raise_bound(bound: int) -> None:
        if goal.finish_by is None:
            goal.raise_bound(min(bound, horizon + 1, modes.exact_until + 1))
        elif is_exact:
            goal.raise_bound(min(bound, known))

    def keep(choice: Ints, starts: Ints) -> None:
        nonlocal to_beat
        to_beat = 0
        goal.offer(choice, starts)
        to_beat = goal.value(goal.valid) if goal.valid else NEVER

    def is_overtaken() -> bool:
        return goal.is_reached or (goal.valid is not None and goal.value(goal.valid) < to_beat)

    if plans.solve(clock.grant(share, workers, is_overtaken), keep, raise_bound) == INFEASIBLE:
        if best:
            raise_bound(known)
        elif goal.finish_by is None and horizon < min(modes.horizon, modes.exact_until):
            raise_bound(horizon + 1)
            prove(goal, clock, share / 2, workers)
        else:
            goal.is_impossible = is_exact and (goal.finish_by is not None or horizon == modes.horizon)


def _prove_least_late(goal: Goal, clock: Clock, share: float, workers: int) -> None:
    """Targets come before the finish, so the least tardiness is settled first."""
    modes, best = goal.problem.modal.modes, goal.valid
    assert best is not None
    plans = ModeModel(goal.problem, modes.horizon)
    tardiness = plans.tardiness()
    plans.model.add(tardiness < best.tardiness)
    plans.model.minimize(tardiness)

    def raise_bound(bound: int) -> None:
        if modes.horizon <= modes.exact_until:
            goal.enough_tardiness = max(goal.enough_tardiness, min(bound, best.tardiness))

    limits = clock.grant(share, workers, lambda: goal.is_least_late)
    if plans.solve(limits, goal.offer, raise_bound) == INFEASIBLE:
        raise_bound(best.tardiness)
