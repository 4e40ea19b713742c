"""The line on which a project's passes are worked: the clock's minutes, or else its own periods."""

from engine.exact import Number, exact, ratio
from engine.model import Activity, Project
from engine.model.calendar.hours import ALWAYS, Hours
from engine.timing.timetable import Time, Timetable


class Scale:
    """Numbers each set of working hours as it is first used. Number 0 is always at work."""

    def __init__(self, project: Project) -> None:
        self._calendar, self._working, self.is_clock = project.calendar, project.working, project.has_moments
        self._numbers = {ALWAYS: 0}
        self.tables: list[Timetable] = [ALWAYS.timetable]
        first = project.calendar.start
        self.begin: Time = self.position(self._calendar.day_start(first)) if first and self.is_clock else 0

    @property
    def hours(self) -> list[Hours]:
        return list(self._numbers)

    def position(self, time: Number, *, finish: bool = False) -> Time:
        return self._calendar.minute(time, finish=finish) if self.is_clock else time

    def time(self, position: Time) -> Number:
        return self._calendar.moment_at(position) if self.is_clock else exact(position)

    def length(self, periods: Number, calendar: str) -> Time:
        return exact(periods * self._working.period(calendar)) if self.is_clock and periods else periods

    def periods(self, calendar: str, begin: Time, end: Time) -> Number:
        """The work between two positions, in periods of that calendar."""
        if not self.is_clock or begin == end:
            return exact(end - begin)
        table = self._working.calendar(calendar).hours.timetable
        return ratio(table.worked(end) - table.worked(begin), self._working.period(calendar))

    def of_calendar(self, name: str) -> int:
        return self.of_hours(self._working.calendar(name).hours) if self.is_clock else 0

    def of_activity(self, activity: Activity) -> int:
        return self.of_hours(self._working.hours(activity)) if self.is_clock else 0

    def of_hours(self, hours: Hours) -> int:
        if hours not in self._numbers:
            self._numbers[hours] = len(self.tables)
            self.tables.append(hours.timetable)
        return self._numbers[hours]
