"""Raised limits, missed targets, and the resources that set the finish."""

import pytest

from engine import Activity, Link, Project, Resource, solve
from engine.floats import floats_of
from engine.floats.resources import resources_by_effect
from engine.model import Constraint
from engine.progress.limits import RaisedLimit, raise_limits
from engine.progress.targets import cause_sentence, missed


@pytest.mark.parametrize(
    ("levels", "after"),
    [
        (0, [(0, 6)]),
        (6, [(0, 6)]),
        (None, []),
        ([(0, 2), (5, 6)], [(0, 2), (5, 6)]),
        ([(0, 6), (3, 1)], [(0, 6), (3, 1)]),
        ([(0, 8), (2, 1)], [(0, 8), (2, 6)]),
        ([(0, 0), (1, 1), (4, 0), (6, 2)], [(0, 6), (1, 6), (4, 0), (6, 6)]),
    ],
)
def test_a_level_rises_only_where_an_activity_never_fits(levels, after):
    work = [Activity("A", 3, {"Crew": 6}), Activity("M", 0, {"Crew": 9})]
    done = Activity("D", 1, {"Crew": 9}, actual_start=0, actual_finish=0)
    project, raised = raise_limits(Project([*work, done], [], [Resource("Crew", levels)]))
    assert list(project.resource("Crew").steps) == after
    assert bool(raised) == (project.resource("Crew") != Resource("Crew", levels))
    assert solve(project, method="priority").plan


def test_what_was_raised_is_listed():
    work = [Activity("A", 3, {"Crew": 2}), Activity("B", 1, {"Crew": 4, "Van": 1})]
    project = Project(work, [], [Resource("Van", 1), Resource("Crew", 1)])
    assert raise_limits(project)[1] == (RaisedLimit("Crew", 1, 4, "B"),)


def test_a_missed_target_has_its_float_and_its_cause():
    due = [Constraint("finish_by", 4)]
    work = [Activity("A", 3, {"Crew": 1}), Activity("B", 3, {"Crew": 1}), Activity("C", 2, constraints=due)]
    project = Project(work, [Link("A", "C"), Link("B", "C")], [Resource("Crew", 1)])
    told = []
    for each in (project, project.without_limits()):
        result = solve(each, workers=1)
        floats = floats_of(result)
        (target,) = missed(each, result.plan, floats)
        assert floats.activities["C"].total_float == -target.late_by
        told.append((target.late_by, cause_sentence(each, target)))
    assert told[0] == (4, "Waiting for Crew costs 3 days; the links alone miss it by 1 day.")
    assert told[1][0] == 1
    assert told[1][1].endswith("which starts with the project. More resources would not help.")


def test_the_resources_that_set_the_finish_come_first():
    needs = {"Idle": (), "Busy": (9,), "Queue": (1, 1), "Tight": (5, 5)}
    work = [Activity(f"{name}{n}", own, {name: 1}) for name in needs for n, own in enumerate(needs[name])]
    project = Project(work, [], [Resource(name, 1) for name in needs])
    effects = resources_by_effect(project, floats_of(solve(project, method="priority")))
    assert [(e.name, e.on_path, e.waits) for e in effects] == [
        ("Tight", 1, 1),
        ("Queue", 0, 1),
        ("Busy", 0, 0),
        ("Idle", 0, 0),
    ]
