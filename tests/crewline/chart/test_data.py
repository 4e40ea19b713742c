"""What the chart is given, against dates worked out by hand. 1 March 2027 is a Monday."""

import csv
import io
from datetime import date, datetime, timedelta

import pytest
from python_calamine import CalamineWorkbook

from crewline.charts.live_gantt import files
from crewline.charts.live_gantt.data import chart_data
from crewline.charts.live_gantt.overlays import Overlays
from crewline.exports.answers import table_csv, tables_workbook
from crewline.samples import load_sample
from engine import Activity, Calendar, Link, Project, Resource, solve
from engine.floats import floats_of
from engine.model.activity import Constraint, LevelOfEffort

MARCH = Calendar(date(2027, 3, 1))


def drawn(project, overlays=None):
    result = solve(project, method="priority")
    data = chart_data(result.project, result.plan, floats_of(result), overlays)
    return data, {row["id"]: row for row in data["rows"]}


def clock(*places):
    return [f"{datetime(1970, 1, 1) + timedelta(minutes=place):%a %d %H:%M}" for place in places]


def test_without_a_start_date_places_are_periods():
    activities = [Activity("A", 2.5, {"Crew": 1}), Activity("B", 1, {"Crew": 1}), Activity("C", 1)]
    data, rows = drawn(Project(activities, [], [Resource("Crew", 1)]))
    assert [(row["start"], row["finish"]) for row in rows.values()] == [(0, 2.5), (2.5, 3.5), (0, 1)]
    assert (rows["B"]["driver"], rows["B"]["look"], rows["C"]["lateFinish"]) == (0, "critical", 3.5)
    assert data["links"] == [(0, 1, "FS", 1, 1)]


def test_a_saturday_job_lies_on_saturday_and_its_float_counts_on_its_own_calendar():
    activities = [Activity("Week", 5), Activity("Yard", 1, calendar="Mon-Sat"), Activity("Long", 10)]
    data, rows = drawn(Project(activities, [Link("Week", "Yard")], calendar=MARCH))
    yard = rows["Yard"]
    assert clock(yard["start"], yard["finish"]) == ["Sat 06 08:00", "Sat 06 17:00"]
    assert (yard["float"], clock(yard["lateFinish"])) == (5, ["Fri 12 17:00"])
    own, project = (data["calendars"][number]["edges"] for number in (yard["calendar"], 0))
    assert yard["start"] in own and yard["start"] not in project


def test_critical_links_are_found_across_calendars():
    activities = [Activity("A", 5), Activity("B", 2, calendar="Mon-Sun"), Activity("C", 1)]
    links = [Link("A", "B", lag=1, calendar="Elapsed"), Link("B", "C"), Link("A", "C")]
    data, rows = drawn(Project(activities, links, calendar=MARCH))
    assert clock(rows["B"]["start"], rows["C"]["start"]) == ["Sun 07 08:00", "Tue 09 08:00"]
    assert sorted(link[:2] for link in data["links"] if link[4]) == [(0, 1), (1, 2)]


def test_progress_targets_and_spanning_work():
    day, end = MARCH.day_start, MARCH.day_end
    activities = [
        Activity("Done", 2, actual_start=day(date(2027, 3, 1)), actual_finish=end(date(2027, 3, 2))),
        Activity("Running", 5, actual_start=day(date(2027, 3, 3)), remaining=3),
        Activity("Late", 2, constraints=[Constraint("finish_by", end(date(2027, 3, 11)))]),
    ]
    project = Project(
        activities,
        [Link("Running", "Late")],
        calendar=MARCH,
        replan_from=day(date(2027, 3, 8)),
        levels_of_effort=[LevelOfEffort("Site", "Supervision")],
    )
    data, rows = drawn(project)
    assert (rows["Done"]["state"], "float" in rows["Done"]) == ("done", False)
    assert clock(*rows["Running"]["parts"][0]) == ["Mon 08 08:00", "Wed 10 17:00"]
    assert rows["Running"]["done"][1] == data["replan"]
    assert [(rows[key]["float"], rows[key]["look"]) for key in ("Running", "Late")] == [
        (-1, "critical"),
        (-1, "late"),
    ]
    assert clock(rows["Late"]["lateFinish"], rows["Site"]["finish"]) == ["Thu 11 17:00", "Fri 12 17:00"]
    assert rows["Site"]["look"] == "spanning"


def test_overlays_take_times_or_the_clock():
    band = datetime(2027, 3, 2, 12), datetime(2027, 3, 6, 9)
    overlays = Overlays(baseline={"A": (5, 10), "Gone": (0, 1)}, bands={"A": band})
    data, rows = drawn(Project([Activity("A", 2)], calendar=MARCH), overlays)
    assert clock(*rows["A"]["baseline"], data["baselineFinish"]) == ["Mon 08 08:00", *["Fri 12 17:00"] * 2]
    assert clock(*rows["A"]["band"]) == ["Tue 02 12:00", "Sat 06 09:00"]


@pytest.mark.parametrize("path", sorted(files.WEB.rglob("*.js")), ids=lambda path: path.name)
def test_no_script_names_an_outside_address(path):
    assert "://" not in path.read_text(encoding="utf-8")


def test_an_answers_table_keeps_text_as_text_and_numbers_as_numbers():
    rows = [{"Resource": "=1+1", "Total": "1,250.5"}, {"Resource": "007", "Total": "3"}]
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(tables_workbook({"Costs": rows}))).get_sheet_by_name(
        "Costs"
    )
    assert sheet.to_python() == [["Resource", "Total"], ["=1+1", 1250.5], ["007", 3]]
    assert list(csv.reader(io.StringIO(table_csv(rows).decode())))[1] == ["'=1+1", "1250.5"]


def test_the_lone_crane_of_the_apartment_block_has_the_first_histogram():
    data, _ = drawn(load_sample("apartment_block"))
    assert data["resources"][0]["name"] == "Cranes"
