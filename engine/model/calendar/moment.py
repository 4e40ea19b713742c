"""Times that know their clock reading. Minutes count from the midnight that began the year 1, a Monday."""

from __future__ import annotations

import operator
from collections.abc import Callable
from datetime import date, datetime, timedelta
from fractions import Fraction
from typing import Any, Self

from engine.errors import Fault, InputError
from engine.exact import Number, exact, ratio

DAY = 24 * 60


def _comparison(compare: Callable[[Any, Any], bool]) -> Callable[[Any, Any], bool]:
    def method(self: Moment, other: object) -> bool:
        return compare(self.minute, other.minute) if isinstance(other, Moment) else compare(self.time, other)

    return method


class Moment(Fraction):
    """A time in working periods of the project's calendar, which also knows its minute on the clock.

    Friday's end, all of Saturday and Monday's start are one time on a five-day calendar. As moments they
    are that same number, but fall in order among themselves, and the calendar gives each its own date.
    Arithmetic gives plain numbers.
    """

    __slots__ = ("minute", "time")
    minute: Number
    time: Number

    def __new__(cls, time: Number, minute: Number) -> Self:
        moment = super().__new__(cls, time)
        moment.time, moment.minute = exact(time), exact(minute)
        return moment

    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(self.time)

    def __reduce__(self) -> tuple[type[Self], tuple[Number, Number]]:
        return type(self), (self.time, self.minute)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __repr__(self) -> str:
        return f"Moment({self.time}, {datetime_of(self.minute):%Y-%m-%d %H:%M})"


def working_time(time: Number) -> Number:
    """The plain number."""
    return time.time if isinstance(time, Moment) else time


def minute_of(when: date) -> Number:
    """Of a `datetime`, to the second, or of the midnight that begins a date."""
    midnight = (when.toordinal() - 1) * DAY
    if not isinstance(when, datetime):
        return midnight
    return midnight + when.hour * 60 + when.minute + (ratio(when.second, 60) if when.second else 0)


def datetime_of(minute: Number) -> datetime:
    """To the second."""
    try:
        return datetime.min + timedelta(seconds=round(minute * 60))
    except OverflowError:
        problem = "A date lies outside the years 1 to 9999."
        raise InputError(Fault(problem, "Check the durations and their unit.")) from None
