import json
from datetime import date
from fractions import Fraction

import pytest

from engine import Activity, Calendar, InputError, Link, Project, Resource
from engine.formats.portfolio_tables import network_rows, read_networks, read_tables
from engine.formats.saved import portfolio_file
from engine.formats.sheets.cells import Row
from engine.portfolio import Candidate, Mode, Portfolio, ProfitTable, ProfitTerms
from engine.portfolio.model.editing import with_horizon, with_networks, with_project
from tests.support.cases import CASES
from tests.support.portfolios import rich_portfolio

PROJECTS = "project,mode,id,duration,predecessors,Crew\nA,1,x,2,,1\nA,1,y,1,x,\nA,2,x,1,,3\nB,1,x,1,,\n"
PROFITS = "project,1,2,3\nA,9,8,7\nB,3,2,-1\n"

SAVED = Portfolio(
    [
        Candidate(
            "Größe / 1",
            [
                Mode(
                    "slow",
                    [Activity("a", 1.5, {"Crew": "1/3"}, "Dig", 1, 9, ("Site",)), Activity("b", 0)],
                    [Link("a", "b", "SS", -0.5)],
                )
            ],
            ProfitTable([5, 2.5, -1]),
            "must-do",
        ),
        Candidate("B", [Mode("1", [Activity("a", 1, {"Vans": 1})])], ProfitTerms(10, 2, 0.25), "leave-out"),
    ],
    [Resource("Crew", [(0, 4), (2, 0.5)]), Resource("Vans")],
    3,
    Calendar(date(2027, 3, 1), "weeks", holidays=(date(2027, 3, 5),)),
    7.5,
    "Saved",
    "With every field.",
)


def tables(projects=PROJECTS, profits=PROFITS, **settings):
    return read_tables((projects.encode(), "p.csv"), (profits.encode(), "q.csv"), **settings)


def test_reads_the_two_tables():
    portfolio, warnings = tables(profits=PROFITS + "C,1,1,1\n")
    assert [(each.id, len(each.modes)) for each in portfolio.candidates] == [("A", 2), ("B", 1)]
    assert portfolio.candidate("A").mode("1").links == (Link("x", "y"),)
    assert (portfolio.horizon, portfolio.profit("B", 3)) == (3, -1)
    assert warnings == ("The profits of C are not used: it has no activities.",)


def test_reads_profits_as_a_spreadsheet_saves_them():
    portfolio, _ = tables(profits="\ufeffMargins;;\r\n\r\nProject;1;2;\r\nA;1,5;1;\r\nB;2;0,25;\r\n")
    assert portfolio.profits == {"A": (Fraction(3, 2), 1), "B": (2, Fraction(1, 4))}


def test_reads_profits_as_terms():
    portfolio, _ = tables(profits="project,value,due,loss\nA,10,2,4\nB,1,1,0\n", horizon=5)
    assert portfolio.profits["A"] == [10, 10, 6, 2, -2]


@pytest.mark.parametrize(
    ("projects", "profits", "words"),
    [
        (PROJECTS, "project,1\nA,1\n", "Project B has no row in the profit table"),
        (PROJECTS, PROFITS + "A,1,1,1\n", "Row 4: Project A has a second row"),
        (PROJECTS, PROFITS.replace("8,7", "8"), "profit at time 3 of A is blank"),
        (PROJECTS, PROFITS.replace("8,7", "8,7,6"), "more cells than the header"),
        (PROJECTS, PROFITS.replace(",8,", ",lots,"), 'time 2 of A is "lots"'),
        (PROJECTS, PROFITS.replace(",8,", ',"1,500",'), "may be 1.5 or 1500"),
        (PROJECTS, PROFITS.replace("1,2,3", "1,3,4"), "where time 2 is expected"),
        (PROJECTS, "project,value,due,loss\nA,1,1,1\nB,1,1,1\n", "need a horizon"),
        (PROFITS, PROJECTS, "not a profit table"),
        ("id,duration\nA,1\n", PROFITS, "one column named project"),
        (PROJECTS.replace("A,2,x", "A,,x"), PROFITS, "Row 4: The mode is blank"),
        (PROJECTS.replace("A,2,x,1,", "A,2,x,1,y"), PROFITS, "Row 4, activity x: In project A, mode 2"),
        (PROJECTS.splitlines()[0], PROFITS, "no activities"),
    ],
)
def test_names_what_is_wrong(projects, profits, words):
    with pytest.raises(InputError, match=words):
        tables(projects, profits)


@pytest.mark.parametrize("portfolio", [SAVED, *map(rich_portfolio, range(5))])
def test_the_file_and_the_editable_table_lose_nothing(portfolio):
    assert portfolio_file.loads(portfolio_file.dumps(portfolio)) == portfolio
    rows = [Row(number, cells) for number, cells in enumerate(network_rows(portfolio))]
    networks = read_networks(rows, portfolio.calendar)
    again = with_networks(portfolio, networks.modes, networks.resources.values())
    assert network_rows(again) == network_rows(portfolio)
    assert (again.profits, again.resources) == (portfolio.profits, portfolio.resources)


def test_a_file_of_version_1_still_opens():
    assert portfolio_file.loads((CASES / "portfolio/saved_version_1.json").read_bytes()) == SAVED


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"version": 2}, "format version 2"),
        ({"format": "crewline-project"}, "not a Crewline portfolio"),
        ({"horizon": "3"}, "damaged"),
        ({"horizon": 4}, "ends at 3, before the horizon 4"),
        ({"projects": [{"id": "A", "modes": []}]}, "'profit' is missing"),
        ({"horizom": 3}, "not a known key"),
    ],
)
def test_refuses_a_damaged_or_newer_file(change, words):
    with pytest.raises(InputError, match=words):
        portfolio_file.loads(json.dumps(json.loads(portfolio_file.dumps(SAVED)) | change).encode())


def test_refuses_a_file_that_is_cut_short():
    with pytest.raises(InputError, match="damaged"):
        portfolio_file.loads(portfolio_file.dumps(SAVED)[:-9])


def test_adding_a_project_keeps_the_shared_levels_and_finds_a_free_name():
    project = Project([Activity("a", 4, {"Crew": 1})], [], [Resource("Crew", 2)], name="Barn")
    first = with_project(None, project)
    second = with_project(first, project.with_levels({"Crew": 9}))
    assert [(each.id, each.profit.due) for each in second.candidates] == [("Barn", 4), ("Barn 2", 4)]
    assert (second.resources, second.horizon) == ((Resource("Crew", 2),), 8)
    with pytest.raises(InputError, match="counts in days, and the portfolio in weeks"):
        with_project(SAVED, project)


def test_a_longer_horizon_fills_tables_up_and_a_shorter_one_forgets_nothing():
    portfolio, _ = tables()
    assert with_horizon(portfolio, 4).profits == {"A": (9, 8, 7, 0), "B": (3, 2, -1, -1)}
    assert with_horizon(with_horizon(portfolio, 1), 3) == portfolio
