from fractions import Fraction

import pytest

from engine import Activity, Link, Plan, Project, Resource, check
from engine.check import InvalidPlanError, verified

PROJECT = Project(
    [
        Activity("A", 2, {"Crew": 2}, earliest_start=1),
        Activity("B", 3, {"Crew": 1}, latest_finish=9),
        Activity("M", 0, {"Crew": 9}),
    ],
    [Link("A", "M", "FS", 1)],
    [Resource("Crew", [(0, 2), (6, 0), (7, 2)])],
)
VALID = {"A": ((1, 3),), "B": ((3, 6),), "M": ((4, 4),)}
TINY = Fraction(1, 10**9)


def broken(allow_pauses=False, **changes):
    plan = Plan({key: spans for key, spans in (VALID | changes).items() if spans})
    return {
        (violation.rule, violation.subject) for violation in check(PROJECT, plan, allow_pauses=allow_pauses)
    }


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, set()),
        ({"A": ((0, 2),)}, {("earliest_start", "A")}),
        ({"B": ((7, 10),)}, {("latest_finish", "B")}),
        ({"M": ((3, 3),)}, {("link", "M")}),
        ({"B": ((3 - TINY, 6 - TINY),)}, {("level", "Crew")}),
        ({"B": ((3 + TINY, 6 + TINY),)}, {("level", "Crew")}),
        ({"B": ((3, 5),)}, {("work", "B")}),
        ({"B": ((-3, 0),)}, {("work", "B")}),
        ({"B": ((4, 6), (7, 8))}, {("work", "B")}),
        ({"B": None}, {("work", "B")}),
        ({"X": ((0, 1),)}, {("work", "X")}),
    ],
)
def test_each_rule(changes, expected):
    assert broken(**changes) == expected


def test_pauses_only_where_allowed():
    assert broken(True, B=((4, 6), (7, 8))) == set()
    assert broken(True, B=((3, 5), (4, 5))) == {("work", "B")}


@pytest.mark.parametrize(("kind", "earliest"), [("FS", 8), ("SS", 6), ("FF", 5), ("SF", 3)])
def test_each_link_type(kind, earliest):
    project = Project([Activity("A", 2), Activity("B", 3)], [Link("A", "B", kind, 1)])
    assert not check(project, Plan.from_starts(project, {"A": 5, "B": earliest}))
    assert check(project, Plan.from_starts(project, {"A": 5, "B": earliest - TINY}))


def test_verified_excuses_lateness_only_on_request():
    late = Plan(VALID | {"B": ((7, 10),)})
    assert verified(PROJECT, late, allow_late=True) is late
    with pytest.raises(InvalidPlanError, match="after its latest finish"):
        verified(PROJECT, late)


def test_excusing_lateness_excuses_nothing_else():
    with pytest.raises(InvalidPlanError, match="Crew are in use"):
        verified(PROJECT, Plan(VALID | {"B": ((2, 5),)}), allow_late=True)


def test_nothing_starts_even_slightly_before_the_project():
    project = Project([Activity("A", 1)])
    assert [each.rule for each in check(project, Plan({"A": ((-TINY, 1 - TINY),)}))] == ["work"]
