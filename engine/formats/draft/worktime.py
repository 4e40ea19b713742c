"""Dates with a time of day, as desktop tools keep them, to and from the project's time."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import TypeAlias

from engine.exact import Number, ratio, show
from engine.formats.draft.tasks import Notes
from engine.formats.reading import ReadOptions
from engine.model.calendar import Calendar, TimeUnit

Shifts: TypeAlias = tuple[tuple[Number, Number], ...]
"""A day's spans of work, in minutes after midnight. Empty for a day off."""

OFFICE_HOURS: Shifts = ((8 * 60, 12 * 60), (13 * 60, 17 * 60))
OFFICE_WEEK = {day: OFFICE_HOURS if day < 5 else () for day in range(7)}
_DAY = 24 * 60


def shifts_of(spans: Iterable[tuple[str, str]]) -> Shifts:
    """From clock times such as ("08:00", "12:00:00"). An end at 00:00 is the next midnight."""

    def minutes(clock: str) -> Number:
        hour, minute, second, *_ = map(int, [*clock.split(":"), "0", "0"])
        return hour * 60 + minute + ratio(second, 60)

    pairs = sorted((minutes(begin), minutes(end)) for begin, end in spans)
    return tuple((begin, end if end > begin else end + _DAY) for begin, end in pairs)


def hours_in(shifts: Shifts) -> Number:
    return ratio(sum(end - begin for begin, end in shifts), 60)


@dataclass(frozen=True)
class Clock:
    calendar: Calendar
    shifts: Shifts

    @classmethod
    def usual(cls, calendar: Calendar) -> "Clock":
        """Office hours for an 8-hour day; otherwise one shift, from 08:00 if it fits."""
        minutes = calendar.hours_per_day * 60
        begin = 8 * 60 if minutes < 16 * 60 else 0
        return cls(calendar, OFFICE_HOURS if minutes == 8 * 60 else ((begin, begin + minutes),))

    def time(self, moment: datetime) -> Number:
        minute = moment.hour * 60 + moment.minute + ratio(moment.second, 60)
        worked = sum(max(min(minute, end) - begin, 0) for begin, end in self.shifts)
        begin, end = self.calendar.start_time(moment.date()), self.calendar.finish_time(moment.date())
        return begin + ratio((end - begin) * worked, hours_in(self.shifts) * 60)

    def moment(self, at: Number, *, finish: bool = False) -> datetime:
        """To the second. A `finish` closes the work before it, where a start opens the work after it."""
        finish = finish and at != 0
        days = self.calendar.days(at)
        whole = math.ceil(days) - 1 if finish else math.floor(days)
        left = (days - whole) * hours_in(self.shifts) * 60
        for begin, end in self.shifts:
            if left < end - begin or (finish and left == end - begin):
                break
            left -= end - begin
        day = self.calendar.finish_date(at) if finish else self.calendar.start_date(at)
        return datetime.combine(day, time()) + timedelta(seconds=round((begin + left) * 60))


def usual_shifts(week: Mapping[int, Shifts]) -> Shifts:
    worked = Counter(shifts for shifts in week.values() if shifts)
    return worked.most_common(1)[0][0] if worked else OFFICE_HOURS


def clock_of(
    week: Mapping[int, Shifts],
    exceptions: Mapping[date, Shifts],
    hours_per_day: Number | None,
    start: date | None,
    options: ReadOptions,
    notes: Notes,
) -> Clock:
    """The nearest that Crewline's calendar, whose working days are all alike, comes to a desktop tool's."""
    shifts = usual_shifts(week)
    hours = hours_in(shifts)
    if hours_per_day and hours_per_day != hours:
        notes.warn(
            f"The file counts {show(hours_per_day)} hours as a day, but its calendar works {show(hours)}. "
            "Durations in days are as the file shows them; dates will differ."
        )
    working_days = tuple(day for day in range(7) if week.get(day))
    uneven = sum(hours_in(week[day]) != hours for day in working_days)
    notes.leave_out("shorter or longer hours on {}", "day of the week", "days of the week", uneven)
    changed = [
        d for d, own in exceptions.items() if own and hours_in(own) != hours_in(week.get(d.weekday(), ()))
    ]
    notes.leave_out("extra work or changed hours on {}", "date", count=len(changed))
    calendar = Calendar(
        options.start or start,
        options.unit or TimeUnit.DAYS,
        working_days,
        tuple(day for day, own in exceptions.items() if not own),
        hours_per_day or hours,
    )
    return Clock(calendar, shifts)
