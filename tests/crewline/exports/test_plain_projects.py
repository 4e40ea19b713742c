"""Exports read back to the same project, and hold the plan for other tools."""

import csv
import io
import json
import zipfile
from dataclasses import replace
from datetime import date, timedelta
from fractions import Fraction
from itertools import pairwise
from xml.etree import ElementTree

import pytest
from python_calamine import CalamineWorkbook

from crewline.cli import main
from crewline.exports import export
from engine import (
    Activity,
    Calendar,
    InputError,
    Link,
    Options,
    Plan,
    Project,
    Resource,
    Result,
    critical_path,
    solve,
)
from engine.floats import floats_of
from engine.formats.table.plain import from_rows, to_rows
from engine.timing.cpm import logic_of
from tests.support.files import depot_tables, links_of, project_in, starts_of, xer
from tests.support.projects import random_project, rescaled

CALENDARS = [
    Calendar(date(2027, 3, 1), holidays=(date(2027, 3, 3),)),
    Calendar(date(2027, 3, 7), "hours", (0, 1, 2, 3, 6), hours_per_day=Fraction(15, 2)),
    Calendar(date(2027, 3, 1), "weeks", tuple(range(7)), hours_per_day=24),
]
AWKWARD = [
    "=1+1",
    "+A",
    "-2",
    "@x",
    "'=1",
    "007",
    "1.10",
    "NA",
    "-",
    "A",
    "ASS",
    "a;b",
    'say "hi", twice',
    "<b>&",
    "0",
    "Total",
    "基礎",
]


def awkward_project():
    """Every awkward text serves as an id, a name, a group and a resource."""
    names = [*AWKWARD, "Duration", "start", "Cost", "total_float", "Level", "resource: x"]
    activities = [
        Activity(key, n + 1, {names[n]: 2, names[-n - 1]: 1}, AWKWARD[n - 1], group=(AWKWARD[n - 2], "a > b"))
        for n, key in enumerate(AWKWARD)
    ]
    links = [
        Link(before, after, *[("FS", 0), ("SS", 0), ("FF", -2)][(n + m) % 3])
        for n, after in enumerate(AWKWARD)
        for m, before in enumerate(AWKWARD[:n])
    ]
    return Project(activities, links, [Resource(name, 3) for name in names], CALENDARS[0], "plan")


def planned(project):
    result = solve(project, Options(method="priority"))
    return result, floats_of(result)


def seeded_plans(count):
    for seed in range(count):
        project = random_project(seed, 7)
        project = rescaled(project) if seed % 2 else project
        grouped = [replace(a, group=("Shell", "Roof")[: n % 3]) for n, a in enumerate(project.activities)]
        result, floats = planned(
            replace(project, activities=grouped, calendar=CALENDARS[seed % 3], name="plan")
        )
        if result.plan:
            yield result, floats


def assert_reads_back(result, floats, suffix):
    project, back = result.project, project_in(export(result, floats, suffix), f"plan{suffix}")
    assert back.activities == project.activities
    assert links_of(back) == links_of(project)
    if suffix == ".csv":
        assert (back.resources, back.calendar) == (project.without_limits().resources, project.calendar)
    else:
        assert back.calendar == project.calendar
        times = [Fraction(n, 3) for n in range(45)]
        for old, new in zip(project.resources, back.resources, strict=True):
            assert (new.name, *map(new.level_at, times)) == (old.name, *map(old.level_at, times))


@pytest.mark.parametrize(("suffix", "count"), [(".csv", 60), (".xml", 60), (".xlsx", 10), (".json", 14)])
def test_random_projects_read_back(suffix, count):
    plans = list(seeded_plans(count))
    assert len(plans) > count / 4
    for result, floats in plans:
        assert_reads_back(result, floats, suffix)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".xml"])
def test_awkward_text_comes_back_unchanged(suffix):
    assert_reads_back(*planned(awkward_project()), suffix)


def test_a_csv_keeps_its_unit_whatever_its_dates_suggest():
    """Without its calendar, each of these jobs of two days would look like one of two weeks."""
    activities = [Activity(key, 2) for key in "ABCDEF"]
    links = [Link(*pair) for pair in pairwise("ABCDEF")]
    days_off = [date(2027, 3, 1) + timedelta(n) for n in range(84) if n % 14 not in (0, 11)]
    project = Project(activities, links, calendar=Calendar(date(2027, 3, 1), holidays=days_off))
    rows = [row[:-1] for row in csv.reader(io.StringIO(export(*planned(project), ".csv").decode()))]
    assert project_in("\n".join(map(",".join, rows))).activities == project.activities


def test_the_editable_table_is_lossless():
    far = Project(
        [Activity("A", 1, earliest_start=46461), Activity("B", 1, latest_finish=20270301)],
        calendar=CALENDARS[0],
    )
    for project in (awkward_project(), far, *(result.project for result, _ in seeded_plans(30))):
        emptied = replace(project, activities=[Activity("unrelated", 99)], links=())
        back = from_rows(to_rows(project), emptied).project
        assert (replace(back, links=()), links_of(back)) == (replace(project, links=()), links_of(project))
    dated = Project([Activity("A", 1, earliest_start=2, latest_finish=Fraction(9, 2))], calendar=CALENDARS[0])
    assert to_rows(dated)[1][4:6] == ["2027-03-04", "4.5"]


def test_a_spreadsheet_finds_no_formula():
    result, floats = planned(awkward_project())
    cells = [
        cell
        for row in csv.reader(io.StringIO(export(result, floats, ".csv").decode("utf-8-sig")))
        for cell in row
    ]
    assert "'=1+1" in cells and not [cell for cell in cells if cell.startswith(("=", "+", "@", "-"))]
    with zipfile.ZipFile(io.BytesIO(export(result, floats, ".xlsx"))) as book:
        assert not [name for name in book.namelist() if b"<f>" in book.read(name)]


def test_the_workbook_holds_dates_floats_usage_and_a_gantt_sheet():
    # One crane: Lift runs on Monday and Tuesday, and Lower after the Wednesday holiday.
    activities = [
        Activity("A", 2, {"Crane": 1}, "Lift"),
        Activity("B", 1, {"Crane": 1}, "Lower"),
        Activity("C", 1),
    ]
    data = export(*planned(Project(activities, [], [Resource("Crane", 1)], CALENDARS[0])), ".xlsx")
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    header, *rows = book.get_sheet_by_name("Activities").to_python()
    assert [(row[header.index("start_date")], row[header.index("total_float")]) for row in rows] == [
        (date(2027, 3, 1), 0),
        (date(2027, 3, 4), 0),
        (date(2027, 3, 1), 2),
    ]
    assert book.get_sheet_by_name("Usage").to_python()[1:] == [
        [0, 3, date(2027, 3, 1), date(2027, 3, 4), 1, 1]
    ]
    assert book.get_sheet_by_name("Gantt").to_python()[2][:4] == ["B  Lower", 2, 3, "yes"]


def as_another_tool_sees(data):
    """Without Crewline's marks, so that the dates that hold the plan count. Ids are then row numbers."""
    return project_in(data.replace(b"Crewline start", b"x").replace(b"Crewline finish", b"y"), "plan.xml")


def test_the_plan_and_with_resource_links_its_floats_hold_in_the_xml():
    linked = 0
    for result, floats in seeded_plans(60):
        starts = {a.id: result.plan.start(a.id) for a in result.project.activities}
        assert starts_of(as_another_tool_sees(export(result, floats, ".xml"))) == starts
        seen = as_another_tool_sees(export(result, floats, ".xml", resource_links=True))
        times = critical_path(seen).times
        assert {key: (t.early_start, t.total_float) for key, t in times.items()} == {
            key: (start, floats.activities[key].total_float) for key, start in starts.items()
        }
        for link in floats.resource_links:
            assert link.successor in logic_of(seen).successors[link.predecessor]
            linked += 1
    assert linked > 5


def test_a_date_changed_in_ms_project_is_kept():
    activities = [Activity("A", 2, {"Crane": 1}), Activity("B", 1, {"Crane": 1})]
    data = export(*planned(Project(activities, [], [Resource("Crane", 1)], CALENDARS[0])), ".xml")
    moved = data.replace(b"<ConstraintDate>2027-03-04", b"<ConstraintDate>2027-03-08")
    assert (
        project_in(data).activity("B").earliest_start,
        project_in(moved).activity("B").earliest_start,
    ) == (None, 4)


def test_a_plan_with_pauses():
    project = Project(
        [Activity("A", 2, {"Crew": 1}), Activity("B", 1, {"Crew": 1})], [], [Resource("Crew", 1)]
    )
    plan = Plan({"A": ((0, 1), (2, 3)), "B": ((1, 2),)})
    result = Result(project=project, method="fronts", status="feasible", plan=plan, lower_bound=3, seconds=0)
    files = {
        suffix: export(result, floats_of(result), suffix) for suffix in (".csv", ".xlsx", ".xml", ".html")
    }
    assert b"0 to 1; 2 to 3" in files[".csv"] and "0–1, 2–3".encode() in files.pop(".html")
    spells = ElementTree.fromstring(files[".xml"]).iterfind(".//{*}TimephasedData/{*}Value")
    assert [spell.text for spell in spells] == ["PT8H0M0S", "PT0H0M0S", "PT8H0M0S"]
    for suffix, data in files.items():
        assert project_in(data, f"plan{suffix}").activities == project.activities


def test_no_plan_and_unknown_formats_are_refused():
    result, floats = planned(Project([Activity("A", 1, {"Crew": 2})], [], [Resource("Crew", 1)]))
    for suffix in (".csv", ".pdf"):
        with pytest.raises(InputError):
            export(result, floats, suffix)


def test_the_command_lines_flags_reach_the_reader_and_the_writer(tmp_path, capsys):
    def run(*arguments):
        status = 0
        try:
            main(["solve", *map(str, arguments), "--method", "priority", "--json"])
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        return status, json.loads(out) if out else err

    table, output = tmp_path / "kazi.csv", tmp_path / "plan.xml"
    table.write_text("Kazi,Muda,Watu\nA,2,3\nB,3,1\n")
    assert "--column" in run(table)[1]
    assert (
        run(table, "--column", "Muda=duration", "--capacity", "Watu=3", "--output", output)[1]["duration"]
        == 5
    )
    assert (run(output)[1]["duration"], run(output, "--ignore-resources")[1]["duration"]) == (5, 3)

    tables = depot_tables() | {"RSRCRATE": [{"rsrc_id": 7, "max_qty_per_hr": 0}]}
    table.write_text(xer(**tables), encoding="utf-8")
    status, report = run(table)
    assert status == 1 and "--lift-default-limits" in report["warnings"][0]
    for remedy in (["--lift-default-limits"], ["--capacity", "Fitters=4"]):
        status, report = run(table, *remedy)
        assert (status, report["duration"]) == (0, 5.5)
        assert "untouched" not in str(report["warnings"])
