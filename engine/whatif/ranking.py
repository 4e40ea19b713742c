"""Which resource holds the project back: what one more unit gains, and what one fewer loses."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass

from engine.errors import Fault, InputError
from engine.exact import Number
from engine.model import Plan, Project, Resource
from engine.solvers.options import Options
from engine.solvers.result import Result, Status
from engine.timing.modes.building import with_dates_in_reach
from engine.whatif.axis import Axis
from engine.whatif.points import Amounts, Point, Points
from engine.whatif.running.dispatch import dispatching
from engine.whatif.running.pools import Pool
from engine.whatif.running.targets import for_the_finish
from engine.whatif.use import Use, resources_in_use


@dataclass(frozen=True)
class Difference:
    """How much longer the project takes at the lower of two levels. The truth lies in `least` to `most`."""

    found: Number | None
    """Between the best plans found; None when one of the levels has no plan."""
    least: Number = 0
    most: Number | None = None
    lower_status: Status = Status.UNKNOWN
    higher_status: Status = Status.UNKNOWN
    is_in_time_off: bool = False
    """Whether the two plans end apart, but only by time that the project's calendar does not count."""

    @property
    def is_proven(self) -> bool:
        return self.least == self.most or self.lower_status is Status.INFEASIBLE

    @property
    def is_within_uncertainty(self) -> bool:
        """Whether it is still open if there is any difference at all."""
        return not self.is_proven and self.least == 0


@dataclass(frozen=True)
class Bottleneck:
    resource: str
    gain: Difference
    loss: Difference
    utilisation: float | None
    """Work over supply, up to the baseline's finish."""


@dataclass(frozen=True)
class Bottlenecks:
    baseline: Result
    ranking: tuple[Bottleneck, ...]
    """By gain, then loss, then utilisation."""
    warnings: tuple[str, ...]


def bottlenecks(
    project: Project,
    options: Options | None = None,
    *,
    pool: Pool | None = None,
    on_progress: Callable[[Bottlenecks], object] | None = None,
    stop: threading.Event | None = None,
) -> Bottlenecks:
    """Ranks the limited resources that are in use. A changing level moves by one throughout."""
    project, warnings = with_dates_in_reach(project)
    options, set_aside = for_the_finish(project, options)
    used = resources_in_use(project)
    resources = [resource for resource in project.resources if resource.is_limited and resource.name in used]
    if not resources:
        raise InputError(Fault("No resource in use has a limit, so none is a bottleneck.", "Set a level."))

    def moved(resource: Resource | None, by: int) -> Amounts:
        return tuple(by * (other is resource) for other in resources)

    present = moved(None, 0)
    order = [present, *(moved(resource, by) for by in (1, -1) for resource in resources)]
    with dispatching(options, pool, stop) as dispatcher:
        points = Points(project, [Axis(r.name, added=True) for r in resources], order, dispatcher)

        def so_far() -> Bottlenecks:
            baseline = points.known[present]
            rows = [
                Bottleneck(
                    resource.name,
                    _difference(baseline, points.known[moved(resource, 1)]),
                    _difference(points.known[moved(resource, -1)], baseline),
                    utilisation(project, baseline.plan, resource.name) if baseline.plan else None,
                )
                for resource in resources
            ]
            rows.sort(key=lambda row: (-_weight(row.gain), -_weight(row.loss), -(row.utilisation or 0)))
            return Bottlenecks(
                baseline.result(project, dispatcher.seconds), tuple(rows), (*warnings, *set_aside)
            )

        points.solve(lambda: on_progress and on_progress(so_far()))
        return so_far()


def utilisation(project: Project, plan: Plan, name: str) -> float | None:
    return Use(project, plan, name).share_of(project.resource(name).steps, plan.duration)


def _difference(lower: Point, higher: Point) -> Difference:
    statuses = lower.status, higher.status
    if not (lower.plan and higher.plan):
        return Difference(None, 0, None, *statuses)
    return Difference(
        lower.plan.duration - higher.plan.duration,
        max((lower.lower_bound or 0) - higher.plan.duration, 0),
        max(lower.plan.duration - (higher.lower_bound or 0), 0),
        *statuses,
        lower.plan.duration > higher.plan.duration and not lower.plan.duration - higher.plan.duration,
    )


def _weight(difference: Difference) -> float:
    """A unit that decides whether there is a plan at all counts for more than any number of days."""
    if difference.found is not None:
        return float(difference.found) or math.ulp(0) * difference.is_in_time_off
    return math.inf if difference.higher_status in (Status.OPTIMAL, Status.FEASIBLE) else 0
