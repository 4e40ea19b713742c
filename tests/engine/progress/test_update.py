"""The weekly update. The dates were worked out by hand."""

from dataclasses import replace
from datetime import date

import pytest

from engine import Activity, Calendar, InputError, Link, Project, Resource, solve
from engine.model import State
from engine.progress import Baseline, Entry, as_planned, due_work, with_entries, with_replan_date
from engine.progress.update import next_replan_date
from tests.support.calendars import calendar_project, day
from tests.support.projects import workable_project

CALENDAR = Calendar(date(2027, 3, 1))
JOB = Project(
    [
        Activity("A", 5),
        Activity("M", 0),
        Activity("B", 3),
        Activity("C", 8, calendar="Mon-Sat"),
    ],
    [Link("A", "M"), Link("M", "B")],
    calendar=CALENDAR,
)


def start(number):
    return CALENDAR.day_start(date(2027, 3, number))


def end(number):
    return CALENDAR.day_end(date(2027, 3, number))


def moved(project, time):
    plan, later = solve(project, workers=1).plan, with_replan_date(project, time)
    return later, Baseline("", project, plan).plan_for(later)


def test_a_week_as_planned():
    project, plan = moved(JOB, start(8))
    assert due_work(project, plan) == {"A": State.DONE, "C": State.RUNNING, "M": State.DONE}
    done = as_planned(project, plan)
    assert CALENDAR.finish_date(done.activity("A").actual_finish) == date(2027, 3, 5)
    assert done.activity("C").remaining == 2
    assert done.activity("B").state is State.WAITING
    assert as_planned(project, plan, ["A"]).activity("A").state is State.WAITING


@pytest.mark.parametrize("seed", range(16))
def test_going_as_planned_moves_nothing(seed):
    """Two updates in a row, with one calendar or several."""
    is_dated = seed % 2
    project = calendar_project(seed, 6, dates=False) if is_dated else workable_project(seed, 7)
    first = solve(project, workers=1)
    result = first
    for number in (3, 8):
        today = project.calendar.day_start(day(number)) if is_dated else number
        later = with_replan_date(result.project, today)
        plan = Baseline("", result.project, result.plan).plan_for(later)
        result = solve(as_planned(later, plan), stay_near=plan, workers=1)
        assert result.plan.segments == first.plan.segments


def test_percent_complete_gives_what_remains():
    project = with_entries(moved(JOB, start(8))[0], [Entry("C", start(2), percent_complete=25)])
    assert project.activity("C").remaining == 6
    assert CALENDAR.finish_date(solve(project).plan.finish("C")) == date(2027, 3, 13)


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        (Entry("A", start(4), end(2)), "finish, Tue 2 Mar 2027, comes before its actual start, Thu 4 Mar"),
        (Entry("A", start(4), end(3)), "comes before its actual start"),
        (Entry("A", start(9)), "start, Tue 9 Mar 2027, is not before the replan date, Mon 8 Mar"),
        (Entry("A", start(1), end(8)), "finish, Mon 8 Mar 2027, is not before the replan date"),
        (Entry("A", start(1), remaining=-2), "remaining duration is -2"),
        (Entry("A", start(1), percent_complete=120), "120% complete"),
        (Entry("A", start(1), percent_complete=100), "no actual finish"),
        (Entry("A", start(1), end(2), remaining=1), "work remaining too"),
        (Entry("A", remaining=1), "no actual start"),
        (Entry("Z", start(1)), "No activity has this id"),
    ],
)
def test_bad_entries_are_named_with_their_row(entry, words):
    with pytest.raises(InputError, match=f"Row 3, activity {entry.id}: .*{words}"):
        with_entries(with_replan_date(JOB, start(8)), [Entry("B"), replace(entry, row=3)])


def test_the_date_does_not_move_back_past_recorded_work_but_always_moves_on():
    done = as_planned(*moved(JOB, start(8)))
    with pytest.raises(InputError, match="Activity A: Its actual finish, Fri 5 Mar 2027, is not before"):
        with_replan_date(done, start(4))
    from_a_desktop_file = replace(done, replan_from=start(2))
    assert with_replan_date(from_a_desktop_file, start(4)).replan_from == start(4)


def test_the_date_that_is_offered():
    done = as_planned(*moved(JOB, start(8)))
    offered = [next_replan_date(each) for each in (JOB, done, replace(done, replan_from=None))]
    assert offered == [start(8), start(15), start(6)]


def test_work_is_recorded_without_a_start_date_too():
    project = Project(
        [Activity("A", 4, {"Crew": 1}), Activity("B", 2, {"Crew": 1})], [], [Resource("Crew", 1)]
    )
    begun = with_entries(with_replan_date(project, 3), [Entry("B", 1, remaining=2)])
    plan = solve(begun).plan
    assert plan.segments == {"A": ((5, 9),), "B": ((1, 5),)}
