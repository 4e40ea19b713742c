"""The simulation against distributions worked out by numerical integration, which shares nothing with it."""

from dataclasses import replace

import numpy as np
import pytest

from engine import Activity, Link, Project, Resource, solve
from engine.risk import Distribution, Risk, Sampling, Spread, Uncertainty, simulate

RUNS = 40_000
STEP = 0.002
TIMES = np.arange(0, 30, STEP)
A = Activity("A", 4, {"Crane": 1}, optimistic=2, pessimistic=9)
B = Activity("B", 5, {"Crane": 1}, optimistic=4, pessimistic=7)


def forecast_of(project, runs=RUNS, **uncertainty):
    result = solve(replace(project, uncertainty=Uncertainty(**uncertainty)), method="priority")
    return simulate(result.project, result.plan, Sampling(runs=runs))


def masses(activity, distribution):
    low, peak, high = activity.optimistic, activity.duration, activity.pessimistic
    share, top = np.clip((TIMES - low) / (high - low), 0, 1), (peak - low) / (high - low)
    density = {
        "triangular": np.minimum(share / top, (1 - share) / (1 - top)),
        "pert": share ** (4 * top) * (1 - share) ** (4 * (1 - top)),
        "uniform": 1.0 * (share > 0) * (share < 1),
    }[distribution]
    return density / density.sum()


@pytest.mark.parametrize("distribution", list(Distribution))
@pytest.mark.parametrize("shape", ["chain", "parallel", "one crane"])
def test_two_activities(shape, distribution):
    links = [Link("A", "B")] if shape == "chain" else []
    project = Project([A, B], links, [Resource("Crane", 1 if shape == "one crane" else 2)])
    a, b = masses(A, distribution), masses(B, distribution)
    if shape == "parallel":
        below, a_is_longer = a.cumsum() * b.cumsum(), (a * b.cumsum()).sum()
        critical = {"A": a_is_longer, "B": 1 - a_is_longer}
    else:
        below, critical = np.fft.irfft(np.fft.rfft(a) * np.fft.rfft(b)).cumsum(), {"A": 1, "B": 1}

    forecast = forecast_of(project, distribution=distribution)

    # Two margins are four standard errors.
    assert forecast.mean == pytest.approx((1 - below).sum() * STEP, abs=2 * forecast.mean_margin + STEP)
    for percent in (10, 50, 80, 90):
        expected = TIMES[np.searchsorted(below, percent / 100)]
        assert forecast.percentile(percent) == pytest.approx(
            expected, abs=2 * forecast.margin(percent) + STEP
        )
    assert forecast.chance() == pytest.approx(below[round(forecast.plan.duration / STEP)], abs=0.01)
    assert forecast.criticality == pytest.approx(critical, abs=0.01)


def test_a_risk_strikes_all_of_its_activities_together():
    chain = Project([Activity("A", 4), Activity("B", 6), Activity("C", 2)], [Link("A", "B"), Link("B", "C")])
    rain, permit = (
        Risk("Rain", 0.3, 1.5, 1.5, activities=("A", "B")),
        Risk("Permit", 0.5, 1, 1, "adds", ("C",)),
    )

    forecast = forecast_of(chain, risks=[permit, rain])

    ends, counts = np.unique(forecast.finishes, return_counts=True)
    assert ends.tolist() == [12, 13, 17, 18]
    assert counts / RUNS == pytest.approx([0.35, 0.35, 0.15, 0.15], abs=0.01)
    assert [(d.name, round(d.high - d.low, 1)) for d in forecast.drivers] == [("Rain", 5), ("Permit", 1)]


def test_the_tornado_has_the_halves_of_a_uniform_duration_and_nothing_that_has_float():
    project = Project([Activity("A", 10, optimistic=8, pessimistic=16), Activity("B", 2)])
    (driver,) = forecast_of(project, distribution="uniform", spreads=[Spread(0.5, 2)]).drivers
    assert driver == ("A", "A", pytest.approx(10, abs=0.05), pytest.approx(14, abs=0.05))


def test_runs_that_outlast_a_level_are_counted_as_never():
    work = Activity("A", 10, {"Crane": 1}, optimistic=8, pessimistic=16, latest_finish=10)
    project = Project([work], resources=[Resource("Crane", [(0, 1), (14, 0)])])

    forecast = forecast_of(project, distribution="uniform")

    assert forecast.runs == RUNS
    assert forecast.unfinished / RUNS == pytest.approx(0.25, abs=0.01)
    assert forecast.stuck == {"A": forecast.unfinished}
    assert forecast.percentile(50) == pytest.approx(12, abs=0.1)
    assert (forecast.percentile(80), forecast.buffer(), forecast.margin()) == (None, None, None)
    assert forecast.chance(1000) == pytest.approx(0.75, abs=0.01)
    assert forecast.on_time["A"] == pytest.approx(0.25, abs=0.01)
    assert forecast.mean == pytest.approx(11, abs=0.05)


def test_the_margin_covers_the_truth_about_19_times_in_20():
    project = Project([A], resources=[Resource("Crane")], uncertainty=Uncertainty("uniform"))
    plan = solve(project, method="priority").plan
    forecasts = [simulate(project, plan, Sampling(runs=400, seed=seed, workers=1)) for seed in range(200)]
    covered = sum(abs(each.percentile() - (2 + 0.8 * 7)) <= each.margin() for each in forecasts)
    assert 182 <= covered <= 198
