"""Every choice of modes is planned by a brute force that shares no code with the solvers."""

import os
from dataclasses import replace

import pytest

from engine import Options, Status, check, solve
from engine.floats import floats_of
from engine.formats.saved.work import is_result_of
from engine.solvers.modes.best.evolution import Breeding, Evolution
from engine.solvers.modes.goal import Goal, plan_of
from engine.solvers.modes.problem import Problem, totals_of, usual_saving
from engine.timing.modes.building import to_modal_instance
from engine.whatif import trade
from tests.support.calendars import START, Days, calendar_project, desktop_project
from tests.support.modes import every_choice, with_random_modes
from tests.support.projects import brute_force, random_project

MORE = int(os.environ.get("CREWLINE_MORE_SEEDS", "1"))


def plain_case(seed):
    project = with_random_modes(
        random_project(seed, 4), seed, budgets=("Money", "Fuel")[: 1 + seed % 2], shortest=0
    )
    shares = [replace(k, percent=100 * (k.lag % 3)) if seed % 5 == 0 else k for k in project.links]
    return replace(project, links=shares)


def calendar_case(seed):
    kinds = ("FS", "FS", "SS", "FF", "SF") if seed % 2 else ("FS", "SS")
    project = calendar_project(seed, 4, progress=seed % 4 == 0, link_types=kinds, least_lag=-(seed % 2))
    return with_random_modes(project, seed, choosing=2)


def least(values):
    return min((value for value in values if value is not None), default=None)


def searched_alone(project):
    """The compiled search's plan, with no help from the rule or CP-SAT."""
    goal = Goal(Problem(to_modal_instance(project), totals_of(project), usual_saving(project)))
    breeding = Breeding(goal)
    evolution, thread = Evolution(breeding, 20, 0, 1), breeding.thread(0, 0)
    for step in range(10):
        evolution.breed(thread, 200, step / 10)
    return goal.valid and plan_of(goal.problem.modal, goal.valid)


@pytest.mark.parametrize("seed", range(25 * MORE))
def test_the_shortest_plan(seed):
    project = plain_case(seed)
    result = solve(project, workers=1)
    shortest = least(brute_force(each) for each, _ in every_choice(result.project))
    assert (result.duration, result.status) == (shortest, "infeasible" if shortest is None else "optimal")
    assert bool(result.conflict) == (shortest is None)
    assert is_result_of(result, project)
    by_rule = solve(project, method="priority")
    if shortest is not None:
        assert by_rule.lower_bound <= shortest <= (by_rule.duration or shortest)
        alone = searched_alone(result.project)
        assert not check(result.project, alone)
        # It places predecessors first, and takes the longest of the lags that depend on a mode.
        is_hindered = any(link.lag < 0 or link.type != "FS" or link.percent for link in project.links)
        assert alone.duration == shortest or (is_hindered and alone.duration > shortest)


@pytest.mark.parametrize("seed", sorted({*range(16 * MORE), 41}))
def test_the_soonest_finish_on_calendars(seed):
    result = solve(calendar_case(seed), workers=1)
    project = result.project
    # The brute force need look no further than the plan, which has passed the checker.
    last = (project.calendar.finish_date(result.duration) - START).days + 1 if result.plan else 22
    soonest = least(Days(each).soonest_finish(last) for each, _ in every_choice(project))
    assert (result.plan and project.calendar.finish_date(result.duration)) == soonest
    assert result.status == ("optimal" if soonest else "infeasible")
    if soonest and not to_modal_instance(project).doubtful:
        alone = searched_alone(project)
        assert not (alone and check(project, alone))
        # Odd seeds have links that let a successor go first, which the search alone cannot.
        assert seed % 2 or project.calendar.finish_date(alone.duration) == soonest


@pytest.mark.parametrize("seed", range(0, 20 * MORE, 2))
def test_the_curve(seed):
    answer = trade(plain_case(seed), "Money", Options(workers=1))
    plans = (
        (brute_force(each), spent["Money"])
        for each, spent in every_choice(answer.project, within_budgets=False)
    )
    curve = []
    for duration, spent in sorted(plan for plan in plans if plan[0] is not None):
        curve += [(duration, spent)] * (not curve or spent < curve[-1][1])
    assert [(point.duration, point.spent) for point in answer.points] == curve
    assert answer.status == ("optimal" if curve else "infeasible")
    assert all(answer.result(point).status is Status.OPTIMAL for point in answer.points)


@pytest.mark.parametrize("seed", range(12 * MORE))
def test_no_choice_beats_a_bound_under_the_rules_of_desktop_tools(seed):
    project = with_random_modes(desktop_project(seed, 5), seed, choosing=2, shortest=seed % 2)
    result = solve(project, effort=200_000, ignore_targets=True)
    others = (solve(each, effort=20_000, ignore_targets=True) for each, _ in every_choice(result.project))
    # A choice whose dates had to move does not keep them.
    shortest = least(each.duration for each in others if not any("was moved" in w for w in each.warnings))
    if shortest is None:
        assert result.plan is None
    else:
        assert result.lower_bound <= shortest
        assert (result.duration, result.status) == (shortest, Status.OPTIMAL)
        assert floats_of(solve(project, effort=5000)).activities.keys() == result.plan.segments.keys()
