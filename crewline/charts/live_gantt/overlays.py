"""What can be drawn with a plan: a baseline, and bands of likely finish."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import TypeAlias

from engine.exact import Number
from engine.model import Plan, Project
from engine.progress import Baseline

Stretch: TypeAlias = tuple[Number, Number] | tuple[datetime, datetime]
"""In the plan's times; or on the clock, for a project with a start date."""


@dataclass(frozen=True, kw_only=True)
class Overlays:
    """Each mapping is by activity id, and may leave activities out."""

    baseline: Mapping[str, Stretch] = field(default_factory=dict)
    """A thin bar under each bar. The latest end is marked as the baseline's finish."""
    baseline_name: str = "Baseline"
    bands: Mapping[str, Stretch] = field(default_factory=dict)
    """Where each finish is likely to fall."""
    band_name: str = "Likely finish"


def baseline_overlays(baseline: Baseline | None, project: Project) -> Overlays:
    if baseline is None:
        return Overlays()
    if not baseline.shares_dates_with(project):
        return Overlays(baseline=spans_of(baseline.plan_for(project)))
    dates = {key: baseline.project.datetimes(key, *span) for key, span in spans_of(baseline.plan).items()}
    return Overlays(baseline=dates)


def with_bands(overlays: Overlays, percentiles: Mapping[str, Sequence[Number | None]]) -> Overlays:
    """From each activity's first percentile to its last, which are a forecast's 10th and 90th."""
    ends = ((key, own[0], own[-1]) for key, own in percentiles.items())
    bands = {
        key: (low, high) for key, low, high in ends if low is not None and high is not None and low < high
    }
    return replace(overlays, bands=bands, band_name="Finish in 8 runs of 10")


def spans_of(plan: Plan) -> dict[str, tuple[Number, Number]]:
    """A plan as `Overlays.baseline`."""
    return {key: (plan.start(key), plan.finish(key)) for key in plan.segments}
