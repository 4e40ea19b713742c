"""Small invented tables, each standing for a kind of untidiness. `expected.csv` says what each must give."""

import csv
from datetime import date
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest

from engine import critical_path
from engine.formats import ReadOptions, read
from tests.support.files import warned

FOLDER = Path(__file__).with_name("untidy")
CASES = {
    case["file"].partition("_")[0]: case
    for case in csv.DictReader((FOLDER / "expected.csv").read_text(encoding="utf-8").splitlines())
}
RESOURCES = {"08": ["Fitter", "Checker"], "18": ["Ana", "Ben"]}
ROOF = ["Strip roof", "Lay battens", "Point walls"]


@cache
def reading(number):
    header, _, role = CASES[number]["flags"].removeprefix("--column ").partition("=")
    return read(FOLDER / CASES[number]["file"], ReadOptions(columns={header: role} if role else {}))


@pytest.mark.parametrize("number", CASES)
def test_activities_links_duration_and_resources(number):
    case, project = CASES[number], reading(number).project
    assert len(project.activities) == int(case["activities"])
    assert len(project.links) == int(case["links"] or 3)
    assert critical_path(project).duration == int(case["duration_ignoring_resources"])
    assert [resource.name for resource in project.resources] == RESOURCES.get(number, [])


@pytest.mark.parametrize(
    ("number", "names"),
    [
        ("02b", ROOF[:2]),
        ("06", ROOF[:2]),
        ("09", ROOF),
        ("21", ["Снять кровлю", "Уложить обрешётку", "Расшить швы"]),
        ("21b", ROOF),
        ("26", ROOF),
        ("27", ["Put up scaffold", "Strip roof", "Point walls", "Take down scaffold"]),
    ],
)
def test_names(number, names):
    assert [activity.name for activity in reading(number).project.activities] == names


@pytest.mark.parametrize("number", ["02", "09", "21b", "26"])
def test_groups(number):
    assert [a.group for a in reading(number).project.activities] == [("Roof",), ("Roof",), ("Walls",)]


@pytest.mark.parametrize(
    ("number", "words"),
    [
        ("01", '"LS - ES", "Var_h"'),
        ("03", "durations are in weeks"),
        ("04", "Row 3"),
        ("05", "Row 6: a link with its own summary"),
        ("10", "Rows 6 to 9"),
        ("16", "Mon 7 Jun 2027 in the file, Wed 3 Mar 2027 here"),
    ],
)
def test_warnings(number, words):
    assert warned(reading(number), words)


def test_units_and_weeks():
    assert [reading(number).project.calendar.unit for number in ("13", "25")] == ["weeks", "hours"]
    assert reading("17").project.activities[1].duration == Fraction(1, 2)
    calendar = reading("24").project.calendar
    assert (len(calendar.working_days), calendar.finish_date(56)) == (7, date(2027, 4, 25))


def test_a_table_with_no_header_needs_no_flag():
    assert read(FOLDER / CASES["14"]["file"]).project == reading("14").project
