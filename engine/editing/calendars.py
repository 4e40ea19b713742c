"""Edits to a project's calendars. The name "" is the project's own."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from engine.errors import Fault, InputError
from engine.exact import Number, ratio
from engine.model import Activity, Link, Plan, Project, Resource
from engine.model.calendar import Calendar, TimeUnit
from engine.model.calendar.working import ELAPSED, PROJECT, week_of, week_text
from engine.model.redate import with_calendar

SATURDAY = 5
_LENGTHS = ("duration", "remaining", "optimistic", "pessimistic")


def calendar_names(project: Project) -> list[str]:
    """The defined ones, then the weeks such as "Mon-Sat" that are used without a definition."""
    defined = [calendar.name for calendar in project.calendars]
    return list(dict.fromkeys([*defined, *filter(week_of, calendars_named_by(project))]))


def calendars_named_by(project: Project) -> list[str]:
    users: list[Activity | Resource | Link] = [*project.activities, *project.resources, *project.links]
    return list(dict.fromkeys(each.calendar for each in users if each.calendar))


def definition(project: Project, name: str) -> Calendar:
    """Without what it inherits."""
    return next((c for c in project.calendars if c.name == name), None) or project.working.calendar(name)


def is_worked(calendar: Calendar, day: date) -> bool:
    is_usual = day.weekday() in calendar.working_days and day not in calendar.holidays
    return is_usual or any(day == special for special, _ in calendar.special_days)


def with_changes(project: Project, name: str, **fields: Any) -> Project:
    """Dates in the project stay where they are."""
    new = replace(definition(project, name), **fields)
    if not name:
        return with_calendar(project, new)
    calendars = {calendar.name: calendar for calendar in project.calendars} | {name: replace(new, start=None)}
    return replace(project, calendars=list(calendars.values()))


def with_days(project: Project, name: str, days: Iterable[date], *, worked: bool) -> Project:
    """Makes them working days, or days off. Only those that the week and the base get wrong are listed."""
    own, resolved = definition(project, name), project.working.calendar(name)
    changing = {day for day in days if is_worked(resolved, day) != worked}
    holidays = tuple(day for day in own.holidays if day not in changing)
    special = tuple(each for each in own.special_days if each[0] not in changing)
    unlisted = with_changes(project, name, holidays=holidays, special_days=special).working.calendar(name)
    odd = [day for day in changing if is_worked(unlisted, day) != worked]
    if worked:
        special += tuple((day, resolved.shifts[day.weekday()] if resolved.shifts else ()) for day in odd)
    else:
        holidays += tuple(odd)
    return with_changes(project, name, holidays=holidays, special_days=special)


def with_new_calendar(project: Project, name: str) -> Project:
    """It begins with the project's week and hours, and follows the project's holidays."""
    _check_name(project, name)
    new = project.calendar.derived(name, week_of(name) or project.calendar.working_days)
    return replace(project, calendars=[*project.calendars, replace(new, base=PROJECT)])


def with_calendar_renamed(project: Project, old: str, new: str) -> Project:
    _check_name(project, new)
    calendars = [
        replace(
            each, name=new if each.name == old else each.name, base=new if each.base == old else each.base
        )
        for each in with_changes(project, old).calendars
    ]
    return _reassigned(project, lambda name: new if name == old else name, calendars=calendars)


def without_calendar(project: Project, name: str) -> Project:
    """Its users go over to the project's calendar. Calendars based on it keep what they inherited."""
    calendars = [
        replace(project.working.calendar(each.name), start=None) if each.base == name else each
        for each in project.calendars
        if each.name != name
    ]
    return _reassigned(project, lambda used: "" if used == name else used, calendars=calendars)


def lacks_weekday(project: Project, weekday: int) -> bool:
    weeks = (project.working.calendar(name).working_days for name in ("", *calendar_names(project)))
    return project.calendar.start is not None and any(weekday not in week for week in weeks)


def with_weekday_worked(project: Project, weekday: int) -> Project:
    """Every calendar works that day too, except between two holidays. Dates and amounts of work stay."""

    def longer(name: str) -> Calendar:
        own, resolved = definition(project, name), project.working.calendar(name)
        if weekday in resolved.working_days or not own.working_days:
            return own
        holidays = (*own.holidays, *_within_shutdowns(resolved, weekday))
        return replace(own, working_days=(*own.working_days, weekday), holidays=holidays)

    def longer_week(name: str) -> str:
        days = None if name in project.working.names else week_of(name)
        return name if days is None or weekday in days else week_text(sorted((*days, weekday)))

    calendars = [longer(calendar.name) for calendar in project.calendars]
    changed = with_calendar(_reassigned(project, longer_week, calendars=calendars), longer(""))
    if project.calendar.unit is not TimeUnit.WEEKS:
        return changed
    return _rescaled(changed, ratio(len(project.calendar.working_days), len(changed.calendar.working_days)))


def redated_plan(plan: Plan, old: Calendar, new: Calendar) -> Plan:
    """The same dates in the times of another calendar, for drawing one plan behind another."""
    if old == new or not (old.start and new.start):
        return plan

    def moved(time: Number, finish: bool) -> Number:
        return new.moment_at(old.minute(time, finish=finish))

    return Plan(
        {
            key: tuple((moved(start, start == finish), moved(finish, True)) for start, finish in spans)
            for key, spans in plan.segments.items()
        }
    )


def _within_shutdowns(calendar: Calendar, weekday: int) -> list[date]:
    holidays, found = set(calendar.holidays), []
    for holiday in holidays:
        following = [holiday + timedelta(days) for days in range(1, 8)]
        next_usual = next(day for day in following if day.weekday() in calendar.working_days)
        if next_usual in holidays:
            found += [day for day in following if day < next_usual and day.weekday() == weekday]
    return found


def _rescaled(project: Project, factor: Number) -> Project:
    """A week of work is now more days, so the same work is fewer weeks."""

    def shorter(activity: Activity) -> Activity:
        lengths = {name: getattr(activity, name) for name in _LENGTHS if activity.calendar != ELAPSED}
        if lengths and activity.modes:
            modes = [replace(mode, duration=mode.duration * factor) for mode in activity.modes]
            activity = activity.with_modes(modes)
        return replace(activity, **{name: length * factor for name, length in lengths.items() if length})

    lag_calendar, activity = project.working.lag_calendar, project.activity
    links = [
        k
        if lag_calendar(k, activity(k.predecessor), activity(k.successor)) == ELAPSED
        else replace(k, lag=k.lag * factor)
        for k in project.links
    ]
    resources = [replace(resource, rate=ratio(resource.rate, factor)) for resource in project.resources]
    return replace(
        project, activities=list(map(shorter, project.activities)), links=links, resources=resources
    )


def _reassigned(project: Project, new_name: Callable[[str], str], calendars: list[Calendar]) -> Project:
    def each_of(parts: Iterable[Any]) -> list[Any]:
        return [
            part if (name := new_name(part.calendar)) == part.calendar else replace(part, calendar=name)
            for part in parts
        ]

    return replace(
        project,
        activities=each_of(project.activities),
        links=each_of(project.links),
        resources=each_of(project.resources),
        calendars=calendars,
    )


def _check_name(project: Project, name: str) -> None:
    if not name or name in (PROJECT, ELAPSED, *project.working.names):
        problem = f'There is a calendar named "{name}".' if name else "The calendar has no name."
        raise InputError(Fault(problem, "Give it a name of its own."))
