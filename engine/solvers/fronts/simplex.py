"""The linear programme that gives each front a length, solved in whole numbers and so without rounding.

Each member's fronts must add up to its length, and the front that holds only the last stage, the idle time
at the end, is made as long as possible. Fronts are not listed beforehand: each step of the revised simplex
method searches for the one that helps most (column generation). The inverse of the basis is kept
multiplied by its determinant (Edmonds, 1967), and ties leave in lexicographic order, which rules out cycling.
"""

from typing import NamedTuple

import numpy as np

from engine.compiling.decorators import inner, kernel
from engine.solvers.fronts.network import Flags
from engine.timing.instance import Ints

SOLVED, UNFINISHED, STUCK, TOO_LARGE = range(4)

_LARGEST = 2.0**61
_STEPS_TO_BETTER_A_FRONT = 3000


class Basis(NamedTuple):
    fronts: Flags
    """Front by member."""
    table: Ints
    """For each front its length and then its row of the inverse, all times `scale`."""
    scale: Ints
    """One entry."""
    cost: Ints
    """The penalty for a front that is not allowed, -1 for the idle time at the end, and otherwise 0."""


def first_basis(length: Ints) -> Basis:
    """Every member alone. A front without a stage is not allowed, so the penalty drives it out."""
    size = len(length)
    table = np.column_stack((length, np.eye(size, dtype=np.int64)))
    return Basis(np.eye(size, dtype=bool), table, np.ones(1, np.int64), np.zeros(size, np.int64))


@kernel
def improve(
    basis: Basis, before: Flags, demand: Ints, level: Ints, penalty: int, most_steps: int
) -> tuple[int, int]:
    """Pivots for about `most_steps`, and returns a status and the steps taken. Any basis may be passed in."""
    size = len(before)
    apart = before | before.T
    for row in range(size):
        basis.cost[row] = _cost(basis.fronts[row], apart, size - len(level), penalty)
    worth, front = np.zeros(size, np.int64), np.zeros(size, np.bool_)
    steps = 0
    while steps < most_steps:
        largest = 0
        worth[:] = 0
        for row in range(size):
            for member in range(size):
                largest = max(largest, abs(basis.table[row, member + 1]))
            if basis.cost[row]:
                for member in range(size):
                    worth[member] += basis.cost[row] * basis.table[row, member + 1]
        if float(largest) * penalty * size * size > _LARGEST:
            return TOO_LARGE, steps
        front[:] = False
        cost = 0
        if worth[-1] > -basis.scale[0]:
            front[-1], cost = True, -1
        else:
            gain, taken = _best_front(
                front, worth, apart, demand, level, min(_STEPS_TO_BETTER_A_FRONT, most_steps), most_steps
            )
            steps += taken
            if not gain:
                return SOLVED if taken < most_steps else STUCK, steps
        if not _pivot(basis, front, cost, largest, worth):
            return TOO_LARGE, steps
        steps += size * size // 8 + 1
    return UNFINISHED, steps


def greatest_worth(worth: Ints, before: Flags, demand: Ints, level: Ints, most_steps: int) -> int:
    """No front's members are worth more together."""
    front = np.zeros(len(worth), bool)
    best, steps = _best_front(front, worth, before | before.T, demand, level, most_steps, most_steps)
    return best if steps < most_steps else int(worth.sum())


@inner
def _cost(front: Flags, apart: Flags, first_stage: int, penalty: int) -> int:
    count = stages = 0
    for one in range(len(front)):
        if front[one]:
            count, stages = count + 1, stages + (one >= first_stage)
            for other in range(one):
                if front[other] and apart[one, other]:
                    return penalty
    if not stages:
        return penalty
    return -1 if count == 1 and front[-1] else 0


@kernel
def _best_front(
    front: Flags, worth: Ints, apart: Flags, demand: Ints, level: Ints, enough_steps: int, most_steps: int
) -> tuple[int, int]:
    """Marks the front of greatest worth, if that is above 0. Returns the worth and the steps taken.

    It is a depth-first search in which row `depth` of `open_` lists who may still join.
    """
    size, resources = demand.shape
    first_stage = size - len(level)
    open_ = np.empty((first_stage + 2, first_stage + 1), np.int64)
    free = np.empty((first_stage + 2, resources), np.int64)
    count, tried = np.zeros(first_stage + 2, np.int64), np.zeros(first_stage + 2, np.int64)
    held, hope = np.zeros(first_stage + 2, np.int64), np.zeros(first_stage + 2, np.int64)
    ranked = 0
    for member in range(first_stage):
        if worth[member] > 0:
            slot = ranked = ranked + 1
            while slot > 1 and worth[open_[0, slot - 1]] < worth[member]:
                open_[0, slot] = open_[0, slot - 1]
                slot -= 1
            open_[0, slot] = member
    best = steps = 0
    for stage in range(first_stage, size):
        open_[0, 0], count[0], tried[0], depth = stage, ranked + 1, 0, 0
        for resource in range(resources):
            free[0, resource] = level[stage - first_stage, resource]
        while True:
            member = open_[depth, tried[depth]]
            tried[depth] += 1
            hope[depth] -= worth[member]
            below = depth + 1
            held[below], hope[below], count[below], tried[below] = held[depth] + worth[member], 0, 0, 0
            for resource in range(resources):
                free[below, resource] = free[depth, resource] - demand[member, resource]
            for slot in range(tried[depth], count[depth]):
                other = open_[depth, slot]
                fits = not apart[member, other]
                for resource in range(resources):
                    fits &= demand[other, resource] <= free[below, resource]
                open_[below, count[below]] = other
                count[below] += fits
                hope[below] += fits * worth[other]
            steps += 1 + count[depth] - tried[depth]
            if held[below] > best and not count[below]:
                best = held[below]
                front[:] = False
                for above in range(below):
                    front[open_[above, tried[above] - 1]] = True
            if steps >= most_steps or (best and steps > enough_steps):
                return best, steps
            depth = below
            while depth and (tried[depth] == count[depth] or held[depth] + hope[depth] <= best):
                depth -= 1
            if not depth:
                break
    return best, steps


@inner
def _pivot(basis: Basis, front: Flags, cost: int, largest: int, column: Ints) -> bool:
    """False, with nothing changed, if the numbers might outgrow 64 bits. `column` is scratch."""
    table, size = basis.table, len(front)
    column[:] = 0
    for member in range(size):
        if front[member]:
            for row in range(size):
                column[row] += table[row, member + 1]
    steepest = 0
    for row in range(size):
        steepest, largest = max(steepest, abs(column[row])), max(largest, table[row, 0])
    if float(steepest) * largest > _LARGEST:
        return False
    leaving = -1
    for row in range(size):
        if column[row] > 0:
            entry = 0
            while leaving >= 0 and table[row, entry] * column[leaving] == table[leaving, entry] * column[row]:
                entry += 1
            if leaving < 0 or table[row, entry] * column[leaving] < table[leaving, entry] * column[row]:
                leaving = row
    pivot, scale = column[leaving], basis.scale[0]
    for row in range(size):
        if row != leaving and (column[row] or pivot != scale):
            for entry in range(size + 1):
                product = pivot * table[row, entry] - column[row] * table[leaving, entry]
                table[row, entry] = product // scale if product else 0
    basis.scale[0], basis.cost[leaving] = pivot, cost
    for member in range(size):
        basis.fronts[leaving, member] = front[member]
    return True
