"""What the float analysis says of a plan. docs/floats.md gives the definitions and the promise."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from engine.exact import Number
from engine.model import Plan


class Reason(StrEnum):
    PROJECT = "project"
    """The project's start or replan date, or its finish."""
    IMPOSED_DATE = "imposed_date"
    LOGIC_LINK = "logic_link"
    RESOURCE_LINK = "resource_link"
    LEVEL = "level"
    """A rise in a level, for a start; a drop, for a float."""
    TARGET = "target"
    """A missed target, of the activity named or else of the project, makes the float negative."""
    DELAY = "delay"
    """A desktop tool's levelling delay."""
    CHOICE = "choice"
    """Nothing: the plan was made so, as for work that is as late as possible."""


@dataclass(frozen=True, slots=True)
class Cause:
    reason: Reason
    activity: str | None = None
    """The activity at the other end of the link."""
    resource: str | None = None


@dataclass(frozen=True, slots=True)
class ResourceLink:
    """Finish to start: the successor takes over some of the resource that the predecessor held."""

    predecessor: str
    successor: str
    resource: str


@dataclass(frozen=True, slots=True, kw_only=True)
class ActivityFloats:
    """In a plan with pauses, and for finished work, all but `cpm_float` are None."""

    cpm_float: Number
    total_float: Number | None = None
    free_float: Number | None = None
    phantom_float: Number | None = None
    two_pass_float: Number | None = None
    shared_float: Number = 0
    """For work that has no total float, yet does not set the finish: how far it alone could slip."""
    wait: Number | None = None
    """How long after its links and imposed start would allow it the activity starts."""
    start_cause: Cause | None = None
    float_cause: Cause | None = None
    """What stops the total float from being larger."""

    @property
    def is_critical(self) -> bool:
        """Whether it sets the finish, or a date."""
        return self.total_float is not None and self.total_float <= 0 and not self.shared_float


@dataclass(frozen=True)
class Floats:
    activities: Mapping[str, ActivityFloats]
    resource_links: tuple[ResourceLink, ...] = ()
    critical_path: tuple[str, ...] = ()
    """The chain of causes that ends at the project's finish, first activity first."""
    backward_plan: Plan | None = None
    """The backward pass, which `two_pass_float` is measured against."""
