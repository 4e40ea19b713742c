import json
from fractions import Fraction

from tests.released.pins import BENCHMARKS, RECORD, pin, project_of

PINS = json.loads(RECORD.read_text())


def pinned(method):
    names = [name for name in PINS if "/" not in name or (BENCHMARKS / name).exists()]
    return [(pin(project_of(name), method), PINS[name][method]) for name in names]


def test_the_priority_rule_gives_the_plans_of_release_1():
    pairs = pinned("priority")
    assert [now["plan"] for now, _ in pairs] == [then["plan"] for _, then in pairs]


def test_best_is_as_good_as_release_1_at_the_same_effort():
    """A plan here and there differs by a day, as the search and the proof share the effort differently."""
    ratios = [
        Fraction(now["duration"]) / Fraction(then["duration"])
        for now, then in pinned("best")
        if then["duration"] != "None"
    ]
    assert max(ratios) <= 1.03
    assert sum(ratios) / len(ratios) <= 1.003
