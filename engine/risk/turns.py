"""The order in which a plan's activities are played."""

from heapq import heapify, heappop, heappush

import numpy as np

from engine.risk.kernel.arrays import Site
from engine.timing.instance import Instance, Ints
from engine.timing.network import linked_order


def tie_ranks(instance: Instance) -> Ints:
    """Of activities that start together, that of least float goes first, but after its predecessors."""
    return _ranks(linked_order(instance.size, instance.network.arcs, instance.late_start.tolist()))


def order_of_play(site: Site, ties: Ints) -> Ints:
    """Running work first, and then in an order that keeps each resource's turns."""
    nodes, arcs = site.nodes, site.arcs
    by_start = np.lexsort((ties, nodes["plan_start"] * (1 - nodes["carries_on"]), -nodes["carries_on"]))
    rank = _ranks(by_start)
    if (rank[arcs["before"]] < rank[arcs["after"]]).all():
        return by_start
    links = list(zip(arcs["before"].tolist(), arcs["after"].tolist(), strict=True))
    return np.array(_keeping_turns(site, by_start.tolist(), links))


def _keeping_turns(site: Site, by_start: list[int], links: list[tuple[int, int]]) -> list[int]:
    """Predecessors go first wherever the turns allow, or else their successors may be played twice."""
    pairs, last, resources = list(links), dict[int, int](), site.uses["resource"].tolist()
    first_use, end_use = site.nodes["first_use"].tolist(), site.nodes["end_use"].tolist()
    for node in by_start:
        for resource in resources[first_use[node] : end_use[node]]:
            pairs += [(last[resource], node)] if resource in last else []
            last[resource] = node
    rank, waiting, following = _ranks(by_start).tolist(), [0] * len(by_start), [list[int]() for _ in by_start]
    for before, after in pairs:
        waiting[after] += 1
        following[before].append(after)
    ready, order, by_turn = [rank[n] for n in by_start if not waiting[n]], dict[int, None](), iter(by_start)
    heapify(ready)
    while len(order) < len(by_start):
        node = by_start[heappop(ready)] if ready else next(each for each in by_turn if each not in order)
        order[node] = None
        for after in following[node]:
            waiting[after] -= 1
            if not waiting[after] and after not in order:
                heappush(ready, rank[after])
    return list(order)


def _ranks(order: Ints | list[int]) -> Ints:
    return np.argsort(order)
