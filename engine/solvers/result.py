"""What a solve gives back, and what it reports on the way."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum

from engine.exact import Number
from engine.model import Plan, Project
from engine.solvers.clock import ClockReading
from engine.solvers.options import Method


class Status(StrEnum):
    OPTIMAL = "optimal"
    """Proven shortest."""
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    """Proven to have no plan."""
    UNKNOWN = "unknown"


@dataclass(frozen=True, kw_only=True)
class Result:
    project: Project
    """As planned: in the chosen modes, with any imposed finish that the logic alone cannot meet moved."""
    method: Method
    status: Status
    plan: Plan | None
    lower_bound: Number | None
    """No plan is shorter. None only when the status is `infeasible`."""
    bound_reason: str = field(default="", compare=False)
    """What sets the bound, in a sentence."""
    seconds: float
    warnings: tuple[str, ...] = ()
    conflict: tuple[str, ...] = ()
    """For `infeasible`: the dates and resources at odds."""
    closest_plan: Plan | None = None
    """Without a `plan`: one that keeps every link and level and misses the imposed finishes by least."""
    nodes: int | None = None
    details: object = field(default=None, compare=False, repr=False)
    """The method's own record of its work, for teaching views. It is not saved."""

    @property
    def duration(self) -> Number | None:
        return self.plan.duration if self.plan else None


@dataclass(frozen=True, kw_only=True)
class Progress(ClockReading):
    """Sent from the solver's threads on each better plan or bound, so a callback should return quickly."""

    duration: Number | None
    lower_bound: Number
    result: Callable[[], Result] = field(compare=False, repr=False)
    """Builds and checks the result as it stood at this report."""
