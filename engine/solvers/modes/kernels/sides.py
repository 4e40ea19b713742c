"""A project with modes as the passes read it, forwards and mirrored."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.solvers.kernels.calendars import Timetables, new_timetables
from engine.solvers.kernels.grid import HIGHEST_LEVEL, Grid, new_grid
from engine.solvers.kernels.sides import LINKS_AT_ONCE, Order
from engine.solvers.kernels.steps import Steps, new_steps
from engine.timing.calendars import CalendarNetwork
from engine.timing.instance import Ints
from engine.timing.modes import ModalInstance
from engine.timing.network import Arc

_LARGEST_GRID = 2**25
_LONGEST_MEAN_DURATION_ON_GRID = 40


class Side(NamedTuple):
    """One direction of time, with the scratch space of one thread. Links are between nodes."""

    profile: Grid | Steps
    duration: Ints
    release: Ints
    first_link: NDArray[np.uint32]
    link_from: Order
    link_time: NDArray[np.uint32]
    """The entry of `times` that the link holds the start to; the spare one for a link to the finish."""
    link_lag: Ints
    opens_row: NDArray[np.bool_]
    first_finish_link: NDArray[np.uint32]
    finish_link_time: NDArray[np.uint32]
    finish_link_lag: Ints
    overtakes: bool
    times: Ints
    """Each node's start and finish in turn, and then a spare 0."""
    keys: Ints
    counts: NDArray[np.uint16]


class Calendars(NamedTuple):
    tables: Timetables
    of_mode: NDArray[np.uint16]
    may_close: NDArray[np.bool_]
    of_link: NDArray[np.uint16]
    of_finish_link: NDArray[np.uint16]


class Frame:
    """Before time 0 and after the horizon there is room and time for any mode, so a pass always ends."""

    def __init__(self, modal: ModalInstance, horizon: int) -> None:
        self._modal, self.horizon, modes = modal, horizon, modal.modes
        lags = sum(max(arc.lag, 0) for arc in modal.arcs)
        span = int(modal.most(modes.duration).sum() + lags + modes.release.max())
        self.mirror = horizon + span + 1
        """Time `t` on the forward side is `mirror - t` on the backward side."""
        self._last_tick = self.mirror + span
        self._level = np.minimum(modes.level, modal.most(modes.demand).sum(axis=0))
        self._ample = np.vstack([self._level, modes.demand]).max(axis=0)
        self.is_on_grid = bool(
            modes.network.is_linear
            and self._ample.max(initial=0) <= HIGHEST_LEVEL
            and self._last_tick * (len(modes.resources) + 4) <= _LARGEST_GRID
            and modes.duration.mean() <= _LONGEST_MEAN_DURATION_ON_GRID
        )

    def side(self, *, is_mirrored: bool) -> tuple[Side, Calendars | None]:
        modal, modes, size = self._modal, self._modal.modes, self._modal.size
        kept = modes.level_time < self.horizon
        times = np.append(modes.level_time[kept], self.horizon)
        level, release, arcs = np.vstack([self._level[kept], self._ample]), modes.release, list(modal.arcs)
        if is_mirrored:
            times, level = np.append(0, self.mirror - times[::-1]), np.vstack([level[::-1], self._ample])
            release = self.mirror - np.clip(modes.limit, 0, self.mirror)
            arcs = [Arc(a.after, a.before, not a.to_finish, not a.from_finish, *a[4:]) for a in arcs]
        levels = modes.demand, times, level
        rows: list[list[Arc]] = [[] for _ in range(size)]
        for arc in arcs:
            rows[arc.after].append(arc)
        first_finish_link, to_finishes = _table([[arc for arc in row if arc.to_finish] for row in rows])
        for row in rows:
            row += [Arc(size, 0, False)] * (-len(row) % LINKS_AT_ONCE if row else LINKS_AT_ONCE)
        first_link, links = _table(rows)
        side = Side(
            new_grid(*levels, self._last_tick) if self.is_on_grid else new_steps(*levels),
            modes.duration,
            release,
            first_link,
            links[:, 0].astype(np.uint16),
            np.where(links[:, 3], 2 * size, 2 * links[:, 0] + links[:, 2]).astype(np.uint32),
            np.where(links[:, 3], 0, links[:, 4]),
            np.isin(np.arange(len(links) + 1), first_link),
            first_finish_link,
            (2 * to_finishes[:, 0] + to_finishes[:, 2]).astype(np.uint32),
            to_finishes[:, 4].copy(),
            any(arc.to_finish or arc.lag < 0 for arc in arcs) or not modes.network.is_linear,
            np.zeros(2 * size + 1, np.int64),
            np.zeros(size + 1, np.int64),
            np.zeros(4 * size + 2, np.uint16),
        )
        if not isinstance(network := modes.network, CalendarNetwork):
            return side, None
        return side, Calendars(
            self._timetables(network, is_mirrored),
            np.array(network.calendar, np.uint16),
            np.array(network.may_close, np.bool_),
            links[:, 5].astype(np.uint16),
            to_finishes[:, 5].astype(np.uint16),
        )

    def _timetables(self, network: CalendarNetwork, is_mirrored: bool) -> Timetables:
        spans, at = [table.spans(0, self.horizon) for table in network.tables], self.mirror
        if not is_mirrored:
            return new_timetables(spans, self.horizon)
        turned = [
            [(0, at - self.horizon), *((at - end, at - begin) for begin, end in own[::-1])] for own in spans
        ]
        return new_timetables(turned, at)


def _table(rows: list[list[Arc]]) -> tuple[NDArray[np.uint32], Ints]:
    first = np.cumsum([0, *map(len, rows)]).astype(np.uint32)
    return first, np.array([arc for row in rows for arc in row], np.int64).reshape(-1, 6)
