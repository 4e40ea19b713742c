"""MS Project XML and Primavera XER."""

from datetime import date
from fractions import Fraction

import pytest

from engine import critical_path
from engine.formats.draft import default_limits
from tests.support.files import (
    depot_tables,
    durations_of,
    element,
    levels_of,
    links_of,
    msproject,
    project_in,
    reading_of,
    refusal,
    starts_of,
    warned,
    xer,
    xer_task,
    xml_link,
    xml_task,
)

HALF = Fraction(1, 2)


def test_xml_links_name_uids_and_lags_are_tenths_of_a_minute():
    links = [xml_link(1, 0, 4800), xml_link(2, 1, -2400), xml_link(3, 2, 50, 19), xml_link(4, 3, 100800, 8)]
    project = project_in(msproject([*(xml_task(n, 24) for n in range(1, 5)), xml_task(5, 4, *links)]))
    assert links_of(project) == [
        ("1", "5", "FF", 1),
        ("2", "5", "FS", -HALF),
        ("3", "5", "SF", 3 * HALF),
        ("4", "5", "SS", 7),
    ]
    assert [(link.percent, link.calendar) for link in project.links[2:]] == [(50, ""), (None, "Elapsed")]
    assert (project.name, project.activity("5").duration) == ("Depot", HALF)


@pytest.mark.parametrize(
    ("code", "clock", "start", "total_float"),
    [
        (2, "08", 5, 0),
        (3, "17", 4, 0),
        (4, "13", 5 + HALF, 12 + HALF),
        (5, "08", 0, 5),
        (6, "17", 4, 14),
        (7, "17", 0, 4),
    ],
)
def test_xml_constraints(code, clock, start, total_float):
    # Monday 8 March runs from time 5 to time 6, the task takes 2 days, and the project 20.
    task = xml_task(1, 16, ConstraintType=code, ConstraintDate=f"2027-03-08T{clock}:00:00")
    times = critical_path(project_in(msproject([task, xml_task(2, 160)]))).times["1"]
    assert (times.early_start, times.total_float) == (start, total_float)


def test_xml_outline():
    tasks = [
        xml_task(0, UID=0, OutlineLevel=0, Summary=1),
        xml_task(1, 16),
        xml_task(2, 99, xml_link(1), Name="Frame", Summary=1, Deadline="2027-03-12T17:00:00"),
        xml_task(3, 8, OutlineLevel=2),
        element("Task", UID=77, ID=4, IsNull=1),
        xml_task(5, 24, OutlineLevel=2),
        xml_task(6, 8, xml_link(2)),
    ]
    project = project_in(msproject(tasks))
    assert starts_of(project) == {"1": 0, "3": 2, "5": 2, "6": 5}
    targets = [(a.group, [(each.kind, each.time) for each in a.constraints]) for a in project.activities[:2]]
    assert targets == [((), []), (("Frame",), [("finish_by", 10)])]


def exception(first, last, **fields):
    period = element("TimePeriod", FromDate=f"{first}T00:00:00", ToDate=f"{last}T23:59:00")
    return element("Exception", period, DayWorking=0, **fields)


def test_xml_calendar():
    hours = element("WorkingTimes", element("WorkingTime", FromTime="07:00:00", ToTime="17:00:00"))
    week = [element("WeekDay", hours, DayType=day, DayWorking=int(day > 1)) for day in range(1, 8)]
    exceptions = [
        exception("2027-03-03", "2027-03-04", Type=1),
        exception("2027-01-01", "2028-12-31", Type=2, Month=11, MonthDay=25),
        exception("2027-01-01", "2027-12-31", Type=3, Month=4, MonthItem=4, MonthPosition=4),
        exception("2027-06-01", "2027-06-20", Type=6, Period=2, DaysOfWeek=32),
    ]
    parts = [element("WeekDays", *week), element("Exceptions", *exceptions)]
    project = project_in(msproject([xml_task(1, 30)], calendar=parts, MinutesPerDay=600))
    calendar = project.calendar
    assert (calendar.working_days, calendar.hours_per_day, durations_of(project)) == (
        (0, 1, 2, 3, 4, 5),
        10,
        {"1": 3},
    )
    # Two days; the last Monday of May; every other Friday; and each Christmas.
    days = ["2027-03-03", "2027-03-04", "2027-05-31", "2027-06-04", "2027-06-18", "2027-12-25", "2028-12-25"]
    assert calendar.holidays == tuple(map(date.fromisoformat, days))


def test_xml_resources():
    periods = [
        element("AvailabilityPeriod", AvailableFrom=first, AvailableTo=last, AvailableUnits=units)
        for first, last, units in [
            ("1984-01-01T00:00:00", "2027-03-05T23:59:00", 2),
            ("2027-03-10T00:00:00", "2049-12-31T23:59:00", 3.5),
        ]
    ]
    resources = [
        element("Resource", UID=0, Type=1, MaxUnits=1),
        element(
            "Resource", element("AvailabilityPeriods", *periods), UID=1, Name="Masons", Type=1, MaxUnits=2
        ),
        element("Resource", UID=2, Name="Sand", Type=0),
    ]
    assignments = [element("Assignment", TaskUID=101, ResourceUID=uid, Units=0.5) for uid in (1, 2, -65535)]
    project = project_in(msproject([xml_task(1)], resources, assignments))
    assert levels_of(project) == {"Masons": [(0, 2), (5, 0), (7, 7 * HALF)]}
    assert project.activity("1").demands == {"Masons": HALF}


def test_xml_lists_what_is_not_carried_over():
    tasks = [
        xml_task(1, PercentComplete=50),
        xml_task(2, CalendarUID=4),
        xml_task(3, Active=0),
        xml_task(4, 8, xml_link(3), xml_link(88), Manual=1, Start="2027-03-04T08:00:00"),
    ]
    reading = reading_of(msproject(tasks))
    assert starts_of(reading.project) == {"1": 0, "2": 0, "4": 3}
    for words in (
        "progress without any date on 1 activity",
        "missing or have no working time: number 4",
        "1 inactive activity",
        "1 link from outside the file",
    ):
        assert warned(reading, words)


@pytest.mark.parametrize("encoding", ["utf-16", "shift_jis"])
def test_xml_in_its_declared_encoding(encoding):
    text = msproject([xml_task(1, Name="基礎")]).replace('"1.0"', f'"1.0" encoding="{encoding}"')
    assert project_in(text.encode(encoding)).activity("1").name == "基礎"


def test_xml_faults_come_together():
    error = refusal(
        msproject([xml_task(1, Duration="soon"), xml_task(2, 8, xml_link(1, 9)), xml_task(3, 8, xml_link(3))])
    )
    assert [fault.activity for fault in error.faults] == ["1", "2", "3"]
    assert "cut short" in str(refusal(msproject([xml_task(1)])[:-30]))


def test_default_limits_get_a_warning_and_a_remedy():
    names = {1: ("Masons", 1, 4), 2: ("Crane", 1, 1), 3: ("Vans", 0, 1), 4: ("Fitters", 3, 5)}
    resources = [
        element("Resource", UID=uid, Name=name, MaxUnits=most) for uid, (name, most, _) in names.items()
    ]
    assignments = [
        element("Assignment", TaskUID=101, ResourceUID=uid, Units=own[2]) for uid, own in names.items()
    ]
    reading = reading_of(msproject([xml_task(1)], resources, assignments))
    assert reading.default_limits == ("Masons", "Vans")
    assert warned(reading, "untouched default")
    lifted = default_limits.lift(reading)
    assert levels_of(lifted.project) == {"Masons": [], "Crane": [(0, 1)], "Vans": [], "Fitters": [(0, 3)]}
    assert not warned(lifted, "untouched default")


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
def test_xer(encoding):
    reading = reading_of(xer(**depot_tables()).encode(encoding), "depot.xer")
    project, calendar = reading.project, reading.project.calendar
    assert (project.name, project.activity("A10").name, project.activity("A10").group) == (
        "Dépôt",
        "Béton armé",
        ("Shell",),
    )
    assert (calendar.hours_per_day, len(calendar.working_days), calendar.holidays) == (
        10,
        6,
        (date(2027, 3, 3),),
    )
    assert durations_of(project) == {"A10": 2, "A20": 3, "A30": 3 * HALF}
    assert links_of(project) == [("A10", "A20", "FS", -HALF), ("A20", "A30", "SS", 1)]
    # With Wednesday off, Saturday begins at time 4 and the next Monday at 5.
    assert project.activity("A30").earliest_start == 4
    assert levels_of(project) == {"Fitters": [(0, 3), (5, 5)]}
    assert [a.demands for a in project.activities] == [{"Fitters": 2}, {"Fitters": 3 * HALF}, {}]
    assert warned(reading, "1 material")


def test_the_must_finish_date_is_a_target_that_floats_count_back_from():
    tables = depot_tables()
    tables["PROJECT"][0]["plan_end_date"] = "2027-03-06 17:00"
    project = project_in(xer(**tables))
    # A30 runs from 4 to 5.5, and Saturday ends at 5.
    assert (project.finish_by, critical_path(project).times["A30"].total_float) == (5, -HALF)
    assert all(activity.latest_finish is None for activity in project.activities)


def test_xer_with_several_projects_asks_which():
    tables = depot_tables()
    tables["PROJECT"] += [
        {"proj_id": 2, "proj_short_name": "YARD", "clndr_id": 5},
        {"proj_id": 3, "proj_short_name": "EMPTY"},
    ]
    tables["TASK"].append(xer_task(9, 10, proj_id=2))
    tables["TASKPRED"].append({"task_id": 9, "pred_task_id": 1, "pred_type": "PR_FS"})
    assert list(refusal(xer(**tables)).choices) == ["DEP", "YARD"]
    reading = reading_of(xer(**tables), project="yard")
    assert durations_of(reading.project) == {"A90": 1}
    assert warned(reading, "1 link with other projects")


def test_an_xer_with_spaces_at_its_line_ends():
    text = xer(**depot_tables())
    assert project_in(text.replace("\r\n", " \r\n")) == project_in(text)


def test_an_xer_cut_short_is_refused():
    text = xer(**depot_tables())
    assert "cut short" in str(refusal(text[: text.index("%T\tTASKPRED")]))
    assert warned(reading_of(text[: text.index("%T\tRSRC")]), "If it was cut short")


def test_xml_assignments_that_point_nowhere_are_counted_and_unassigned_tasks_are_not():
    crane = element("Resource", UID=1, ID=1, Name="Crane", Type=1, MaxUnits=2)
    pairs = [(101, 1), (7, 1), (101, 9), (102, -65535)]
    assignments = [element("Assignment", TaskUID=task, ResourceUID=resource) for task, resource in pairs]
    reading = reading_of(msproject([xml_task(1), xml_task(2)], [crane], assignments))
    assert reading.warnings == ("Not carried over: 2 assignments whose task or resource is not in the file.",)
    assert reading.project.activity("1").demands == {"Crane": 1}


def test_xer_assignments_that_point_nowhere_are_counted():
    tables = depot_tables()
    tables["TASKRSRC"].append({"task_id": 99, "rsrc_id": 7, "target_qty_per_hr": 1})
    assert warned(reading_of(xer(**tables)), "1 assignment whose activity is not in the file")
