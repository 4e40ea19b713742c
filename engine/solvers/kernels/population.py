"""The population search: plans are crossed, packed right and then left, and kept if good and different."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.compiling.decorators import inlined, lean
from engine.compiling.random import Rng, below, uniform
from engine.solvers.kernels.passes import finish_at, schedule, sort_by_keys, turn_round
from engine.solvers.kernels.sides import Order, Side
from engine.timing.instance import NEVER, Ints

_MOTHERS_SHARE_INSIDE, _MOTHERS_SHARE_OUTSIDE = 90, 1
"""Per cent of the activities, inside and outside the crossover's window of time."""
_MOST_SHIFTS = 2
_FARTHEST_SHIFT = 100
_INVALID = 2**58
_HOPE = 1.02
"""The forward pass is spared where the backward pass is longer than the worst plan by more than this."""


class Objective(NamedTuple):
    """What the search knows of the project besides its two sides."""

    deadline: Ints
    """Never past the horizon, so that a plan which overruns it counts as late."""
    target: Ints
    """Empty without any."""
    mirror: int
    late_start: Ints


class Plans(NamedTuple):
    """One row for each plan."""

    cost: Ints
    """Ranks plans by missed deadlines, then missed targets, then finish. `NEVER` for none."""
    starts: Ints
    is_new: NDArray[np.bool_]
    near: Ints
    """Scratch space."""


class Worker(NamedTuple):
    """What one thread works with."""

    forward: Side
    backward: Side
    order: Order
    turned: Order
    last_first: Order
    rng: Rng


def empty_plans(count: int, size: int) -> Plans:
    starts = np.zeros((count, size), np.int64)
    return Plans(np.full(count, NEVER), starts, np.zeros(count, np.bool_), np.zeros(count, np.int64))


def new_worker(sides: tuple[Side, Side], rng: Rng) -> Worker:
    last_first = np.arange(len(sides[0].duration), dtype=np.uint16)[::-1].copy()
    return Worker(*sides, last_first[::-1].copy(), last_first.copy(), last_first, rng)


@lean
def evolve(worker: Worker, objective: Objective, plans: Plans, children: int, spacing: int) -> None:
    """Breeds `children` and admits each. Empty rows are filled with fresh plans first."""
    for _ in range(children):
        worst = plans.cost[_worst(plans)]
        if worst == NEVER:
            _draw(worker, objective)
            cost = justify(worker, objective)
        else:
            finish = _cross(worker, plans)
            for _ in range(below(worker.rng, _MOST_SHIFTS + 1)):
                _shift(worker)
            cost = _pack_both_ways(worker, objective, finish, int(worst * _HOPE) + 1)
        admit(plans, worker.forward.starts, cost, spacing)


@lean
def justify(worker: Worker, objective: Objective) -> int:
    """Makes the plan of `worker.order` in `worker.forward.starts`, and returns its cost."""
    finish = schedule(worker.forward, worker.order, 0)
    turn_round(worker.forward, worker.backward, worker.order, finish, worker.turned)
    return _pack_both_ways(worker, objective, finish, NEVER)


@lean
def _pack_both_ways(worker: Worker, objective: Objective, finish: int, hopeless: int) -> int:
    """Packs `worker.turned` against `finish`, and the result against the start (Valls et al., 2005)."""
    forward, origin = worker.forward, objective.mirror - finish
    end = schedule(worker.backward, worker.turned, origin)
    if end - origin > hopeless:
        return NEVER
    turn_round(worker.backward, forward, worker.turned, end, worker.order)
    finish = schedule(forward, worker.order, 0)
    lateness = tardiness = 0
    for activity in range(len(worker.order)):
        lateness += max(
            finish_at(forward, activity, forward.starts[activity]) - objective.deadline[activity], 0
        )
    for activity in range(len(objective.target)):
        tardiness += max(
            finish_at(forward, activity, forward.starts[activity]) - objective.target[activity], 0
        )
    if lateness:
        return _INVALID + lateness
    return min(tardiness, _INVALID // objective.mirror - 1) * objective.mirror + finish


@inlined
def _draw(worker: Worker, objective: Objective) -> None:
    """An order by late start, blurred by a random amount."""
    latest = 1
    for start in objective.late_start:
        latest = max(latest, start)
    blur = latest * uniform(worker.rng)
    for activity in range(len(worker.order)):
        worker.forward.keys[activity] = objective.late_start[activity] + int(blur * uniform(worker.rng))
        worker.turned[activity] = activity
    sort_by_keys(worker.forward, worker.forward.keys, worker.turned, worker.order, True)


@inlined
def _cross(worker: Worker, plans: Plans) -> int:
    """Orders the backward pass by the father's finishes, and within a window mostly by the mother's.

    Returns the finish to aim for.
    """
    count, size = plans.starts.shape
    rng, forward, keys = worker.rng, worker.forward, worker.backward.keys
    father, rival, mother = below(rng, count), below(rng, count), below(rng, count - 1)
    father = rival if plans.cost[rival] < plans.cost[father] else father
    mother += mother >= father
    finish = 0
    for activity in range(size):
        finish = max(finish, finish_at(forward, activity, plans.starts[father, activity]))
    width = int(finish * (0.1 + 0.4 * uniform(rng)))
    opens = int((finish + width // 2) * uniform(rng)) - width // 2
    for activity in range(size):
        start, other = plans.starts[father, activity], plans.starts[mother, activity]
        is_inside = (opens <= start) & (start < opens + width)
        is_mothers = below(rng, 100) < (_MOTHERS_SHARE_INSIDE if is_inside else _MOTHERS_SHARE_OUTSIDE)
        keys[activity] = max(finish - finish_at(forward, activity, start + (other - start) * is_mothers), 0)
    sort_by_keys(worker.backward, keys, worker.last_first, worker.turned, True)
    return finish


@inlined
def _shift(worker: Worker) -> None:
    """Moves one activity in `worker.turned`, but not past one that it is linked to."""
    order, rng = worker.turned, worker.rng
    position = below(rng, len(order))
    activity = order[position]
    step = 1 - 2 * below(rng, 2)
    first_link = worker.forward.first_link if step > 0 else worker.backward.first_link
    link_from = worker.forward.link_from if step > 0 else worker.backward.link_from
    for _ in range(1 + below(rng, min(len(order) // 2 + 1, _FARTHEST_SHIFT))):
        if not 0 <= position + step < len(order):
            break
        neighbour, link = order[position + step], first_link[activity]
        while link < first_link[activity + 1] and link_from[link] != neighbour:
            link += np.uint32(1)
        if link < first_link[activity + 1]:
            break
        order[position] = neighbour
        position += step
    order[position] = activity


@inlined
def _worst(plans: Plans) -> int:
    worst = 0
    for member in range(len(plans.cost)):
        worst = member if plans.cost[member] > plans.cost[worst] else worst
    return worst


@lean
def admit(plans: Plans, starts: Ints, cost: int, spacing: int) -> None:
    """A better plan within `spacing` bars the new one. Otherwise it replaces one that near, or the worst.

    Further plans that near become the next to go. Distance is the sum of the differences in start.
    """
    count, size = plans.starts.shape
    target = _worst(plans)
    worst = plans.cost[target]
    if cost > worst or cost == NEVER:
        return
    near = 0
    for member in range(count if worst < NEVER else 0):
        distance = 0
        for activity in range(size):
            distance += abs(plans.starts[member, activity] - starts[activity])
        if distance <= spacing:
            if plans.cost[member] < cost:
                return
            plans.near[near] = target = member
            near += 1
    for index in range(near):
        plans.cost[plans.near[index]] = worst
    plans.cost[target], plans.is_new[target] = cost, True
    for activity in range(size):
        plans.starts[target, activity] = starts[activity]


@lean
def admit_new(plans: Plans, others: Plans, spacing: int) -> None:
    for other in range(len(others.cost)):
        if others.is_new[other]:
            admit(plans, others.starts[other], others.cost[other], spacing)
