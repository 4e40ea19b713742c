"""The solvers' time: the work of all calendars in use together, without the time that nobody works."""

from dataclasses import dataclass
from functools import reduce
from operator import or_

from engine.exact import Number
from engine.timing.calendars import CalendarNetwork
from engine.timing.network import Network
from engine.timing.remaining import Remaining
from engine.timing.timetable import UNBROKEN, Time, Timetable


@dataclass(frozen=True)
class Axis:
    """Between positions on the scale and times on the axis, which counts from the origin of what remains."""

    table: Timetable = UNBROKEN
    zero: Time = 0

    def time(self, position: Time) -> Time:
        return self.table.worked(position) - self.zero

    def opening(self, time: Time) -> Time:
        return self.table.opening(time + self.zero)

    def closing(self, time: Time) -> Time:
        return self.table.closing(time + self.zero)


def on_axis(remaining: Remaining) -> tuple[Axis, Network]:
    """With one calendar the axis is its working time, and every link is a fixed offset."""
    network, scale = remaining.network, remaining.scale
    if not isinstance(network, CalendarNetwork):
        return Axis(), network
    lagging = [arc.calendar for arc in (*network.arcs, *remaining.overruled) if arc.lag]
    pairs = zip(network.calendar, network.duration, strict=True)
    used = {*lagging, *(calendar for calendar, duration in pairs if calendar or duration)} or {0}
    if len(used) == 1:
        table = scale.tables[used.pop()]
        return Axis(table, table.worked(remaining.origin)), Network(network.duration, network.arcs)
    # Whether such a milestone waits for the next working minute depends on where in a break it is.
    table = (
        UNBROKEN if any(network.may_close) else reduce(or_, (scale.hours[each] for each in used)).timetable
    )
    tables = [
        own.on_axis(table, remaining.origin) if n in used else UNBROKEN for n, own in enumerate(scale.tables)
    ]
    moved = CalendarNetwork(network.duration, network.arcs, tables, network.calendar, network.may_close)
    return Axis(table, table.worked(remaining.origin)), moved


def times_in(network: Network) -> set[Number]:
    """All that must fall on whole ticks."""
    times = {*network.duration, *(arc.lag for arc in network.arcs)}
    return (
        times.union(*(table.times for table in network.tables))
        if isinstance(network, CalendarNetwork)
        else times
    )


def in_ticks(network: Network, tick: Number) -> Network:
    if tick == 1 and all(type(time) is int for time in times_in(network)):
        return network
    duration, arcs = (
        [own // tick for own in network.duration],
        [a._replace(lag=a.lag // tick) for a in network.arcs],
    )
    if not isinstance(network, CalendarNetwork):
        return Network(duration, arcs)
    tables = [table.in_ticks(tick) for table in network.tables]
    return CalendarNetwork(duration, arcs, tables, network.calendar, network.may_close)


def span_of(network: Network) -> Time:
    """Once nothing more is released and no level changes, the most that all activities can add."""
    if not isinstance(network, CalendarNetwork):
        # Any time in which neither an activity nor a lag is running can be cut out of a plan.
        rows = zip(network.duration, network.out_of, strict=True)
        return sum(max([own, *map(network.offset, arcs)]) for own, arcs in rows)

    def longest(table: Timetable, work: Time) -> Time:
        return work if table.is_unbroken else (work // table.gain + 1) * table.period

    # From any time, a week holds a week's work, the wait for it included. A week with holidays may hold none.
    steps = (
        longest(table, own)
        + max([0, *(longest(network.tables[a.calendar], a.lag) for a in arcs if a.lag > 0)])
        for table, own, arcs in zip(network.table, network.duration, network.out_of, strict=True)
    )
    return sum(steps) + sum(2 * table.lost_weeks(0) * table.period for table in network.tables)
