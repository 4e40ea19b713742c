"""Durations, links, resources and dates as people write them."""

from datetime import date
from fractions import Fraction

import pytest

from engine import Calendar, InputError, Resource
from engine.formats import AmbiguousInputError
from engine.formats.values.levels import apply_capacities, levels_text, parse_levels, parse_time
from tests.support.files import (
    durations_of,
    levels_of,
    links_of,
    project_in,
    reading_of,
    refusal,
    starts_of,
    warned,
)

MONDAY = date(2027, 3, 1)
HALF = Fraction(1, 2)


@pytest.mark.parametrize(
    ("cell", "days"),
    [
        ("5d", 5),
        ("5 days?", 5),
        ("2 wks", 10),
        ("4 hrs", HALF),
        ("20 días", 20),
        ("1,5", 3 * HALF),
        ("1,5 Tage", 3 * HALF),
        ("439d 9h", 439 + Fraction(9, 8)),
        ("1h 30m", Fraction(3, 16)),
        ("2 mons", 40),
        ("7 edays", 5),
        ("3 дня", 3),
        ("3일", 3),
        ("1½", 3 * HALF),
        ("1/3", Fraction(1, 3)),
        ("2.5e1", 25),
        ("PT12H0M0S", 3 * HALF),
        ("(6, 12, 18)", 12),
        ("2-4-9 days", 4),
    ],
)
def test_durations(cell, days):
    assert durations_of(project_in(f"id\tduration\nA\t{cell}")) == {"A": days}


@pytest.mark.parametrize(
    "cell", ["2m", "3-5", "about 4", "NaN", "inf", "#DIV/0!", "5 bananas", "9-4-2", "50%", "1/3/2027"]
)
def test_durations_that_are_not_guessed(cell):
    assert f'"{cell}"' in str(refusal(f"id\tduration\nA\t{cell}\nB\t1"))


@pytest.mark.parametrize(
    ("text", "unit", "duration"),
    [
        ("Task,Duration (weeks)\nA,3", "weeks", 3),
        ("Task,duration_hours\nA,3", "hours", 3),
        ("Activity,Weeks\nA,3", "weeks", 3),
        ("ID,Duration,Units\nA,3,hrs", "hours", 3),
        ("ID,Duration,Units\nA,3,wks\nB,1,days", "days", 15),
        ("Task,Time (months)\nA,3", "days", 60),
    ],
)
def test_the_unit_comes_from_the_header_or_a_column(text, unit, duration):
    project = project_in(text)
    assert (project.calendar.unit, project.activity("A").duration, project.resources) == (unit, duration, ())


@pytest.mark.parametrize(
    "header",
    [
        "Optimistic,Most Likely,Pessimistic",
        "a,m,b",
        "min,mode,max",
        "Optimistic time (a),Most likely time (m),Pessimistic time (b)",
        "Duration,,\n,Optimistic,Most likely,Pessimistic",
    ],
)
def test_three_point_columns(header):
    reading = reading_of(f"Activity,{header}\nA,1,2,6")
    assert (durations_of(reading.project), reading.project.resources) == ({"A": 2}, ())
    assert warned(reading, "most likely")


def links_into_9(cell):
    project = project_in(
        f'ID\tName\tDuration\tPredecessors\n3\tDig\t4\t\n4\tWalls, east\t6\t\n9\tRoof\t1\t"{cell}"'
    )
    return [(before, kind, lag) for before, _, kind, lag in links_of(project)]


@pytest.mark.parametrize(
    ("cell", "link"),
    [
        ("3FS+2 days", ("3", "FS", 2)),
        ("3SS-1w", ("3", "SS", -5)),
        ("3ss − 4 hrs", ("3", "SS", -HALF)),
        ("4FS+50%", ("4", "FS", 3)),
        ("4FF-25%", ("4", "FF", -3 * HALF)),
        ("3EA+1,5 Tage", ("3", "FS", 3 * HALF)),
        ("3CC+2 días", ("3", "SS", 2)),
        ("3DF", ("3", "SF", 0)),
        ("3ОН+2 д", ("3", "FS", 2)),
        ("3: SS 4", ("3", "SS", 4)),
        ("3 (FF+2)", ("3", "FF", 2)),
        ("3-FS=P2D", ("3", "FS", 2)),
        ("3-SS=P-1D", ("3", "SS", -1)),
        ("3-FF", ("3", "FF", 0)),
        ("SS3+2", ("3", "SS", 2)),
        ("3.0", ("3", "FS", 0)),
        ("walls, east", ("4", "FS", 0)),
        ("Dig SS+1", ("3", "SS", 1)),
    ],
)
def test_one_link(cell, link):
    assert links_into_9(cell) == [link]


@pytest.mark.parametrize(
    "cell",
    [
        "3,4",
        "3; 4;",
        "3 4",
        "3/4",
        "3|4",
        "3 & 4",
        "3 and 4",
        "3\n4",
        "[3, 4]",
        "['3', '4']",
        "3.4",
        "Dig, Walls, east",
    ],
)
def test_separators_between_links(cell):
    assert links_into_9(cell) == [("3", "FS", 0), ("4", "FS", 0)]


@pytest.mark.parametrize("cell", ["-", "—", "none", "N/A", "0", "[]", "keine"])
def test_no_links(cell):
    assert links_into_9(cell) == []


@pytest.mark.parametrize("cell", ["34", "3-4", "3FS 4", "3XX", "3FS+two", "5", "3FS+2 parsecs"])
def test_links_that_are_not_guessed(cell):
    with pytest.raises(InputError, match="Row 4, activity 9"):
        links_into_9(cell)


def test_a_comma_after_a_lag_parts_links_unless_the_table_has_decimal_commas():
    assert links_into_9("3FS+1,4") == [("3", "FS", 1), ("4", "FS", 0)]
    table = "id;duration;predecessors\n3;1,5;\n4;1;\n5;1;3FS+1,4\n"
    assert links_of(project_in(table)) == [("3", "5", "FS", Fraction(7, 5))]
    assert "decimal mark" in str(refusal(table + "6;1;3,4"))


def test_an_exact_id_wins_over_a_link_type():
    project = project_in("id,duration,predecessors\nA,1,\nASS,1,\nB,1,ASS\nC,1,ASS+2\nD,1,AFF")
    assert links_of(project) == [("A", "D", "FF", 0), ("ASS", "B", "FS", 0), ("ASS", "C", "FS", 2)]


def test_glued_letters_only_where_one_reading_fits():
    table = "Code,Days,Predecessors\nC,1,\nD,1,\nF,1,\nG,1,DF\nH,1,CDF\n"
    assert [link[:3] for link in links_of(project_in(table))] == [
        (before, after, "FS") for before, after in ("CH", "DG", "DH", "FG", "FH")
    ]
    assert "several ways" in str(refusal(table + "CD,1,\n"))


def test_ids_that_differ_only_as_text_stay_apart():
    project = project_in(
        "id,duration,predecessors\n1.1,1,\n1.10,2,\n7,3,\n007,4,\na,5,\nA,6,\nX,1,1.10;007;A"
    )
    assert [link[0] for link in links_of(project)] == ["007", "1.10", "A"]


def test_successors_instead_of_predecessors_or_beside_them():
    assert links_of(project_in("Vorgang;Dauer;Nachfolger\nA;1;B,C\nB;1;\nC;1;-")) == [
        ("A", "B", "FS", 0),
        ("A", "C", "FS", 0),
    ]
    both = "ID,Duration,Predecessors,Successors\nA,1,,B;CFF\nB,1,ASS+1,\nC,1,A,"
    assert links_of(project_in(both)) == [("A", "B", "SS", 1), ("A", "C", "FF", 0)]


def test_types_and_lags_in_columns_of_their_own():
    table = "Activity,Duration,Predecessors,Relationship,Lag\nA,1,,,\nB,1,A,Start to start,2\n"
    table += 'C,1,"A,B","FS,FF","0,-1"'
    assert links_of(project_in(table)) == [("A", "B", "SS", 2), ("A", "C", "FS", 0), ("B", "C", "FF", -1)]


def test_links_by_row_number():
    assert starts_of(project_in("Task Name,Duration,Predecessors\nDig,2d,\nPour,3d,1\nCure,1d,2")) == {
        "1": 0,
        "2": 2,
        "3": 5,
    }
    assert starts_of(project_in("ID,Duration,Predecessors\nA,2,\nB,3,2\nC,1,3")) == {"A": 0, "B": 2, "C": 5}


def test_row_numbers_that_can_be_counted_two_ways_are_asked():
    table = "ID,Duration,Predecessors\nA,2,\n\nB,3,\nD,4,\nC,1,3"
    assert list(refusal(table).choices) == ["row", "line"]
    assert starts_of(project_in(table, links_by="row"))["C"] == 4
    assert starts_of(project_in(table, links_by="line"))["C"] == 3


def test_a_missing_numeric_id_is_not_taken_for_a_row_number():
    assert '"3"' in str(refusal("id,duration,predecessors\n1,1,\n2,1,\n4,1,\n5,1,3"))


@pytest.mark.parametrize(
    ("cell", "demands"),
    [
        ("Worker[400%];Crane", {"Worker": 4, "Crane": 1}),
        ("Worker[4],Crane[50%]", {"Worker": 4, "Crane": HALF}),
        ("Worker[1,5],Crane", {"Worker": 3 * HALF, "Crane": 1}),
        ("roofer[4,00 #4]", {"roofer": 4}),
        ("2 Workers, Crane (3), Van x2, Pump: 1", {"Workers": 2, "Crane": 3, "Van": 2, "Pump": 1}),
        ("Crew 1,Crew 2", {"Crew 1": 1, "Crew 2": 1}),
        ("Worker;Concrete[50 m3];Travel[$200.00]", {"Worker": 1}),
    ],
)
def test_resource_lists(cell, demands):
    assert project_in(f"ID\tDuration\tResource Names\nA\t1\t{cell}").activity("A").demands == demands


def test_levels_and_amounts_beside_the_names():
    assert levels_of(project_in('ID,Duration,Resources\nA,1,"roofer[4,00 #6]"')) == {"roofer": [(0, 6)]}
    project = project_in("ID,Duration,Resource,Quantity\nA,1,Crane,2\nB,1,crane,")
    assert [activity.demands for activity in project.activities] == [{"Crane": 2}, {"Crane": 1}]
    assert levels_of(project_in("id,duration,Crew,Vans\nA,1,2,1\nAvailable,,5,")) == {
        "Crew": [(0, 5)],
        "Vans": [],
    }


def test_cost_and_progress_are_resources_only_in_the_plain_table():
    reading = reading_of("ID,Duration,Cost,% Complete,Priority,Total Slack,Work,Masons\nA,1,900,50,500,2,8,3")
    assert list(levels_of(reading.project)) == ["Masons"]
    assert warned(reading, "recorded progress on 1 row") and warned(reading, '"Work"')
    assert reading.project.activity("A").cost == 900
    plain = project_in("id,duration,cost,Resources,Hours,A,B,D,Vans\nA,1,900,2,3,1,1,1,")
    assert list(levels_of(plain)) == ["cost", "Resources", "Hours", "A", "B", "D", "Vans"]


@pytest.mark.parametrize(
    "cell",
    [
        "2027-03-15",
        "2027/3/15",
        "15/03/2027",
        "3/15/27",
        "15.03.27",
        "Mon 15-03-27",
        "15-Mar-27 A",
        "March 15th, 2027 8:00 AM",
        "15 de marzo de 2027",
        "15. März 2027",
        "2027年3月15日",
        "2027-03-15T08:00:00",
        "46461",
    ],
)
def test_dates(cell):
    activity = project_in(f"id\tduration\tearliest_start\nA\t1\t{cell}", start=MONDAY).activity("A")
    assert activity.earliest_start == 10


def test_a_latest_finish_date_includes_its_day_and_needs_a_start_date():
    table = "id,duration,earliest_start,latest_finish\nA,1,2,2027-03-05"
    activity = project_in(table, start=MONDAY).activity("A")
    assert (activity.earliest_start, activity.latest_finish) == (2, 5)
    assert "--start" in str(refusal(table))


def test_day_and_month_are_asked_only_when_nothing_tells():
    table = "Task,Start,Finish\nA,01/03/2027,05/03/2027\n"
    error = refusal(table)
    assert isinstance(error, AmbiguousInputError)
    assert "1 March 2027" in str(error) and "3 January 2027" in str(error)
    assert durations_of(project_in(table, date_order="day-first")) == {"A": 5}
    assert durations_of(project_in(table + "B,08/03/2027,16/03/2027")) == {"A": 5, "B": 7}
    assert project_in("Task,Start,Finish\nA,Mon 01/03/27,Fri 05/03/27").calendar.start == MONDAY
    assert project_in("Task,Start,Finish,Duration\nA,03/01/27,03/05/27,5").calendar.start == MONDAY


def test_dates_give_durations_starts_and_the_working_week():
    project = project_in("Task,Start,End\nA,2027-03-01,2027-03-06\nB,2027-03-09,2027-03-09")
    assert project.calendar.working_days == (0, 1, 2, 3, 4, 5)
    assert (durations_of(project), starts_of(project)) == ({"A": 6, "B": 1}, {"A": 0, "B": 7})
    assert "before its start" in str(refusal("Task,Start,End\nA,2027-03-05,2027-03-01"))


def test_computed_times_of_a_textbook_table_are_not_imposed():
    header = "Activity,Duration,Predecessors,Earliest Start,Earliest Finish,Latest Start,Latest Finish,ES,LF"
    project = project_in(f"{header}\nA,2,,0,2,0,2,0,2")
    assert (project.activity("A").latest_finish, project.resources) == (None, ())


def test_levels_as_typed():
    calendar = Calendar(MONDAY)
    levels = parse_levels("4,8@2027-03-05, 6.5@9", calendar)
    assert levels == [(0, 4), (4, 8), (9, 13 * HALF)]
    assert levels_text(Resource("Crew", levels)) == "4,8@2027-03-05,6.5@9"
    assert parse_levels("", calendar) is None
    assert parse_time("5 Mar 2027", calendar, finish=True) == 5
    for text in ("4,8", "8@4", "4,8@4,6@2", "4,8@4,6@4", "many", "4,8@soon", "4,8@01/02/2028"):
        with pytest.raises(InputError):
            parse_levels(text, calendar)


def test_capacities_report_every_fault():
    project = project_in("id,duration,Crew\nA,1,2")
    assert levels_of(apply_capacities(project, ["crew = 9"])) == {"Crew": [(0, 9)]}
    with pytest.raises(InputError) as caught:
        apply_capacities(project, ["Crew", "Vans=2", "Crew=x"])
    assert len(caught.value.faults) == 3
