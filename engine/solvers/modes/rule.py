"""The instant answer: a few sensible choices of modes, each planned by the priority rule."""

from collections.abc import Callable, Iterator, Mapping
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from engine.solvers.modes.goal import Goal, Solution
from engine.solvers.modes.problem import Problem
from engine.solvers.options import Options
from engine.solvers.priority import priority_starts
from engine.solvers.priority.profile import ResourceProfile
from engine.solvers.priority.schemes import shifted_right
from engine.timing.instance import NEVER, Ints

Floats: TypeAlias = NDArray[np.float64]

_ROUNDS = 10
_BALANCED_CHOICES = 3
_NEARNESS_POWER = 6
_PRICE_RISES, _PRICE_RISE = 90, 1.25


def apply_rule(goal: Goal, options: Options, is_over: Callable[[], bool] = lambda: False) -> None:
    tried: set[bytes] = set()
    for choice in _choices(goal.problem):
        if choice.tobytes() not in tried:
            tried.add(choice.tobytes())
            starts = priority_starts(goal.problem.modal.fixed(choice), options.rule, options.scheme)
            if starts is not None:
                goal.offer(choice, starts)
        if goal.is_reached or (goal.valid and is_over()):
            break


def save_in_float(goal: Goal) -> None:
    if (best := goal.valid) and best.spent:
        goal.offer(*with_cheaper_modes(goal.problem, best, goal.finish_by or best.finish))


def with_cheaper_modes(
    problem: Problem, best: Solution, finish: int, usual: Mapping[str, str] | None = None
) -> tuple[Ints, Ints]:
    """With all work as late as it can be, each activity in turn takes the cheapest mode that still fits.

    Of equally cheap modes it takes the `usual` one. Returns the choice and the starts.
    """
    modal, spend = problem.modal, problem.spend
    is_unusual = [usual is not None and usual.get(owner.id) != owner.mode for owner in modal.owners]
    rank = list(zip(spend[:, -1].tolist(), is_unusual, strict=True))
    modes, instance, profile = modal.modes, modal.fixed(best.choice), ResourceProfile(modal.modes)
    starts, choice = shifted_right(instance, best.starts, finish).tolist(), best.choice.tolist()
    late_by = np.maximum(instance.finishes(best.starts) - instance.target, 0)[modal.node]
    latest = modes.starts_by(np.minimum(np.minimum(modes.deadline, modes.target + late_by), finish))
    left = problem.allowance - spend[choice].sum(axis=0)
    for mode, start in zip(choice, starts, strict=True):
        profile.take(mode, start)
    for node in instance.order_by(starts):
        old = choice[node]
        profile.give_back(old, starts[node])
        cheaper = [mode for mode in modal.of_node[node] if rank[mode] < rank[old]]
        for mode in (*sorted(cheaper, key=rank.__getitem__), old):
            first, last = modal.window(node, mode, choice, starts)
            start = profile.earliest_fit(mode, first)
            if start <= min(last, latest[mode]) and (spend[mode] - spend[old] <= left).all():
                choice[node], starts[node], left = mode, start, left + spend[old] - spend[mode]
                break
        profile.take(choice[node], starts[node])
    return np.array(choice), np.array(starts)


def work_shares(problem: Problem) -> Floats:
    """Mode by resource: the ticks for which it would take all of that resource's usual level."""
    modes = problem.modal.modes
    supply = modes.supply or modes
    level = np.array([np.median(own[own > 0]) if own.any() else 1 for own in supply.level.T], float)
    return np.asarray(supply.demand * supply.duration[:, None].astype(float) / level)


def affordable(problem: Problem, scores: Floats) -> Ints:
    """The best-scored modes, once the price of each budget has risen until it is kept, if that succeeds."""
    modal, spend, allowance = problem.modal, problem.spend, problem.allowance
    size = np.maximum(modal.most(spend).sum(axis=0), 1)
    least_price, prices = 1e-3 * max(float(scores.sum()), 1e-6) / size, np.zeros(len(size))
    scores = np.where(problem.earliest < NEVER, scores, np.inf)
    for _ in range(_PRICE_RISES):
        choice = modal.choice_by(scores + spend @ prices)
        if not (is_over := spend[choice].sum(axis=0) > allowance).any():
            return choice
        prices = np.where(is_over, np.maximum(prices * _PRICE_RISE, least_price), prices)
    while (over := spend[choice].sum(axis=0) - allowance).max() > 0:
        excess = (np.maximum(over + spend - spend[choice[modal.node]], 0) / size).sum(axis=1)
        mode = int(np.where(np.isfinite(scores), excess, np.inf).argmin())
        if excess[mode] >= excess[choice[0]]:
            break
        choice[modal.node[mode]] = mode
    return choice


def _choices(problem: Problem) -> Iterator[Ints]:
    modal, shares = problem.modal, work_shares(problem)
    yield from _balanced(problem, shares)
    yield affordable(problem, modal.modes.duration + 1e-6 * shares.sum(axis=1))
    yield affordable(problem, problem.spend[:, -1] + 1e-6 * shares.sum(axis=1))
    present = modal.project.chosen_modes
    yield affordable(problem, np.array([float(a.mode != present.get(a.id, "")) for a in modal.owners]))


def _balanced(problem: Problem, shares: Floats) -> list[Ints]:
    """Each round gives more weight to what limits the finish: the long paths, or the busiest resource."""
    modal, duration = problem.modal, problem.modal.modes.duration
    scores = 0.1 * duration / np.sqrt(modal.size) + 0.1 * shares.sum(axis=1)
    estimates = []
    for _ in range(_ROUNDS):
        instance = modal.fixed(choice := affordable(problem, scores))
        path, load = max(instance.finish(instance.early_start), 1), shares[choice].sum(axis=0)
        estimates.append((max(path, load.max(initial=0)), choice))
        if path >= load.max(initial=0):
            nearness = (
                np.maximum(1 - (instance.late_start - instance.early_start) / path, 0) ** _NEARNESS_POWER
            )
            scores = scores + duration * nearness[modal.node] * path / max(nearness @ instance.duration, 1)
        else:
            scores = scores + shares[:, load.argmax()]
    return [choice for _, choice in sorted(estimates, key=lambda pair: pair[0])[:_BALANCED_CHOICES]]
