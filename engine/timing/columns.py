"""Resources in whole units, as columns that an activity holds from its start right through to its finish.

An activity holds a resource only while it works. So where a resource's users keep different calendars, it
gets a column for each set of those calendars that is ever at work together. The column has the users in that
set, and the resource's level while they are all at work. At other times it has room for them all.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from engine.exact import Number, common_step, ratio
from engine.timing.calendars import CalendarNetwork
from engine.timing.instance import Ints
from engine.timing.network import Network
from engine.timing.timetable import UNBROKEN, Timetable

_MOST_TICKS_TIMES_UNITS = 2**58
_UNITS_IN_A_ROUNDED_LEVEL = 720_720
"""Divisible by every number up to 16, so that thirds, sevenths and the like stay exact."""


class Load(NamedTuple):
    """One resource in exact amounts, with times in ticks."""

    name: str
    needs: Mapping[int, Number]
    steps: Sequence[tuple[int, Number]]


class Column(NamedTuple):
    name: str
    unit: Number
    needs: Mapping[int, int]
    times: Ints
    levels: Ints


def exact_unit(load: Load, horizon: int) -> Number | None:
    """The amount of which every demand is a whole multiple, unless that is too small to count with."""
    unit = common_step(set(load.needs.values()))
    most = max(sum(load.needs.values()), *(level for _, level in load.steps))
    return unit if most // unit * (horizon + 1) <= _MOST_TICKS_TIMES_UNITS else None


class Columns:
    def __init__(self, network: Network, running: Mapping[int, int], horizon: int, until: int) -> None:
        """`running` has the starts of work that cannot move. Calendars are told apart up to `until`."""
        self._network, self._running, self._horizon, self._until = network, running, horizon, until
        self._edges: dict[Timetable, Ints] = {}
        self.is_cut_short = False

    def holding(self, load: Load, *, keeps_running: bool, round_down: bool = False) -> list[Column]:
        """Running work is taken out of the levels, unless `keeps_running`: then they rise to carry it."""
        whole, tables = self._whole(load, keeps_running, round_down)
        times, levels = whole.times, whole.levels
        if len(tables) == 1 and tables[0].is_unbroken:
            return [whole]
        if len(tables) == 1:
            table = tables[0].for_arrays
            return [_tidied(whole, np.append(0, table.opening(table.worked(times[1:]))), levels)]
        self.is_cut_short |= self._until < self._horizon
        edges, working = self._working(tables, times)
        edges, working = edges[working.any(axis=1)], working[working.any(axis=1)]
        level, columns = levels[np.searchsorted(times, edges, "right") - 1], list[Column]()
        edges[0] = 0
        for together in np.unique(working, axis=0)[::-1]:
            own = {table for table, works in zip(tables, together, strict=True) if works}
            needs = {user: need for user, need in whole.needs.items() if self._table(user) in own}
            if sum(needs.values()) > level.min() or not columns:
                # Those on one calendar fitted the level together when they last worked.
                room = max(min(sum(needs.values()), len(own) * int(level.max())), int(level.max()))
                is_bound = working[:, together].all(axis=1)
                columns.append(_tidied(whole._replace(needs=needs), edges, np.where(is_bound, level, room)))
        return columns

    def supply(self, load: Load) -> Column:
        """For bounds: one column, whose level is 0 while none of its users works."""
        whole, tables = self._whole(load, False, True)
        edges, working = self._working(tables, whole.times)
        level = whole.levels[np.searchsorted(whole.times, edges, "right") - 1]
        return _tidied(whole, edges, level * working.any(axis=1))

    def _whole(self, load: Load, keeps_running: bool, round_down: bool) -> tuple[Column, list[Timetable]]:
        # Demands add up to whole units, so a fraction of a unit in a level can never be used.
        unit = exact_unit(load, self._horizon) or _coarse_unit(load)
        needs = {user: need // unit if round_down else -(-need // unit) for user, need in load.needs.items()}
        times = np.array([time for time, _ in load.steps], np.int64)
        levels = np.array([level // unit for _, level in load.steps], np.int64)
        if running := [user for user in needs if user in self._running]:
            spans = [
                (*span, needs[user])
                for user in running
                for span in self._table(user).spans(
                    self._running[user], self._network.finish(user, self._running[user])
                )
            ]
            begin, end, need = np.array(spans, np.int64).T
            edges = np.unique(np.concatenate([times, begin, end]))
            change = np.zeros(len(edges), np.int64)
            np.add.at(change, np.searchsorted(edges, begin), need)
            np.subtract.at(change, np.searchsorted(edges, end), need)
            level, used = levels[np.searchsorted(times, edges, "right") - 1], change.cumsum()
            times, levels = edges, np.maximum(level, used) - (0 if keeps_running else used)
            if not keeps_running:
                needs = {user: need for user, need in needs.items() if user not in self._running}
        tables = list(dict.fromkeys(map(self._table, needs))) or [UNBROKEN]
        return Column(load.name, unit, needs, times, levels), tables

    def _working(self, tables: list[Timetable], times: Ints) -> tuple[Ints, np.ndarray]:
        """The times at which anything changes, and which tables work from then. After `until` all do."""
        for table in tables:
            if table not in self._edges:
                self._edges[table] = np.array(table.spans(0, self._until), np.int64).ravel()
        edges = np.unique(np.concatenate([times, [self._until], *(self._edges[table] for table in tables)]))
        working = [np.searchsorted(self._edges[table], edges, "right") % 2 == 1 for table in tables]
        return edges, np.column_stack(working) | (edges >= self._until)[:, None]

    def _table(self, activity: int) -> Timetable:
        return self._network.table[activity] if isinstance(self._network, CalendarNetwork) else UNBROKEN


def as_arrays(columns: Sequence[Column], size: int) -> tuple[Ints, Ints, Ints]:
    """The demands by activity, the times at which some level changes, and the levels by step."""
    level_time = np.unique(np.concatenate([np.zeros(1, np.int64), *(column.times for column in columns)]))
    demand, level = (
        np.zeros((size, len(columns)), np.int64),
        np.zeros((len(level_time), len(columns)), np.int64),
    )
    for number, column in enumerate(columns):
        demand[list(column.needs), number] = list(column.needs.values())
        level[:, number] = column.levels[np.searchsorted(column.times, level_time, "right") - 1]
    return demand, level_time, level


def _coarse_unit(load: Load) -> Number:
    """The highest level stays exact, so a demand that just fills it still fits."""
    highest = min(max(level for _, level in load.steps), math.ceil(sum(load.needs.values())))
    return ratio(highest or max(load.needs.values()), _UNITS_IN_A_ROUNDED_LEVEL)


def _tidied(column: Column, times: Ints, levels: Ints) -> Column:
    """Of steps at one time the last holds, and a step that changes nothing goes."""
    is_last = np.append(times[1:] != times[:-1], True)
    times, levels = times[is_last], levels[is_last]
    changes = np.append(True, levels[1:] != levels[:-1])
    return column._replace(times=times[changes], levels=levels[changes])
