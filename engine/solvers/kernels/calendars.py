"""Timetables for kernels: the maps of `engine.timing.calendars`, each a look-up in a table."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.compiling.decorators import inlined
from engine.timing.instance import NEVER, Ints

_MOST_BUCKETS = 2**15


class Timetables(NamedTuple):
    """The spans of work of all calendars, end to end. Each calendar's last span never ends."""

    begin: Ints
    end: Ints
    before: Ints
    """The calendar's work before the span."""
    by_time: NDArray[np.uint32]
    """Calendar by bucket of time: a span at or before the one that holds that time."""
    by_work: NDArray[np.uint32]
    shift: int


def new_timetables(spans: Sequence[Sequence[tuple[int, int]]], last: int) -> Timetables:
    """`spans` has each calendar's work from 0 up to `last`. After that, all of them always work."""
    shift = max((last // _MOST_BUCKETS).bit_length(), 0)
    buckets = np.arange((last >> shift) + 1) << shift
    columns, by_time, by_work, count = [], [], [], 0
    for own in spans:
        begin, end = np.array([(0, 0), *own, (last, NEVER), (2 * NEVER, 2 * NEVER)], np.int64).T
        before = np.append(0, np.cumsum(end - begin)[:-1])
        columns.append(np.array([begin, end, before]))
        by_time.append(count + np.searchsorted(begin, buckets, "right") - 1)
        by_work.append(count + np.searchsorted(before, buckets, "right") - 1)
        count += len(begin)
    begin, end, before = np.hstack(columns)
    return Timetables(
        begin.copy(),
        end.copy(),
        before.copy(),
        np.array(by_time, np.uint32),
        np.array(by_work, np.uint32),
        shift,
    )


@inlined
def worked(tables: Timetables, calendar: int, time: int) -> int:
    """`time` is 0 or more."""
    span = tables.by_time[calendar, np.uint32(min(time >> tables.shift, tables.by_time.shape[1] - 1))]
    while tables.begin[np.uint32(span + 1)] <= time:
        span = np.uint32(span + 1)
    return tables.before[span] + min(time, tables.end[span]) - tables.begin[span]  # type: ignore[no-any-return]


@inlined
def opening(tables: Timetables, calendar: int, work: int) -> int:
    """Where the work after `work` begins, or 0 if that is before time 0."""
    if work < 0:
        return 0
    span = tables.by_work[calendar, np.uint32(min(work >> tables.shift, tables.by_work.shape[1] - 1))]
    while tables.before[np.uint32(span + 1)] <= work:
        span = np.uint32(span + 1)
    return tables.begin[span] + work - tables.before[span]  # type: ignore[no-any-return]


@inlined
def closing(tables: Timetables, calendar: int, work: int) -> int:
    """Where `work`, which is 1 or more, is done."""
    return opening(tables, calendar, work - 1) + 1


@inlined
def lagged(tables: Timetables, calendar: int, time: int, lag: int) -> int:
    if lag == 0:
        return time
    work = worked(tables, calendar, time) + lag
    return closing(tables, calendar, work) if lag > 0 else opening(tables, calendar, work)


@inlined
def milestone_at(tables: Timetables, calendar: int, time: int, may_close: bool) -> int:
    work = worked(tables, calendar, time)
    return (
        time
        if may_close and work and closing(tables, calendar, work) == time
        else opening(tables, calendar, work)
    )
