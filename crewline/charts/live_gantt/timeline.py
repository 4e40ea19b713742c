"""The chart's places: minutes on the site's clock since 1970, or periods for a project with no start date."""

from datetime import date, datetime
from functools import lru_cache
from typing import Any

from engine.exact import Number, exact, plain, ratio
from engine.model import Activity, Project
from engine.model.calendar.hours import WHOLE_DAY, Hours
from engine.model.calendar.moment import DAY, minute_of

_EPOCH = minute_of(date(1970, 1, 1))
_DAYS_BEFORE, _DAYS_AFTER = 200, 400
_MOST_DAYS = 40_000


def place_of(when: datetime) -> float:
    return plain(minute_of(when) - _EPOCH)


class Timeline:
    def __init__(self, project: Project) -> None:
        self._project, self._calendar = project, project.calendar
        self.is_dated = project.calendar.start is not None
        self._numbers: dict[tuple[str, Hours], int] = {("", project.calendar.hours): 0}

    def opening(self, time: Number) -> float:
        """Where work that begins at `time` is drawn."""
        return plain(self._calendar.minute(time) - _EPOCH if self.is_dated else time)

    def closing(self, time: Number) -> float:
        return plain(self._calendar.minute(time, finish=True) - _EPOCH if self.is_dated else time)

    def time(self, place: float, activity: Activity | None = None) -> Number:
        """The plan's time at a place; for an activity, the first from there on at which it works."""
        if not self.is_dated:
            return exact(round(place, 9))
        minute = _minute(place)
        if activity:
            timetable = self._project.working.hours(activity).timetable
            minute = timetable.opening(timetable.worked(minute))
        return self._project.point(self._calendar.moment_at(minute))

    def worked(self, activity: Activity, start: Number, place: float) -> Number:
        """The periods that `activity` works from `start` up to a place."""
        if not self.is_dated:
            return self.time(place) - start
        working = self._project.working
        worked = working.hours(activity).timetable.worked
        return ratio(
            worked(_minute(place)) - worked(self._calendar.minute(start)), working.period(activity.calendar)
        )

    def calendar_number(self, activity: Activity) -> int:
        """Its index in `calendars`."""
        if not self._project.has_moments:
            return 0
        working = self._project.working
        name = "" if working.calendar(activity.calendar) is self._calendar else activity.calendar
        return self._numbers.setdefault((name, working.hours(activity)), len(self._numbers))

    def calendars(self, start: float, finish: float) -> list[dict[str, Any]]:
        """Those numbered so far, for as far around the plan as time off can be seen."""
        if not self.is_dated:
            return [{"name": "", "period": 1, "edges": []}]
        first, last = (_minute(place) // DAY for place in (start, finish))
        days = range(first - _DAYS_BEFORE, last + _DAYS_AFTER) if last - first <= _MOST_DAYS else range(0)
        working = self._project.working

        def title(name: str, hours: Hours) -> str:
            own = name or working.names[0]
            return own if hours == working.calendar(name).hours else f"{own}, as its resources allow"

        return [
            {"name": title(name, hours), "period": plain(working.period(name)), "edges": _edges(hours, days)}
            for name, hours in self._numbers
        ]

    def hours(self) -> tuple[float, float]:
        """The first and the last minute of the day in which any of the numbered calendars works.

        Work round the clock, such as curing, is left out: it would squeeze every other day's bar.
        """
        every = [
            day for _, own in self._numbers for day in (*own.week, *dict(own.exceptions).values()) if day
        ]
        days = [day for day in every if day != WHOLE_DAY] or every
        return plain(min(day[0][0] for day in days)), plain(max(day[-1][1] for day in days))


def _minute(place: float) -> Number:
    """To the second."""
    return exact(_EPOCH + ratio(round(60 * place), 60))


@lru_cache(maxsize=64)
def _edges(hours: Hours, days: range) -> list[float]:
    """When work begins and ends, by turns."""
    edges: list[float] = []
    for day in days:
        for span in hours.on(day):
            begin, end = (plain(exact(day * DAY + minute - _EPOCH)) for minute in span)
            if edges and edges[-1] == begin:
                edges[-1] = end
            else:
                edges += [begin, end]
    return edges
