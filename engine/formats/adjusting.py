"""The options that apply to every kind of file, once it is read: calendars, absences, budgets and so on."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date, datetime

from engine.errors import Fault, InputError
from engine.exact import Number
from engine.formats.reading import Absence, Reading, ReadOptions
from engine.formats.values.levels import resource_named
from engine.model import Project
from engine.model.calendar import Calendar
from engine.model.calendar.working import PROJECT
from engine.model.modes import COST, is_cost
from engine.model.redate import with_calendar

_COMING = "The project's, as given"
"""Under this name the project's new calendar waits while the file is read, so that dates keep their day."""


def for_reader(options: ReadOptions) -> ReadOptions:
    calendars = [replace(each, name=_COMING) if each.name == PROJECT else each for each in options.calendars]
    return replace(options, calendars=tuple(calendars)) if calendars else options


def adjusted(reading: Reading, options: ReadOptions) -> Reading:
    project = reading.project
    if options.away:
        project = _with_absences(project, options.away)
    if options.calendars:
        project = _with_calendars(project, options.calendars)
    if options.replan_from is not None:
        project = replace(project, replan_from=_time(project.calendar, options.replan_from))
    if options.budgets:
        project = _with_budgets(project, options.budgets)
    if project is reading.project:
        return reading
    used = {each.calendar for each in project.activities} | {each.calendar for each in project.resources}
    used |= {each.calendar for each in project.links} | {each.base for each in project.calendars}
    unused = [
        f'Nothing works on the calendar "{each.name}". Name it in the calendar column.'
        for each in options.calendars
        if each.name not in {*used, PROJECT, project.calendar.name}
    ]
    return replace(reading, project=project, warnings=(*reading.warnings, *unused))


def budget_named(project: Project, name: str) -> str:
    """As the project spells it. The total cost can always be a budget."""
    names = [budget.name for budget in project.budgets]
    alike = [each for each in names if each.casefold() == name.strip().casefold()]
    if alike or (is_cost(name.strip()) and project.has_costs):
        return name if name in names else alike[0] if alike else name.strip()
    known = ", ".join([*names, *[COST] * (project.has_costs and not any(map(is_cost, names)))])
    remedy = (
        f"It can have a budget of: {known}."
        if known
        else "Name a column that holds what each activity spends."
    )
    raise InputError(Fault(f'No activity spends "{name}".', remedy))


def _with_budgets(project: Project, totals: Mapping[str, Number | None]) -> Project:
    """A name without a total keeps the one that the file has."""
    own = {budget.name: budget.total for budget in project.budgets}
    named = {budget_named(project, name): total for name, total in totals.items()}
    return project.with_budgets(
        {name: own.get(name) if total is None else total for name, total in named.items()}
    )


def _with_absences(project: Project, absences: Iterable[Absence]) -> Project:
    resources = {resource.name: resource for resource in project.resources}
    for name, first, last in absences:
        resource = resources[resource_named(project, name)]
        resources[resource.name] = replace(resource, away=(*resource.away, (first, last)))
    return replace(project, resources=list(resources.values()))


def _with_calendars(project: Project, given: Iterable[Calendar]) -> Project:
    named = {calendar.name: calendar for calendar in project.calendars}
    for calendar in given:
        own = project.calendar
        if calendar.name in (PROJECT, own.name):
            new = replace(_with_hours_of(own, calendar), name=own.name, start=own.start, unit=own.unit)
            project = with_calendar(project, new)
        else:
            # A table's reader has put the given one there, which says nothing of the hours.
            is_its_own = named.get(calendar.name, calendar) != calendar
            old = project.working.calendar(calendar.name) if is_its_own else own
            named[calendar.name] = _with_hours_of(old, calendar)
    return replace(project, calendars=[each for name, each in named.items() if name != _COMING])


def _with_hours_of(old: Calendar, new: Calendar) -> Calendar:
    if new.shifts or new.hours_per_day != Calendar.hours_per_day:
        return new
    return replace(new, shifts=old.shifts, hours_per_day=old.hours_per_day)


def _time(calendar: Calendar, when: date | Number) -> Number:
    if not isinstance(when, date):
        return when
    if calendar.start is None:
        remedy = "Set one (--start), or give a time instead."
        raise InputError(Fault(f"The replan date {when} needs the project's start date.", remedy))
    return calendar.moment(when) if isinstance(when, datetime) else calendar.day_start(when)
