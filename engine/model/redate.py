"""Moves a project to another calendar."""

from dataclasses import replace
from datetime import date
from typing import Any

from engine.exact import Number
from engine.model import Project, Resource
from engine.model.calendar import Calendar
from engine.model.calendar.moment import working_time
from engine.model.dating import TIMES_OF_A_PROJECT, converted


def with_calendar(project: Project, calendar: Calendar, *, keep_dates: bool = True) -> Project:
    """With `keep_dates`, imposed dates and level changes stay on their dates, so their times change.

    That needs a start date in both calendars, and the same unit; otherwise the times stay.
    """
    old = project.calendar
    keeps = keep_dates and old.start and calendar.start and old.unit == calendar.unit

    def convert(time: Number, finish: bool) -> Number:
        if not keeps:
            return working_time(time)
        if project.has_moments:
            return calendar.moment_at(old.minute(time))
        return closing(time) if finish else opening(time)

    def opening(time: Number) -> Number:
        day = old.start_date(time)
        return calendar.start_time(day) + min(time - old.start_time(day), _length_of_day(calendar, day))

    def closing(time: Number) -> Number:
        day = old.finish_date(time)
        return calendar.finish_time(day) - min(old.finish_time(day) - time, _length_of_day(calendar, day))

    def moved(resource: Resource) -> Resource:
        """Of several steps that now fall on one time, or before the start, the last holds."""
        times = [0, *(max(0, convert(step.time, False)) for step in resource.steps[1:])]
        steps = [(time, step.level) for time, step in zip(times, resource.steps, strict=False)]
        return resource.with_steps(list(dict(steps).items()))

    own_times: dict[str, Any] = {
        name: convert(time, finish)
        for name, finish in TIMES_OF_A_PROJECT.items()
        if (time := getattr(project, name)) is not None
    }
    activities = [converted(activity, convert) for activity in project.activities]
    resources = list(map(moved, project.resources))
    return replace(project, calendar=calendar, activities=activities, resources=resources, **own_times)


def _length_of_day(calendar: Calendar, day: date) -> Number:
    return calendar.finish_time(day) - calendar.start_time(day)
