from collections import Counter
from operator import ge

import pytest

from crewline.places import SAMPLES
from engine import Activity, Link, Resource
from engine.formats.saved import portfolio_file
from engine.portfolio import Candidate, Fathoming, Mode, Portfolio, ProfitTable, enumeration, select
from engine.portfolio.model.generator import random_portfolio
from tests.support.portfolios import greatest_profit, job, portfolio_case, rich_portfolio
from tests.support.projects import brute_force, random_project

PAPER = ("FR1", "FR2", "FR3", "FR4")


def enumerate_with(portfolio, rules, **settings):
    return select(portfolio, method="enumeration", fathoming=rules, time_limit=120, **settings)


def by_the_book(portfolio, rules):
    """(nodes, cuts, profit) for one-activity projects on one resource, by plain comparisons."""
    failures, seen, cuts, totals = [], [], Counter(), []

    def visit(left, total, options, done):
        for project, mode in list(options):
            length, need = mode.activities[0].duration, mode.activities[0].demands["R1"]
            fits = [t for t in range(len(left) - length + 1) if min(left[t : t + length]) >= need]
            gain = portfolio.profit(project, fits[0] + length) if fits else 0
            if gain <= 0 and "FR2" in rules:
                failures.append(((project, mode), left))
            if gain <= 0 and "FR1" in rules:
                options.remove((project, mode))
                cuts["FR1"] += 1
                continue
            rest = [free - need * bool(fits and 0 <= t - fits[0] < length) for t, free in enumerate(left)]
            totals.append(total + gain)
            at_first = [option for option in options if option[0] != project]
            failed = [option for option, had in failures if all(map(ge, had, rest))]
            later = [option for option in at_first if option not in failed]
            cuts["FR2"] += len(at_first) - len(later)
            better = [node for node in seen if node[0] >= total + gain and all(map(ge, node[1], rest))]
            if "FR3" in rules and any(set(later) <= node[2] for node in better):
                cuts["FR3"] += 1
            elif "FR4" in rules and any(node[3] == done | {project} for node in better):
                cuts["FR4"] += 1
            else:
                seen.append((total + gain, rest, set(at_first), done | {project}))
                visit(rest, total + gain, later, done | {project})

    levels = [portfolio.resources[0].level_at(time) for time in range(portfolio.horizon)]
    everything = [(each.id, mode) for each in portfolio.candidates for mode in each.modes]
    seen.append((0, levels, set(everything), set()))
    visit(levels, 0, everything, set())
    return len(totals), cuts, max([0, *totals])


@pytest.mark.parametrize("rules", [PAPER, ("FR1",), ("FR2",), ("FR3",), ("FR4",), ("FR1", "FR2", "FR4")])
def test_counts_agree_with_a_plain_reading_of_the_rules(rules):
    fired = Counter()
    for seed in range(4):
        portfolio = random_portfolio(4, 2, 1, decline=0.5, seed=seed)
        selection = enumerate_with(portfolio, rules, priority="none")
        found = selection.tree.nodes, Counter(selection.tree.cuts), selection.profit
        assert found == by_the_book(portfolio, rules)
        fired += selection.tree.cuts
    assert fired[rules[0]] > 0


def test_unpruned_the_first_case_has_632_nodes_and_is_never_called_optimal():
    selection = enumerate_with(portfolio_case("01"), ())
    assert (selection.tree.nodes, selection.tree.unpruned_nodes) == (632, 632)
    assert (selection.status, selection.profit) == ("feasible", 56)


def test_the_lesson_follows_what_is_known_of_the_papers_example():
    lesson = portfolio_file.loads((SAMPLES / "portfolios/lesson.json").read_bytes())
    selection = enumerate_with(lesson, PAPER)
    nodes = [(b.parent, b.project, b.mode, b.profit) for b in selection.tree.branches if b.node]
    assert nodes[:3] == [(0, "P1", "1", 10), (1, "P2", "2", 6), (2, "P3", "1", 1)]
    assert nodes[3][:3] == (1, "P3", "1")
    assert (selection.tree.nodes, selection.profit, greatest_profit(lesson)) == (59, 20, 20)
    assert {(c.project, c.mode) for c in selection.choices} == {("P1", "1"), ("P2", "2"), ("P3", "1")}
    assert selection.tree.best_path[-1].total == 20
    # Projects that do not fit are nodes too.
    assert enumerate_with(lesson, ()).tree.nodes == 632


def test_the_bound_tames_five_projects_with_ten_modes():
    selection = enumerate_with(portfolio_case("09"), tuple(Fathoming))
    assert selection.tree.complete
    assert selection.tree.nodes < 50_000
    assert selection.profit == 104


@pytest.mark.parametrize("seed", range(15))
def test_the_bound_never_changes_the_profit(seed):
    portfolio = rich_portfolio(seed, rising=seed % 3 == 0, projects=4)
    assert enumerate_with(portfolio, ["bound"]).profit == enumerate_with(portfolio, ()).profit


def test_a_full_memory_costs_only_pruning(monkeypatch):
    whole = enumerate_with(portfolio_case("04"), PAPER)
    monkeypatch.setattr(enumeration, "_MOST_NODES_REMEMBERED", 7)
    forgetful = enumerate_with(portfolio_case("04"), PAPER)
    assert forgetful.profit == whole.profit
    assert forgetful.tree.nodes > whole.tree.nodes


@pytest.mark.parametrize(
    ("priority", "first"),
    [("profit", "Rich"), ("duration", "Quick"), ("profit-per-resource", "Light"), ("none", "Listed")],
)
def test_each_priority_rule_puts_its_favourite_first(priority, first):
    jobs = [
        job("Listed", 3, 4, [5] * 9),
        job("Rich", 3, 4, [30] * 9),
        job("Quick", 1, 4, [5] * 9),
        job("Light", 2, 1, [9] * 9),
    ]
    tree = enumerate_with(Portfolio(jobs, [Resource("Crew", 4)], 9), PAPER, priority=priority).tree
    assert tree.branches[0].project == first


@pytest.mark.parametrize("seed", range(30))
def test_a_small_project_is_placed_for_its_earliest_finish(seed):
    project = random_project(seed, 4)
    mode = Mode("1", project.activities, project.links)
    portfolio = Portfolio([Candidate("A", [mode], ProfitTable(range(60, 0, -1)))], project.resources, 60)
    selection, shortest = enumerate_with(portfolio, PAPER), brute_force(project)
    assert [choice.finish for choice in selection.choices] == ([] if shortest is None else [shortest])


def test_a_large_project_is_placed_heuristically_and_says_so():
    # Each activity needs 3 or 4 of the 5 people, so all 14 run one after another.
    activities = [Activity(f"{pair}{half}", 1, {"Crew": 3 + pair % 2}) for pair in range(7) for half in "ab"]
    mode = Mode("1", activities, [Link(f"{pair}a", f"{pair}b") for pair in range(7)])
    portfolio = Portfolio([Candidate("A", [mode], ProfitTable([1] * 20))], [Resource("Crew", 5)], 20)
    selection = enumerate_with(portfolio, PAPER)
    assert (selection.choices[0].finish, selection.tree.heuristic_placements) == (14, 1)


def test_the_generator_keeps_to_the_papers_ranges():
    portfolio = random_portfolio(6, 3, 10, 2, 0.3, seed=5)
    assert portfolio == random_portfolio(6, 3, 10, 2, 0.3, seed=5)
    assert 3 * 60 <= portfolio.horizon <= 7 * 60
    activities = [a for each in portfolio.candidates for mode in each.modes for a in mode.activities]
    assert {a.duration for a in activities} == set(range(1, 8))
    assert {a.demands["R2"] for a in activities} == set(range(1, 11))
    assert {step.level for step in portfolio.resources[0].steps} == set(range(10, 16))
    for candidate in portfolio.candidates:
        profits = list(candidate.profit.values)
        assert 7 <= len(candidate.modes[0].activities) <= 10
        assert portfolio.horizon / 2 <= profits[0] <= portfolio.horizon
        assert profits == sorted(profits, reverse=True)
        assert profits[-1] == 0
