"""What a table's columns or MS Project's fields cannot hold of an activity, as a list in words.

Such as `finish by 2027-03-19; start on 2027-03-08T08:00 mandatory; start milestone`.
"""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from typing import Any

from engine.errors import Fault, InputError
from engine.exact import exact, spell
from engine.formats.values.levels import parse_time, time_text
from engine.model import Activity, Constraint, ConstraintKind, MilestoneKind, WorksWhen
from engine.model.calendar import Calendar

_TIMES = {"earliest_start": False, "latest_finish": True, "resume_from": False}
"""Each with whether it is a finish."""
_WORDS: dict[str, tuple[str, object]] = {
    "as late as possible": ("late", True),
    "start milestone": ("milestone", MilestoneKind.START),
    "finish milestone": ("milestone", MilestoneKind.FINISH),
    "works on its own calendar": ("works_when", WorksWhen.OWN_CALENDAR),
    "works when any resource does": ("works_when", WorksWhen.ANY_RESOURCE),
    "works when it and any resource do": ("works_when", WorksWhen.OWN_AND_ANY_RESOURCE),
}
_MANDATORY = " mandatory"


def constraint_phrases(activity: Activity, names: Collection[str]) -> Iterator[str]:
    """For its constraints, its levelling delay, and those of its other fields that are named."""
    for each in activity.constraints:
        when = time_text(each.time, finish=each.kind.is_finish)
        yield f"{_spaced(each.kind)} {when}{_MANDATORY * each.overrules_links}"
    if activity.delay:
        yield f"delay {spell(activity.delay)}"
    for name, finish in _TIMES.items():
        if name in names and (time := getattr(activity, name)) is not None:
            yield f"{_spaced(name)} {time_text(time, finish=finish)}"
    yield from (
        words for words, (name, value) in _WORDS.items() if name in names and getattr(activity, name) == value
    )


def with_constraints(activity: Activity, phrases: Iterable[str], calendar: Calendar) -> Activity:
    changes: dict[str, Any] = {}
    constraints = list(activity.constraints)
    for phrase in phrases:
        words, _, value = phrase.removesuffix(_MANDATORY).rpartition(" ")
        name = words.replace(" ", "_")
        try:
            if phrase in _WORDS:
                changes.update([_WORDS[phrase]])
            elif name in _TIMES:
                changes[name] = parse_time(value, calendar, finish=_TIMES[name])
            elif name == "delay":
                changes[name] = exact(value)
            else:
                kind = ConstraintKind(name)
                time = parse_time(value, calendar, finish=kind.is_finish)
                constraints.append(Constraint(kind, time, phrase.endswith(_MANDATORY)))
        except ValueError:
            remedy = 'Write it like "finish by 2027-03-19", or delete it.'
            raise InputError(
                Fault(f'The constraint "{phrase[:80]}" cannot be read.', remedy, activity.id)
            ) from None
    return replace(activity, constraints=constraints, **changes)


def joined(parts: Iterable[str], separator: str = ";") -> str:
    """A part that holds the separator is quoted."""
    needs_quotes = {separator, '"', "\n", "\r"}
    quoted = ('"{}"'.format(part.replace('"', '""')) if needs_quotes & set(part) else part for part in parts)
    return f"{separator} ".join(quoted)


def parted(text: str, separator: str = ";") -> list[str]:
    parts = re.findall(rf'\s*(?:"((?:[^"]|"")*+)"\s*|([^{separator}]*))(?:[{separator}]|$)', text)
    return [quoted.replace('""', '"') or bare.strip() for quoted, bare in parts if quoted or bare.strip()]


def _spaced(name: str) -> str:
    return name.replace("_", " ")
