"""The searches that a proof would otherwise forestall, on seeded random portfolios."""

from dataclasses import replace

import pytest

from engine import Options, Plan, Project, check
from engine.portfolio import select
from engine.portfolio.best.annealing import Annealer
from engine.portfolio.forcing import force_each
from engine.portfolio.model.generator import random_portfolio
from engine.portfolio.scaled import to_scaled
from tests.support.portfolios import greatest_profit, rich_portfolio

AMPLE = Options(effort=10**5)


def checked_profit(portfolio, choices):
    """Joins the chosen modes into one project for the checker, and reads the profits off their tables."""
    activities, links, segments, profit = [], [], {}, 0
    for choice in choices:
        candidate, prefix = portfolio.candidate(choice.project), f"{choice.project}/"
        mode = candidate.mode(choice.mode)
        activities += [replace(each, id=prefix + each.id) for each in mode.activities]
        links += [
            replace(k, predecessor=prefix + k.predecessor, successor=prefix + k.successor) for k in mode.links
        ]
        segments |= {prefix + key: spans for key, spans in choice.plan.segments.items()}
        profit += candidate.profit.values[max(choice.plan.duration, 1) - 1]
    if choices:
        assert check(Project(activities, links, portfolio.resources), Plan(segments)) == []
    for candidate in portfolio.candidates:
        times_chosen = [choice.project for choice in choices].count(candidate.id)
        assert times_chosen in {"open": (0, 1), "must-do": (1,), "leave-out": (0,)}[candidate.decision]
    return profit


def test_annealing_alone_never_beats_brute_force_and_seldom_trails_it():
    gaps = []
    for seed in range(100, 130):
        portfolio = rich_portfolio(seed)
        if (greatest := greatest_profit(portfolio)) is not None:
            scaled = to_scaled(portfolio)
            annealer = Annealer(scaled, seed, 0)
            annealer.adopt(scaled.nothing_chosen())
            annealer.anneal(2000, 0.2)
            gaps.append(greatest - checked_profit(portfolio, scaled.choices(annealer.best)))
    assert min(gaps) == 0
    assert gaps.count(0) >= 0.9 * len(gaps) > 10


@pytest.mark.parametrize("seed", range(100, 110))
def test_forcing_each_project_in_agrees_with_brute_force(seed):
    portfolio = rich_portfolio(seed)
    base = select(portfolio, AMPLE)
    assert base.profit == greatest_profit(portfolio)
    for variant in force_each(base, AMPLE) if base.profit is not None else ():
        forced = greatest_profit(portfolio.with_decisions({variant.project: "must-do"}))
        assert variant.loss(base) == (None if forced is None else base.profit - forced)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("projects", [8, 24], ids=["small", "large"])
def test_every_search_of_a_crowded_portfolio_is_valid_and_within_the_others_bounds(projects, seed):
    portfolio = random_portfolio(projects, modes=2, activities=5, resources=2, seed=seed)
    enumerated = select(portfolio, method="enumeration", effort=500)
    best = select(portfolio, effort=1000, seed=seed)
    continued = select(portfolio, effort=300, improve_on=enumerated)
    selections = enumerated, best, continued
    assert [checked_profit(portfolio, each.choices) for each in selections] == [s.profit for s in selections]
    assert max(each.profit for each in selections) <= min(each.upper_bound for each in selections)
    assert continued.profit >= enumerated.profit > 0
