from dataclasses import replace

import pytest

from engine import Activity, Budget, CrewRange, InputError, Mode, Plan, Project, Resource, check
from engine.model.merge import merged_network

SLOW, FAST = Mode("slow", 6, {"Crew": 1}, {"Money": 2}, 100), Mode("fast", 2, {"Crew": 4}, {"Money": 5}, 150)
WALL = Activity("A", 0, modes=[SLOW, FAST])


def site(wall=WALL, total=None):
    return Project([wall], resources=[Resource("Crew", 4, rate=10)], budgets=[Budget("Money", total)])


def test_an_activity_is_in_its_first_mode_until_another_is_chosen():
    assert (site().activity("A").duration, site().spent, site().total_cost) == (6, {"Money": 2}, 160)
    fast = site().in_modes({"A": "fast"})
    assert (fast.activity("A").duration, fast.spent, fast.total_cost) == (2, {"Money": 5}, 230)
    assert fast.in_modes({"A": "slow"}) == site()


def test_a_new_duration_changes_the_mode_that_the_activity_is_in():
    assert replace(WALL, duration=7).modes == (replace(SLOW, duration=7), FAST)


def test_estimates_stretch_with_the_mode():
    fast = replace(WALL, optimistic=3, pessimistic=12).in_mode("fast")
    assert (fast.optimistic, fast.pessimistic) == (1, 4)


def test_an_edit_of_the_present_mode_survives_a_table_that_shows_another_first():
    edited = site(WALL.with_modes([SLOW, replace(FAST, duration=3)]))
    (merged,) = merged_network(site(WALL.in_mode("fast")), site(), edited)["activities"]
    assert (merged.mode, merged.duration) == ("fast", 3)


def test_each_whole_crew_is_a_mode_rounded_up():
    crew = CrewRange("Crew", 10, 2, 4)
    wall = Activity("A", 1, {"Crew": 3}).with_crew_range(crew)
    assert [(mode.name, mode.duration) for mode in wall.modes] == [("2", 5), ("3", 4), ("4", 3)]
    assert (wall.mode, wall.crew_range, replace(wall, duration=9).crew_range) == ("3", crew, None)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: WALL.with_crew_range(CrewRange("Crew", 10, 6, 2)), r"6\.\.2 of Crew is empty"),
        (lambda: WALL.with_crew_range(CrewRange("Crew", 10, 1, 101)), "101 modes; the limit is 100"),
        (lambda: site(WALL.with_modes([replace(SLOW, name=f"m{n}") for n in range(101)])), "101 modes"),
        (lambda: site(WALL.with_modes([SLOW, SLOW])), '2 of its modes are named "slow"'),
        (lambda: site(WALL.with_modes([SLOW, Mode("", 1)])), "has no name"),
        (lambda: site(WALL.with_modes([SLOW, Mode("x", -1)])), 'duration in mode "x" is -1'),
        (lambda: site(WALL.with_modes([SLOW, Mode("x", 1, {"Rig": 1})])), "not a resource"),
        (lambda: site(WALL.with_modes([SLOW, Mode("x", 1, {}, {"Fuel": 1})])), "not a budget"),
        (lambda: site(total=-1), "budget of Money is -1"),
        (lambda: site().in_modes({"A": "other"}), "Its modes are: slow, fast"),
    ],
)
def test_bad_modes_are_refused(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_the_checker_follows_the_plans_modes():
    def broken(project, mode, finish=2):
        return [each.rule for each in check(project, Plan({"A": ((0, finish),)}, modes={"A": mode}))]

    assert broken(site(total=5), "fast") == []
    assert broken(site(total=4), "fast") == ["budget"]
    assert broken(site().with_budgets({"cost": 229}), "fast") == ["budget"]
    assert broken(site(), "slow") == ["work"]
    assert broken(site(), "other") == ["mode"]
    assert broken(site(replace(WALL, actual_start=0)), "fast") == ["mode"]


def test_a_tables_edit_of_one_crew_holds_for_the_whole_range():
    plain = Activity("A", 4, {"Crew": 3})
    ranged, edited = plain.with_crew_range(CrewRange("Crew", 12, 2, 4)), replace(plain, duration=8, cost=70)
    (merged,) = merged_network(site(ranged), site(plain), site(edited))["activities"]
    assert [(mode.duration, mode.cost) for mode in merged.modes] == [(12, 70), (8, 70), (6, 70)]
