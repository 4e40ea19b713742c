"""A calendar as a pair of rising maps between time and the work done by then."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any, TypeAlias

import numpy as np

Time: TypeAlias = Any
"""Whole ticks for the solvers, and exact numbers for the critical path."""


class Timetable:
    """Spells out the spans of work from `first` to `last`, and repeats its outer `period`s beyond them."""

    def __init__(self, spans: Iterable[tuple[Time, Time]], first: Time, last: Time, period: Time) -> None:
        self.first, self.last, self.period = first, last, period
        self.begin: list[Time] = []
        self.end: list[Time] = []
        for begin, end in spans:
            if self.end and begin == self.end[-1]:
                self.end[-1] = end
            else:
                self.begin.append(begin)
                self.end.append(end)
        lengths = (end - begin for begin, end in zip(self.begin, self.end, strict=True))
        self.before: list[Time] = [0, *accumulate(lengths)]
        self.total = self.before[-1]
        self.gain: Time = 0
        self.gain = self.total - self.worked(last - period) if last - period > first else self.total
        """The work in one period."""
        self.is_unbroken = self.total == last - first

    def worked(self, time: Time) -> Time:
        turns = 0
        if not self.first <= time < self.last:
            turns = (
                (time - self.first) // self.period
                if time < self.first
                else (time - self.last) // self.period + 1
            )
            time -= turns * self.period
        span = bisect_right(self.begin, time) - 1
        if span < 0 or time >= self.end[span]:
            return self.before[span + 1] + turns * self.gain
        return self.before[span] + time - self.begin[span] + turns * self.gain

    def opening(self, work: Time) -> Time:
        """The last time at which just `work` is done: where the next work begins."""
        turns = 0
        if not 0 <= work < self.total:
            turns = work // self.gain if work < 0 else (work - self.total) // self.gain + 1
            work -= turns * self.gain
        span = bisect_right(self.before, work) - 1
        return self.begin[span] + work - self.before[span] + turns * self.period

    def closing(self, work: Time) -> Time:
        """The first time at which `work` is done."""
        turns = 0
        if not 0 < work <= self.total:
            turns = -(-work // self.gain) - 1 if work <= 0 else -((self.total - work) // self.gain)
            work -= turns * self.gain
        span = bisect_left(self.before, work) - 1
        return self.begin[span] + work - self.before[span] + turns * self.period

    def settled(self, time: Time) -> Time:
        """`time` if it lies in a span of work or at its end, and otherwise where the next one begins."""
        work = self.worked(time)
        return time if self.closing(work) == time else self.opening(work)

    def spans(self, begin: Time, end: Time) -> list[tuple[Time, Time]]:
        """The work between two times."""
        if self.is_unbroken:
            return [(begin, end)] if begin < end else []
        found: list[tuple[Time, Time]] = []
        begin, turns, span = self._next_work(begin)
        while begin < end:
            shift = turns * self.period
            stop = min(self.end[span] + shift, self.first + shift + self.period if turns < 0 else end, end)
            found.append((found.pop()[0] if found and found[-1][1] == begin else begin, stop))
            span += 1
            if turns < 0 or span == len(self.begin):
                begin, turns, span = self._next_work(stop)
            else:
                begin = self.begin[span] + shift
        return found

    def _next_work(self, time: Time) -> tuple[Time, int, int]:
        """When it begins, how many periods beyond the spelled-out spans that is, and its span among them."""
        time = self.opening(self.worked(time))
        turns = min((time - self.first) // self.period, 0) + max((time - self.last) // self.period + 1, 0)
        return time, turns, bisect_right(self.begin, time - turns * self.period) - 1

    def lost_weeks(self, since: Time) -> int:
        """The periods from `since` on that hold less work than the usual one."""
        begins = range(int((self.last - max(since, self.first)) // self.period) + 1)
        edges = [self.worked(self.last - count * self.period) for count in (*begins, len(begins))]
        return (
            0 if self.is_unbroken else sum(later - earlier < self.gain for later, earlier in pairwise(edges))
        )

    def on_axis(self, axis: Timetable, origin: Time) -> Timetable:
        """With time counted as the work of `axis` since `origin`. The axis works whenever this does."""
        zero = axis.worked(origin)
        first, last = (
            (self.first, self.last)
            if axis.is_unbroken
            else (min(self.first, axis.first), max(self.last, axis.last))
        )
        spans = (
            (axis.worked(begin) - zero, axis.worked(end) - zero) for begin, end in self.spans(first, last)
        )
        return Timetable(spans, axis.worked(first) - zero, axis.worked(last) - zero, axis.gain)

    def in_ticks(self, tick: Time) -> Timetable:
        if self.is_unbroken:
            return UNBROKEN
        spans = ((begin // tick, end // tick) for begin, end in zip(self.begin, self.end, strict=True))
        return Timetable(spans, self.first // tick, self.last // tick, self.period // tick)

    @property
    def times(self) -> set[Time]:
        """Those that must fall on whole ticks."""
        return set() if self.is_unbroken else {*self.begin, *self.end, self.first, self.period}

    @cached_property
    def for_arrays(self) -> Timetable:
        return _ForArrays(zip(self.begin, self.end, strict=True), self.first, self.last, self.period)


class _ForArrays(Timetable):
    """The same maps, on arrays of ticks."""

    @cached_property
    def _arrays(self) -> list[Any]:
        return [np.array(each, np.int64) for each in (self.begin, self.end, self.before)]

    def worked(self, time: Time) -> Time:
        if not isinstance(time, np.ndarray):
            return super().worked(time)
        begin, end, before = self._arrays
        turns = np.minimum((time - self.first) // self.period, 0) + np.maximum(
            (time - self.last) // self.period + 1, 0
        )
        time = time - turns * self.period
        span = np.maximum(np.searchsorted(begin, time, "right") - 1, 0)
        return before[span] + np.clip(time, begin[span], end[span]) - begin[span] + turns * self.gain

    def opening(self, work: Time) -> Time:
        begin, _, before = self._arrays
        turns = np.minimum(work // self.gain, 0) + np.maximum((work - self.total) // self.gain + 1, 0)
        work = work - turns * self.gain
        span = np.searchsorted(before, work, "right") - 1
        return begin[span] + work - before[span] + turns * self.period

    def closing(self, work: Time) -> Time:
        return self.opening(work - 1) + 1

    def settled(self, time: Time) -> Time:
        work = self.worked(time)
        return np.where(self.closing(work) == time, time, self.opening(work))


class _Unbroken(Timetable):
    def worked(self, time: Time) -> Time:
        return time

    opening = closing = settled = worked  # type: ignore[assignment]

    @cached_property
    def for_arrays(self) -> Timetable:
        return self


UNBROKEN: Timetable = _Unbroken([(0, 7 * 24 * 60)], 0, 7 * 24 * 60, 7 * 24 * 60)
"""Always at work, in any unit."""
