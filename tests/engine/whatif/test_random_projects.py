"""Every question on projects too large to prove at once, where the searches and not the proofs answer."""

from itertools import pairwise

import pytest

from engine import Options, check, critical_path, solve
from engine.formats.saved.work import Scenario
from engine.whatif import Axis, bottlenecks, cheapest_levels, cost_curve, plan_scenarios, smooth, sweep
from tests.support.levels import tiny_project
from tests.support.projects import brute_force, rescaled, workable_project

SMALL_EFFORT = Options(effort=600)
PRICES = {"Crew": 3, "Vans": 2}


@pytest.fixture(params=range(3))
def project(request):
    whole = workable_project(request.param, 40)
    return rescaled(whole, amount=1) if request.param == 2 else whole


def with_more(project, name, amount):
    steps = [(time, max(level + amount, 0)) for time, level in project.resource(name).steps]
    return project.with_levels({name: steps})


def cost_of(levels):
    return sum(PRICES.get(name, 1) * level for name, level in levels.items())


def test_a_sweep(project):
    points = sweep(project, [Axis("Crew", 0, 3, added=True)], SMALL_EFFORT).points
    for amount, point in enumerate(points):
        assert check(with_more(project, "Crew", amount), point.plan) == []
        assert point.lower_bound <= point.plan.duration == point.duration
    assert all(lower.duration >= higher.duration for lower, higher in pairwise(points))


def test_bottlenecks(project):
    answer = bottlenecks(project, SMALL_EFFORT)
    assert check(project, answer.baseline.plan) == []
    for row in answer.ranking:
        # Another solve's plan and bound enclose the truth too, so the two ranges must meet.
        more = solve(with_more(project, row.resource, 1), SMALL_EFFORT)
        assert 0 <= row.gain.least <= row.gain.found <= row.gain.most
        assert row.gain.least <= answer.baseline.duration - more.lower_bound
        assert row.gain.most >= answer.baseline.lower_bound - more.duration


def test_cheapest_levels(project):
    target = critical_path(project).duration + 4
    answer = cheapest_levels(project, target, PRICES, options=SMALL_EFFORT)
    assert check(project.with_levels(answer.levels), answer.result.plan) == []
    assert answer.result.duration <= target
    assert answer.cost_bound <= answer.cost == cost_of(answer.levels)


def test_a_cost_curve(project):
    points = cost_curve(project, 2, prices=PRICES, options=SMALL_EFFORT).points
    assert len(points) > 1
    for point in points:
        assert check(project.with_levels(point.levels), point.result().plan) == []
        assert (point.cost, point.duration) == (cost_of(point.levels), point.result().plan.duration)
        assert point.delay_cost == 2 * (point.duration - critical_path(project).duration)
    assert all(a.duration < b.duration and a.cost > b.cost for a, b in pairwise(points))


def test_smoothing(project):
    result = solve(project, method="priority")
    answer = smooth(result, ["Crew", "Vans"], SMALL_EFFORT)
    assert check(project, answer.after.plan) == []
    assert answer.after.plan != result.plan
    assert answer.after.duration <= result.duration
    assert all(after.peak <= before.peak for before, after in map(answer.evenness, ["Crew", "Vans"]))


def test_scenarios(project):
    variants = [with_more(project, "Crew", amount) for amount in (2, 0)]
    planned = plan_scenarios([Scenario(str(n), each) for n, each in enumerate(variants)], SMALL_EFFORT)
    assert [check(each, s.result.plan) for each, s in zip(variants, planned, strict=True)] == [[], []]


@pytest.mark.parametrize("seed", range(10))
def test_tiny_scenarios_agree_with_brute_force(seed):
    variants = [with_more(tiny_project(seed), "Crew", amount) for amount in (1, 0, -1)]
    planned = plan_scenarios(
        [Scenario(str(n), each) for n, each in enumerate(variants)], Options(effort=10**5)
    )
    assert [each.result.duration for each in planned] == list(map(brute_force, variants))
