"""Shortens a plan by solving one window of it exactly.

With the work before the window packed left and the work after it packed right and moved a tick earlier,
any way to fit the window's activities in between is a shorter plan.
"""

from dataclasses import replace

import numpy as np

from engine.solvers.kernels.passes import Side, mirror_time, schedule
from engine.solvers.priority.schemes import shifted_left
from engine.solvers.proofs.cpsat import INFEASIBLE, Limits, PlanModel
from engine.solvers.run import Run
from engine.timing.instance import NEVER, Arcs, Instance, Ints


class Windows:
    """Tries random windows of the best plan, of a size that CP-SAT can just settle in the time given."""

    def __init__(self, run: Run, backward: Side) -> None:
        self._run, self._backward = run, backward
        self._random = np.random.default_rng(run.options.seed % 2**64)
        self._size = 25.0

    def try_one(self, limits: Limits) -> Ints | None:
        """Offers a shorter plan to the run and returns it, if the window holds one."""
        instance, found = self._run.instance, self._run.found
        assert found is not None and found.starts is not None
        left, finish = found.starts, int(found.duration) - 1
        right = _packed_right(instance, self._backward, left, finish)
        count = min(round(self._size), instance.size)
        first = self._random.integers(instance.size - count + 1)
        order = np.argsort(left + right + instance.duration, kind="stable")
        fixed = right.copy()
        fixed[order[:first]] = left[order[:first]]
        starts, is_settled = _solve_window(
            instance, fixed, np.sort(order[first : first + count]), finish, limits
        )
        self._size = min(self._size * 1.1, instance.size) if is_settled else max(self._size * 0.8, 2)
        if starts is not None:
            self._run.offer(shifted_left(instance, starts))
        return starts


def _packed_right(instance: Instance, backward: Side, starts: Ints, finish: int) -> Ints:
    """The plan's order of work, as late as possible for `finish`. Starts may come out below 0."""
    turn = (-starts - instance.duration).tolist()
    for activity, arcs in reversed(list(enumerate(instance.successors.as_lists()))):
        turn[activity] = max([turn[activity], *(turn[after] for after, _ in arcs)])
    order = np.lexsort((-np.arange(instance.size), turn)).astype(np.uint16)
    mirror = mirror_time(instance)
    schedule(backward, order, mirror - finish)
    return mirror - backward.starts[:-1] - instance.duration


def _solve_window(
    instance: Instance, fixed: Ints, free: Ints, finish: int, limits: Limits
) -> tuple[Ints | None, bool]:
    """Starts that end by `finish` and differ from `fixed` only in `free`, and whether that is settled."""
    window = _window(instance, fixed, free)
    if window is None:
        return None, True
    found: list[Ints] = []
    status = PlanModel(window, finish).solve(limits, found.append)
    if not found:
        return None, status == INFEASIBLE
    starts = fixed.copy()
    starts[free] = found[0]
    return starts, True


def _window(instance: Instance, fixed: Ints, free: Ints) -> Instance | None:
    """The project of the `free` activities, in ascending order; None if the others clash among themselves."""
    is_free = np.zeros(instance.size, bool)
    is_free[free] = True
    first, after, offset = instance.successors
    before = np.repeat(np.arange(instance.size), np.diff(first))
    finishes = fixed + instance.duration
    outside_dates = (fixed < instance.release) | (finishes > instance.deadline)
    broken = (fixed[after] < fixed[before] + offset) & ~is_free[before] & ~is_free[after]
    if broken.any() or (outside_dates & ~is_free).any():
        return None

    release, deadline = instance.release.copy(), instance.deadline.copy()
    pushing, holding = ~is_free[before] & is_free[after], is_free[before] & ~is_free[after]
    np.maximum.at(release, after[pushing], (fixed[before] + offset)[pushing])
    np.minimum.at(deadline, before[holding], (fixed[after] - offset + instance.duration[before])[holding])

    times = np.unique([*instance.level_time, *fixed[~is_free], *finishes[~is_free]])
    change = np.zeros((len(times), len(instance.resources)), np.int64)
    np.add.at(change, np.searchsorted(times, fixed[~is_free]), instance.demand[~is_free])
    np.subtract.at(change, np.searchsorted(times, finishes[~is_free]), instance.demand[~is_free])
    level = instance.level[np.searchsorted(instance.level_time, times, "right") - 1] - change.cumsum(axis=0)
    if (level < 0).any():
        return None

    inside = is_free[before] & is_free[after]
    number = np.cumsum(is_free) - 1
    before, after, offset = number[before[inside]], number[after[inside]], offset[inside]

    def arcs(rows: Ints, other: Ints) -> Arcs:
        order = np.argsort(rows, kind="stable")
        return Arcs(np.searchsorted(rows[order], np.arange(len(free) + 1)), other[order], offset[order])

    return replace(
        instance,
        ids=tuple(instance.ids[activity] for activity in free),
        duration=instance.duration[free],
        release=release[free],
        deadline=np.minimum(deadline[free], NEVER),
        predecessors=arcs(after, before),
        successors=arcs(before, after),
        early_start=instance.early_start[free],
        late_start=instance.late_start[free],
        demand=instance.demand[free],
        level_time=times,
        level=level,
    )
