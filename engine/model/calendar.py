"""The map between time, counted in working periods from 0, and dates."""

import math
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from functools import cached_property

import numpy as np

from engine.errors import Fault, InputError
from engine.exact import Number, exact, ratio, show


class TimeUnit(StrEnum):
    HOURS = "hours"
    DAYS = "days"
    WEEKS = "weeks"


@dataclass(frozen=True)
class Calendar:
    """Without a `start` it only names the unit. `working_days` counts from Monday, 0.

    A week is as many working days as `working_days` holds, so a holiday pushes later weeks by a day.
    """

    start: date | None = None
    unit: TimeUnit = TimeUnit.DAYS
    working_days: tuple[int, ...] = (0, 1, 2, 3, 4)
    holidays: tuple[date, ...] = ()
    hours_per_day: Number = 8

    def __post_init__(self) -> None:
        faults = []
        if self.unit not in tuple(TimeUnit):
            faults.append(Fault(f'"{self.unit}" is not a time unit.', "Use hours, days or weeks."))
        if not self.working_days or not set(self.working_days) <= set(range(7)):
            faults.append(
                Fault("The working week is not valid.", "Choose one or more days, Monday to Sunday.")
            )
        if not 0 < self.hours_per_day <= 24:
            faults.append(
                Fault(f"A working day cannot have {self.hours_per_day} hours.", "Give more than 0, up to 24.")
            )
        if faults:
            raise InputError(faults)
        object.__setattr__(self, "unit", TimeUnit(self.unit))
        object.__setattr__(self, "working_days", tuple(sorted(set(self.working_days))))
        object.__setattr__(self, "holidays", tuple(sorted(set(self.holidays))))
        object.__setattr__(self, "hours_per_day", exact(self.hours_per_day))

    def __reduce__(self) -> tuple[type["Calendar"], tuple[object, ...]]:
        # NumPy's cached business-day calendar cannot be pickled.
        return Calendar, (self.start, self.unit, self.working_days, self.holidays, self.hours_per_day)

    def periods(self, amount: Number, unit: TimeUnit) -> Number:
        """`amount` working hours, days or weeks, in this calendar's unit."""
        return ratio(amount * self._hours_in(unit), self._hours_in(self.unit))

    def days(self, time: Number) -> Number:
        """`time` in working days."""
        return (
            time
            if self.unit is TimeUnit.DAYS
            else ratio(time * self._hours_in(self.unit), self.hours_per_day)
        )

    def start_date(self, time: Number) -> date:
        """The date of the work that begins at `time`."""
        return self._working_day(math.floor(self.days(time)))

    def finish_date(self, time: Number) -> date:
        """The date of the work that ends at `time`: a 4-day job begun on Monday ends on Thursday."""
        return self._working_day(math.ceil(self.days(time)) - 1 if time else 0)

    def start_time(self, day: date) -> Number:
        """The time at which `day` begins, or the next working day if it is a day off."""
        return self._time_before(np.datetime64(day, "D"))

    def finish_time(self, day: date) -> Number:
        """The time at which `day` ends, or the last working day before it if it is a day off."""
        return self._time_before(np.datetime64(day, "D") + np.timedelta64(1, "D"))

    def length_text(self, length: Number) -> str:
        """Such as "1 day" or "2.5 weeks"."""
        return f"{show(length)} {self.unit[:-1] if length == 1 else self.unit}"

    def start_text(self, time: Number) -> str:
        """When something begins: "Thu 4 Mar 2027", or "time 3" without a start date."""
        return date_text(self.start_date(time)) if self.start else f"time {show(time)}"

    def finish_text(self, time: Number) -> str:
        return date_text(self.finish_date(time)) if self.start else f"time {show(time)}"

    def _hours_in(self, unit: TimeUnit) -> Number:
        if unit == TimeUnit.HOURS:
            return 1
        return self.hours_per_day * (len(self.working_days) if unit == TimeUnit.WEEKS else 1)

    @cached_property
    def _business_days(self) -> np.busdaycalendar:
        return np.busdaycalendar([day in self.working_days for day in range(7)], list(self.holidays))

    @cached_property
    def _first_day(self) -> np.datetime64:
        if self.start is None:
            raise InputError(Fault("Dates need the project's start date.", "Set one, or give times instead."))
        return np.busday_offset(self.start, 0, roll="forward", busdaycal=self._business_days)

    def _working_day(self, index: int) -> date:
        if abs(index) < date.max.toordinal():
            day = np.busday_offset(self._first_day, index, busdaycal=self._business_days).item()
            if isinstance(day, date):
                return day
        raise InputError(
            Fault(
                f"Working day {index} lies outside the years 1 to 9999.",
                "Check the durations and their unit.",
            )
        )

    def _time_before(self, day: np.datetime64) -> Number:
        earlier, later = sorted((self._first_day, day))
        count = int(np.busday_count(earlier, later, busdaycal=self._business_days))
        return self.periods(count if later == day else -count, TimeUnit.DAYS)


def date_text(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b} {day.year}"
