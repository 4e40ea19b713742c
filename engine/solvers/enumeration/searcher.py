"""One enumeration of one instance, run in short stretches so that it can be stopped."""

import time
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from engine.model import Activity, Project, Resource
from engine.solvers.enumeration.backtracking import DEPTH, NODES, TESTS, SearchState, advance
from engine.solvers.enumeration.dominance import new_cuts
from engine.solvers.enumeration.lookahead import narrow, new_windows
from engine.solvers.enumeration.network import activity_order, network_of, resource_order
from engine.solvers.enumeration.profile import new_profile
from engine.solvers.enumeration.record import Node, Outcome, Record
from engine.solvers.enumeration.surrogate import with_surrogate
from engine.solvers.options import Switches
from engine.timing.instance import Instance, Ints
from engine.timing.scaling import to_instance

RECORDED_NODES = 2000
MOST_ACTIVITIES_TO_PRUNE = 500
"""Extra pruning needs memory, and time at each node, that grow with the square of the size."""

_STRETCH_SECONDS = 0.02


@cache
def compile_kernels() -> None:
    searcher = Searcher(smallest_instance(), Switches())
    searcher.sharpen(0, lambda: False)
    list(searcher.plans(1, lambda: False))


def smallest_instance() -> Instance:
    return to_instance(Project([Activity("A", 1, {"Crew": 1})], resources=[Resource("Crew", 1)]))


class Searcher:
    def __init__(self, instance: Instance, switches: Switches) -> None:
        size = instance.size
        self.limit = instance.horizon
        """Only plans that end by this time are looked for. It may be lowered between calls of `plans`."""
        self._instance = instance
        self._pruning = switches.extra_pruning and size <= MOST_ACTIVITIES_TO_PRUNE
        self._order = activity_order(instance, by_late_start=switches.late_start_order)
        self._resources = resource_order(instance, scarcest_first=switches.scarcest_first)
        if self._pruning:
            instance = with_surrogate(instance)
        self._network = network_of(instance, self._order, self._resources, with_disjunctions=self._pruning)
        self._profile = new_profile(instance)
        self._windows = new_windows(instance, size if self._pruning else 1)
        self._cuts = new_cuts(size if self._pruning else 0)
        self._state = SearchState(
            *(np.zeros(shape, np.int64) for shape in (3, size, size, size, (RECORDED_NODES, 6)))
        )
        self._state.start[0] = self._state.earliest[0] = self._network.release[0]
        self._windows.early[0], self._windows.late[0] = self._network.release, self._network.latest

    @property
    def nodes(self) -> int:
        return int(self._state.counters[NODES])

    @property
    def exhausted(self) -> bool:
        """No plan ends by `limit`."""
        return bool(self._state.counters[DEPTH] < 0)

    def sharpen(self, bound: int, must_stop: Callable[[], bool]) -> int:
        """Raises a lower bound past the durations that looking ahead refutes. Call it before `plans`."""
        if self._pruning:
            open_from = self.limit + 1
            while bound < open_from and not must_stop():
                middle = (bound + open_from) // 2
                bound, open_from = (bound, middle) if self._could_end_by(middle) else (middle + 1, open_from)
            # This also leaves the windows in which the search begins.
            if not self._could_end_by(self.limit):
                return self.limit + 1
        return bound

    def plans(self, last_node: int, must_stop: Callable[[], bool]) -> Iterator[Ints]:
        """The starts of ever shorter plans. They do not depend on how the work falls into stretches."""
        stretch = 1
        while not self.exhausted and self.nodes < last_node and not must_stop():
            # Not the clock: waiting for other threads would shorten the stretches, and so add more waits.
            began = time.thread_time()
            if self._advance(min(self.nodes + stretch, last_node)):
                starts = self._state.start[np.argsort(self._order)]
                self.limit = self._instance.finish(starts) - 1
                yield starts
            elif time.thread_time() - began < _STRETCH_SECONDS:
                stretch *= 2
            else:
                stretch = max(stretch // 2, 1)

    def record(self, *, finished: bool) -> Record:
        instance = self._instance
        ids = tuple(instance.ids[activity] for activity in self._order)
        order, finish = self._order.tolist(), instance.network.finish
        tree = tuple(
            Node(
                parent=None if parent < 0 else parent,
                activity=ids[depth],
                start=instance.time(start),
                finish=instance.time(finish(order[depth], start)),
                upper_bound=instance.time(finish(order[depth], latest)),
                outcome=Outcome(outcome),
                resource=None if resource < 0 else instance.resources[resource],
            )
            for parent, depth, start, latest, outcome, resource in self._state.tree[: self.nodes].tolist()
        )
        resources = tuple(instance.resources[resource] for resource in self._resources)
        return Record(ids, resources, tree, int(self._state.counters[TESTS]), finished)

    def _advance(self, last_node: int) -> bool:
        return advance(
            self._state, self._network, self._profile, self._windows, self._cuts, self.limit, last_node
        )

    def _could_end_by(self, limit: int) -> bool:
        self._windows.early[0], self._windows.late[0] = self._network.release, self._network.latest
        return narrow(self._windows, self._network, self._profile, 0, limit)
