"""Method `best` with modes: a compiled population search finds good plans, and CP-SAT proves them."""

from engine.solvers.clock import Clock, unless_stopped
from engine.solvers.modes.goal import Goal

_MOST_NODES_FOR_PROOF_FIRST = 25
_SECONDS_FOR_PROOF_FIRST = 0.3


def pursue(goal: Goal, clock: Clock, until: float = 1) -> None:
    """Works on the goal until it is reached, or that share of the clock's budget is spent."""
    if goal.is_reached or clock.stop.is_set():
        return
    with clock.preparing():
        from engine.solvers.modes.best.proof import prove
    if goal.problem.modal.size <= _MOST_NODES_FOR_PROOF_FIRST:
        # Most small projects end here, and so never wait for Numba.
        prove(goal, clock, min(clock.share_of(_SECONDS_FOR_PROOF_FIRST), (until - clock.spent) / 2))
    if goal.is_reached:
        return
    with clock.preparing():
        from engine.solvers.modes.best.evolution import compile_kernels, frame_for
        from engine.solvers.modes.best.parallel import ParallelSearch

        kind = frame_for(goal).is_on_grid, goal.problem.modal.modes.network.is_linear
        unless_stopped(lambda: compile_kernels(*kind), clock.stop)
    if not clock.is_over(until):
        ParallelSearch(goal, clock, until).work()
