import threading

from engine import Activity, Link, Project
from engine.formats import read
from engine.reports.compare import compare_methods, compare_switches
from tests.support.cases import load


def test_every_method_is_run():
    entries = compare_methods(load("worked/two_buildings.csv", "Workers=9"))
    found = {entry.method: (entry.result.duration, entry.result.status) for entry in entries}
    assert found.pop("priority")[0] >= 19
    assert found == {"best": (19, "optimal"), "enumeration": (19, "optimal"), "fronts": (17, "optimal")}


def test_a_method_that_does_not_apply_says_why():
    *others, fronts = compare_methods(
        Project([Activity("A", 2), Activity("B", 2)], [Link("A", "B", "SS", 1)])
    )
    assert [entry.result.duration for entry in others] == [3, 3, 3]
    assert (fronts.result, [fault.activity for fault in fronts.refusals]) == (None, ["B"])


def test_a_stop_ends_the_comparison():
    stop = threading.Event()
    entries = compare_methods(load("worked/three_parallel.csv", "Crew=2"), stop=stop)
    next(entries)
    stop.set()
    assert list(entries) == []


def test_each_switch_is_measured_against_the_same_search_without_it():
    trials = {
        trial.switch: trial for trial in compare_switches(load("worked/two_buildings.csv", "Workers=9"))
    }
    assert {result.duration for trial in trials.values() for result in (trial.on, trial.off)} == {19}
    assert trials["extra_pruning"].on.nodes < trials["extra_pruning"].off.nodes
    assert trials["stop_at_bound"].on.nodes < trials["stop_at_bound"].off.nodes
    # With one resource there is no order to choose.
    assert trials["scarcest_first"].on.nodes == trials["scarcest_first"].off.nodes


def test_an_activity_on_arrow_table_goes_to_every_method(tmp_path):
    # The three parallel jobs as the paper draws them, with two dummies.
    table = tmp_path / "arrows.csv"
    table.write_text("from,to,duration,Crew\n1,4,1,1\n1,2,1,1\n1,3,1,1\n2,4,0,0\n3,4,0,0\n")
    entries = compare_methods(read(table).project.with_levels({"Crew": 2}))
    assert [entry.result.duration for entry in entries] == [2, 2, 2, 1.5]
