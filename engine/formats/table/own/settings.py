"""Calendars, absences, project dates and rules as rows of a setting, its value and whose it is."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields, replace
from datetime import date
from typing import Any, NamedTuple

from engine.errors import Fault, InputError
from engine.exact import Number, exact, spell
from engine.formats.draft.tasks import quoted
from engine.formats.draft.worktime import shifts_of
from engine.formats.reading import DateOrder
from engine.formats.values import vocabulary
from engine.formats.values.calendars import parse_spans, spans_text
from engine.formats.values.dates import parse_date
from engine.formats.values.levels import levels_text, parse_levels, parse_time, time_text
from engine.model import Project, Rules
from engine.model.calendar import Calendar, TimeUnit
from engine.model.calendar.hours import Shifts
from engine.model.calendar.moment import DAY
from engine.model.dating import TIMES_OF_A_PROJECT

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
CALENDAR, RESOURCE = "Calendar: ", "Resource: "
_FLAGS = {"yes": True, "no": False}


class Setting(NamedTuple):
    name: str
    value: str
    owner: str = ""
    """Blank for the project, or such as "Calendar: Yard" and "Resource: Crew"."""


def settings_of(project: Project, *, levels: bool = False) -> Iterator[Setting]:
    own = project.calendar
    yield Setting("Time unit", own.unit)
    yield Setting("Hours per day", spell(own.hours_per_day))
    yield Setting("Start date", own.start.isoformat() if own.start else "")
    yield from _days_of(own, "")
    if own.name:
        yield Setting("Calendar name", own.name)
    for name, finish in TIMES_OF_A_PROJECT.items():
        if (time := getattr(project, name)) is not None:
            yield Setting(_title(name), time_text(time, finish=finish))
    for rule in fields(Rules) if not project.is_plain else ():
        if (value := getattr(project.rules, rule.name)) != rule.default:
            yield Setting(_title(rule.name), "yes" if value is True else value)
    for calendar in project.calendars:
        yield Setting("Hours per day", spell(calendar.hours_per_day), CALENDAR + calendar.name)
        yield from _days_of(calendar, CALENDAR + calendar.name)
    for resource in project.resources:
        values = [("Levels", levels_text(resource) if levels else ""), ("Works on", resource.calendar)]
        values += [("Rate", spell(resource.rate))] if resource.rate else []
        values += [("Away", spans_text([span])) for span in resource.away]
        yield from (Setting(name, value, RESOURCE + resource.name) for name, value in values if value)


class Settings:
    """Raises `InputError` for a setting that cannot be read."""

    def __init__(self, settings: Iterable[Setting], place: str) -> None:
        self._place = place
        self._values: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
        for name, value, owner in settings:
            self._values[owner][name].append(value)
        try:
            own = self._values[""]
            start, unit = _take(own, "Start date"), TimeUnit(_take(own, "Time unit").lower())
            name = _take(own, "Calendar name")
            self.calendar = replace(
                self._calendar(own, name), start=_day(start) if start else None, unit=unit
            )
            named = [owner for owner in self._values if owner.startswith(CALENDAR)]
            self.calendars = [
                self._calendar(self._values[each], each.removeprefix(CALENDAR)) for each in named
            ]
        except ValueError as error:
            raise self._fault(error) from None

    def applied(self, project: Project) -> tuple[dict[str, Any], list[str]]:
        """The fields that they change in a project that has their calendars, and the settings not used."""
        left = {owner: dict(values) for owner, values in self._values.items()}
        try:
            changes = self._of_the_project(left[""], project.calendar)
            resources = []
            for resource in project.resources:
                own = left.get(RESOURCE + resource.name, {})
                if (levels := _take(own, "Levels")) and not resource.steps:
                    resource = resource.with_steps(parse_levels(levels, project.calendar))
                resource = replace(resource, rate=exact(_take(own, "Rate") or resource.rate))
                away = parse_spans(",".join(own.pop("Away", ())))
                resources.append(replace(resource, calendar=_take(own, "Works on"), away=tuple(away)))
        except ValueError as error:
            raise self._fault(error) from None
        unused = [f"{owner} {name}".strip() for owner, values in left.items() for name in values if name]
        return changes | {"resources": resources}, unused

    def _of_the_project(self, values: dict[str, list[str]], calendar: Calendar) -> dict[str, Any]:
        times = {
            name: parse_time(text, calendar, finish=finish)
            for name, finish in TIMES_OF_A_PROJECT.items()
            if (text := _take(values, _title(name)))
        }
        rules: dict[str, Any] = {
            rule.name: _flag(text) if isinstance(rule.default, bool) else text
            for rule in fields(Rules)
            if (text := _take(values, _title(rule.name)).lower())
        }
        return times | {"rules": Rules(**rules)}

    def _calendar(self, values: dict[str, list[str]], name: str) -> Calendar:
        names = filter(None, map(str.strip, _take(values, "Working days").split(",")))
        shifts = tuple(_shifts(_take(values, f"Hours on {day}")) for day in WEEKDAYS)
        special = (text.partition(" ") for text in values.pop("Special day", ()))
        return Calendar(
            working_days=tuple(int(vocabulary.meaning("weekdays", each) or each) for each in names),
            holidays=tuple(map(_day, values.pop("Holiday", ()))),
            hours_per_day=exact(_take(values, "Hours per day") or 8),
            name=name,
            shifts=shifts if any(shifts) else (),
            special_days=tuple((_day(day), _shifts(hours)) for day, _, hours in special),
            base=_take(values, "Based on"),
        )

    def _fault(self, error: ValueError) -> InputError:
        problem = f"The calendar {self._place} cannot be read: {str(error).rstrip('.')}."
        return InputError(Fault(problem, "Correct it, or delete it."))


def are_settings(rows: Sequence[Sequence[str]]) -> bool:
    return [row[0].strip() for row in rows[:2] if row] == ["Time unit", "Hours per day"]


def _take(values: dict[str, list[str]], name: str) -> str:
    return values.pop(name, [""])[-1]


def _days_of(calendar: Calendar, owner: str) -> Iterator[Setting]:
    values = [("Working days", ", ".join(WEEKDAYS[day] for day in calendar.working_days))]
    values += [("Holiday", day.isoformat()) for day in calendar.holidays]
    values += [
        (f"Hours on {day}", _shifts_text(own)) for day, own in zip(WEEKDAYS, calendar.shifts, strict=False)
    ]
    values += [("Special day", f"{day} {_shifts_text(own)}".strip()) for day, own in calendar.special_days]
    return (Setting(name, value, owner) for name, value in [*values, ("Based on", calendar.base)] if value)


def _shifts_text(shifts: Shifts) -> str:
    def clock(minute: Number) -> str:
        minutes, seconds = divmod(round(minute % DAY * 60), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")

    return ", ".join(f"{clock(begin)}-{clock(end)}" for begin, end in shifts)


def _shifts(text: str) -> Shifts:
    spans = [re.split("[-–]", part.strip()) for part in text.split(",") if part.strip()]
    if any(len(span) != 2 for span in spans):
        raise ValueError(f"{quoted(text)} is not like 08:00-12:00, 13:00-17:00")
    return shifts_of((begin.strip(), end.strip()) for begin, end in spans)


def _day(text: str) -> date:
    if moment := parse_date(text, DateOrder.DAY_FIRST):
        return moment.date()
    raise ValueError(f"{quoted(text)} is not a date")


def _flag(text: str) -> bool:
    if text not in _FLAGS:
        raise ValueError(f"{quoted(text)} is neither yes nor no")
    return _FLAGS[text]


def _title(field: str) -> str:
    return field.replace("_", " ").capitalize()
