"""Every what-if on several calendars, with progress and targets, against a brute force that counts days."""

from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import product
from statistics import pstdev

import pytest

from engine import (
    Activity,
    Calendar,
    Constraint,
    InputError,
    Link,
    Options,
    Project,
    Resource,
    Status,
    check,
    solve,
)
from engine.editing.calendars import SATURDAY, with_weekday_worked
from engine.formats.saved.work import Scenario
from engine.solvers.warnings import missed_targets
from engine.timing.cpm import with_reachable_dates
from engine.whatif import Axis, bottlenecks, cheapest_levels, cost_curve, plan_scenarios, smooth, sweep
from engine.whatif.scenarios import differences
from tests.support.calendars import START, WEEKS, Days, calendar_project, day, desktop_project

ENOUGH = Options(time_limit=60, workers=1)
SEEDS = range(4)


def case(seed):
    return with_reachable_dates(calendar_project(seed, 4, progress=seed % 2 == 1))[0]


@cache
def soonest(project):
    return Days(project).soonest_finish(45)


def finish_date(project, plan):
    return plan and project.calendar.finish_date(plan.duration)


def with_level(project, name, level_on):
    """`level_on` takes a day's number and its present level."""
    present = Days(project).levels[name][:30]
    steps = [
        (project.calendar.day_start(day(n)), max(level_on(n, level), 0)) for n, level in enumerate(present)
    ]
    return project.with_levels({name: steps})


def daily_use(project, plan, name):
    days, use = Days(project), [0] * 100
    for activity in (each for each in project.activities if each.duration_left):
        for n in days.worked(activity, days.morning(plan.resume(activity.id))):
            use[n] += activity.demands.get(name, 0)
    return use


def workable_levels(project):
    """The soonest finish for each choice of constant levels that carries the running work."""
    names, days = [resource.name for resource in project.resources], Days(project)
    running = [a for a in project.activities if a.actual_start is not None and a.duration_left]
    ranges = []
    for name in names:
        held = [
            sum(a.demands.get(name, 0) for a in running if n in days.worked(a, days.today)) for n in range(40)
        ]
        needs = [a.demands.get(name, 0) for a in project.activities if a.duration_left]
        ranges.append(range(max(*held, *needs), sum(needs) + 1))
    finishes = {
        each: soonest(project.with_levels(dict(zip(names, each, strict=True)))) for each in product(*ranges)
    }
    return {levels: finish for levels, finish in finishes.items() if finish}


@pytest.mark.parametrize("seed", SEEDS)
def test_a_sweep_within_a_window_of_dates(seed):
    project, first, last = case(seed), 5 + seed % 3, 12
    window = project.calendar.day_start(day(first)), project.calendar.day_end(day(last))
    answer = sweep(project, [Axis("Crew", -2, 2, True, *window)], ENOUGH)
    for point in answer.points:
        varied = with_level(
            project, "Crew", lambda n, level, by=point.amounts[0]: level + by * (first <= n <= last)
        )
        assert point.is_proven
        assert finish_date(project, answer.result(point).plan) == soonest(varied)


@pytest.mark.parametrize("seed", SEEDS)
def test_bottlenecks(seed):
    project = case(seed)
    answer, time = bottlenecks(project, ENOUGH), project.calendar.finish_time
    for row in answer.ranking:
        fewer, now, more = (
            soonest(with_level(project, row.resource, lambda _, level, by=by: level + by))
            for by in (-1, 0, 1)
        )
        assert row.gain.is_proven and row.loss.is_proven
        assert row.gain.found == (now and more and time(now) - time(more))
        assert row.loss.found == (fewer and now and time(fewer) - time(now))
        if now:
            days, level = Days(project), Days(project).levels[row.resource]
            users = [a.id for a in project.activities if a.duration_left and row.resource in a.demands]
            worked = {n for key in users for n in days.days[key] if days.today <= n <= (now - START).days}
            work = sum(daily_use(project, answer.baseline.plan, row.resource))
            assert row.utilisation == pytest.approx(work / sum(level[n] for n in worked))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_cheapest_levels_and_the_cost_curve(seed):
    project = case(seed)
    prices, finishes = (
        dict(zip((r.name for r in project.resources), (2, 3), strict=False)),
        workable_levels(project),
    )

    def least_cost(by):
        costs = (
            sum(map(int.__mul__, levels, prices.values())) for levels, end in finishes.items() if end <= by
        )
        return min(costs, default=None)

    ends = sorted(set(finishes.values())) or [day(30)]
    for by in {day((ends[0] - START).days - 1), ends[len(ends) // 2]}:
        answer = cheapest_levels(project, project.calendar.day_end(by), prices, (), ENOUGH)
        assert (answer.cost, answer.status) == (
            least_cost(by),
            "infeasible" if least_cost(by) is None else "optimal",
        )
    curve = cost_curve(project, 1, None, prices, (), ENOUGH)
    steps = {least_cost(end): end for end in reversed(ends) if finishes}
    assert {point.cost: finish_date(project, point.result().plan) for point in curve.points} == steps
    assert all(point.is_proven for point in curve.points)


@pytest.mark.parametrize("seed", SEEDS)
def test_smoothing_reaches_the_most_even_plan(seed):
    result = solve(calendar_project(seed, 4, progress=seed % 2 == 1, dates=False), ENOUGH)
    project, days, before = (
        result.project,
        Days(result.project),
        daily_use(result.project, result.plan, "Crew"),
    )
    work, last = [a for a in project.activities if a.duration_left], days.evening(result.duration)

    def places(activity):
        spans = [days.worked(activity, n) for n in days.days[activity.id] if days.today <= n <= last]
        return [
            span for span in spans[: 1 if activity.actual_start is not None else None] if span[-1] <= last
        ]

    def squares(placed):
        use = [sum(a.demands.get("Crew", 0) for a in work if n in placed[a.id]) for n in range(last + 1)]
        is_valid = all(days.keeps(link, placed) for link in project.links) and not any(days.overloads(placed))
        return sum(each**2 for each in use) if is_valid and max(use) <= max(before) else 10**6

    least = min(
        squares(dict(zip((a.id for a in work), each, strict=True))) for each in product(*map(places, work))
    )
    answer = smooth(result, ["Crew"], Options(effort=8000, workers=1))
    after = daily_use(project, answer.after.plan, "Crew")
    assert sum(each**2 for each in after) == least
    worked = {n for a in work if "Crew" in a.demands for n in days.days[a.id] if days.today <= n <= last}
    assert answer.evenness("Crew")[1].spread == pytest.approx(pstdev([after[n] for n in worked] or [0]))


@pytest.mark.parametrize("seed", SEEDS)
def test_working_saturdays(seed, monkeypatch):
    project = case(seed)
    saturdays = with_weekday_worked(project, SATURDAY)
    assert all(SATURDAY in saturdays.working.calendar(a.calendar).working_days for a in saturdays.activities)
    assert [saturdays.calendar.opening(step.time) for step in saturdays.resource("Crew").steps] == [
        project.calendar.opening(step.time) for step in project.resource("Crew").steps
    ]
    monkeypatch.setitem(WEEKS, "Mon-Thu+Sat", (0, 1, 2, 3, 5))
    (planned,) = plan_scenarios([Scenario("Saturdays", saturdays)], ENOUGH)
    assert finish_date(saturdays, planned.result.plan) == soonest(planned.result.project)
    assert differences(project, saturdays)[-1].startswith(("works Mon-Sat", "the calendar Yard"))


@pytest.mark.parametrize("seed", SEEDS)
def test_every_question_agrees_with_solving_on_what_a_desktop_file_can_hold(seed):
    project = with_reachable_dates(desktop_project(seed, 5))[0]
    shortest = replace(ENOUGH, ignore_targets=True)
    answer = sweep(project, [Axis("Cranes", 1, 3)], ENOUGH)
    for point in answer.points:
        assert point.duration == solve(project.with_levels({"Cranes": point.amounts[0]}), shortest).duration
        assert answer.result(point).status in (Status.OPTIMAL, Status.INFEASIBLE)
    cheapest = cheapest_levels(project, None, {}, (), ENOUGH)
    assert cheapest.result.duration == solve(project.without_limits(), shortest).duration
    result = solve(project, ENOUGH)
    if result.plan:
        after = smooth(result, ["Crew", "Cranes"], Options(effort=300, workers=1)).after
        assert not check(project, after.plan) and after.duration <= result.duration
        missed = missed_targets(project, result.plan)
        assert all(late <= missed.get(key, 0) for key, late in missed_targets(project, after.plan).items())


def test_questions_about_the_finish_set_targets_aside_and_scenarios_do_not():
    # With one crew, meeting the target of B puts A, and the long tail after it, two days later.
    due = Constraint("finish_by", 2)
    work = [Activity("A", 2, {"Crew": 1}), Activity("B", 2, {"Crew": 1}, constraints=[due]), Activity("C", 5)]
    project = Project(work, [Link("A", "C")], [Resource("Crew", 1)])
    (scenario,) = plan_scenarios([Scenario("Now", project)], ENOUGH)
    assert scenario.result.duration == 9
    answer = sweep(project, [Axis("Crew", 1, 2)], replace(ENOUGH, known_bound=scenario.result.lower_bound))
    assert [point.duration for point in answer.points] == [7, 7]
    assert "set aside" in answer.warnings[-1]
    assert "B by 2 days" in answer.result(answer.points[0]).warnings[0]
    assert cheapest_levels(project, 7, options=ENOUGH).levels == {"Crew": 1}


def test_a_weekend_is_no_window_where_nobody_works_it():
    calendar = Calendar(START)
    project = Project([Activity("A", 9, {"Crew": 1})], [], [Resource("Crew", 1)], calendar)
    with pytest.raises(InputError, match="no working time"):
        sweep(project, [Axis("Crew", 0, 1, True, calendar.day_start(day(5)), calendar.day_end(day(6)))])


def test_demands_that_the_solver_rounds_are_priced_by_their_true_values():
    shares = [Fraction(1, prime) for prime in (1000003, 1000033, 1000037)]
    needs = [shares[0], shares[1], shares[2], 1 - sum(shares)]
    project = Project(
        [Activity(f"A{n}", 1, {"Crew": need}) for n, need in enumerate(needs)], [], [Resource("Crew")]
    )
    answer = cheapest_levels(project, 1, options=Options(effort=300, workers=1))
    assert answer.cost_bound == 1
