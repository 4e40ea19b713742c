"""Of the shortest plans, `best` takes one that moves least from an earlier plan."""

import random
from dataclasses import replace
from itertools import product

import pytest

from benchmarks.instances import large_project
from engine import Activity, Calendar, Link, Plan, Project, Resource, Status, solve
from engine.check import check
from engine.floats import floats_of
from engine.model import Constraint, State
from engine.progress import Baseline
from tests.support.calendars import Days, calendar_project, day
from tests.support.projects import unprovable_project, workable_project


def churn(plan, earlier):
    return sum(abs(plan.start(key) - earlier.start(key)) for key in plan.segments if key in earlier.segments)


def starts(plan):
    return {key: plan.start(key) for key in plan.segments}


@pytest.mark.parametrize("seed", range(20))
def test_no_shortest_plan_moves_less(seed):
    project, rng = workable_project(seed, 4, longest=2), random.Random(seed)
    ids = [activity.id for activity in project.activities]
    earlier = Plan({key: ((start, start + 1),) for key in ids[seed % 2 :] for start in [rng.randint(-1, 7)]})
    result = solve(project, stay_near=earlier, workers=1)
    assert result.status is Status.OPTIMAL
    assert result.duration == solve(project, workers=1).duration
    places = (range(result.duration - activity.duration + 1) for activity in project.activities)
    plans = (Plan.from_starts(project, dict(zip(ids, each, strict=True))) for each in product(*places))
    nearer = (plan for plan in plans if churn(plan, earlier) < churn(result.plan, earlier))
    assert all(check(project, plan) for plan in nearer)


@pytest.mark.parametrize("seed", range(12))
def test_with_calendars_and_progress_no_plan_moves_less(seed):
    project, rng = calendar_project(seed, 4, progress=seed % 2, dates=False), random.Random(seed)
    calendar, days = project.calendar, Days(project)
    waiting = [a for a in project.activities if a.state is State.WAITING]
    former = {a.id: rng.choice(days.days[a.id][:12]) for a in waiting}
    earlier = Plan.from_starts(
        replace(project, activities=waiting, links=()),
        {key: calendar.day_start(day(number)) for key, number in former.items()},
    )
    result = solve(project, stay_near=earlier, workers=1)
    last = days.evening(result.duration)
    assert day(last) == days.soonest_finish()
    # Moves count on the days on which any remaining work, or any lag, is counted.
    live = [a for a in project.activities if a.state is not State.DONE]
    worked = {n for a in live for n in days.days[a.id]}
    for link in project.links:
        if link.lag and project.activity(link.predecessor).state is not State.DONE:
            worked |= set(range(99) if link.calendar else days.lag_days)

    def moved(firsts):
        ends = (sorted((max(former[key], days.today), first)) for key, first in firsts.items())
        return sum(len(worked.intersection(range(*each))) for each in ends)

    ours = moved({a.id: days.morning(result.plan.start(a.id)) for a in waiting})
    running = {a.id: days.worked(a, days.today) for a in live if a not in waiting}
    for firsts in product(*([n for n in days.days[a.id] if days.today <= n <= last] for a in waiting)):
        if moved(dict(zip(former, firsts, strict=True))) < ours:
            placed = running | {a.id: days.worked(a, n) for a, n in zip(waiting, firsts, strict=True)}
            is_linked = all(days.keeps(link, placed) for link in project.links)
            assert max(map(max, placed.values())) > last or not is_linked or any(days.overloads(placed))


def test_work_stays_between_the_ticks_of_the_changed_project():
    def project(first):
        return Project([Activity("A", first), Activity("B", 2), Activity("C", 8)], [Link("A", "B")])

    earlier = solve(project(3)).plan
    assert starts(solve(project(2), stay_near=earlier).plan) == {"A": 0, "B": 3, "C": 0}
    assert starts(solve(project(2), stay_near=earlier, closes_gaps=True).plan) == {"A": 0, "B": 2, "C": 0}


def test_work_that_only_keeps_its_date_is_not_the_critical_path():
    project = Project([Activity("C", 8), Activity("A", 1), Activity("B", 2)], [Link("A", "B")])
    result = solve(project, stay_near=Plan.from_starts(project, {"A": 0, "B": 6, "C": 0}))
    assert result.plan.finish("B") == result.duration
    assert floats_of(result).critical_path == ("C",)


def test_a_target_is_not_missed_for_the_sake_of_staying():
    due = Activity("A", 2, {"Crew": 1}, constraints=[Constraint("finish_by", 3)])
    project = Project([due, Activity("B", 2, {"Crew": 1}), Activity("C", 9)], resources=[Resource("Crew", 1)])
    earlier = Plan.from_starts(project, {"A": 6, "B": 4, "C": 0})
    assert starts(solve(project, stay_near=earlier).plan) == {"A": 1, "B": 4, "C": 0}


def test_an_unchanged_project_keeps_its_plan_whatever_the_seed_and_budget():
    project = unprovable_project(60)
    first = solve(project, effort=8000)
    for settings in ({"effort": 50, "seed": 5}, {"time_limit": 0}):
        assert solve(project, stay_near=first.plan, **settings).plan == first.plan


@pytest.mark.parametrize("with_calendars", [False, True])
def test_a_small_change_moves_a_large_plan_far_less_than_planning_afresh(with_calendars):
    project = large_project(110, 8, 2, 30)
    if with_calendars:
        mixed = [replace(a, calendar="Mon-Sat" * (n % 3 == 0)) for n, a in enumerate(project.activities)]
        project = replace(project, activities=mixed, calendar=Calendar(day(0)))
    first = solve(project, method="priority", rule="most-successors", scheme="serial")
    # One long activity sets the finish, so that the two plans are of one length.
    work = [replace(a, duration=a.duration + 2 * (n == 9)) for n, a in enumerate(project.activities)]
    changed = replace(project, activities=[*work, Activity("Long", int(first.duration) + 10)])
    earlier = Baseline("", project, first.plan).plan_for(changed)
    afresh, steady = solve(changed, effort=2000), solve(changed, effort=2000, stay_near=earlier)
    assert steady.duration == afresh.duration
    assert churn(steady.plan, earlier) < churn(afresh.plan, earlier) / 3
