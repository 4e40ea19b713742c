from dataclasses import replace

import pytest

from engine import Activity, Constraint, Link, Plan, Project, Resource, critical_path
from engine.reports.health import health_check


def found(project, baseline=None):
    checks = health_check(project, critical_path(project).early_plan(), baseline)
    assert len(checks) == 14
    return dict(enumerate(checks, 1))


def chain(size):
    activities = [Activity(f"T{n}", 5, {"Crew": 1}) for n in range(size)]
    return Project(activities, [Link(f"T{n}", f"T{n + 1}") for n in range(size - 1)], [Resource("Crew")])


def test_a_sound_chain_passes_all_that_its_data_allow():
    verdicts = {point: check.verdict for point, check in found(chain(4)).items()}
    assert verdicts == {n: "not assessed" if n in (9, 11, 13, 14) else "passed" for n in range(1, 15)}


def test_each_flaw_is_listed_under_its_point():
    activities = [
        Activity("A", 45, {"Crew": 1}),
        Activity("B", 44, {"Crew": 1}),
        Activity("C", 10, {"Crew": 1}, constraints=[Constraint("finish_by", 90)]),
        Activity("Loose", 1),
        Activity("End", 0),
    ]
    links = [Link("A", "B", lag=-1), Link("B", "C", "FF", 10), Link("C", "End"), Link("A", "Loose")]
    checks = found(Project(activities, links, [Resource("Crew")], finish_by=88))
    flagged = {point: check.activities for point, check in checks.items() if check.verdict == "flagged"}
    assert flagged == {
        1: ("Loose",),
        2: ("B",),
        3: ("C",),
        4: ("C",),
        5: ("C",),
        7: ("A", "B", "C"),
        8: ("A",),
        10: ("Loose",),
        13: ("End",),
    }
    assert checks[13].value == 88 / 98


@pytest.mark.parametrize(("lags", "verdict"), [(1, "passed"), (2, "flagged")])
def test_a_share_may_reach_its_limit(lags, verdict):
    project = chain(21)
    links = [replace(link, lag=number < lags) for number, link in enumerate(project.links)]
    assert found(replace(project, links=links))[3].verdict == verdict


@pytest.mark.parametrize(("size", "listed"), [(49, ()), (50, ("Side",))])
def test_high_float_begins_over_44_days(size, listed):
    assert found(Project([Activity("Main", size), Activity("Side", 5)]))[6].activities == listed


def test_a_mandatory_date_fails_the_critical_path_test():
    project = chain(3)
    pinned = replace(project.activity("T1"), constraints=[Constraint("start_on", 5, overrules_links=True)])
    check = found(project.with_activities([pinned]))[12]
    assert (check.verdict, check.activities) == ("flagged", ("T0",))


def test_progress_is_judged_against_the_baseline():
    project = chain(4)
    baseline = Plan.from_starts(project, {f"T{n}": 5 * n for n in range(4)})
    progress = [
        replace(project.activity("T0"), actual_start=0, actual_finish=5),
        replace(project.activity("T1"), actual_start=5, actual_finish=12),
        replace(project.activity("T2"), actual_start=17, remaining=4),
    ]
    checks = found(replace(project.with_activities(progress), replan_from=16), baseline)
    assert checks[9].activities == ("T2",)
    assert (checks[11].value, checks[11].activities) == (2 / 3, ("T1", "T2"))
    assert checks[13].value == (20 - 16) / (25 - 16)
    assert (checks[14].value, checks[14].activities) == (2 / 3, ("T2",))
