from dataclasses import replace

from engine import solve
from engine.formats.saved.work import Scenario
from engine.whatif import plan_scenarios
from engine.whatif.scenarios import differences
from tests.support.levels import two_buildings


def test_only_scenarios_without_a_result_are_planned():
    kept = Scenario("Six", two_buildings("Workers=6"), solve(two_buildings("Workers=6"), method="priority"))
    others = [Scenario(str(level), two_buildings(f"Workers={level}")) for level in (3, 8, 10)]
    planned = plan_scenarios([kept, *others])
    assert planned[0] is kept
    assert [scenario.result.duration for scenario in planned[1:]] == [None, 19, 17]


def test_differences_are_put_into_words():
    baseline = two_buildings("Workers=8")
    variant = two_buildings("Workers=8,10@5").with_activities([replace(baseline.activity("C1"), duration=7)])
    assert differences(baseline, baseline) == []
    assert differences(baseline, variant) == ["Workers: 8, then 10 from time 5", "1 activity differs"]
