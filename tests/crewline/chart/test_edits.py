"""What each drag does to the project, and why one is refused. 1 March 2027 is a Monday."""

from dataclasses import replace
from datetime import date, datetime

import pytest

from crewline.charts.live_gantt.rows import is_pinned
from crewline.charts.live_gantt.timeline import place_of
from crewline.work.autosave import new_key
from crewline.work.replanning import TRIAL, replan
from crewline.work.workspace import SOLVE, Workspace
from engine import Activity, Calendar, Link, Project, Resource

MARCH = Calendar(date(2027, 3, 1))
# One crane lifts for 5 and then 4 days, so with a day at each end it takes 11. Paint has 7 days of float.
YARD = Project(
    [
        Activity("Set", 1),
        Activity("Frame", 5, {"Crane": 1}),
        Activity("Stairs", 4, {"Crane": 1}),
        Activity("Paint", 2),
        Activity("End", 1),
    ],
    [link for key in ("Frame", "Stairs", "Paint") for link in (Link("Set", key), Link(key, "End"))],
    [Resource("Crane", 1)],
)


def opened(project):
    workspace = Workspace(new_key())
    workspace.open(project)
    workspace.jobs[SOLVE].done.wait()
    return workspace


def edited(workspace, **edit):
    attempt = replan(workspace, edit)
    for name in (TRIAL, SOLVE):
        if job := workspace.jobs.get(name):
            job.done.wait()
    return attempt


def march(day, hour=0):
    return place_of(datetime(2027, 3, day, hour))


def test_a_level_for_all_time_or_a_stretch_and_one_undo_for_each():
    workspace = opened(YARD)
    assert edited(workspace, kind="add", resource="Crane", by=1).change.text == "Crane from 1 to 2"
    assert workspace.work.result.duration == 7
    workspace.undo()
    assert (workspace.project, workspace.work.result.duration, workspace.work.is_solved) == (YARD, 11, True)

    # A second crane from 4 to 8 lets the stairs run beside the frame, which ends at 6.
    edited(workspace, kind="level", resource="Crane", level="2", **{"from": 4, "to": 8})
    assert workspace.project.resource("Crane").steps == ((0, 1), (4, 2), (8, 1))
    assert workspace.work.result.duration == 9


def test_a_pin_within_the_float_moves_nothing_else_and_follows_a_new_duration():
    workspace = opened(YARD)
    before = workspace.work.result.plan
    edited(workspace, kind="pin", id="Paint", at=6)
    assert dict(workspace.work.result.plan.segments) == {**before.segments, "Paint": ((6, 8),)}
    edited(workspace, kind="resize", id="Paint", at=12)
    plan = workspace.work.result.plan
    assert (plan.segments["Paint"], plan.duration) == (((6, 12),), 13)
    assert is_pinned(workspace.project.activity("Paint"), plan)
    edited(workspace, kind="unpin", id="Paint")
    assert workspace.project == YARD.with_activities([Activity("Paint", 6)])


@pytest.mark.parametrize(
    ("first", "edit", "reason"),
    [
        (
            None,
            {"kind": "pin", "id": "End", "at": 2},
            "cannot start before time 6, because of its link from Frame",
        ),
        (None, {"kind": "level", "resource": "Crane", "level": 0}, "needs 1 Crane"),
        (None, {"kind": "duration", "id": "Paint", "duration": "two"}, '"two" is not a number'),
        (None, {"kind": "duration", "id": "Paint", "duration": "-1"}, "cannot be -1"),
        (None, {"kind": "pin", "id": "Gone", "at": 2}, "no longer in the project"),
        (("End", 10), {"kind": "pin", "id": "Paint", "at": 9}, "End must finish by time 11, and could not"),
        (("Frame", 1), {"kind": "pin", "id": "Stairs", "at": 2}, "Crane"),
    ],
)
def test_an_impossible_edit_says_why_and_changes_nothing(first, edit, reason):
    workspace = opened(YARD)
    if first:
        assert edited(workspace, kind="pin", id=first[0], at=first[1]).is_made
    work = workspace.work
    assert reason in edited(workspace, **edit).refusal
    assert workspace.work is work


def test_a_pin_respects_imposed_dates_and_names_those_that_it_replaces():
    workspace = opened(YARD.with_activities([Activity("Paint", 2, earliest_start=3, latest_finish=8)]))
    assert "earliest start of time 3" in edited(workspace, kind="pin", id="Paint", at=2).refusal
    assert "latest finish of time 8" in edited(workspace, kind="pin", id="Paint", at=7).refusal
    assert "in place of its latest finish" in edited(workspace, kind="pin", id="Paint", at=4).change.text


def test_drags_count_on_the_activitys_own_calendar():
    yard = replace(YARD, calendar=MARCH).with_activities([Activity("Paint", 2, calendar="Mon-Sat")])
    workspace = opened(yard)

    def dates(key):
        plan = workspace.work.result.plan
        return [f"{each:%a %d}" for each in workspace.project.dates(key, plan.start(key), plan.finish(key))]

    edited(workspace, kind="pin", id="Paint", at=march(6))
    assert dates("Paint") == ["Sat 06", "Mon 08"]
    edited(workspace, kind="resize", id="Paint", at=march(13, 17))
    assert (workspace.project.activity("Paint").duration, dates("Paint")) == (7, ["Sat 06", "Sat 13"])
    edited(workspace, kind="pin", id="End", at=march(20))
    assert dates("End") == ["Mon 22", "Mon 22"]


def test_running_work_changes_what_remains_and_keeps_its_start():
    begun = Activity("Set", 3, actual_start=MARCH.day_start(date(2027, 3, 1)), remaining=1)
    project = replace(YARD, calendar=MARCH, replan_from=MARCH.day_start(date(2027, 3, 3)))
    workspace = opened(project.with_activities([begun]))
    assert "has begun already" in edited(workspace, kind="pin", id="Set", at=march(9)).refusal
    edited(workspace, kind="resize", id="Set", at=march(8, 17))
    assert (workspace.project.activity("Set").duration, workspace.project.activity("Set").remaining) == (3, 4)
