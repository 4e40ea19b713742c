"""Sajadi and Pourdehghan's experiment on random portfolios, and `best` beside the enumeration.

python -m benchmarks.portfolio [PORTFOLIOS_IN_A_ROW [SECONDS]]
"""

import csv
import sys
from pathlib import Path
from statistics import fmean

from engine.formats.portfolio_tables import read_tables, with_capacities
from engine.portfolio import Fathoming, Portfolio, Priority, Selection, select
from engine.portfolio.model.generator import random_portfolio
from engine.portfolio.result import Tree

CASES = Path(__file__).parents[1] / "tests" / "cases" / "portfolio"
PAPERS_RULES: list[Fathoming] = [rule for rule in Fathoming if rule is not Fathoming.BOUND]
SIZES = [(3, 2), (4, 2), (4, 4), (5, 2), (5, 4), (6, 2)]
DECLINES = [0.1, 0.2, 0.3, 0.4, 0.5]


def header(*columns: object) -> None:
    print()
    row(*columns)
    print("|---" * len(columns) + "|")


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def tree_of(portfolio: Portfolio, priority: Priority, rules: list[Fathoming]) -> Tree:
    tree = select(portfolio, method="enumeration", priority=priority, fathoming=rules, time_limit=600).tree
    assert tree and tree.complete
    return tree


def mean_nodes(trees: list[Tree]) -> str:
    nodes = fmean(tree.nodes for tree in trees)
    return f"{nodes:,.0f} ({nodes / trees[0].unpruned_nodes:.1%})"


def by_size(count: int) -> None:
    header("Projects × modes", "Unpruned", *(f"FR1–4, {rule}" for rule in Priority), "With the bound, profit")
    for projects, modes in SIZES:
        portfolios = [random_portfolio(projects, modes, seed=seed) for seed in range(count)]
        settings = [*((rule, PAPERS_RULES) for rule in Priority), (Priority.PROFIT, list(Fathoming))]
        trees = [[tree_of(each, *setting) for each in portfolios] for setting in settings]
        row(f"{projects} × {modes}", f"{trees[0][0].unpruned_nodes:,}", *map(mean_nodes, trees))


def by_decline(count: int) -> None:
    header("Decline (5 × 3)", "Nodes", *PAPERS_RULES)
    for decline in DECLINES:
        portfolios = [random_portfolio(5, 3, decline=decline, seed=seed) for seed in range(count)]
        trees = [tree_of(each, Priority.PROFIT, PAPERS_RULES) for each in portfolios]
        cuts = (f"{fmean(tree.cuts[rule] for tree in trees):,.0f}" for rule in PAPERS_RULES)
        row(decline, mean_nodes(trees), *cuts)


def misses(count: int) -> None:
    header("Projects × modes", "Proven", "Enumeration falls short", "Mean", "Worst", "Pruning changed it")
    for projects, modes in SIZES[:3]:
        shortfalls, changed = [], 0
        for seed in range(count):
            portfolio = random_portfolio(projects, modes, seed=seed)
            best = select(portfolio)
            pruned, unpruned = (
                profit(select(portfolio, method="enumeration", fathoming=rules))
                for rules in (PAPERS_RULES, ())
            )
            changed += pruned != unpruned
            if best.status == "optimal":
                shortfalls.append(1 - pruned / profit(best))
        short = sum(map(bool, shortfalls))
        mean, worst = f"{fmean(shortfalls):.1%}", f"{max(shortfalls):.1%}"
        row(f"{projects} × {modes}", f"{len(shortfalls)} of {count}", short, mean, worst, changed)


def on_the_cases(seconds: float) -> None:
    header("Case", "Expected", "Enumeration", "Nodes", "Seconds", "Best", "Upper bound", "Seconds", "Lead")
    for case in csv.DictReader((CASES / "expected.csv").read_text().splitlines()):
        projects, profits = (((CASES / case[key]).read_bytes(), case[key]) for key in ("file", "profits"))
        portfolio = with_capacities(read_tables(projects, profits).portfolio, case["capacity"].split())
        paper, best = (select(portfolio, method=name, time_limit=seconds) for name in ("enumeration", "best"))
        row(
            f"{case['file'][:2]}: {case['projects']} × {case['modes']}",
            case["profit"],
            *(paper.profit, f"{paper.tree.nodes if paper.tree else 0:,}", f"{paper.seconds:.2f}"),
            *(best.profit, best.upper_bound, f"{best.seconds:.2f}"),
            f"{profit(best) / profit(paper) - 1:.1%}",
        )


def profit(selection: Selection) -> float:
    return float(selection.profit or 0)


def main(count: int = 10, seconds: int = 10) -> None:
    by_size(count)
    by_decline(count)
    misses(3 * count)
    on_the_cases(seconds)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
