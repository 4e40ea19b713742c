"""Modes, crew ranges, budgets, costs and crashing in tables."""

from dataclasses import replace

import pytest

from engine.formats.table.plain import from_rows, to_rows
from tests.support.files import levels_of, links_of, project_in, reading_of, refusal, warned

MODES = "id,mode,duration,predecessors,Crew,Money\nA,hand,6,,4,1\nA,rig,2,,1,9\nB,day,3,A,2,\nB,night,1,A,2,5"


def ways(activity, part="demands"):
    return [(mode.name, mode.duration, getattr(mode, part)) for mode in activity.modes]


def test_rows_with_one_id_are_its_modes():
    reading = reading_of(MODES, budgets={"Money": 12})
    project = reading.project
    assert ways(project.activity("A")) == [("hand", 6, {"Crew": 4}), ("rig", 2, {"Crew": 1})]
    assert ways(project.activity("B"), "spending") == [("day", 3, {}), ("night", 1, {"Money": 5})]
    assert (links_of(project), list(levels_of(project))) == ([("A", "B", "FS", 0)], ["Crew"])
    assert ([(each.name, each.total) for each in project.budgets], reading.warnings) == ([("Money", 12)], ())
    assert project_in(MODES.replace("Money", "budget: Money") + "\nCapacity,,,,,12") == project


def test_an_edit_keeps_the_modes_that_the_table_does_not_show():
    project = project_in(MODES, budgets={"Money": 12})
    rows = to_rows(project)
    assert from_rows(rows, project).project == project
    rows[1][rows[0].index("budget: Money")] = "2"
    edited = from_rows(rows, project).project.activity("A")
    assert ways(edited, "spending") == [("hand", 6, {"Money": 2}), ("rig", 2, {"Money": 9})]


def test_begun_work_is_in_the_mode_that_has_the_dates():
    table = "id,mode,duration,actual_start,percent_complete\nA,hand,6,,\nA,rig,4,0,25"
    activity = project_in(table).activity("A")
    assert (activity.mode, activity.duration, activity.remaining) == ("rig", 4, 3)


@pytest.mark.parametrize(
    "table",
    [
        "id,work,Masons,Crane\nA,10,2..4,1",
        "id,duration,work,Masons,Crane\nA,,10,2..4,1\nB,1.5,,1,",
        "Task,Work,Masons,Crane\nWall,10,2 .. 4,1",
    ],
)
def test_each_whole_crew_is_a_mode(table):
    activity = project_in(table).activities[0]
    crews = [(str(crew), days, {"Masons": crew, "Crane": 1}) for crew, days in ((2, 5), (3, 4), (4, 3))]
    assert (ways(activity), activity.crew_range) == (crews, ("Masons", 10, 2, 4))


@pytest.mark.parametrize(
    ("table", "row", "words"),
    [
        ("id,mode,duration\nA,a,1\nA,,2", 3, "no mode name"),
        ("id,mode,duration\nA,a,1\nA,a,2", 3, "repeated"),
        ("id,duration\nA,1\nA,2", 3, "have this id"),
        ("id,mode,duration,earliest_start\nA,a,1,2\nA,b,2,5", 3, "earliest start differs"),
        ("id,mode,duration\n" + "".join(f"A,m{n},1\n" for n in range(120)), 102, "limit is 100"),
        ("id,work,Crew\nA,10,6..2", 2, "is empty"),
        ("id,work,Crew\nA,10,1..500", 2, "limit is 100"),
        ("id,work,Crew\nA,lots,1..5", 2, "cannot be read"),
        ("id,work,Crew,Vans\nA,10,1..5,1..2", 2, "which crew"),
        ("id,duration,Crew\nA,3,1..5", 2, "no work"),
        ("id,duration,budget: Money\nA,3,much", 2, "not a number"),
        ("id,duration,cost,crash_duration,crash_cost\nA,3,10,4,20", 2, "crash time"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_modes_are_refused_with_their_row(table, row, words):
    [fault] = refusal(table).faults
    assert (fault.row, words in fault.problem, bool(fault.remedy)) == (row, True, True)


@pytest.mark.parametrize(
    "table",
    [
        "Activity,Normal Time (weeks),Crash Time (weeks),Normal Cost ($),Crash Cost ($)\n"
        'A,7,4,"$1,000","$1,600"\nB,2,2,500,500',
        "Activity,Time (weeks),,Cost,\n,Normal,Crash,Normal,Crash\nA,7,4,1000,1600\nB,2,-,500,-",
        "Activity,Normal,,Crash,\n,Time,Cost,Time,Cost\nA,7,1000,4,1600\nB,2,500,,",
        "Activity,Duration,Cost,Crash duration,Crash cost per day\nA,7,1000,4,200\nB,2,500,2,",
        "id,duration,cost,crash_duration,crash_cost\nA,7,1000,4,1600\nB,2,500,,",
    ],
)
def test_the_textbook_crashing_table(table):
    project = project_in(table)
    a, b = project.activities
    assert [way[1:] for way in ways(a, "cost")] == [(7, 1000), (6, 1200), (5, 1400), (4, 1600)]
    assert (a.mode, b.modes, b.cost, project.resources) == ("normal", (), 500, ())


def test_a_long_crash_keeps_within_the_limit_on_modes():
    reading = reading_of("Task,Duration,Cost,Crash time,Crash cost\nA,500,0,1,998\nB,2,1,9,5")
    modes = reading.project.activities[0].modes
    assert len(modes) <= 100 and (modes[-1].duration, modes[-1].cost) == (1, 998)
    assert warned(reading, "Row 3: the crash time was left out")


def test_columns_of_those_names_keep_their_earlier_meaning_where_nothing_needs_the_new():
    assert list(levels_of(project_in("id,duration,work,cost\nA,2,3,4"))) == ["work", "cost"]
    assert not project_in("ID,Mode,Duration,Work\n1,Auto,2,16").activity("1").modes
    project = project_in("id,duration,cost\nA,2,4", budgets={"cost": None})
    assert (project.resources, project.activity("A").cost) == ((), 4)
    assert replace(project_in("\n".join(map(",".join, to_rows(project)))), budgets=project.budgets) == project
