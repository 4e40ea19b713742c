import threading
from dataclasses import replace
from fractions import Fraction

import pytest

from engine import Activity, Calendar, InputError, Options, Plan, Resource
from engine.portfolio import Candidate, Mode, Portfolio, ProfitTable, ProfitTerms, select
from engine.portfolio.best.annealing import Annealer
from engine.portfolio.best.pricing import ResourcePricing
from engine.portfolio.check import check_selection
from engine.portfolio.forcing import force_each, improved
from engine.portfolio.scaled import to_scaled
from tests.support.portfolios import PORTFOLIO_CASES, greatest_profit, job, portfolio_case, rich_portfolio

AMPLE = {"time_limit": 120, "workers": 1}


@pytest.mark.parametrize("number", [key for key, case in PORTFOLIO_CASES.items() if case["profit"]])
def test_proves_each_case(number):
    selection = select(portfolio_case(number), **AMPLE)
    expected = int(PORTFOLIO_CASES[number]["profit"])
    assert (selection.status, selection.profit, selection.upper_bound) == ("optimal", expected, expected)


@pytest.mark.parametrize("seed", range(27))
def test_each_part_agrees_with_brute_force(seed):
    portfolio = rich_portfolio(seed, rising=seed % 3 == 0)
    expected = greatest_profit(portfolio)
    selection = select(portfolio, time_limit=120, workers=1 + seed % 2)
    assert (selection.status, selection.profit) == ("infeasible" if expected is None else "optimal", expected)
    if expected is None:
        assert "must do" in selection.conflict[0]
        return
    scaled = to_scaled(portfolio)
    pricing = ResourcePricing(scaled)
    pricing.settle(lambda: False)
    assert pricing.bound * scaled.unit >= expected
    annealer = Annealer(scaled, seed, 0)
    annealer.adopt(scaled.nothing_chosen())
    annealer.anneal(2000, 0.2)
    assert annealer.best_value * scaled.unit <= expected
    assert check_selection(replace(selection, choices=scaled.choices(annealer.best))) == []


def test_thirty_projects_get_a_lead_and_a_useful_bound():
    portfolio = portfolio_case("10")
    enumerated = select(portfolio, method="enumeration", effort=3000)
    best = select(portfolio, effort=20_000)
    assert (enumerated.status, best.status) == ("feasible", "feasible")
    assert best.profit > 1.1 * enumerated.profit
    assert best.profit < best.upper_bound < 1.2 * best.profit


def test_a_fixed_effort_repeats():
    first, second = (select(portfolio_case("07"), effort=500, seed=3) for _ in range(2))
    assert (first.choices, first.upper_bound) == (second.choices, second.upper_bound)


@pytest.mark.parametrize("method", ["best", "enumeration"])
def test_a_stop_or_no_time_still_gives_a_checked_selection(method):
    stop = threading.Event()
    stop.set()
    for settings in ({"stop": stop, "time_limit": 3600}, {"time_limit": 0}):
        selection = select(portfolio_case("08"), method=method, **settings)
        assert 0 < selection.profit <= 156 <= selection.upper_bound


def test_a_project_waits_for_a_rising_profit():
    portfolio = Portfolio([job("A", 1, 1, [1, 2, 9, 3])], [Resource("Crew", 1)], 4)
    assert [(choice.finish, choice.profit) for choice in select(portfolio).choices] == [(3, 9)]
    enumerated = select(portfolio, method="enumeration")
    assert enumerated.profit == 1
    assert "The profit of A rises" in enumerated.warnings[0]


def test_fractions_are_exact_and_a_period_begun_counts():
    # A ends at 1.5, within period 2, and B at 3. The other order earns 2.25 + 0.1.
    jobs = [job("A", 1.5, 0.5, [9, 5.5, 0.1]), job("B", 1.5, 0.75, [9, 2.25, 2.25])]
    selection = select(Portfolio(jobs, [Resource("Crew", 1)], 3))
    assert [(c.project, c.finish) for c in selection.choices] == [("A", Fraction(3, 2)), ("B", 3)]
    assert (selection.status, selection.profit) == ("optimal", Fraction(31, 4))


def test_terms_and_discounting():
    # After 52 weeks it is 2 late, which leaves 1,100, and a year at 10% makes that 1,000.
    candidate = Candidate("A", [Mode("1", [Activity("a", 52)])], ProfitTerms(1200, 50, 50))
    assert select(Portfolio([candidate], [], 60, Calendar(unit="weeks"), 10)).profit == 1000


def test_profits_with_too_many_digits_are_compared_in_steps_and_reported_exactly():
    profit = Fraction("1234567.123456789012")
    jobs = [job("A", 1, 1, [profit]), job("B", 1, 1, [1234567])]
    selection = select(Portfolio(jobs, [Resource("Crew", 1)], 1))
    assert selection.profit == profit
    assert "steps of 0.000001" in selection.warnings[0]


@pytest.mark.parametrize("method", ["best", "enumeration"])
def test_names_only_the_must_do_projects_that_are_at_odds(method):
    jobs = [job(name, 3, crew, [5] * 4, "must-do") for name, crew in (("A", 3), ("Small", 1), ("B", 3))]
    selection = select(Portfolio(jobs, [Resource("Crew", 5)], 4), method=method)
    assert (selection.status, selection.profit, selection.upper_bound) == ("infeasible", None, None)
    assert selection.conflict[0].startswith('A and B are marked "must do", but cannot all finish')


def test_too_much_must_do_work_is_proven_without_trying_every_order():
    # The durations add up to 210, and two people have 208 periods between them.
    jobs = [job(f"J{length}", length, 1, [1] * 104, "must-do") for length in range(1, 21)]
    selection = select(Portfolio(jobs, [Resource("Crew", 2)], 104), method="enumeration", effort=100)
    assert selection.status == "infeasible"


@pytest.mark.parametrize(
    ("activity", "reason"),
    [
        (Activity("a", 1, {"Crew": 9}), "a needs 9 Crew, and there are never more than 4"),
        (Activity("a", 3, {"Crew": 4}), "the levels are never high enough for long enough to do a"),
        (Activity("a", 6), "it cannot finish before time 6, and the horizon is time 5"),
        (Activity("a", 3, latest_finish=2), "a cannot be done by its latest finish, time 2"),
    ],
)
def test_says_why_a_mode_never_fits(activity, reason):
    modes = [Mode("big", [activity]), Mode("small", [Activity("a", 4, {"Crew": 1})])]
    candidate = Candidate("A", modes, ProfitTable([5, 4, 3, 2, 1]))
    selection = select(Portfolio([candidate], [Resource("Crew", [(0, 4), (2, 1)])], 5))
    assert (selection.profit, selection.warnings) == (2, (f"A can never fit in mode big: {reason}.",))


def test_the_cost_of_forcing_each_project_in():
    jobs = [job("A", 2, 1, [9, 9]), job("B", 2, 1, [6, 6]), job("C", 3, 1, [9, 9])]
    portfolio = Portfolio([*jobs, job("D", 2, 1, [20, 20], "leave-out")], [Resource("Crew", 1)], 2)
    base = select(portfolio)
    variants = list(force_each(base, Options()))
    assert [(each.project, each.loss(base)) for each in variants] == [("B", 3), ("C", None), ("D", -11)]
    assert all(improved(base, each) is base for each in variants)
    assert improved(replace(base, choices=()), variants[0]).profit == 6


def test_a_forced_project_that_fits_at_the_end_costs_nothing_even_with_no_time():
    portfolio = Portfolio([job("A", 2, 1, [9, 9, 1, 0]), job("B", 2, 1, [0] * 4)], [Resource("Crew", 1)], 4)
    base = select(portfolio)
    assert [each.loss(base) for each in force_each(base, Options(time_limit=0))] == [0]


def test_the_checker_finds_each_kind_of_fault():
    portfolio = Portfolio([job("A", 1, 1, [5, 5]), job("B", 1, 1, [5, 4])], [Resource("Crew", 1)], 2)
    good = select(portfolio)
    first, second = good.choices
    for choices, words in [
        ((first, replace(second, plan=first.plan)), "2 Crew are in use"),
        ((first, first), "chosen 2 times"),
        ((replace(first, profit=6),), "does not earn"),
        ((replace(first, plan=Plan({"a": ((2, 3),)})),), "after the horizon"),
    ]:
        assert words in check_selection(replace(good, choices=choices))[0]
    marked = replace(good, portfolio=portfolio.with_decisions({"A": "must-do"}), choices=())
    assert check_selection(marked) == ["A is must-do and is chosen 0 times."]


def test_refuses_a_method_that_does_not_select():
    with pytest.raises(InputError, match="best or enumeration"):
        select(portfolio_case("01"), method="fronts")
