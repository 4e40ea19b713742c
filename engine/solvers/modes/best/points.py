"""A network of modes and of bare points in time, in which `CalendarTimes` can spell out the calendars."""

import numpy as np
from ortools.sat.python import cp_model

from engine.solvers.proofs.calendar_model import CalendarTimes
from engine.timing.calendars import CalendarNetwork, lagged
from engine.timing.network import Arc, Network
from engine.timing.timetable import UNBROKEN


class Points:
    """Each method that adds something returns its number."""

    def __init__(self, modes: Network) -> None:
        assert isinstance(modes, CalendarNetwork)
        self.arcs: list[Arc] = []
        self._modes = modes
        self._kinds: list[tuple[int, int, bool]] = []
        self._windows: list[tuple[int, int]] = []
        self._mode_of: dict[int, int] = {}

    def mode(self, mode: int, first: int, last: int) -> int:
        modes, self._mode_of[len(self._kinds)] = self._modes, mode
        return self._add((modes.duration[mode], modes.calendar[mode], modes.may_close[mode]), first, last)

    def point(self, first: int, last: int) -> int:
        return self._add((0, len(self._modes.tables), False), first, last)

    def ends_of(self, copies: list[int]) -> tuple[int, int]:
        """Points for the start and the finish of whichever of these is chosen."""
        starts = [time for copy in copies for time in self._windows[copy]]
        finishes = [self._modes.finish(self._mode_of[c], time) for c in copies for time in self._windows[c]]
        return self.point(min(starts), max(starts)), self.point(min(finishes), max(finishes))

    def after(self, source: int, arc: Arc) -> int:
        """A point at least the arc's lag after `source`."""
        table = self._modes.tables[arc.calendar]
        point = self.point(*(lagged(table, time, arc.lag) for time in self._windows[source]))
        self.arcs.append(Arc(source, point, False, False, arc.lag, arc.calendar))
        return point

    def reach(self, copy: int) -> int:
        """The latest bound on its finish that it can meet."""
        mode, last = self._mode_of[copy], self._windows[copy][1]
        table = self._modes.table[mode]
        return int(max(table.opening(table.worked(last) + self._modes.duration[mode]), last))

    def before_finish(self, copy: int) -> int:
        """A point that is a bound which its finish meets."""
        point = self.point(0, self.reach(copy))
        self.arcs.append(Arc(point, copy, False, True))
        return point

    def times(self, model: cp_model.CpModel) -> CalendarTimes:
        duration, calendar, may_close = (list(column) for column in zip(*self._kinds, strict=True))
        network = CalendarNetwork(duration, self.arcs, [*self._modes.tables, UNBROKEN], calendar, may_close)
        earliest, latest = np.array(self._windows, np.int64).T
        return CalendarTimes(model, network, earliest, latest)

    def _add(self, kind: tuple[int, int, bool], first: int, last: int) -> int:
        self._kinds.append(kind)
        self._windows.append((first, last))
        return len(self._kinds) - 1
