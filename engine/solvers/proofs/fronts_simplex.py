"""The linear programme over fronts, by column generation, in kernels that leave the other threads free.

Its rows are the activities, which must be covered, and the stages of time, which have a length. A column is a
front in a stage. Stage 0 has no length of its own: its time is what the programme makes least.
The simplex steps are in floats and only choose prices. What is proven rests on `best_front` alone.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.compiling.decorators import kernel
from engine.timing.instance import Ints

Floats = NDArray[np.float64]
_FEWEST_NODES, _GROWTH = 12, 6


class Fronts(NamedTuple):
    demand: Ints
    apart: NDArray[np.bool_]
    """Pairs that can never run together."""
    level: Ints
    """Stage by resource."""
    present: NDArray[np.bool_]
    """Stage by activity."""
    share: Floats
    """Stage by resource: the weights that fold the levels into one, for pruning."""
    order: Ints
    """Stage by rank: the activities by falling price for their weight, as last sorted."""


class Simplex(NamedTuple):
    inverse: Floats
    """Of the basis, transposed."""
    values: Floats
    costs: Floats
    prices: Floats


@kernel
def best_front(
    fronts: Fronts, stage: int, prices: Floats, floor: float, most_nodes: int, front: Ints
) -> tuple[int, float, int]:
    """Looks for the dearest front above `floor`, by branch and bound.

    Returns how many members it has put in `front`, a price that no front passes, and the work done.
    """
    size, resources = fronts.demand.shape
    level, share = fronts.level[stage], fronts.share[stage]
    weight, rate = np.full(size, 1e-9), np.zeros(size)
    open_ = np.empty((size + 2, size), np.int32)
    order, count = fronts.order[stage], 0
    for rank in range(size):
        one, slot = order[rank], rank
        if fronts.present[stage, one] and prices[one] > 1e-9:
            for resource in range(resources):
                weight[one] += share[resource] * fronts.demand[one, resource]
            rate[one] = prices[one] / weight[one]
        while slot and rate[order[slot - 1]] < rate[one]:
            order[slot] = order[slot - 1]
            slot -= 1
        order[slot] = one
    while count < size and rate[order[count]]:
        open_[0, count] = order[count]
        count += 1
    counts, tried, path = (
        np.zeros(size + 2, np.int64),
        np.zeros(size + 2, np.int64),
        np.zeros(size + 2, np.int64),
    )
    held, room, free = np.zeros(size + 2), np.zeros(size + 2), np.empty((size + 2, resources), np.int64)
    counts[0], room[0] = count, 1e-9 * size
    for resource in range(resources):
        free[0, resource] = level[resource]
        room[0] += share[resource] * level[resource]
    best, ceiling, members, depth, nodes, work = floor, floor, 0, 0, 0, 20 * size
    while depth >= 0:
        hope, left = held[depth], room[depth]
        for slot in range(tried[depth], counts[depth]):
            one = open_[depth, slot]
            hope += min(prices[one], rate[one] * left)
            left -= weight[one]
            if left <= 0:
                break
        if hope <= best or tried[depth] == counts[depth] or nodes >= most_nodes:
            ceiling = max(ceiling, hope)
            depth -= 1
            continue
        path[depth] = member = open_[depth, tried[depth]]
        tried[depth] += 1
        below = depth + 1
        held[below], room[below], kept = held[depth] + prices[member], room[depth] - weight[member], 0
        for resource in range(resources):
            free[below, resource] = free[depth, resource] - fronts.demand[member, resource]
        for slot in range(tried[depth], counts[depth]):
            other = open_[depth, slot]
            fits = not fronts.apart[member, other]
            for resource in range(resources):
                fits &= fronts.demand[other, resource] <= free[below, resource]
            open_[below, kept] = other
            kept += fits
        work += 10 + counts[depth] - tried[depth]
        counts[below], tried[below], depth, nodes = kept, 0, below, nodes + 1
        if held[depth] > best:
            best, members = held[depth], depth
            for slot in range(depth):
                front[slot] = path[slot]
    if members:
        # Resources that the dearest front fills count for more next time.
        for resource in range(resources):
            used = 0
            for slot in range(members):
                used += fronts.demand[front[slot], resource]
            share[resource] *= 1 + 0.05 * (used / max(level[resource], 1) - 0.8)
        share /= max((share * level).sum(), 1e-12)
    return members, max(ceiling, best), work


@kernel
def improve(fronts: Fronts, simplex: Simplex, least_gain: float, most_nodes: int, most_work: int) -> bool:
    """Pivots for about `most_work`. False when searches of `most_nodes` find no front that gains enough."""
    size, stages = len(fronts.demand), len(fronts.level)
    inverse, values, costs, prices = simplex
    rows, front = len(values), np.zeros(size, np.int64)
    column, nodes, stage, fruitless = np.zeros(rows), _FEWEST_NODES, 0, 0
    turn = 0
    while most_work > 0:
        price = 1.0 if stage == 0 else -prices[size + stage - 1]
        members, _, work = best_front(fronts, stage, prices, max(price, 0) + least_gain, nodes, front)
        most_work -= work
        if not members and price > -1e-9:
            stage, fruitless = (stage + 1) % stages, fruitless + 1
            if fruitless == stages:
                if nodes >= most_nodes:
                    return False
                nodes, fruitless = nodes * _GROWTH, 0
            continue
        gain = -price
        for row in range(rows):
            column[row] = inverse[size + stage - 1, row] if stage else 0
        for slot in range(members):
            gain += prices[front[slot]]
            for row in range(rows):
                column[row] += inverse[front[slot], row]
        leaving, step = -1, np.inf
        for row in range(rows):
            if column[row] > 1e-7 and values[row] < step * column[row]:
                leaving, step = row, values[row] / column[row]
        if leaving < 0:
            return False
        for row in range(rows):
            values[row] = max(values[row] - step * column[row], 0)
            factor = inverse[row, leaving] / column[leaving]
            if factor:
                for other in range(rows):
                    inverse[row, other] -= factor * column[other]
                inverse[row, leaving] = factor
                prices[row] -= gain * factor
        values[leaving], costs[leaving] = step, stage == 0
        most_work -= rows * rows // 16
        # Most time lies in the open stage, so it gets most turns.
        nodes, fruitless, turn = max(nodes * 3 // 4, _FEWEST_NODES), 0, turn + 1
        stage = 0 if turn % 3 else (turn // 3 + most_work) % stages
    return True
