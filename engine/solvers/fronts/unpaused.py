"""The plan without pauses that the method starts from, which also measures what pausing gains."""

import math
from collections.abc import Callable
from itertools import product

import numpy as np

from engine.solvers.enumeration.searcher import MOST_ACTIVITIES_TO_PRUNE, Searcher
from engine.solvers.options import Rule, Scheme, Switches
from engine.solvers.priority import priority_starts
from engine.solvers.priority.schemes import serial
from engine.solvers.proofs.bounds import lower_bound
from engine.solvers.run import Run
from engine.timing.instance import NEVER

_SHARE_OF_BUDGET = 0.25
_FIRST_NODES = 5000
_MOST_NODES = 100_000
_PLACEMENTS_TO_SHAKE = 16_000


def plan_without_pauses(run: Run) -> bool:
    """Offers the priority rules' plans and what enumeration makes of them. True if that is proven best."""
    instance, options = run.instance, run.options
    most_nodes = min(math.ceil(options.effort * _SHARE_OF_BUDGET) if options.effort else NEVER, _MOST_NODES)

    def must_stop() -> bool:
        return run.is_over(_SHARE_OF_BUDGET)

    is_small = instance.size <= MOST_ACTIVITIES_TO_PRUNE
    for rule, scheme in [(options.rule, options.scheme), *(product(Rule, Scheme) if is_small else ())]:
        if (starts := priority_starts(instance, rule, scheme)) is not None:
            run.offer(starts)
        if must_stop():
            break
    bound = lower_bound(instance)
    if bound in (NEVER, run.duration):
        return True
    if not is_small or must_stop():
        return False
    searcher = Searcher(instance, Switches())
    bound = searcher.sharpen(bound, must_stop)

    def enumerate_to(last_node: int) -> bool:
        if run.duration is not None:
            searcher.limit = int(run.duration) - 1
        for starts in searcher.plans(last_node, lambda: searcher.limit < bound or must_stop()):
            run.offer(starts)
        return searcher.exhausted or searcher.limit < bound

    if enumerate_to(min(most_nodes, _FIRST_NODES)):
        return True
    _shake(run, min(most_nodes, _PLACEMENTS_TO_SHAKE // instance.size), must_stop)
    return enumerate_to(most_nodes)


def _shake(run: Run, tries: int, must_stop: Callable[[], bool]) -> None:
    """Enumeration is slow to revisit its first choices, so try orders near that of the best plan."""
    instance, chance = run.instance, np.random.default_rng(run.options.seed % 2**64)
    if not run.found or (current := run.found.starts) is None:
        return
    cost = instance.lateness(current), instance.finish(current)
    for _ in range(tries):
        if must_stop():
            return
        moved = chance.random(instance.size) < 3 / instance.size
        keys = current + moved * chance.normal(0, cost[1] / 3, instance.size)
        starts = serial(instance, np.argsort(np.argsort(keys)))
        if starts is not None and (its_cost := (instance.lateness(starts), instance.finish(starts))) <= cost:
            current, cost = starts, its_cost
            run.offer(starts)
