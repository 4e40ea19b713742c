"""A network whose durations and lags count on calendars, so a finish depends on where its start falls."""

from __future__ import annotations

from copy import copy
from functools import cached_property
from typing import Self

from engine.timing.network import Arc, Network
from engine.timing.timetable import Time, Timetable


class CalendarNetwork(Network):
    """Activities and arcs name their timetables by number. Work starts at a working instant.

    A link to a finish is met in the successor's working time: work that ends with Friday meets a bound on
    Saturday.
    """

    is_linear = False

    def __init__(
        self,
        duration: list[Time],
        arcs: list[Arc],
        tables: list[Timetable],
        calendar: list[int],
        may_close: list[bool],
    ) -> None:
        """`may_close` marks the milestones that may also sit at the end of a span of work."""
        super().__init__(duration, arcs)
        self.tables, self.calendar, self.may_close = tables, calendar, may_close
        self.table = [tables[number] for number in calendar]

    @cached_property
    def overtakes(self) -> bool:
        return any(arc.lag < 0 or (arc.to_finish and self.duration[arc.after]) for arc in self.arcs)

    @cached_property
    def for_arrays(self) -> Self:
        """A twin whose `first_start`, `finish` and `pushed` take arrays of ticks."""
        twin = copy(self)
        twin.tables = [table.for_arrays for table in self.tables]
        twin.table = [twin.tables[number] for number in self.calendar]
        return twin

    def first_start(self, activity: int, time: Time) -> Time:
        table = self.table[activity]
        return table.settled(time) if self.may_close[activity] else table.opening(table.worked(time))

    def last_start(self, activity: int, time: Time) -> Time:
        table = self.table[activity]
        if self.may_close[activity]:
            return self._settled_back(table, time)
        return table.opening(table.worked(time + 1) - 1)

    def finish(self, activity: int, start: Time) -> Time:
        table, duration = self.table[activity], self.duration[activity]
        return table.closing(table.worked(start) + duration) if duration else start

    def start_by(self, activity: int, finish: Time) -> Time:
        table, duration = self.table[activity], self.duration[activity]
        return (
            table.opening(table.worked(finish) - duration) if duration else self.last_start(activity, finish)
        )

    def start_for(self, activity: int, bound: Time, to_finish: bool) -> Time:
        """The earliest start that meets a bound on the start, or on the finish."""
        if to_finish and self.duration[activity]:
            return self.start_by(activity, bound)
        return self.first_start(activity, bound)

    def offset(self, arc: Arc) -> Time:
        raise TypeError("With several calendars, a link has no fixed offset.")

    def pushed(self, arc: Arc, start: Time) -> Time:
        end = self.finish(arc.before, start) if arc.from_finish else start
        return self.start_for(arc.after, lagged(self.tables[arc.calendar], end, arc.lag), arc.to_finish)

    def held(self, arc: Arc, start: Time) -> Time:
        table = self.table[arc.after]
        if arc.to_finish and self.duration[arc.after]:
            start = table.opening(table.worked(start) + self.duration[arc.after])
        if arc.lag:
            table = self.tables[arc.calendar]
            start = table.opening(
                (table.worked(start) if arc.lag > 0 else table.worked(start + 1) - 1) - arc.lag
            )
        return self.start_by(arc.before, start) if arc.from_finish else self.last_start(arc.before, start)

    def is_strict(self, arc: Arc) -> bool:
        """Whether the link keeps its predecessor wholly before its successor, wherever they are."""
        if arc.lag < 0 or (arc.to_finish and self.duration[arc.after]):
            return False
        is_covered = arc.calendar == self.calendar[arc.before] and arc.lag >= self.duration[arc.before]
        return arc.from_finish or is_covered or not self.duration[arc.before]

    def changed(self, duration: list[Time], arcs: list[Arc], kept: list[int] | None = None) -> Network:
        numbers = range(len(duration)) if kept is None else kept
        calendar, may_close = [self.calendar[n] for n in numbers], [self.may_close[n] for n in numbers]
        return type(self)(duration, arcs, self.tables, calendar, may_close)

    def mirrored(self, at: Time) -> Network:
        return _Mirrored(self, at)

    @staticmethod
    def _settled_back(table: Timetable, time: Time) -> Time:
        work = table.worked(time)
        return time if table.opening(work) == time else table.closing(work)


class ClassicNetwork(CalendarNetwork):
    """Goes back as desktop tools do, by mirroring the way forward.

    A late start may so be the end of Friday, which is an instant later than any start that would do.
    """

    def last_start(self, activity: int, time: Time) -> Time:
        return self._settled_back(self.table[activity], time)

    def start_by(self, activity: int, finish: Time) -> Time:
        if self.may_close[activity]:
            return self.table[activity].closing(self.table[activity].worked(finish))
        return super().start_by(activity, finish)

    def held(self, arc: Arc, start: Time) -> Time:
        end = self.finish(arc.after, start) if arc.to_finish else start
        end = lagged(self.tables[arc.calendar], end, -arc.lag)
        is_finish = arc.from_finish or self.may_close[arc.before]
        return self.start_by(arc.before, end) if is_finish else self.last_start(arc.before, end)


class _Mirrored(Network):
    """Each question is put to the original the other way round, so the two can never disagree."""

    is_linear = False

    def __init__(self, original: CalendarNetwork, at: Time) -> None:
        super().__init__(original.duration, list(map(_reversed, original.arcs)), original.order[::-1])
        self._original, self._at = original, at
        self.overtakes = True

    def first_start(self, activity: int, time: Time) -> Time:
        return self._at - self._original.finish(activity, self._original_start(activity, time))

    def finish(self, activity: int, start: Time) -> Time:
        return self._at - self._original_start(activity, start)

    def pushed(self, arc: Arc, start: Time) -> Time:
        latest = self._original.held(_reversed(arc), self._original_start(arc.before, start))
        return self._at - self._original.finish(arc.after, latest)

    def _original_start(self, activity: int, start: Time) -> Time:
        return self._original.start_by(activity, self._at - start)


def lagged(table: Timetable, time: Time, lag: Time) -> Time:
    if not lag:
        return time
    work = table.worked(time) + lag
    return table.closing(work) if lag > 0 else table.opening(work)


def _reversed(arc: Arc) -> Arc:
    return Arc(arc.after, arc.before, not arc.to_finish, not arc.from_finish, arc.lag, arc.calendar)
