"""Constraints, targets, progress rules and awkward demands."""

from dataclasses import replace
from datetime import datetime
from fractions import Fraction

import pytest

from engine import (
    Activity,
    Calendar,
    Constraint,
    Link,
    Project,
    Resource,
    Rules,
    State,
    Status,
    check,
    critical_path,
    solve,
)
from engine.floats import Reason, floats_of
from engine.floats.sentences import why
from engine.floats.slip import slip
from engine.reports.result_json import result_json
from engine.timing.usage import usage
from tests.support.calendars import START, day, desktop_project

WEEK = Calendar(START)


def face_everything(seed):
    project = desktop_project(seed)
    unlimited = solve(project, method="priority", ignore_resources=True)
    assert unlimited.status is Status.OPTIMAL
    assert not unlimited.project.calendar.days(unlimited.duration - critical_path(unlimited.project).duration)
    rule, best = solve(project, method="priority"), solve(project, effort=3000)
    assert not (rule.plan and best.plan is None)
    if not any(activity.constraints for activity in project.activities) and rule.plan and best.plan:
        assert best.lower_bound <= rule.duration
    for result in (unlimited, rule, best):
        floats = floats_of(result)
        result_json(result, floats)
        if plan := result.plan:
            assert check(result.project, plan) == []
            assert result.lower_bound <= plan.duration
            assert all(steps[-1].level == 0 for steps in usage(result.project, plan).values())
            for activity in project.activities:
                assert why(result.project, plan, floats, activity.id)
                if activity.state is not State.DONE and result is best:
                    slip(result.project, plan, floats, activity.id, delay=seed % 3, longer=seed % 2)


@pytest.mark.parametrize("seed", [*range(30), 575, 632, 797])
def test_random_desktop_projects_get_checked_plans(seed):
    face_everything(seed)


def test_time_that_is_only_passed_on_never_sets_the_finish():
    # B's link gives way to its mandatory start, so nothing waits for B's levelling delay after A.
    fixed = Activity("B", 4, delay=2, constraints=[Constraint("start_on", 1, overrules_links=True)])
    jobs = [crane_job("A", 2), fixed, crane_job("C", 1)]
    result = solve(Project(jobs, [Link("A", "B")], [Resource("Crane", 1)], WEEK), ignore_targets=True)
    assert (result.status, result.duration) == (Status.OPTIMAL, 5)
    project = desktop_project(21, 5).with_levels({"Cranes": 2})
    best, rule = (solve(project, method=method, ignore_targets=True) for method in ("best", "priority"))
    assert best.lower_bound <= best.duration <= rule.duration


def crane_job(key, days, **fields):
    return Activity(key, days, {"Crane": 1}, **fields)


def test_a_missed_target_gives_the_least_late_plan_with_negative_float():
    # A first makes B 3 days late. B first makes A 2 days late, though C then ends later.
    a, b = (
        crane_job(key, days, constraints=[Constraint("finish_by", due)])
        for key, days, due in [("A", 3, 3), ("B", 2, 2)]
    )
    result = solve(
        Project([a, b, Activity("C", 5)], [Link("A", "C")], [Resource("Crane", 1)], WEEK), effort=50_000
    )
    floats = floats_of(result).activities
    assert (result.status, result.duration, result.plan.start("B")) == (Status.OPTIMAL, 10, 0)
    assert (floats["A"].total_float, floats["B"].total_float, floats["C"].total_float) == (-2, -2, 0)
    assert (floats["B"].float_cause.reason, floats["B"].float_cause.activity) == (Reason.TARGET, "A")
    assert result.warnings == ("The plan misses a target date: A by 2 days. No plan is less late.",)


def test_a_mandatory_start_overrules_its_link():
    fixed = Activity("B", 2, constraints=[Constraint("start_on", 3, overrules_links=True)])
    result = solve(Project([Activity("A", 5), fixed], [Link("A", "B")], calendar=WEEK), method="priority")
    assert (result.plan.start("B"), result.duration) == (3, 5)
    assert floats_of(result).activities["A"].total_float == -2


@pytest.mark.parametrize(("pushes", "starts"), [(False, (2, 3)), (True, (8, 9))])
def test_as_late_as_possible_spends_free_or_total_float(pushes, starts):
    activities = [Activity("A", 1, late=True), Activity("B", 1), Activity("C", 3), Activity("Long", 10)]
    project = Project(
        activities,
        [Link("A", "B"), Link("C", "B")],
        calendar=WEEK,
        rules=Rules(late_pushes_successors=pushes),
    )
    plan = solve(project, method="priority").plan
    assert (plan.start("A"), plan.start("B")) == starts


@pytest.mark.parametrize(("rule", "finish"), [("retained_logic", 12), ("progress_override", 9)])
def test_work_out_of_sequence(rule, finish):
    # From day 5, A has 4 days to do. B, which is done, passes that on to C only under retained logic.
    activities = [Activity("A", 4), Activity("B", 2, actual_start=0, actual_finish=2), Activity("C", 3)]
    project = Project(
        activities, [Link("A", "B"), Link("B", "C")], replan_from=5, rules=Rules(out_of_sequence=rule)
    )
    result = solve(project)
    assert (result.status, result.duration, result.plan.segments["B"]) == (Status.OPTIMAL, finish, ((0, 2),))


def test_running_work_may_overload_and_nothing_joins_it():
    running = [crane_job(key, 5, actual_start=0, remaining=left) for key, left in [("A", 2), ("B", 3)]]
    result = solve(Project([*running, crane_job("C", 1)], resources=[Resource("Crane", 1)], replan_from=2))
    assert (result.status, result.plan.start("C"), dict(result.plan.resumes)) == (
        Status.OPTIMAL,
        5,
        {"A": 2, "B": 2},
    )
    assert "needs 2 Crane, above 1" in result.warnings[0]


def test_a_weekday_job_leaves_the_crane_free_at_the_weekend():
    jobs = [crane_job("Week", 10), crane_job("Weekend", 2, calendar="Sat-Sun")]
    result = solve(Project(jobs, resources=[Resource("Crane", 1)], calendar=WEEK))
    assert result.project.dates("Weekend", *result.plan.segments["Weekend"][0]) == (day(5), day(6))
    assert result.project.calendar.closing(result.duration) == datetime(2027, 3, 12, 17)


def test_a_finish_bound_in_time_off_is_passed_on():
    # Cure ends on Saturday. Strip's work ends with Friday, but Paint, on every day, waits for Monday.
    activities = [
        Activity("Cure", 6, calendar="Mon-Sun"),
        Activity("Strip", 1),
        Activity("Paint", 1, calendar="Mon-Sun"),
    ]
    project = Project(activities, [Link("Cure", "Strip", "FF"), Link("Strip", "Paint")], calendar=WEEK)
    plan = solve(project).plan
    assert [WEEK.start_date(plan.start(key)) for key in ("Strip", "Paint")] == [day(4), day(7)]


def test_the_checker_knows_calendars():
    project = Project(
        [crane_job("A", 6, calendar="Mon-Sat"), crane_job("B", 1, calendar="Sat-Sun")],
        [],
        [Resource("Crane", 1)],
        WEEK,
    )
    plan = solve(project).plan
    saturday = WEEK.moment(datetime(2027, 3, 6, 8)), WEEK.moment(datetime(2027, 3, 6, 17))
    friday = WEEK.moment(datetime(2027, 3, 5, 8)), WEEK.moment(datetime(2027, 3, 5, 17))
    assert [
        each.rule for each in check(project, replace(plan, segments={**plan.segments, "B": (saturday,)}))
    ] == ["level", "level"]
    assert [
        each.rule for each in check(project, replace(plan, segments={**plan.segments, "B": (friday,)}))
    ] == ["work"]
    assert [
        each.rule for each in check(replace(project, links=[Link("A", "B", lag=2, calendar="Elapsed")]), plan)
    ] == ["link"]


def test_awkward_decimals_are_never_refused_nor_falsely_proven():
    primes = [1_000_003, 1_000_033, 1_000_037, 1_000_039]

    def solved(share):
        jobs = [Activity(f"T{prime}", 1, {"Crew": share + Fraction(1, prime * 1000)}) for prime in primes]
        return solve(Project(jobs, resources=[Resource("Crew", 1)]), effort=20_000)

    # Just over a third each, only two fit at once. Just over a quarter, three do.
    assert (solved(Fraction(1, 3)).duration, solved(Fraction(1, 3)).status) == (2, Status.OPTIMAL)
    assert (solved(Fraction(1, 4)).duration, solved(Fraction(1, 4)).status) == (2, Status.FEASIBLE)


def test_a_histogram_can_show_the_days_off():
    project = Project([crane_job("A", 4)], [], [Resource("Crane", 1, away=[(day(1), day(2))])], WEEK)
    plan = solve(project, method="priority").plan
    steps = usage(project, plan, shows_days_off=True)["Crane"]
    # It works Monday, Thursday, Friday and the next Monday.
    assert [(WEEK.start_date(time), level) for time, level in steps] == [
        (day(0), 1), (day(0), 0), (day(3), 1), (day(4), 0), (day(7), 1), (day(7), 0),
    ]  # fmt: skip
    assert [level for _, level in usage(project, plan)["Crane"]] == [1, 0]
