"""Why the finish moved. The parts were worked out by hand."""

import random
from dataclasses import replace
from datetime import date

import pytest

from engine import Activity, Calendar, InputError, Link, Project, Resource, solve
from engine.floats import floats_of
from engine.model.calendar import TimeUnit
from engine.progress import Baseline, compare, sentences
from tests.support.calendars import calendar_project
from tests.support.projects import workable_project

A, B, C = Activity("A", 4, {"Crew": 1}), Activity("B", 3), Activity("C", 5, {"Crew": 1})
JOB = Project([A, B, C], [Link("A", "B")], [Resource("Crew", 2)])
MARCH = Calendar(date(2027, 3, 1))


def compared(new, old=JOB, **settings):
    result = solve(new, workers=1, **settings)
    baseline = Baseline("Old", old, solve(old, workers=1, **settings).plan)
    return compare(result.project, result.plan, floats_of(result), baseline)


def changed(*activities, **fields):
    return replace(JOB.with_activities(activities), **fields)


@pytest.mark.parametrize(
    ("new", "told"),
    [
        (JOB, []),
        (changed(replace(B, duration=5)), ["B is now to take 2 days longer."]),
        (
            changed(replace(A, actual_start=1, actual_finish=7), replace(C, duration=1), replan_from=9),
            [
                "A started 1 day late.",
                "A took 2 days longer.",
                "B has not begun, so it waits 2 days more for the replan date, time 9.",
            ],
        ),
        (changed(replace(A, actual_start=0, remaining=3), replan_from=2), ["A is taking 1 day longer."]),
        (changed(links=[Link("A", "B", lag=2)]), ["The changed link from A puts B 2 days later."]),
        (changed(links=[Link("A", "B"), Link("C", "B")]), ["A new link from C puts B 1 day later."]),
        (
            replace(JOB, activities=[A, B, C, Activity("N", 2)], links=[Link("A", "N"), Link("N", "B")]),
            ["N is new work, and adds 2 days."],
        ),
        (replace(JOB, activities=[A, C], links=[]), ["B is no longer in the project, which saves 2 days."]),
        (
            JOB.with_levels({"Crew": 1}),
            [
                "C waits 4 days longer for Crew, held by A.",
                "In the baseline C ended 2 days before the finish.",
            ],
        ),
        (changed(replace(B, earliest_start=6)), ["An imposed date puts B 2 days later."]),
        (
            changed(
                replace(A, actual_start=0, remaining=4),
                replace(B, actual_start=1, remaining=2),
                replan_from=2,
            ),
            ["A is taking 2 days longer.", "The baseline had 1 day to spare between A and B."],
        ),
    ],
)
def test_each_cause_is_told(new, told):
    comparison = compared(new)
    assert [sentences.part_sentence(comparison, part) for part in comparison.parts] == told


def test_plans_are_compared_by_date_across_starts_and_units():
    hours = replace(MARCH, unit=TimeUnit.HOURS)
    old = replace(JOB.with_activities(replace(a, duration=8 * a.duration) for a in (A, B, C)), calendar=hours)
    comparison = compared(replace(JOB, calendar=replace(MARCH, start=date(2027, 3, 8))), old)
    assert {slip.start for slip in comparison.slips.values()} == {5}
    assert sentences.verdict(comparison) == (
        "The finish is 5 working days later than the baseline's: Tue 16 Mar 2027 against Tue 9 Mar 2027."
    )
    assert sentences.summary(comparison) == "The project, and with it A, starts 5 days later."


def test_a_new_holiday_is_named():
    new = replace(JOB, calendar=replace(MARCH, holidays=[date(2027, 3, 2)]))
    assert (
        sentences.summary(compared(new, replace(JOB, calendar=MARCH))) == "More days off around A cost 1 day."
    )


def test_work_finished_out_of_sequence_passes_a_delay_on():
    old = replace(JOB, links=[Link("A", "B"), Link("B", "C")])
    begun = [replace(A, actual_start=0, remaining=6), replace(B, actual_start=1, actual_finish=2)]
    comparison = compared(replace(old.with_activities(begun), replan_from=2), old)
    assert comparison.chain == ("A", "C")
    assert [(part.why, part.amount) for part in comparison.parts] == [("duration", 4), ("spare_time", -3)]


def test_a_row_of_waits_is_told_as_one():
    old = Project([Activity(key, 2, {"Crew": 1}) for key in "ABCD"], [], [Resource("Crew", 4)])
    assert sentences.summary(compared(old.with_levels({"Crew": 1}), old, method="priority")) == (
        "From B to D, work takes turns for Crew in a new order, which costs 6 days."
    )


def test_a_baseline_with_a_plan_of_other_work_is_refused():
    with pytest.raises(InputError, match="Activity C: The baseline's plan and its project"):
        Baseline("Old", replace(JOB, activities=[A, B]), solve(JOB).plan)


def test_added_and_removed_work_is_listed():
    comparison = compared(replace(JOB, activities=[A, B, Activity("N", 1)]))
    assert (comparison.added, comparison.removed, list(comparison.slips)) == (("N",), ("C",), ["A", "B"])


@pytest.mark.parametrize("seed", range(60))
def test_the_parts_add_up_between_any_two_projects(seed):
    size, other = random.Random(seed).randint(5, 8), seed + (seed % 3 == 0)
    if seed % 2:
        kinds = {"link_types": ("FS", "SS", "FF", "SF"), "least_lag": -2, "dates": False}
        old = calendar_project(other, 7, **kinds)
        new = calendar_project(seed, size, progress=True, **kinds)
    else:
        old, new = workable_project(other, 7), workable_project(seed, size)
    comparison = compared(new, old, method="priority")
    assert sum(part.amount for part in comparison.parts) == comparison.slip
    assert comparison.plan.finish(comparison.chain[-1]) == comparison.plan.duration
    assert all(sentences.part_sentence(comparison, part).endswith(".") for part in comparison.parts)
