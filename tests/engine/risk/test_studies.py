import threading
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from engine import Activity, InputError, Link, Options, Plan, Project, Resource, check, solve
from engine.formats.saved import project_file
from engine.formats.saved.work import SavedWork
from engine.risk import (
    Risk,
    Sampling,
    Spread,
    Uncertainty,
    one_more_of_each,
    safest_plan,
    simulate,
    study,
    without_resources,
)
from tests.support.projects import random_project

UNSURE = Uncertainty("pert", [Spread(0.5, 2)], [Risk("Rain", 0.3, 1.2, 1.5)])
CRANE = {"Crane": 1}


@pytest.fixture(scope="module")
def result():
    project = random_project(1, 60, dates=False).with_levels({"Crew": 4})
    return solve(replace(project, uncertainty=UNSURE), method="priority")


def test_a_seed_gives_the_same_answer_on_any_number_of_cores(result):
    one, many, other = (
        simulate(result.project, result.plan, Sampling(runs=2100, **settings))
        for settings in ({"workers": 1}, {"workers": 5}, {"seed": 1})
    )
    assert np.array_equal(one.ends, many.ends)
    assert (one.mean, one.drivers, one.criticality, one.bands) == (
        many.mean,
        many.drivers,
        many.criticality,
        many.bands,
    )
    assert one.mean != other.mean


def test_memory_does_not_grow_with_runs_times_activities(result):
    def peak(runs):
        tracemalloc.start()
        simulate(result.project, result.plan, Sampling(runs=runs, workers=1))
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    few = peak(5000)
    # A number for each activity would be 480 bytes a run.
    assert peak(35_000) - few < 30_000 * 100


def test_stop_keeps_the_first_runs(result):
    stop, shares = threading.Event(), []

    def tell(share):
        shares.append(share)
        stop.set()

    found = study(result, Sampling(runs=1_000_000, workers=1), on_progress=tell, stop=stop)
    whole = simulate(result.project, result.plan, Sampling(runs=found.forecast.runs))
    assert 0 < shares[0] < shares[-1] < 0.01
    assert np.array_equal(found.forecast.ends, whole.ends)
    assert found.unlimited is None


def test_criticality_follows_ties_and_resources_but_not_a_mere_turn():
    activities = [
        Activity("First", 3, CRANE),
        Activity("Tied", 3),
        Activity("Beside", 1, {"Crew": 1}),
        Activity("Early", 1, {"Crew": 1}),
        Activity("Second", 4, CRANE | {"Crew": 1}),
    ]
    project = Project(
        activities,
        [Link("Tied", "Second"), Link("Tied", "Beside")],
        [Resource("Crane", 1), Resource("Crew", 2)],
    )
    plan = Plan.from_starts(project, {"First": 0, "Tied": 0, "Beside": 3, "Early": 0, "Second": 3})
    forecast = simulate(project, plan, Sampling(runs=5))
    assert forecast.criticality == {"First": 1, "Tied": 1, "Beside": 0, "Early": 0, "Second": 1}
    assert (forecast.is_certain, forecast.mean, forecast.percentile(), forecast.chance()) == (True, 7, 7, 1)


@pytest.mark.parametrize("cells", [10**6, 1000])
def test_a_second_crane_gains_what_ignoring_resources_hides(monkeypatch, cells):
    monkeypatch.setattr("engine.risk.comparing._MOST_CELLS", cells)
    activities = [
        Activity("A", 10, CRANE | {"Crew": 1}, optimistic=5, pessimistic=15),
        Activity("B", 4, CRANE),
    ]
    project = Project(
        activities, [], [Resource("Crew", 1), Resource("Crane", 1)], uncertainty=Uncertainty("uniform")
    )
    sampling = Sampling(runs=4000)
    forecast = simulate(project, solve(project, method="priority").plan, sampling)

    crane, crew = one_more_of_each(forecast, sampling, Options(effort=10))

    assert without_resources(forecast, sampling).percentile() == crane.sure == pytest.approx(13, abs=0.2)
    assert [(crane.resource, crane.gain), (crew.resource, crew.gain)] == [("Crane", 4), ("Crew", 0)]


@pytest.mark.parametrize(("latest", "is_better"), [(None, True), (3, False)])
def test_the_safest_plan_lets_sure_work_go_first_unless_a_date_forbids_it(latest, is_better):
    activities = [
        Activity("Permit", 1, optimistic=1, pessimistic=11),
        Activity("Lift", 2, CRANE, latest_finish=latest),
        Activity("Fit", 5),
        Activity("Unload", 4, CRANE),
        Activity("Stack", 1),
    ]
    links = [Link("Permit", "Lift"), Link("Lift", "Fit"), Link("Unload", "Stack", lag=4)]
    project = Project(activities, links, [Resource("Crane", 1)], uncertainty=Uncertainty("uniform"))
    plan = Plan.from_starts(project, {"Permit": 0, "Lift": 1, "Fit": 3, "Unload": 3, "Stack": 11})
    sampling = Sampling(runs=4000)
    forecast = simulate(project, plan, sampling)

    safest = safest_plan(forecast, sampling, Options(effort=5000))

    assert safest.is_better == is_better
    assert check(project, safest.forecast.plan) == []
    # The permit is 80% sure by day 9. After it come Lift and Fit, or else Lift, Unload, the lag and Stack.
    assert safest.forecast.percentile() == pytest.approx(9 + 7 if is_better else 9 + 11, abs=0.2)
    assert np.array_equal(safest.forecast.ends, simulate(project, safest.forecast.plan, sampling).ends)


def test_uncertainty_is_saved_with_the_project(result):
    assert project_file.loads(project_file.dumps(SavedWork(result.project))).project.uncertainty == UNSURE


def test_estimates_out_of_order_and_unknown_names_are_all_named():
    risks = [Risk("Rain", 0.5, 2, 2, activities=("Gone",))]
    project = Project([Activity("A", 9, optimistic=2, pessimistic=5)], uncertainty=Uncertainty(risks=risks))
    with pytest.raises(
        InputError, match=r'(?s)Activity A: The estimates 2, 9, 5 are out.*"Rain" names "Gone"'
    ):
        simulate(project, Plan.from_starts(project, {"A": 0}))
