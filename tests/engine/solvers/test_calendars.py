"""Several calendars and progress, against a brute force that counts days."""

import random

import pytest

from engine import Status, check, solve
from engine.floats import floats_of
from engine.floats.sentences import why
from engine.solvers.best.evolution import Evolution, worker_for
from engine.solvers.options import Options
from engine.solvers.priority.schemes import fits
from engine.solvers.run import Run
from engine.timing.cpm import with_reachable_dates
from engine.timing.scaling import to_instance
from tests.support.calendars import Days, calendar_project

ALL_TYPES = ("FS", "SS", "FF", "SF")


@pytest.mark.parametrize("progress", [False, True])
@pytest.mark.parametrize("seed", range(30))
def test_best_proves_the_soonest_last_day(seed, progress):
    result = solve(calendar_project(seed, 4 + progress, progress=progress, least_lag=-2), effort=200_000)
    expected = Days(result.project).soonest_finish()
    assert result.status is (Status.OPTIMAL if expected else Status.INFEASIBLE)
    assert (result.plan and result.project.calendar.finish_date(result.duration)) == expected
    assert expected or result.conflict


def test_the_compiled_search_keeps_every_rule_and_mostly_finds_the_optimum():
    found = 0
    for seed in range(20):
        types = ALL_TYPES[: 2 + seed % 3]
        project = calendar_project(seed, 5, progress=seed % 2, dates=False, link_types=types, least_lag=-2)
        run = Run(to_instance(project), Options(), [])
        evolution, worker = Evolution(run, 8, 0, 1), worker_for(run.searched, seed, 0)
        for batch in range(20):
            evolution.breed(worker, 10, batch / 20)
            assert fits(run.instance, run.found.starts)
        plan, proven = run.result().plan, solve(project, effort=200_000)
        assert check(project, plan) == []
        assert proven.status is Status.OPTIMAL
        assert plan.duration >= proven.duration
        found += plan.duration == proven.duration
    assert found >= 19


@pytest.mark.parametrize("progress", [False, True])
@pytest.mark.parametrize("seed", range(25))
def test_any_slips_within_the_floats_are_safe(seed, progress):
    project = with_reachable_dates(calendar_project(seed, 10, progress=progress, dates=seed % 2))[0]
    result = solve(project, method="priority", scheme=("parallel", "serial")[seed % 3 == 0])
    if result.plan is None:
        assert seed % 2, "Only dates can leave these projects without a plan."
        return
    plan, floats, days, rng = result.plan, floats_of(result), Days(project), random.Random(seed)
    work = [activity for activity in project.activities if activity.actual_finish is None]
    assert all(why(project, plan, floats, activity.id) for activity in project.activities)
    starts = {}
    for activity in work:
        # Floats count on the activity's calendar, whoever is away.
        own = [n for n in days._days_of(activity.calendar) if n >= days.morning(plan.resume(activity.id))]
        starts[activity.id] = own[: floats.activities[activity.id].total_float + 1]

    def is_linked(placed):
        handed = all(placed[k.predecessor][-1] < placed[k.successor][0] for k in floats.resource_links)
        return handed and all(days.keeps(link, placed) for link in project.links)

    placed = {a.id: days.worked(a, starts[a.id][0]) for a in work}
    assert is_linked(placed)
    for _ in range(300):
        activity = rng.choice(work)
        trial = placed | {
            activity.id: days.worked(
                activity, rng.choice([starts[activity.id][-1], rng.choice(starts[activity.id])])
            )
        }
        if is_linked(trial):
            placed = trial
            assert list(days.overloads(placed)) == []
            last = activity.latest_finish if activity.latest_finish is not None else plan.duration
            assert placed[activity.id][-1] <= days.evening(min(last, plan.duration))
