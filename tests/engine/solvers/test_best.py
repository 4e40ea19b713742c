import threading
from dataclasses import replace
from fractions import Fraction

import pytest

from benchmarks.instances import large_project
from engine import Activity, Link, Options, Plan, Project, Resource, check, solve
from engine.check import InvalidPlanError
from engine.solvers.best.squeeze import Squeezer
from engine.solvers.kernels.sides import new_sides
from engine.solvers.run import Run
from engine.timing.scaling import to_instance
from tests.support.cases import cases, load, project_of
from tests.support.projects import brute_force, random_project, rescaled


def crowded(seed=3, size=90):
    """Far too hard to prove, so a solve runs until its budget or a stop ends it."""
    project = random_project(seed, size, longest=9, dates=False)
    return project.with_levels({r.name: [(0, 7), (20, 5), (40, 8)] for r in project.resources})


def assert_nothing_can_start_earlier(result):
    starts = {a.id: result.plan.start(a.id) for a in result.project.activities}
    for key, start in starts.items():
        for earlier in range(start):
            assert check(result.project, Plan.from_starts(result.project, starts | {key: earlier}))


@pytest.mark.parametrize("case", cases("rich", "worked", "split"))
def test_proves_the_expected_answer(case):
    result = solve(project_of(case), time_limit=60)
    expected = case.get("whole_duration") or case["duration"]
    if expected == "infeasible":
        assert (result.status, result.plan, result.lower_bound) == ("infeasible", None, None)
        assert result.conflict
    else:
        assert (result.status, result.duration, result.lower_bound) == (
            "optimal",
            int(expected),
            int(expected),
        )


@pytest.mark.parametrize("seed", range(150))
def test_agrees_with_brute_force(seed):
    project = random_project(seed)
    result = solve(project, time_limit=60)
    shortest = brute_force(result.project)
    assert (result.status, result.duration) == ("infeasible" if shortest is None else "optimal", shortest)
    if result.plan:
        assert_nothing_can_start_earlier(result)
    if seed % 3 == 0:
        in_thirds = solve(rescaled(project), time_limit=60)
        assert in_thirds.duration == (None if shortest is None else Fraction(shortest, 3))


def test_finds_a_plan_in_which_a_successor_goes_first():
    # B may start 5 before A. Taken in the order of the link they end at 2 + 1 + 4; with B first, at 1 + 4.
    project = Project(
        [Activity("A", 2, {"Crew": 1}), Activity("B", 1, {"Crew": 1}), Activity("C", 4)],
        [Link("A", "B", "SS", -5), Link("B", "C")],
        [Resource("Crew", 1)],
    )
    result = solve(project)
    assert (result.status, result.duration, result.plan.start("B")) == ("optimal", 5, 0)


def test_the_same_effort_and_seed_give_the_same_plan_on_any_number_of_cores():
    first, second = (solve(crowded(), effort=3000, seed=7, workers=workers) for workers in (1, 2))
    assert first.plan == second.plan
    assert first.duration < solve(crowded(), method="priority").duration


def test_reports_each_improvement_and_returns_its_best_when_stopped():
    stop, reports = threading.Event(), []

    def listen(progress):
        reports.append(progress)
        if len({report.duration for report in reports} - {None}) == 2:
            stop.set()

    result = solve(crowded(), time_limit=3600, on_progress=listen, stop=stop)
    durations = [report.duration for report in reports if report.duration]
    assert durations == sorted(durations, reverse=True)
    assert result.duration == durations[-1] < durations[0]
    assert result.lower_bound <= result.duration
    assert [report.result().duration for report in reports] == [report.duration for report in reports]


def test_with_no_time_gives_the_priority_plan_or_better():
    assert solve(crowded(), time_limit=0).duration <= solve(crowded(), method="priority").duration


def test_starts_from_a_given_plan_and_bound():
    project = load("worked/two_buildings.csv", "Workers=9")
    known = solve(project)
    again = solve(project.with_levels({"Workers": 8}), time_limit=0, start_from=[known.plan], known_bound=19)
    assert (again.status, again.duration) == ("optimal", 19)


def test_a_starting_plan_that_does_not_fit_is_only_a_guide():
    roomy = solve(load("worked/two_buildings.csv", "Workers=12")).plan
    assert solve(load("worked/two_buildings.csv", "Workers=6"), start_from=[roomy]).duration == 26


def test_an_imposed_finish_beyond_the_logic_moves_with_a_warning():
    project = Project([Activity("A", 5), Activity("B", 3, name="Pour", latest_finish=6)], [Link("A", "B")])
    result = solve(project)
    assert (result.status, result.duration, result.project.activity("B").latest_finish) == ("optimal", 8, 8)
    assert "Pour cannot finish by time 6" in result.warnings[0]
    assert "short by 2 days" in result.warnings[0]


def test_a_resource_with_no_level_is_unlimited_with_a_warning():
    result = solve(load("worked/three_parallel.csv"))
    assert (result.duration, result.warnings) == (1, ("No level is set for Crew, so it has no limit.",))


@pytest.mark.parametrize("seed", range(30))
def test_squeezing_keeps_a_plan_valid_and_never_lengthens_it(seed):
    project = random_project(seed, 25, longest=6, dates=seed % 2 == 0)
    on_fine_ticks = seed % 3 == 0
    if on_fine_ticks:
        project = project.with_activities([replace(project.activities[0], duration=Fraction(101, 100))])
    first = solve(project, method="priority", rule="longest-first")
    if first.plan is None:
        project = project.with_activities(replace(a, latest_finish=None) for a in project.activities)
        project = project.with_levels({resource.name: 4 for resource in project.resources})
        first = solve(project, method="priority", rule="longest-first")
    instance = to_instance(first.project)
    run = Run(instance, Options(seed=seed), [])
    run.offer(instance.starts(first.plan))
    squeezer = Squeezer(run, *new_sides(instance))
    for _ in range(8):
        squeezer.squeeze()
        plan = instance.plan(squeezer.starts)
        assert check(first.project, plan) == []
        assert plan.duration == run.result().duration <= first.duration
    if not on_fine_ticks:
        assert_nothing_can_start_earlier(run.result())


def test_a_large_crowded_project_gets_a_shorter_plan_than_the_rule_gives():
    project = large_project(800, uses=25)
    assert solve(project, effort=300).duration < solve(project, method="priority").duration


def test_a_project_of_milestones_takes_no_time():
    project = Project([Activity("A", 0, {"Crew": 9})], resources=[Resource("Crew", 1)])
    assert (solve(project).status, solve(project).duration) == ("optimal", 0)


def test_very_fine_ticks_and_large_levels():
    # Stretching one job by a thousandth: two of the three still follow one another, and it need not be one.
    project = rescaled(load("worked/three_parallel.csv", "Crew=2"), time=1, amount=1001)
    longer = replace(project.activity("A"), duration=Fraction(1001, 1000), demands={"Crew": 1000})
    result = solve(project.with_activities([longer]))
    assert (result.status, result.duration) == ("optimal", 2)


@pytest.mark.parametrize("method", ["best", "priority", "enumeration", "fronts"])
def test_a_lag_longer_than_all_the_work_is_waited_for(method):
    project = Project([Activity("A", 1), Activity("B", 1)], [Link("A", "B", lag=10)])
    result = solve(project, method=method)
    assert (result.status, result.duration) == ("optimal", 12)


def test_a_bound_that_a_plan_disproves_is_an_error_and_never_an_answer():
    with pytest.raises(InvalidPlanError, match="contradicts"):
        solve(Project([Activity("A", 3)]), known_bound=5, time_limit=0)
