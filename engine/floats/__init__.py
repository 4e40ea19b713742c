"""Floats that can be spent, after Nisar, Yamamoto and Suzuki, and why each activity waits."""

from engine.floats.analysis import analyse
from engine.floats.model import ActivityFloats, Cause, Floats, Reason, ResourceLink
from engine.solvers.result import Result
from engine.timing.cpm import critical_path

__all__ = ["ActivityFloats", "Cause", "Floats", "Reason", "ResourceLink", "floats_of"]


def floats_of(result: Result) -> Floats:
    """Without a plan, or for one with pauses, only `cpm_float` is given."""
    if result.plan is not None and not result.plan.has_pauses:
        return analyse(result.project, result.plan)
    times = critical_path(result.project).times
    return Floats({key: ActivityFloats(cpm_float=each.total_float) for key, each in times.items()})
