"""Times and resource levels as users type them: `12`, `2027-03-01`, `4,8@4,6@9`."""

from collections.abc import Iterable

from engine.errors import Fault, InputError
from engine.exact import Number, exact, spell
from engine.formats.reading import DateOrder
from engine.formats.values.dates import parse_date
from engine.model import Levels, Project, Resource
from engine.model.calendar import Calendar

_NO_LIMIT = ("", "none", "unlimited", "no limit", "inf")
_EXAMPLE = "Write one level, such as 9, or levels with their times, such as 4,8@4,6@9."


def parse_time(text: str, calendar: Calendar, *, finish: bool = False) -> Number:
    """A time, or a date: the start of that day, or with `finish` its end."""
    text = text.strip()
    try:
        return exact(text)
    except ValueError:
        pass
    days = {moment.date() for order in DateOrder if (moment := parse_date(text, order))}
    if len(days) != 1:
        problem = (
            f'Day and month cannot be told apart in "{text}".'
            if days
            else f'"{text}" is not a time or a date.'
        )
        raise InputError(Fault(problem, "Write a number, or a date such as 2027-03-01."))
    day = days.pop()
    if calendar.start is None:
        raise InputError(
            Fault(
                f"The date {text} needs the project's start date.",
                "Set one (--start), or give a time instead.",
            )
        )
    return calendar.finish_time(day) if finish else calendar.start_time(day)


def parse_levels(text: str, calendar: Calendar) -> Levels:
    """`4,8@4,6@9` is 4 from the start, 8 from time 4 and 6 from time 9. Blank or "none" is no limit."""
    if text.strip().lower() in _NO_LIMIT:
        return None
    steps: dict[Number, Number] = {}
    for index, part in enumerate(text.split(",")):
        amount, at, when = part.partition("@")
        try:
            level = exact(amount)
        except ValueError:
            raise InputError(Fault(f'"{amount.strip()}" in "{text}" is not a level.', _EXAMPLE)) from None
        if index and not at:
            raise InputError(Fault(f'The level {part.strip()} in "{text}" has no time.', _EXAMPLE))
        time = parse_time(when, calendar) if at else 0
        if at and _is_date(when):
            # Dates before the start, or within one weekend, fall on one time: the later level holds.
            time = max(time, 0)
        elif time in steps:
            raise InputError(
                Fault(f'"{text}" gives two levels for time {spell(time)}.', "Give each time once.")
            )
        if steps and time < max(steps):
            raise InputError(Fault(f'The times in "{text}" are out of order.', "Give the earliest first."))
        steps[time] = level
    if min(steps) != 0:
        raise InputError(Fault(f'"{text}" does not begin with the level at the start.', _EXAMPLE))
    return list(steps.items())


def levels_text(resource: Resource) -> str:
    """What `parse_levels` reads back; empty for no limit."""
    return ",".join(spell(level) + (f"@{spell(time)}" if time else "") for time, level in resource.steps)


def apply_capacities(project: Project, capacities: Iterable[str]) -> Project:
    """A copy with levels such as "Crew=9". A name's letter case matters only where two names differ by it."""
    levels = {}
    faults: list[Fault] = []
    names = [resource.name for resource in project.resources]
    for capacity in capacities:
        name, equals, text = (part.strip() for part in capacity.rpartition("="))
        alike = [known for known in names if known.casefold() == name.casefold()]
        try:
            if not (name and equals and text):
                raise InputError(
                    Fault(f'"{capacity}" is not a resource with its level.', "Write it as Crew=9.")
                )
            name = project.resource(alike[0] if len(alike) == 1 else name).name
            levels[name] = parse_levels(text, project.calendar)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)
    return project.with_levels(levels) if levels else project


def _is_date(text: str) -> bool:
    try:
        exact(text)
    except ValueError:
        return True
    return False
