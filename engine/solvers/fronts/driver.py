"""First a good plan without pauses, then the search over orders of events."""

from functools import cache

from engine.solvers.clock import Clock
from engine.solvers.enumeration import searcher
from engine.solvers.fronts.bound import simple_bound
from engine.solvers.fronts.branching import Branching
from engine.solvers.fronts.layout import Layout, with_fewer_pauses
from engine.solvers.fronts.network import MOST_MEMBERS, network_of
from engine.solvers.fronts.orders import Order
from engine.solvers.fronts.programme import solve_programme
from engine.solvers.fronts.record import Record
from engine.solvers.fronts.simplex import first_basis
from engine.solvers.fronts.unpaused import plan_without_pauses
from engine.solvers.options import Options, Rule, Scheme
from engine.solvers.priority import priority_starts
from engine.solvers.proofs.conflict import explain
from engine.solvers.run import Run
from engine.timing.instance import NEVER, Instance

_LEAST_SECONDS_TO_EXPLAIN = 0.1
_ONE_TEST = Options(effort=50_000)


@cache
def compile_kernels() -> None:
    searcher.compile_kernels()
    if network := network_of(searcher.smallest_instance(), 2):
        Order(network.before).decided(network, (0, 1), True, 2)
        solve_programme(network, network.before, first_basis(network.length), 2, Clock(_ONE_TEST))


def work(run: Run) -> None:
    instance = run.instance
    run.nodes = 0
    bound = simple_bound(instance)
    if bound == NEVER:
        _give_up(run)
        return
    run.raise_bound(bound)
    is_proven = plan_without_pauses(run)
    best = None
    if run.found and run.found.starts is not None and run.duration is not None:
        finishes = instance.finishes(run.found.starts)
        best = Layout([[span] for span in zip(run.found.starts.tolist(), finishes.tolist(), strict=True)])
    run.details = Record(best.plan(instance) if best else None, is_proven)
    if run.stop.is_set():
        return

    def report(search: Branching) -> None:
        run.nodes = search.programmes
        if search.best and (run.duration is None or search.best.duration < run.duration):
            run.offer_plan(with_fewer_pauses(instance, search.best).plan(instance))
        if search.best or not search.is_complete:
            run.raise_bound(search.bound)

    search = Branching(instance, run, best, bound, report)
    search.run()
    run.nodes = search.programmes
    if search.is_complete and not search.best:
        _give_up(run)
    elif run.found and run.duration is not None and not (plan := run.found.plan()).has_pauses:
        run.details = Record(plan, is_proven or search.is_complete)
    if not search.is_complete and not run.is_over():
        reason = (
            "its linear programmes grew too hard to solve exactly"
            if search.programmes
            else f"it takes at most {MOST_MEMBERS} activities, lags, imposed dates and level changes together"
        )
        run.warnings.append(f"The method of fronts stopped early: {reason}. A shorter plan may exist.")


def _give_up(run: Run) -> None:
    """Declares the project infeasible, and names a conflict that pauses do not resolve."""
    run.infeasible = True
    seconds = max(run.seconds_left, _LEAST_SECONDS_TO_EXPLAIN)
    ends_at = run.seconds + seconds

    def is_infeasible(instance: Instance) -> bool | None:
        if (bound := simple_bound(instance)) == NEVER:
            return True
        starts = priority_starts(instance, Rule.LATE_FINISH, Scheme.SERIAL)
        if starts is not None and not instance.lateness(starts):
            return False
        clock = Clock(_ONE_TEST, run.stop, lambda: bool(search.best) or run.seconds > ends_at)
        search: Branching = Branching(instance, clock, None, bound)
        search.run()
        return False if search.best else search.is_complete or None

    run.conflict = explain(run, seconds, is_infeasible)
