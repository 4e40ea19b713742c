"""Evens out use where lengths depend on calendars, or some work cannot move.

Each activity in turn gets a new start between its neighbours, drawn with a chance that falls with the use
that it would meet there (a heat bath). The best places are flush with a change in use, so those are tried.
"""

import threading
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from engine.solvers.clock import Clock
from engine.solvers.options import Options
from engine.solvers.priority.profile import ResourceProfile
from engine.solvers.priority.schemes import final_plan, shifted_left
from engine.timing.calendars import CalendarNetwork
from engine.timing.instance import Instance, Ints
from engine.timing.timetable import UNBROKEN, Timetable

Floats = NDArray[np.float64]

_COOLING = 0.003
_MOST_PLACES = 24
_EFFORT_OF_A_MOVE = 4


def loads_of(instance: Instance, names: Sequence[str], finish: int) -> Floats:
    """Activity by resource, running work too. Evenly used, each resource scores about 1."""
    demand = np.zeros((instance.size, len(names)))
    for node, activity in instance.remaining.work:
        demand[node] = [
            float(activity.demands.get(name, 0)) * bool(instance.duration[node]) for name in names
        ]
    work = instance.duration @ demand
    return demand * np.sqrt(max(finish, 0)) / np.where(work, work, 1)  # type: ignore[no-any-return]


def redraw(
    instance: Instance, load: Floats, first: Ints, starts: Ints, options: Options, stop: threading.Event
) -> tuple[Ints, float]:
    """One run from hot to cold. Returns its plan, and by how much that scores above the `first` plan."""
    clock, search = Clock(options, stop), _Search(instance, load, first, starts, options.seed)
    own_squares = (load**2).sum(axis=1) * instance.duration
    hottest = float(own_squares[own_squares > 0].mean())
    while search.movable and not clock.is_over():
        for activity in search.rng.permutation(search.movable).tolist():
            search.move(activity, hottest * _COOLING**clock.spent)
            clock.effort_spent += _EFFORT_OF_A_MOVE
            if clock.is_over():
                break
    loadless = {activity for activity in search.movable if not load[activity].any()}
    closed = shifted_left(instance, np.array(search.starts, np.int64), loadless)
    final = instance.starts(final_plan(instance, closed))
    return final, _score(instance, load, final) - _score(instance, load, first)


class _Search:
    def __init__(self, instance: Instance, load: Floats, first: Ints, starts: Ints, seed: int) -> None:
        """No finish gets later than the `first` plan's last, nor misses its target by more than there."""
        self._instance, self._load, self._profile = instance, load, ResourceProfile(instance)
        self.rng, self.starts = np.random.default_rng(seed % 2**32), starts.tolist()
        self._begin, self._end = starts.copy(), instance.finishes(starts)
        self._spans = [_spans(instance, *pair) for pair in enumerate(self.starts)]
        finishes = instance.finishes(first)
        self._latest = instance.starts_by(
            np.maximum(np.minimum(instance.limit, finishes.max()), finishes)
        ).tolist()
        remaining = instance.remaining
        fixed = {*remaining.running, *(node for node, activity in remaining.work if activity.late)}
        self.movable = [activity for activity in range(instance.size) if activity not in fixed]
        for activity, start in enumerate(self.starts):
            self._profile.take(activity, start)

    def move(self, activity: int, heat: float) -> None:
        instance, network, old = self._instance, self._instance.network, self.starts[activity]
        low = network.earliest(activity, self.starts, int(instance.release[activity]))
        high = network.latest(activity, self.starts, self._latest[activity])
        if low >= high:
            return
        times, met = self._use_met(activity, low, network.finish(activity, high))
        flush = self.rng.permutation(times)[:_MOST_PLACES].tolist()
        places = {low, high, old, *(network.first_start(activity, time) for time in flush)}
        places |= {network.start_by(activity, time) for time in flush}
        starts = [start for start in sorted(places) if low <= start <= high]
        finishes = [network.finish(activity, start) for start in starts]
        cost = 2 * (np.interp(finishes, times, met) - np.interp(starts, times, met))
        self._profile.give_back(activity, old)
        drawn = (starts[at] for at in np.argsort(cost - heat * self.rng.gumbel(size=len(starts))))
        new = next((at for at in drawn if at == old or self._profile.earliest_fit(activity, at) == at), old)
        self._profile.take(activity, new)
        self.starts[activity] = self._begin[activity] = new
        self._end[activity], self._spans[activity] = (
            network.finish(activity, new),
            _spans(instance, activity, new),
        )

    def _use_met(self, activity: int, begin: int, end: int) -> tuple[Ints, Floats]:
        """Times, and the others' use that the activity would have met by each, had it worked from `begin`."""
        weight = self._load @ self._load[activity]
        weight[activity] = 0
        others = np.flatnonzero((weight > 0) & (self._begin < end) & (self._end > begin))
        own = np.array(_table(self._instance, activity).spans(begin, end), np.int64).ravel()
        theirs = np.concatenate([own[:0], *(self._spans[other] for other in others)])
        times = np.unique(np.concatenate([[begin, end], own, theirs]))
        change = np.repeat(weight[others], [len(self._spans[other]) for other in others])
        change[1::2] *= -1
        use = np.bincount(np.searchsorted(times, theirs), change, len(times)).cumsum()[:-1]
        is_at_work = np.searchsorted(own, times[:-1], "right") % 2
        return times, np.append(0.0, (use * is_at_work * np.diff(times)).cumsum())


def _score(instance: Instance, load: Floats, starts: Ints) -> float:
    """The squared use, summed over time and resources."""
    spans = [_spans(instance, *pair) for pair in enumerate(starts.tolist())]
    edges, change = np.concatenate(spans), np.repeat(load, list(map(len, spans)), axis=0)
    change[1::2] *= -1
    order = np.argsort(edges)
    return float(np.diff(edges[order]) @ (change[order].cumsum(axis=0)[:-1] ** 2).sum(axis=1))


def _spans(instance: Instance, activity: int, start: int) -> Ints:
    """Each span's begin and end, in turn."""
    spans = _table(instance, activity).spans(start, instance.network.finish(activity, start))
    return np.array(spans, np.int64).ravel()


def _table(instance: Instance, activity: int) -> Timetable:
    return instance.network.table[activity] if isinstance(instance.network, CalendarNetwork) else UNBROKEN
