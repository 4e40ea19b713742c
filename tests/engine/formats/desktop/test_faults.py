"""Files that were once read wrongly, each standing for a kind of fault."""

import csv
from pathlib import Path

import pytest

from engine import solve
from engine.formats import read
from tests.support.files import project_in, warned

FOLDER = Path(__file__).parents[3] / "cases" / "faults" / "desktop"
ROWS = list(csv.DictReader((FOLDER / "expected.csv").read_text(encoding="utf-8").splitlines()))


def last_day(project):
    return str(project.calendar.finish_date(solve(project, method="priority").plan.duration))


@pytest.mark.parametrize("row", [row for row in ROWS if row["finish_date"]], ids=lambda row: row["file"])
def test_the_last_day_of_work(row):
    assert last_day(read(FOLDER / row["file"]).project) == row["finish_date"]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("06_shift_limits.xer", "Limits differ by shift"),
        (
            "07_short_assignment.xer",
            "held throughout, though the file needs them for a part only, or unevenly: A.",
        ),
        ("09_late_actual.xer", "after the data date"),
        ("14_split.xml", "gaps were closed: 1."),
    ],
)
def test_the_warning_that_is_due(name, words):
    assert warned(read(FOLDER / name), words)


def test_an_actual_start_after_the_data_date_does_not_move_the_project():
    project = read(FOLDER / "09_late_actual.xer").project
    assert str(project.calendar.start) == last_day(project) == "2027-03-01"


def test_the_order_of_shift_limits_does_not_matter():
    day, night = "%R\t1\t6\t2027-01-01 00:00\t1", "%R\t1\t3\t2027-01-01 00:00\t2"
    text = (FOLDER / "06_shift_limits.xer").read_text()
    swapped = text.replace(day, "DAY").replace(night, day).replace("DAY", night)
    assert swapped != text
    assert project_in(swapped).resource("Masons").level_at(0) == 6


@pytest.mark.parametrize("name", ["04_data_date_evening.xer", "16_start_evening.xml"])
def test_an_evening_start_adds_no_day_to_the_duration(name):
    project = read(FOLDER / name).project
    assert project.is_plain
    assert solve(project, method="priority").plan.duration == 1
