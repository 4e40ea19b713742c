"""Small projects whose answers were worked by hand."""

from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

from engine import (
    Activity,
    Budget,
    Constraint,
    CrewRange,
    InputError,
    Link,
    Mode,
    Options,
    Plan,
    Project,
    Resource,
    solve,
    whatif,
)
from engine.editing.modes import mode_rows, with_budget_rows, with_crews_varied, with_mode_rows
from engine.formats import read_bytes
from engine.formats.saved import project_file
from engine.formats.saved.work import SavedWork
from engine.progress.limits import raise_limits
from engine.reports.spending import latest_plan, spending_curve

QUICK = Options(workers=1)
WALL = Activity("Wall", 4, {"Crew": 3}).with_crew_range(CrewRange("Crew", 12, 2, 6))
WALLS = Project([WALL, replace(WALL, id="Hall", name="Hall")], resources=[Resource("Crew", 4)])


def crashed(key, normal, cost, crash, crash_cost):
    return Activity(key, 0, modes=[Mode("normal", normal, cost=cost), Mode("crash", crash, cost=crash_cost)])


# A then B take 9, 7, 6 or 4 days. C runs beside them in 5, and is worth crashing only for 4.
CRASHING = Project(
    [crashed("A", 5, 100, 2, 400), crashed("B", 4, 100, 2, 200), crashed("C", 5, 50, 3, 80)], [Link("A", "B")]
)


def two_budgets(money, fuel):
    modes = [Mode("a", 1, {}, {"Money": 5, "Fuel": 1}), Mode("b", 2, {}, {"Money": 1, "Fuel": 5})]
    return Project([Activity("A", 0, modes=modes)], budgets=[Budget("Money", money), Budget("Fuel", fuel)])


@pytest.mark.parametrize("method", ["best", "priority"])
def test_work_with_float_is_not_crashed(method):
    result = solve(CRASHING.with_budgets({"Cost": 679}), QUICK, method=method)
    assert (result.duration, result.plan.modes) == (5, {"A": "crash", "B": "crash", "C": "normal"})
    slack = solve(
        replace(CRASHING, activities=[*CRASHING.activities, Activity("D", 7)]), QUICK, method=method
    )
    assert (slack.duration, slack.status, slack.plan.modes["C"]) == (7, "optimal", "normal")
    assert method == "priority" or slack.project.total_cost == 350


def test_the_curve_and_the_cheapest_finish():
    answer = whatif.trade(CRASHING, "cost", QUICK)
    assert [(p.duration, p.spent) for p in answer.points] == [
        (4, 680),
        (5, 650),
        (6, 550),
        (7, 350),
        (9, 250),
    ]
    assert answer.cheapest(whatif.TimePrices(overhead=60)).duration == 7
    assert answer.cheapest(whatif.TimePrices(penalty=250, due=6)).duration == 6
    assert [after.id for _, after in answer.changes(answer.points[3].plan, answer.points[2])] == ["A", "B"]


def test_running_work_keeps_its_mode():
    begun = replace(CRASHING.activity("A"), actual_start=0, remaining=4)
    result = solve(replace(CRASHING.with_activities([begun]), replan_from=1), QUICK)
    assert (result.duration, result.plan.modes["A"], result.plan.modes["B"]) == (7, "normal", "crash")


def test_a_date_that_a_quicker_mode_meets_is_not_moved():
    def solved(date):
        return solve(CRASHING.with_activities([replace(CRASHING.activity("B"), latest_finish=date)]), QUICK)

    assert solved(4).warnings == ()
    assert "Its latest finish was moved to time 4" in solved(3).warnings[0]


def test_a_target_comes_before_the_finish():
    target = replace(CRASHING.activity("C"), constraints=[Constraint("finish_by", 3)])
    result = solve(CRASHING.with_activities([target]).with_budgets({"Cost": 350}), QUICK)
    assert (result.duration, result.status, result.plan.modes["C"]) == (9, "optimal", "crash")


@pytest.mark.parametrize(
    ("project", "message"),
    [
        (CRASHING.with_budgets({"Cost": 249}), "The least that would do is 250."),
        (
            CRASHING.with_activities([replace(CRASHING.activity("B"), latest_finish=7)]).with_budgets(
                {"Cost": 300}
            ),
            "The least that would do is 350.",
        ),
        (two_budgets(3, 3), "with the other budgets as they are, is 5."),
        (two_budgets(0, 0), "These would do: 1 Money, 5 Fuel."),
        (
            Project([Activity("A", 1, cost=9)], budgets=[Budget("Cost", 8)]),
            "too small. The least that would do is 9.",
        ),
        (WALLS.with_levels({"Crew": 1}), '"2" needs 2 Crew, but the level is never above 1'),
        (
            WALLS.with_activities(replace(a, latest_finish=5) for a in WALLS.activities),
            "Crew is limited to 4.",
        ),
    ],
)
def test_why_there_is_no_plan(project, message):
    result = solve(project, QUICK)
    assert result.status == "infeasible"
    assert message in " ".join(result.conflict)


def test_the_closest_plan_has_modes_of_its_own():
    result = solve(WALLS.with_activities(replace(a, latest_finish=5) for a in WALLS.activities), QUICK)
    assert (result.closest_plan.duration, set(result.project.chosen_modes.values())) == (6, {"4"})


def test_each_level_chooses_its_modes_afresh():
    answer = whatif.sweep(WALLS, [whatif.Axis("Crew")], QUICK)
    durations = {point.amounts[0]: point.duration for point in answer.points}
    assert durations == {2: 12, 3: 8, 4: 6, 5: 6, 6: 4, 7: 4, 8: 3, 9: 3, 10: 3, 11: 3, 12: 2}
    assert all(point.is_proven for point in answer.points)
    assert answer.result(answer.points[-1]).project.activity("Wall").duration == 2
    (crew,) = whatif.bottlenecks(WALLS, QUICK).ranking
    assert (crew.gain.found, crew.loss.found) == (0, 2)
    cheapest = whatif.cheapest_levels(WALLS, 3, options=QUICK)
    assert (cheapest.levels, cheapest.status) == ({"Crew": 8}, "optimal")
    assert whatif.cheapest_levels(WALLS, options=QUICK).levels == {"Crew": 12}


def test_a_limit_is_raised_only_to_the_smallest_crew():
    assert raise_limits(WALLS.with_levels({"Crew": 2}))[1] == ()
    assert raise_limits(WALLS.with_levels({"Crew": 1}))[0].resource("Crew").level_at(0) == 2


def test_a_new_plan_stays_near_an_earlier_one_in_its_modes():
    earlier = Plan({"Wall": ((3, 6),), "Hall": ((0, 3),)}, modes={"Wall": "4", "Hall": "4"})
    assert solve(WALLS, QUICK, stay_near=earlier).plan == earlier


def test_a_plan_with_modes_is_saved_and_still_current():
    work = SavedWork(WALLS, solve(WALLS, QUICK))
    again = project_file.loads(project_file.dumps(work))
    assert again.is_solved
    assert again.result.plan == work.result.plan
    assert not replace(again, project=WALLS.with_levels({"Crew": 5})).is_solved


def test_a_project_stored_by_release_1_opens_without_modes_and_can_take_them():
    old = project_file.loads((Path(__file__).parents[2] / "released/1/clinic.json").read_bytes()).project
    assert not (old.has_modes or old.has_costs or old.budgets)
    activity = next(each for each in old.activities if each.demands)
    varied = with_crews_varied(old, next(iter(activity.demands)), [activity.id])
    assert varied.has_modes
    assert project_file.loads(project_file.dumps(SavedWork(varied))).project == varied


def test_the_spending_curve_early_and_late():
    project = Project(
        [Activity("A", 4, {"Crew": 1}), Activity("B", 2, cost=30), Activity("C", 0, cost=5)],
        [Link("A", "C")],
        [Resource("Crew", rate=Fraction(5, 2))],
    )
    plan = solve(project, method="priority").plan
    assert spending_curve(project, plan) == [(0, 0), (2, 35), (4, 40), (4, 45)]
    assert spending_curve(project, latest_plan(project, plan)) == [(0, 0), (2, 5), (4, 40), (4, 45)]


def test_crews_vary_from_half_to_twice_within_the_level():
    project = Project([Activity("A", 4, {"Crew": 3})], resources=[Resource("Crew", 5)])
    assert with_crews_varied(project, "Crew", ["A"]).activity("A").crew_range == ("Crew", 12, 2, 5)
    with pytest.raises(InputError, match="is empty"):
        with_crews_varied(project, "Crew", ["A"], 4, 3)


@pytest.mark.parametrize("crew", [2.5, 9000])
def test_the_present_crew_stays_among_the_choices(crew):
    project = Project([Activity("A", 4, {"Crew": crew})], resources=[Resource("Crew", crew)])
    assert solve(with_crews_varied(project, "Crew", ["A"]), QUICK).duration == 4


def test_the_rows_of_the_modes_editor():
    project, wall = WALLS, WALLS.activity("Wall")
    assert with_mode_rows(project, wall, mode_rows(project, wall)[1:]) == project
    assert with_mode_rows(project, wall, [["x", "5", "", "1"]]).activity("Wall") == Activity(
        "Wall", 5, {"Crew": 1}
    )
    with pytest.raises(InputError, match='Row 2: "soon" under Duration is not a number'):
        with_mode_rows(project, wall, [["x", "5", "", "1"], ["y", "soon", "", ""]])
    with pytest.raises(InputError, match='still spend "Fuel"'):
        with_budget_rows(two_budgets(3, 3), [["Money", "3"]])


MULTI_MODE = """jobs  (incl. supersource/sink ):	3
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
1	1	1		2
2	2	1		3
3	1	0
****
REQUESTS/DURATIONS
jobnr.	mode	dur	R1	N1
----
1	1	0	0	0
2	1	2	3	9
	2	5	1	4
3	1	0	0	0
****
 RESOURCE AVAILABILITIES
	R 1	N 1
	3	8
"""


def test_a_multi_mode_benchmark_file_opens():
    result = solve(read_bytes(MULTI_MODE.encode(), "small.mm").project, QUICK)
    assert (result.duration, result.plan.modes, result.project.spent) == (
        5,
        {"1": "1", "2": "2", "3": "1"},
        {"N1": 4},
    )
    with pytest.raises(InputError, match="not a complete"):
        read_bytes(MULTI_MODE.replace("\t2\t5\t1\t4\n", "").encode(), "small.mm")
