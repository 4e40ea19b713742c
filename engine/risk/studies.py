"""All that is reported about one plan's risk."""

import threading
from dataclasses import dataclass, replace

from engine.errors import Fault, InputError
from engine.model import Plan, Project
from engine.reports.health import Check, health_check
from engine.risk.comparing import OneMore, without_resources
from engine.risk.forecast import Forecast
from engine.risk.safest import Safest
from engine.risk.simulation import OnProgress, Sampling, simulate
from engine.solvers.result import Result, Status
from engine.solvers.warnings import plan_warnings


@dataclass(frozen=True)
class Study:
    result: Result
    sampling: Sampling
    forecast: Forecast
    unlimited: Forecast | None
    """With resources ignored. None if none is limited, or if the runs were stopped."""
    health: tuple[Check, ...]
    one_more: tuple[OneMore, ...] | None = None
    safest: Safest | None = None
    """These two take a search, and so are added when asked for."""


def study(
    result: Result,
    sampling: Sampling | None = None,
    *,
    as_given: Project | None = None,
    baseline: Plan | None = None,
    on_progress: OnProgress | None = None,
    stop: threading.Event | None = None,
) -> Study:
    """The health check looks at the project `as_given`, since a result's has its unreachable dates moved."""
    if result.plan is None:
        raise InputError(Fault("There is no plan to simulate.", "Solve the project first."))
    sampling, stop, tell = sampling or Sampling(), stop or threading.Event(), on_progress or (lambda _: None)
    forecast = simulate(result.project, result.plan, sampling, on_progress=lambda s: tell(0.6 * s), stop=stop)
    unlimited = None
    if not stop.is_set():
        same = replace(sampling, runs=forecast.runs)
        unlimited = without_resources(forecast, same, on_progress=lambda s: tell(0.6 + 0.4 * s), stop=stop)
    project = (as_given or result.project).in_modes(result.project.chosen_modes)
    return Study(result, sampling, forecast, unlimited, health_check(project, result.plan, baseline))


def with_plan(result: Result, plan: Plan) -> Result:
    """With the safest plan in place of its own. What was proven about the shortest still holds."""
    assert result.plan
    project = result.project
    old = {*plan_warnings(project, result.plan, True), *plan_warnings(project, result.plan, False)}
    warnings = (*(each for each in result.warnings if each not in old), *plan_warnings(project, plan, False))
    status = Status.OPTIMAL if plan.duration == result.lower_bound else Status.FEASIBLE
    return replace(result, plan=plan, status=status, warnings=warnings, details=None)
