import threading
from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest

from engine import Activity, Link, Project, Resource, check, solve
from engine.reports.compare import SWITCHES
from engine.solvers.enumeration.record import Outcome
from engine.solvers.enumeration.searcher import Searcher, compile_kernels
from engine.solvers.options import Switches
from tests.support.cases import cases, project_of
from tests.support.projects import brute_force, random_project, rescaled

PAPER = Switches(extra_pruning=False)
EVERY_SETTING = [Switches(**dict(zip(SWITCHES, on, strict=True))) for on in product((True, False), repeat=4)]


def enumerate_(project, switches=None, effort=10**7, **settings):
    return solve(project, method="enumeration", switches=switches or Switches(), effort=effort, **settings)


def crowded(size):
    project = random_project(3, size, longest=9, dates=False)
    return project.with_levels({r.name: [(0, 7), (20, 5), (40, 8)] for r in project.resources})


@pytest.mark.parametrize("case", cases("rich", "worked", "split"))
def test_proves_the_expected_answer(case):
    result = enumerate_(project_of(case))
    expected = case.get("whole_duration") or case["duration"]
    if expected == "infeasible":
        assert result.status == "infeasible"
        assert result.conflict
    else:
        assert (result.status, result.duration) == ("optimal", int(expected))


@pytest.mark.parametrize("seed", range(60))
def test_no_switch_changes_the_optimum(seed):
    project = random_project(seed)
    results = [enumerate_(project, switches, time_limit=0) for switches in EVERY_SETTING]
    shortest = brute_force(results[0].project)
    assert {(r.status, r.duration) for r in results} == {
        ("infeasible" if shortest is None else "optimal", shortest)
    }
    assert enumerate_(rescaled(project)).duration == (None if shortest is None else Fraction(shortest, 3))


def test_extra_pruning_finds_the_very_plans_that_the_paper_finds():
    # The priority rule cannot hide a lost plan here, because the tree's own plans are compared.
    seen = set()
    for seed in range(150):
        project = random_project(seed, 7, longest=4, dates=seed % 2)
        plain = enumerate_(project, PAPER, effort=100_000, time_limit=0)
        if not plain.details or not plain.details.finished:
            continue
        pruned = enumerate_(project, time_limit=0)
        assert (pruned.status, pruned.duration) == (plain.status, plain.duration), seed
        first = plans_in(plain.details)
        assert plans_in(pruned.details)[: len(first)] == first, seed
        seen |= {node.outcome for node in pruned.details.tree}
    assert seen == set(Outcome)


def plans_in(record):
    ends = [index for index, node in enumerate(record.tree) if node.outcome is Outcome.IMPROVED]
    return [[record.tree[step].finish for step in record.path(end)] for end in ends]


def test_the_tree_of_two_jobs_on_one_crane():
    # The horizon is 5. A ends at 3; B is blocked at 2 and ends at 5. Now all must end by 4: B at 5 is cut,
    # and with A at 4, B is blocked at 2 and cut at 6. A at 5 is cut, which ends the search.
    project = Project(
        [Activity("A", 3, {"Crane": 1}), Activity("B", 2, {"Crane": 1})], resources=[Resource("Crane", 1)]
    )
    result = enumerate_(project, replace(PAPER, stop_at_bound=False))
    assert [(n.parent, n.activity, n.finish, n.outcome.name, n.resource) for n in result.details.tree] == [
        (None, "A", 3, "PLACED", None),
        (0, "B", 2, "BLOCKED", "Crane"),
        (0, "B", 5, "IMPROVED", None),
        (0, "B", 5, "BOUND", None),
        (None, "A", 4, "PLACED", None),
        (4, "B", 2, "BLOCKED", "Crane"),
        (4, "B", 6, "BOUND", None),
        (None, "A", 5, "BOUND", None),
    ]
    assert (result.nodes, enumerate_(project, PAPER).nodes) == (8, 3)


def test_late_start_order_keeps_a_predecessor_first():
    # Late starts: A 3, B 0 (it may start 3 before A), C 1. B still has to follow A.
    project = Project([Activity("A", 9), Activity("B", 12), Activity("C", 11)], [Link("A", "B", "SS", -3)])
    assert enumerate_(project).details.activities == ("C", "A", "B")
    assert enumerate_(project, Switches(late_start_order=False)).details.activities == ("A", "B", "C")


def test_the_scarcest_resource_is_tested_first():
    # A (5 days) needs all the cranes and B (2 days) most of the crew: indices 5 and 2.
    project = Project(
        [Activity("A", 5, {"Crew": 2, "Cranes": 1}), Activity("B", 2, {"Crew": 8})],
        resources=[Resource("Crew", 10), Resource("Cranes", 1)],
    )
    assert enumerate_(project).details.resources == ("Cranes", "Crew")
    assert enumerate_(project, Switches(scarcest_first=False)).details.resources == ("Crew", "Cranes")


def test_three_activities_that_exclude_each_other_on_different_resources_need_no_search():
    needs = {"A": "XY", "B": "YZ", "C": "ZX"}
    project = Project(
        [Activity(key, 50, dict.fromkeys(names, 1)) for key, names in needs.items()] + [Activity("D", 1)],
        resources=[Resource(name, 1) for name in "XYZ"],
    )
    result = enumerate_(project, effort=1)
    assert (result.status, result.duration) == ("optimal", 150)


def test_effort_counts_nodes_and_the_record_is_bounded():
    first, second = (enumerate_(crowded(90), effort=5000) for _ in range(2))
    assert (first.status, first.nodes, first.details.finished) == ("feasible", 5000, False)
    assert len(first.details.tree) == 2000
    assert (first.plan, first.lower_bound, first.details) == (second.plan, second.lower_bound, second.details)


def test_a_stop_gives_the_best_plan_and_a_bound(monkeypatch):
    stop, project, advance = threading.Event(), crowded(90), Searcher._advance
    compile_kernels()
    monkeypatch.setattr(Searcher, "_advance", lambda *arguments: stop.set() or advance(*arguments))
    result = solve(project, method="enumeration", time_limit=3600, stop=stop)
    assert result.nodes > 0
    assert result.status == "feasible"
    assert 0 < result.lower_bound < result.duration
    assert not check(project, result.plan)


def test_a_chain_of_thousands_needs_no_recursion():
    activities = [Activity(f"T{number}", 2, {"Crew": 1}) for number in range(3000)]
    links = [Link(f"T{number}", f"T{number + 1}") for number in range(2999)]
    result = enumerate_(Project(activities, links, [Resource("Crew", 1)]))
    assert (result.status, result.duration) == ("optimal", 6000)
