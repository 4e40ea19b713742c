"""Times and resource levels as users type them: `12`, `2027-03-01`, `4,8@4,6@9`."""

from collections.abc import Iterable
from datetime import date, datetime

from engine.errors import Fault, InputError
from engine.exact import Number, exact, ratio, spell
from engine.formats.reading import DateOrder
from engine.formats.values.dates import parse_date
from engine.model import Levels, Project, Resource
from engine.model.calendar import Calendar
from engine.model.calendar.moment import DAY, Moment, datetime_of

_NO_LIMIT = ("", "none", "unlimited", "no limit", "inf")
_EXAMPLE = "Write one level, such as 9 or 70%, or levels with their times, such as 4,8@4,6@9."


def parse_time(text: str, calendar: Calendar, *, finish: bool = False) -> Number:
    """A time, or a date as a `Moment`: its time of day, or else the day's start, or with `finish` its end."""
    when = parse_time_or_date(text)
    if not isinstance(when, date):
        return when
    if calendar.start is None:
        raise InputError(
            Fault(
                f"The date {text.strip()} needs the project's start date.",
                "Set one (--start), or give a time instead.",
            )
        )
    return calendar.day_end(when) if finish and not isinstance(when, datetime) else calendar.moment(when)


def parse_time_or_date(text: str) -> Number | date:
    """A `datetime` only where the text has a time of day."""
    try:
        return exact(text)
    except ValueError:
        when = _datetime(text, "a time or a date", "Write a number, or a date such as 2027-03-01.")
    return when if when.time() != datetime.min.time() else when.date()


def parse_day(text: str) -> date:
    return _datetime(text, "a date", "Write it as 2027-03-01.").date()


def time_text(time: Number, *, finish: bool = False) -> str:
    """What `parse_time` reads back."""
    if not isinstance(time, Moment):
        return spell(time)
    if time.minute % DAY:
        return datetime_of(time.minute).isoformat().removesuffix(":00")
    return datetime_of(time.minute - DAY * finish).date().isoformat()


def parse_levels(text: str, calendar: Calendar) -> Levels:
    """`4,8@4,6@9` is 4 from the start, 8 from time 4 and 6 from time 9. Blank or "none" is no limit."""
    if text.strip().lower() in _NO_LIMIT:
        return None
    steps: list[tuple[Number, Number]] = []
    for index, part in enumerate(text.split(",")):
        amount, at, when = part.partition("@")
        try:
            share = amount.strip().removesuffix("%")
            level = ratio(exact(share), 100 if share != amount.strip() else 1)
        except ValueError:
            raise InputError(Fault(f'"{amount.strip()}" in "{text}" is not a level.', _EXAMPLE)) from None
        if index and not at:
            raise InputError(Fault(f'The level {part.strip()} in "{text}" has no time.', _EXAMPLE))
        time = parse_time(when, calendar) if at else 0
        if isinstance(time, Moment) and calendar.start and time <= calendar.day_start(calendar.start):
            time = 0
        if steps and time < steps[-1][0]:
            raise InputError(Fault(f'The times in "{text}" are out of order.', "Give the earliest first."))
        if steps and time == steps[-1][0]:
            if not (at and isinstance(parse_time_or_date(when), date)):
                problem = f'"{text}" gives two levels for time {spell(time)}.'
                raise InputError(Fault(problem, "Give each time once."))
            # Of dates on one time the later level holds, but the days off after the start keep theirs.
            if len(steps) > 1 or not isinstance(time, Moment):
                steps.pop()
        steps.append((time, level))
    if steps[0][0] != 0:
        raise InputError(Fault(f'"{text}" does not begin with the level at the start.', _EXAMPLE))
    return steps


def levels_text(resource: Resource) -> str:
    """What `parse_levels` reads back; empty for no limit."""
    first, later = resource.steps[:1], resource.steps[1:]
    return ",".join(
        [*(spell(s.level) for s in first), *(f"{spell(s.level)}@{time_text(s.time)}" for s in later)]
    )


def resource_named(project: Project, name: str) -> str:
    """As the project spells it. Letter case matters only where two names differ by it."""
    alike = [r.name for r in project.resources if r.name.casefold() == name.strip().casefold()]
    return alike[0] if len(alike) == 1 else project.resource(name.strip()).name


def apply_capacities(project: Project, capacities: Iterable[str]) -> Project:
    """A copy with levels such as "Crew=9"."""
    levels = {}
    faults: list[Fault] = []
    for capacity in capacities:
        name, equals, text = (part.strip() for part in capacity.rpartition("="))
        try:
            if not (name and equals and text):
                raise InputError(
                    Fault(f'"{capacity}" is not a resource with its level.', "Write it as Crew=9.")
                )
            name = resource_named(project, name)
            levels[name] = parse_levels(text, project.calendar)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)
    return project.with_levels(levels) if levels else project


def _datetime(text: str, wanted: str, remedy: str) -> datetime:
    text = text.strip()
    readings = {when for order in DateOrder if (when := parse_date(text, order))}
    if len(readings) != 1:
        problem = (
            f'Day and month cannot be told apart in "{text}".' if readings else f'"{text}" is not {wanted}.'
        )
        raise InputError(Fault(problem, remedy))
    return readings.pop()
