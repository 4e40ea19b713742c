"""Dates with a time of day, as desktop tools keep them, to and from the project's time."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, time, timedelta

from engine.exact import Number, ratio
from engine.model.calendar import Calendar
from engine.model.calendar.hours import OFFICE_HOURS, Shifts
from engine.model.calendar.moment import DAY, datetime_of, minute_of

OFFICE_WEEK: tuple[Shifts, ...] = (OFFICE_HOURS,) * 5 + ((), ())
_CLOCK = re.compile(r"(\d{1,2})[:.](\d\d?)(?::(\d\d?)(?:\.\d+)?)?\s*(?:([ap])\.?\s?m?\.?)?", re.IGNORECASE)
_DATE = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[T\s]+(.+))?")


def minutes_of(clock: str) -> Number:
    """After midnight, from a time such as "08:00", "17:00:00" or "5:00 PM". Raises ValueError."""
    if not (found := _CLOCK.fullmatch(clock.strip().removesuffix("Z"))):
        raise ValueError(f"{clock!r} is not a time of day")
    hour, minute, second = (int(part or 0) for part in found.groups()[:3])
    if found[4] and hour <= 12:
        hour = hour % 12 + 12 * (found[4].lower() == "p")
    if max(minute, second) > 59 or hour * 60 + minute > DAY:
        raise ValueError(f"{clock!r} is not a time of day")
    return hour * 60 + minute + ratio(second, 60)


def datetime_in(text: str) -> datetime:
    """From a date with the year first, with or without leading zeros. Raises ValueError."""
    try:
        return datetime.fromisoformat(text).replace(tzinfo=None, microsecond=0)
    except ValueError:
        if not (found := _DATE.fullmatch(text)):
            raise
    day = datetime(int(found[1]), int(found[2]), int(found[3]))
    return datetime_of(minute_of(day) + minutes_of(found[4] or "0:00"))


def shifts_of(spans: Iterable[tuple[str, str]]) -> Shifts:
    """From clock times. An end at or before its start, such as 00:00, is on the next day."""
    pairs = sorted((minutes_of(begin) % DAY, minutes_of(end)) for begin, end in spans)
    return tuple((begin, end if end > begin else end + DAY) for begin, end in pairs)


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


def usual_shifts(week: Iterable[Shifts]) -> Shifts:
    worked = Counter(filter(None, week))
    return worked.most_common(1)[0][0] if worked else OFFICE_HOURS
