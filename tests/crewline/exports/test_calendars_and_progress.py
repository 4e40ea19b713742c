"""Calendars, constraints, progress, modes and costs go out in every export, and come back."""

import csv
import io
import re
import zipfile
from dataclasses import replace
from datetime import date, datetime
from xml.etree import ElementTree

import pytest
from python_calamine import CalamineWorkbook

from engine import Activity, Calendar, Link, Project, Resource, check
from engine.model import Constraint, LevelOfEffort, Rules
from engine.model.modes import Mode
from tests.support.exports import calendar_plans, dates_of, early_dates, exported, planned, tables_in
from tests.support.files import project_in, reading_of, refusal, warned

OWN = Calendar(date(2027, 3, 1), holidays=[date(2027, 3, 17)])


def at(day, hour=0):
    return OWN.moment(datetime(2027, 3, day, hour))


def site():
    """It uses every field that bears on dates."""
    nights = Calendar(
        name="Nights; late", working_days=range(4), shifts=(((1320, 1800),),) * 7, base="Project"
    )
    yard = Calendar(name="Yard", working_days=range(6), special_days=[(date(2027, 3, 14), ((480, 720),))])
    activities = [
        Activity("A", 2, {"Crew": 1}, actual_start=at(1, 8), actual_finish=at(2, 15)),
        Activity(
            "B", 4, {"Crew": 1}, calendar="Yard", actual_start=at(3, 8), remaining=2, resume_from=at(6, 8)
        ),
        Activity("C", 3, {"Crew": 1}, constraints=[Constraint("finish_by", at(9, 17))], priority=2),
        Activity("D", 2, {"Crane": 1}, works_when="any_resource", earliest_start=at(12, 13), delay=1),
        Activity("E", 3, calendar="Elapsed", constraints=[Constraint("finish_from", at(19, 12))]),
        Activity("F", 2, calendar="Nights; late", latest_finish=at(31, 17)),
        Activity("G", 1, late=True),
        Activity("H", 0, milestone="start"),
        Activity("I", 1, constraints=[Constraint("start_on", at(22, 8), overrules_links=True)]),
    ]
    links = [
        Link("A", "B"),
        Link("B", "E", lag=1, calendar="Elapsed"),
        Link("C", "F", "SS", 1, "Yard"),
        Link("D", "H"),
        Link("G", "I"),
        Link("C", "G", percent=50),
    ]
    resources = [
        Resource("Crew", 1, away=[(date(2027, 3, 10), date(2027, 3, 11))]),
        Resource("Crane", 1, "Yard"),
    ]
    rules = Rules(lag_calendar="predecessor", out_of_sequence="progress_override", float_type="finish")
    return Project(
        activities,
        links,
        resources,
        OWN,
        "plan",
        calendars=[nights, yard],
        rules=rules,
        replan_from=at(5),
        finish_by=at(26, 17),
    )


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_table_gives_back_every_field(suffix):
    result = planned(site())
    data, notes = exported(result, suffix)
    reading = reading_of(data, f"plan{suffix}")
    assert (notes, reading.warnings) == ((), ())
    assert set(reading.project.links) == set(result.project.links)
    assert replace(reading.project, links=()) == replace(result.project, links=())


@pytest.mark.parametrize(("suffix", "count"), [(".csv", 12), (".xlsx", 2), (".xml", 12)])
def test_random_projects_read_back_to_the_same_plan(suffix, count):
    results = [*calendar_plans(range(count)), planned(site())]
    assert len(results) > count / 2
    for result in results:
        data, notes = exported(result, suffix)
        back = project_in(data, f"plan{suffix}")
        assert check(back, result.plan) == []
        assert back.replan_from == result.project.replan_from
        assert [a.state for a in back.activities] == [a.state for a in result.project.activities]
        if not any("another calendar" in note for note in notes):
            assert dates_of(back, planned(back).plan) == dates_of(result.project, result.plan)


def test_the_xml_gives_back_constraints_and_rules_that_ms_project_lacks():
    project = site()
    back = project_in(exported(planned(project), ".xml").data, "plan.xml")
    for name in ("constraints", "late", "delay", "milestone", "earliest_start", "latest_finish", "priority"):
        assert [getattr(a, name) for a in back.activities] == [getattr(a, name) for a in project.activities]
    assert (back.finish_by, back.rules.out_of_sequence) == (project.finish_by, "progress_override")


def test_without_its_marks_the_xml_holds_the_plan():
    for result in [*calendar_plans(range(12)), planned(site())]:
        data, notes = exported(result, ".xml")
        seen = project_in(re.sub(rb"Crewline( start| finish| constraints|: )", b"x", data), "plan.xml")
        assert early_dates(seen) == dates_of(result.project, result.plan)
        assert not [note for note in notes if "Rescheduling" in note]


def test_a_constraint_changed_in_ms_project_wins_over_its_mark():
    data = exported(planned(site()), ".xml").data
    changed = data.replace(b"<ConstraintDate>2027-03-22T08", b"<ConstraintDate>2027-03-23T08")
    assert project_in(changed, "plan.xml").activity("I").constraints[0].time == at(23, 8)


def test_a_csv_that_has_lost_rows_or_has_a_bad_setting_says_so():
    text = exported(planned(site()), ".csv").data.decode()
    header, *rows = text.splitlines()
    assert project_in("\n".join([header, *reversed(rows)])).replan_from == at(5)
    assert project_in("\n".join([header, *rows[:5], *rows[6:]])).replan_from == at(5)
    assert warned(reading_of("\n".join([header, rows[-1].replace(",G,", ",,")]), start=OWN.start), "is empty")
    assert "is not a date" in str(refusal(text.replace("2027-03-17", "soon")))
    assert "Activity C" in str(refusal(text.replace("finish by", "finish buy")))


def test_the_gantt_and_usage_sheets_follow_the_clock():
    activities = [
        Activity("A", 3, {"Crane": 1}, calendar="Mon-Sat", actual_start=at(4, 8), remaining=2),
        Activity("B", 1, {"Crane": 1}),
    ]
    project = Project(activities, [], [Resource("Crane", 1)], OWN, replan_from=at(5))
    book = CalamineWorkbook.from_filelike(io.BytesIO(exported(planned(project), ".xlsx").data))
    header, *bars = book.get_sheet_by_name("Gantt").to_python()
    assert header[4:] == [date(2027, 3, day) for day in range(4, 9)]
    # A's last two days are Friday and Saturday, and then the crane is free for Monday.
    assert [row[1:4] for row in bars] == [
        [datetime(2027, 3, 4, 8), date(2027, 3, 5), "done"],
        [datetime(2027, 3, 5, 8), datetime(2027, 3, 6, 17), bars[1][3]],
        [datetime(2027, 3, 8, 8), datetime(2027, 3, 8, 17), "yes"],
    ]
    assert book.get_sheet_by_name("Usage").to_python()[-1][2:] == [date(2027, 3, 5), date(2027, 3, 8), 1, 1]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".xml"])
def test_what_a_format_cannot_say_is_named(suffix):
    project = replace(site(), levels_of_effort=[LevelOfEffort("Watch", links=(Link("C", "Watch", "SS"),))])
    assert any(
        "level-of-effort" in note and "Watch" in note for note in exported(planned(project), suffix).notes
    )


@pytest.mark.parametrize("suffix", [".xml", ".xer"])
def test_a_field_that_a_writer_does_not_know_is_named(suffix):
    project = Project([Activity("A", 2, optimistic=1)], calendar=OWN)
    assert exported(planned(project), suffix).notes == (
        "Not written: the optimistic duration of 1 activity.",
    )


def test_the_chosen_mode_and_its_cost_are_in_every_export():
    modes = [Mode("By hand", 4, {"Crew": 1}), Mode("Digger", 2, {"Crew": 2}, cost=300)]
    project = Project(
        [Activity("A", 0, modes=modes).in_mode("Digger")], [], [Resource("Crew", 2, rate=80)], OWN
    )
    result = planned(project)
    files = {suffix: exported(result, suffix) for suffix in (".csv", ".xlsx", ".xml", ".xer")}
    # 300, and two people for two days at 80 a day, which is 10 an hour.
    (row,) = csv.DictReader(io.StringIO(files[".csv"].data.decode()))
    assert (row["chosen_mode"], row["activity_cost"]) == ("Digger", "620")
    xml = ElementTree.fromstring(files[".xml"].data)
    assert [xml.findtext(f".//{{*}}{name}") for name in ("Cost", "FixedCost", "StandardRate")] == [
        "62000",
        "30000",
        "10",
    ]
    xer = tables_in(files[".xer"].data)
    assert [xer[table][0]["target_cost"] for table in ("PROJCOST", "TASKRSRC")] == ["300", "320"]
    assert (xer["UDFVALUE"][0]["udf_text"], xer["RSRCRATE"][0]["cost_per_qty"]) == ("Digger", "10")
    for suffix, (data, notes) in files.items():
        back = project_in(data, f"plan{suffix}").activity("A")
        assert (back.duration, back.demands) == (2, {"Crew": 2})
        assert any("Only the chosen mode" in note for note in notes)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_no_cell_is_longer_than_excel_allows(suffix):
    ids = [f"Pile {number} {'of the north abutment ' * 5}".strip() for number in range(320)]
    activities = [*(Activity(key, 1) for key in ids), Activity("Cap", 1, name="- 🏗" * 20_000)]
    project = Project(activities, [Link(key, "Cap") for key in ids])
    data = exported(planned(project), suffix).data
    if suffix == ".csv":
        rows = list(csv.reader(io.StringIO(data.decode("utf-8-sig"))))
    else:
        rows = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_name("Activities").to_python()
    assert max(len(str(cell).encode("utf-16-le")) // 2 for row in rows for cell in row) <= 32_767
    back = project_in(data, f"plan{suffix}")
    assert (back.activities, back.links) == (project.activities, project.links)


def test_a_long_plan_needs_few_number_formats():
    data = exported(planned(Project([Activity("A", 250)], calendar=OWN)), ".xlsx").data
    with zipfile.ZipFile(io.BytesIO(data)) as book:
        assert book.read("xl/styles.xml").count(b"<numFmt ") < 5
    header = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_name("Gantt").to_python()[0]
    assert (len(header), header[4], header[9]) == (4 + 251, date(2027, 3, 1), date(2027, 3, 8))


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".xml", ".xer", ".html", ".json"])
def test_half_a_surrogate_pair_breaks_no_export(suffix):
    project = Project([Activity("A", 1, name="Dig \udc80")], name="Site \udc80")
    assert exported(planned(project), suffix).data
