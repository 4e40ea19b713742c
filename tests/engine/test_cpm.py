import pytest

from engine import Activity, Link, Project, check, critical_path
from engine.timing.cpm import with_reachable_dates
from engine.timing.usage import level_ranges, usage
from tests.support.cases import load
from tests.support.projects import brute_force, random_project


def test_times_floats_and_steps():
    # A(6) is critical into D(1). Beside it B(2) then C(1) share 3 days of float.
    activities = [Activity("D", 1), Activity("A", 6), Activity("B", 2), Activity("C", 1)]
    cpm = critical_path(Project(activities, [Link("A", "D"), Link("B", "C"), Link("C", "D")]))
    rows = {
        key: (t.early_start, t.late_finish, t.total_float, t.free_float, t.back_float, t.step)
        for key, t in cpm.times.items()
    }
    assert cpm.duration == 7
    assert rows == {
        "A": (0, 6, 0, 0, 0, 1),
        "B": (0, 5, 3, 0, 3, 1),
        "C": (2, 6, 3, 3, 0, 2),
        "D": (6, 7, 0, 0, 0, 3),
    }


@pytest.mark.parametrize(
    ("kind", "lag", "start"), [("FS", -1, 14), ("SS", 2, 12), ("FF", 1, 13), ("SF", 1, 8), ("SF", -20, 0)]
)
def test_each_link_type(kind, lag, start):
    # A runs from 10 to 15, and B takes 3.
    project = Project([Activity("A", 5, earliest_start=10), Activity("B", 3)], [Link("A", "B", kind, lag)])
    assert critical_path(project).times["B"].early_start == start


def test_an_imposed_finish_cuts_float():
    project = Project([Activity("A", 2, latest_finish=3), Activity("B", 9)])
    assert critical_path(project).times["A"].total_float == 1


@pytest.mark.parametrize("seed", range(30))
def test_early_and_late_plans_are_valid_and_shortest(seed):
    project, _ = with_reachable_dates(random_project(seed, 4).without_limits())
    cpm = critical_path(project)
    assert check(project, cpm.early_plan()) == check(project, cpm.late_plan()) == []
    assert cpm.duration == cpm.late_plan().duration == brute_force(project)


def test_usage_and_the_range_of_useful_levels():
    project = load("worked/changing_crew.csv")
    # A, B, C and D start together; C and D end at 4, E follows B at 5, A ends at 6.
    assert usage(project, critical_path(project).early_plan())["Crew"] == (
        (0, 10),
        (4, 6),
        (5, 8),
        (6, 5),
        (8, 0),
    )
    assert (level_ranges(project)["Crew"].smallest, level_ranges(project)["Crew"].peak) == (5, 10)
