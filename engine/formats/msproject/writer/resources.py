"""Calendars, and resources with their levels."""

from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from xml.etree.ElementTree import Element, SubElement

from engine.exact import Number
from engine.formats.export.recast import Recast
from engine.formats.msproject import codes
from engine.formats.msproject.writer.elements import add, fill, time_of_day, units
from engine.model import Resource, Step
from engine.model.calendar import Calendar
from engine.model.calendar.hours import Shifts
from engine.model.calendar.working import ELAPSED

_WORK_RESOURCE = 1


def calendar_uids(recast: Recast) -> dict[str, int]:
    """By name. Tasks say by their unit that they count elapsed time, so that calendar is for resources."""
    is_used = any(resource.calendar == ELAPSED for resource in recast.project.resources)
    names = [calendar.name for calendar in recast.calendars if is_used or calendar.name != ELAPSED]
    return {name: uid for uid, name in enumerate(names, 1)}


def write_calendars(parent: Element, recast: Recast, uids: Mapping[str, int]) -> None:
    """A task can use only a base calendar, and a resource only one of its own that is based on such."""
    for calendar in (each for each in recast.calendars if each.name in uids):
        name = "24 hours" if calendar.name == ELAPSED else calendar.name or "Crewline"
        element = add(
            parent, "Calendar", UID=uids[calendar.name], Name=name, IsBaseCalendar=1, BaseCalendarUID=-1
        )
        _write_hours(element, calendar)
    for uid, resource in enumerate(recast.project.resources, len(uids) + 1):
        if resource.calendar or resource.away:
            own = recast.resource_calendar(resource)
            name = resource.name if own.name == resource.name else own.name or resource.name
            add(parent, "Calendar", UID=uid, Name=name, IsBaseCalendar=0, BaseCalendarUID=uids[own.name])


def write_resources(
    parent: Element, recast: Recast, use: Mapping[str, tuple[Step, ...]], calendar_count: int
) -> None:
    for uid, resource in enumerate(recast.project.resources, 1):
        steps = resource.steps
        element = add(parent, "Resource", UID=uid, ID=uid, Name=resource.name, Type=_WORK_RESOURCE, IsNull=0)
        fill(
            element,
            MaxUnits=units(steps[0].level if steps else max(step.level for step in use[resource.name])),
            StandardRate=units(recast.hourly_rate(resource)) if resource.rate else None,
            CalendarUID=calendar_count + uid if resource.calendar or resource.away else None,
            Notes=None if steps else codes.NO_LIMIT,
        )
        if len(steps) > 1:
            _write_levels(SubElement(element, "AvailabilityPeriods"), resource, recast)


def _write_hours(element: Element, calendar: Calendar) -> None:
    hours, week = calendar.hours, SubElement(element, "WeekDays")
    for day_type in range(1, 8):
        _write_shifts(add(week, "WeekDay", DayType=day_type), hours.week[codes.weekday(day_type)])
    odd = {*calendar.holidays, *(date.fromordinal(day + 1) for day, _ in hours.exceptions)}
    if days := sorted(day for day in odd if day >= codes.FIRST_DATE.date()):
        exceptions = SubElement(element, "Exceptions")
        for day in days:
            exception, shifts = (
                add(exceptions, "Exception", EnteredByOccurrences=0),
                hours.on(day.toordinal() - 1),
            )
            ends = [datetime.combine(day, moment) for moment in (time(), time(23, 59))]
            add(exception, "TimePeriod", FromDate=ends[0], ToDate=ends[1])
            _write_shifts(
                fill(exception, Occurrences=1, Name="Other hours" if shifts else "Holiday", Type=1), shifts
            )


def _write_shifts(day: Element, shifts: Shifts) -> None:
    fill(day, DayWorking=int(bool(shifts)))
    if shifts:
        times = SubElement(day, "WorkingTimes")
        for begin, end in shifts:
            add(times, "WorkingTime", FromTime=time_of_day(begin), ToTime=time_of_day(end))


def _write_levels(parent: Element, resource: Resource, recast: Recast) -> None:
    project = recast.project

    def begin_of(at: Number) -> datetime:
        moment = project.calendar.opening(at)
        opens_a_day = not project.has_moments and project.calendar.start_time(moment.date()) == at
        return datetime.combine(moment.date(), time()) if opens_a_day else moment

    begins = [codes.FIRST_DATE, *(begin_of(step.time) for step in resource.steps[1:])]
    ends = [*(begin - timedelta(minutes=begin.time() == time()) for begin in begins[1:]), codes.LAST_DATE]
    for step, begin, end in zip(resource.steps, begins, ends, strict=True):
        add(
            parent,
            "AvailabilityPeriod",
            AvailableFrom=begin,
            AvailableTo=end,
            AvailableUnits=units(step.level),
        )
