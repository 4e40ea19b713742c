"""The plan with the least churn so far, and the quick ways to a nearer one."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.model import Plan, State
from engine.solvers.priority.profile import ResourceProfile
from engine.solvers.priority.schemes import fits, in_order, shifted_left, shifted_right
from engine.timing.instance import Instance, Ints


class Nearest:
    """It takes only plans that end no later than `found`, and miss targets by no more."""

    def __init__(self, instance: Instance, earlier: Plan, found: Ints, *, closes_gaps: bool) -> None:
        self.instance, self.starts, self._closes_gaps = instance, found, closes_gaps
        self.finish, self.tardiness = instance.finish(found), instance.tardiness(found)
        network, owners = instance.network, instance.remaining.owners
        former: list[int] = instance.release.tolist()
        self.counts = np.zeros(instance.size, bool)
        """New work has no former start. It goes as early as it can."""
        for node, key in enumerate(instance.ids):
            # Running work carries on as soon as it may, wherever the earlier plan had it.
            is_waiting = key in earlier.segments and owners[node].state is State.WAITING
            self.counts[node] = is_waiting or owners[node].state is State.RUNNING
            if is_waiting:
                former[node] = instance.ticks(earlier.start(key))
            elif self.counts[node]:
                former[node] = int(instance.early_start[node])
            else:
                former[node] = network.earliest(node, former, former[node])
        self.former = np.array(former, np.int64)
        self._latest = instance.latest_starts(self.finish)
        self.closest = np.clip(self.former, instance.early_start, self._latest)
        """Where each would be if only the links and the finish held it."""
        is_running = np.array([owner.state is State.RUNNING for owner in owners])
        self._early = set(np.flatnonzero(~self.counts | is_running).tolist())

    @property
    def is_least(self) -> bool:
        return self.churn(self.starts) <= self.churn(self.closest)

    def churn(self, starts: Ints) -> int:
        return int(np.abs(starts - self.former)[self.counts].sum())

    def offer(self, starts: Ints, *, wins_ties: bool = False) -> bool:
        """Of any starts, valid or not."""
        if not self._is_allowed(starts):
            return False
        if self._closes_gaps or self._early:
            starts = shifted_left(self.instance, starts, None if self._closes_gaps else self._early)
        if is_nearer := self.churn(starts) < self.churn(self.starts) + wins_ties:
            self.starts = starts
        return is_nearer

    def steps(self) -> Iterator[None]:
        """Yields after each attempt, so that the caller can stop in time."""
        instance, found = self.instance, self.starts
        self.offer(self.closest, wins_ties=True)
        yield
        yield from self._descend(found)
        right = shifted_right(instance, found, self.finish)
        yield
        for order, floor in (
            (self.former, np.minimum(self.closest, right)),
            (self.former, instance.release),
            (self.former + found, instance.release),
        ):
            starts = _placed(instance, order, floor)
            if starts is not None and not self._is_allowed(starts):
                starts = self._pressed_back(starts)
            yield
            if starts is not None and self._is_allowed(starts):
                yield from self._descend(starts)

    def _is_allowed(self, starts: Ints) -> bool:
        instance = self.instance
        is_in_time = (starts <= self._latest).all() and instance.tardiness(starts) <= self.tardiness
        return bool(is_in_time) and fits(instance, starts)

    def _pressed_back(self, starts: Ints) -> Ints | None:
        """From the finish backwards, work moves earlier only where it must."""
        mirror, turned = self.instance.mirrored(self.finish), self.instance.turned(starts, self.finish)
        placed = _placed(mirror, turned, turned)
        return None if placed is None else mirror.turned(placed, self.finish)

    def _descend(self, starts: Ints) -> Iterator[None]:
        """Moves one activity at a time to its nearest free place: from the last, then from the first."""
        instance, network, profile = self.instance, self.instance.network, ResourceProfile(self.instance)
        limit = np.minimum(np.maximum(instance.target, instance.finishes(starts)), instance.deadline)
        latest = instance.starts_by(np.minimum(limit, self.finish)).tolist()
        start, release, churn = starts.tolist(), instance.release.tolist(), self.churn(starts) + 1
        for node in range(instance.size):
            profile.take(node, start[node])
        while (now := self.churn(np.array(start))) < churn:
            churn, order = now, instance.order_by(start)
            for nodes, goals in ((order[::-1], self.former), (order, self.former * self.counts)):
                for node in nodes:
                    if start[node] != (goal := int(goals[node])):
                        low = network.earliest(node, start, release[node])
                        high = network.latest(node, start, latest[node])
                        start[node] = _moved(profile, node, start[node], goal, low, high)
            self.offer(np.array(start, np.int64))
            yield


def _placed(instance: Instance, keys: Ints, floor: Ints) -> Ints | None:
    """In the order of `keys`, each as early as it fits from its `floor` on."""
    held = replace(instance, release=np.maximum(instance.release, floor))
    return in_order(held, instance.order_by(keys.tolist()))


def _moved(profile: ResourceProfile, node: int, start: int, goal: int, low: int, high: int) -> int:
    aim = min(max(goal, low), high)
    if aim == start:
        return start
    profile.give_back(node, start)
    places = [start, profile.earliest_fit(node, aim)]
    if places[-1] != aim and (below := profile.earliest_fit(node, low)) < aim:
        # The first fit from a time rises with that time, so halving finds the last one before `aim`.
        above = aim
        while above - below > 1:
            middle = (below + above) // 2
            fit = profile.earliest_fit(node, middle)
            below, above = (fit, above) if fit < above else (below, middle)
        places.append(below)
    best = min((place for place in places if place <= max(high, start)), key=lambda place: abs(place - goal))
    profile.take(node, best)
    return best
