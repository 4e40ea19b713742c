"""Branch and bound over consistent orders of events."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.exact import Number
from engine.solvers.clock import Clock
from engine.solvers.fronts.layout import Layout, lay_out
from engine.solvers.fronts.network import Flags, Network, network_of
from engine.solvers.fronts.orders import Order, crossings
from engine.solvers.fronts.programme import Solution, UnsolvedError, solve_programme
from engine.solvers.fronts.simplex import Basis, first_basis
from engine.timing.instance import Instance

_PAIRS_TRIED = 6


@dataclass(frozen=True)
class _Node:
    order: Order
    solution: Solution


class Branching:
    """After `run`, `best` is optimal if `is_complete`, and None then proves that there is no plan."""

    def __init__(
        self,
        instance: Instance,
        clock: Clock,
        best: Layout | None,
        bound: Number,
        on_change: Callable[["Branching"], None] = lambda _: None,
    ) -> None:
        self.best = best
        self.bound = bound
        self.programmes = 0
        self._instance, self._clock, self._on_change = instance, clock, on_change
        self._cutoff: Number = best.duration if best else instance.horizon + 1

    @property
    def is_complete(self) -> bool:
        return self.bound >= self._cutoff

    def run(self) -> None:
        """The programme shortens only the last stage, so a plan that empties it needs a new network."""
        try:
            while not self.is_complete and (network := network_of(self._instance, math.ceil(self._cutoff))):
                self._search(network)
        except UnsolvedError:
            pass

    def _search(self, network: Network) -> None:
        floor = network.stage_times[-2]
        basis = self._polish(network, first_basis(network.length))
        if self.is_complete or self._cutoff <= floor:
            return
        root = self._node(network, Order(network.before).closed(network, math.ceil(self._cutoff)), basis)
        stack = [root] if root else []
        while self._cutoff > floor:
            lowest = min([self._cutoff, *(node.solution.duration for node in stack)])
            if lowest > max(floor, self.bound):
                self.bound = lowest
                self._on_change(self)
            if self.is_complete:
                return
            node = stack.pop()
            if node.solution.duration >= self._cutoff:
                continue
            if pairs := crossings(node.order.before, *node.solution.fronts(), _PAIRS_TRIED):
                stack += self._children(network, node, pairs)
            else:
                self._keep(network, node.order.before, node.solution)
                self._polish(network, node.solution.basis)

    def _children(self, network: Network, node: _Node, pairs: list[tuple[int, int]]) -> list[_Node]:
        """Those of the pair that raises the bound most, the more hopeful last."""
        chosen: list[_Node] = []
        best_score, end = -1.0, math.ceil(self._cutoff)
        for pair in pairs:
            orders = [node.order.decided(network, pair, is_before, end) for is_before in (False, True)]
            children = [
                child for order in orders if (child := self._node(network, order, node.solution.basis))
            ]
            if len(children) < 2:
                return children
            gains = [float(child.solution.duration - node.solution.duration) for child in children]
            if (score := 5 * min(gains) + max(gains)) > best_score:
                chosen, best_score = children, score
        return sorted(chosen, key=lambda child: -child.solution.duration)

    def _node(self, network: Network, order: Order | None, basis: Basis) -> _Node | None:
        if order is None:
            return None
        self.programmes += 1
        solution = solve_programme(network, order.before, basis, self._cutoff, self._clock)
        return _Node(order, solution) if solution else None

    def _polish(self, network: Network, basis: Basis) -> Basis:
        """Keeps the best plan's order of finishes, or of starts, and lets the programme choose the rest."""
        failures, by_finish = 0, True
        while self.best and failures < 2 and self._cutoff > max(network.stage_times[-2], self.bound):
            before = _loosened(network, self.best, by_finish=by_finish)
            failures, by_finish = failures + 1, not by_finish
            if node := self._node(network, Order(before), basis):
                self._keep(network, before, node.solution)
                failures, basis = 0, node.solution.basis
        return basis

    def _keep(self, network: Network, before: Flags, solution: Solution) -> None:
        self.best = lay_out(self._instance, network, before, *solution.fronts(), solution.scale)
        self._cutoff = self.best.duration
        self._on_change(self)


def _loosened(network: Network, layout: Layout, *, by_finish: bool) -> Flags:
    """A full order of events that `layout` obeys, with the earliest starts or the latest finishes."""
    spans, scale, stages = layout.spans, layout.scale, network.stage_times
    times = [
        *((spans[activity][0][0], spans[activity][-1][1]) for activity in network.activities),
        *((spans[activity][-1][1], spans[activity][-1][1] + lag * scale) for activity, lag in network.lags),
        *((stages[stage] * scale, stages[stage + 1] * scale) for stage in range(len(stages) - 1)),
    ]
    rank = {time: number for number, time in enumerate(sorted({time for span in times for time in span}))}
    start, finish = np.array([(rank[begin], rank[end]) for begin, end in times]).T
    if by_finish:
        start = np.where(network.before, finish[:, None], 0).max(axis=0)
    else:
        finish = np.where(network.before, start, len(rank)).min(axis=1)
    before: Flags = finish[:, None] <= start
    return before
