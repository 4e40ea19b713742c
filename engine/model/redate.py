"""Moves a project to another calendar."""

from dataclasses import replace
from datetime import date

from engine.exact import Number
from engine.model import Project, Resource
from engine.model.calendar import Calendar


def with_calendar(project: Project, calendar: Calendar, *, keep_dates: bool = True) -> Project:
    """With `keep_dates`, imposed dates and level changes stay on their dates, so their times change.

    That needs a start date in both calendars, and the same unit; otherwise the times stay.
    """
    old = project.calendar
    if not (keep_dates and old.start and calendar.start and old.unit == calendar.unit):
        return replace(project, calendar=calendar)

    def opening(time: Number) -> Number:
        day = old.start_date(time)
        return calendar.start_time(day) + min(time - old.start_time(day), _length_of_day(calendar, day))

    def closing(time: Number) -> Number:
        day = old.finish_date(time)
        return calendar.finish_time(day) - min(old.finish_time(day) - time, _length_of_day(calendar, day))

    activities = [
        replace(
            activity,
            earliest_start=None if activity.earliest_start is None else opening(activity.earliest_start),
            latest_finish=None if activity.latest_finish is None else closing(activity.latest_finish),
        )
        for activity in project.activities
    ]
    # Of several steps that now fall on one time, or before the start, the last holds.
    resources = [
        Resource(
            r.name, list({max(opening(time), 0) if time else 0: level for time, level in r.steps}.items())
        )
        for r in project.resources
    ]
    return replace(project, calendar=calendar, activities=activities, resources=resources)


def _length_of_day(calendar: Calendar, day: date) -> Number:
    return calendar.finish_time(day) - calendar.start_time(day)
