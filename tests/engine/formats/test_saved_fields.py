"""Every field of the model survives saving, whoever adds it and whenever."""

import itertools
import json
from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace
from datetime import date, datetime
from enum import Enum
from fractions import Fraction
from pathlib import Path
from types import NoneType, UnionType
from typing import Union, get_args, get_origin, get_type_hints

import pytest

from engine import Calendar, InputError
from engine.formats.saved import portfolio_file, project_file, records
from engine.formats.saved.work import SavedWork, Scenario
from engine.model import Activity, Link, Moment, Project, Resource, SourceFile
from engine.model.calendar.moment import minute_of
from engine.portfolio.model import Candidate, Mode, Portfolio, ProfitTable
from engine.solvers.result import Result

FIXTURES = Path(__file__).parents[2] / "fixtures"
COUNT = itertools.count(2)
EXAMPLES = {
    str: lambda n: f"text {n}",
    int: lambda n: n,
    float: lambda n: n + 0.25,
    bytes: lambda n: bytes([n % 256, 255]),
    date: lambda n: date.fromordinal(740_000 + n),
    datetime: lambda n: datetime(2027, 3, 1, n % 24, 30),
    Fraction: lambda n: Moment(Fraction(n, 3), 1_065_000_000 + n + Fraction(n % 2, 7)),
}


def example(hint, monkeypatch, default=None, within=()):
    """A value in which no field has its default, and no two are alike. The classes' checks are off."""
    origin, parts = get_origin(hint), [part for part in get_args(hint) if part is not NoneType]

    def inner(part, default=None):
        return example(part, monkeypatch, default, (*within, hint))

    if origin in (Union, UnionType):
        return None if within.count(parts[-1]) > 1 else inner(parts[-1], default)
    if hint is bool:
        return not default
    if hint in EXAMPLES:
        return EXAMPLES[hint](next(COUNT))
    if origin and issubclass(origin, Mapping):
        return {inner(str): inner(parts[1])}
    if origin:
        return (frozenset if origin is frozenset else tuple)(inner(part) for part in parts if part is not ...)
    if issubclass(hint, Enum):
        return next(member for member in reversed(hint) if member != default)
    if not is_dataclass(hint):
        return hint(*map(inner, get_type_hints(hint).values()))
    monkeypatch.setattr(hint, "__post_init__", lambda self: None, raising=False)
    hints = get_type_hints(hint)
    return hint(**{field.name: inner(hints[field.name], field.default) for field in saved_fields(hint)})


def saved_fields(kind):
    return [field for field in fields(kind) if field.init and (kind, field.name) != (Result, "details")]


def leaves(value, path=""):
    """Unlike ==, this sees a moment's time and minute, and fields that are not compared."""
    if is_dataclass(value):
        parts = {field.name: getattr(value, field.name) for field in saved_fields(type(value))}
    elif isinstance(value, Mapping | tuple):
        parts = value if isinstance(value, Mapping) else dict(enumerate(value))
    else:
        return {path: (value.time, value.minute) if isinstance(value, Moment) else value}
    return {at: leaf for key, part in parts.items() for at, leaf in leaves(part, f"{path}/{key}").items()}


@pytest.fixture
def everything(monkeypatch):
    monkeypatch.setattr(project_file, "_verify", lambda result: None)
    return example(SavedWork, monkeypatch)


def test_every_field_comes_back(everything):
    before = leaves(everything)
    assert {"/project/activities/0/constraints/0/overrules_links", "/project/resources/0/away/0/1"} < {
        *before
    }
    assert leaves(project_file.loads(project_file.dumps(everything))) == before


def test_a_lost_field_is_noticed(everything, monkeypatch):
    known = records._fields
    monkeypatch.setattr(
        records, "_fields", lambda kind: {k: v for k, v in known(kind).items() if k != "late"}
    )
    lost = leaves(everything).items() - leaves(project_file.loads(project_file.dumps(everything))).items()
    assert "/project/activities/0/late" in dict(lost)


def test_a_file_of_version_2_opens():
    project = project_file.loads((FIXTURES / "project_version_2.json").read_bytes()).project
    dig, pour = project.activities
    assert dig.actual_finish.minute == minute_of(datetime(2027, 3, 6, 12))
    assert (dig.calendar, pour.remaining, pour.constraints[0].kind) == ("Yard", Fraction(3, 2), "finish_by")
    assert project.working.calendar("Yard").working_days == (0, 1, 2, 3, 4, 5)
    assert project.resource("Crew").away == ((date(2027, 3, 10), date(2027, 3, 12)),)
    assert project.replan_from.minute == minute_of(date(2027, 3, 9))
    assert project.source_file.content(100) == b"ERMHDR"


@pytest.mark.parametrize("stored", ["../released/1/clinic.json", "project_version_1.json"])
def test_version_1_is_saved_again_as_version_2_with_nothing_else_changed(stored):
    old = (FIXTURES / stored).read_bytes()
    assert json.loads(project_file.dumps(project_file.loads(old))) == json.loads(old) | {"version": 2}


def test_the_source_file_is_written_once_and_shared():
    project = Project([Activity("A", 1)], source_file=SourceFile.of(b"ERMHDR"))
    saved = project_file.dumps(SavedWork(project, scenarios=(Scenario("Other", replace(project, name="B")),)))
    assert saved.count(b"source_file") == 1
    assert project_file.loads(saved).scenarios[0].project.source_file == project.source_file


@pytest.mark.parametrize("source", [SourceFile(b"not packed"), SourceFile.of(bytes(1000))])
def test_a_damaged_or_oversized_source_file_is_refused(source):
    with pytest.raises(InputError, match="copy of the file"):
        source.content(100)


def test_half_a_surrogate_pair_is_saved_and_shown_as_a_replacement():
    project = Project([Activity("A\udc80", 1, {"\ud800": 1})], [], [Resource("\ud800", 1)], name="\\\udcff é")
    again = project_file.loads(project_file.dumps(SavedWork(project))).project
    assert (again.name, dict(again.activity("A\ufffd").demands)) == ("\\\ufffd é", {"\ufffd": 1})


def test_a_portfolio_carries_the_fields_that_its_table_does_not_show():
    activities = [Activity("A", 2, priority=3, optimistic=1, pessimistic=4), Activity("B", 1)]
    mode = Mode("1", activities, [Link("A", "B", lag=1, percent=50)])
    calendar = Calendar(date(2027, 3, 1), special_days=((date(2027, 3, 6), ((480, 720),)),))
    portfolio = Portfolio([Candidate("P", [mode], ProfitTable([1] * 5))], [], 5, calendar)
    assert portfolio_file.loads(portfolio_file.dumps(portfolio)) == portfolio


def test_a_portfolio_refuses_what_it_cannot_plan():
    body = json.loads((FIXTURES / "../released/1/portfolio.json").read_bytes())
    body["projects"][0]["modes"][0]["activities"][0]["calendar"] = "Mon-Sat"
    with pytest.raises(InputError, match="portfolio plans new work on one calendar"):
        portfolio_file.loads(json.dumps(body).encode())
