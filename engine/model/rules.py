"""Where scheduling tools differ. A project keeps the rules of the tool that it came from."""

from dataclasses import dataclass
from enum import StrEnum


class LagCalendar(StrEnum):
    PROJECT = "project"
    PREDECESSOR = "predecessor"
    SUCCESSOR = "successor"
    ELAPSED = "elapsed"


class OutOfSequence(StrEnum):
    """What becomes of the links into work that began before they allowed it."""

    RETAINED_LOGIC = "retained_logic"
    """What remains obeys them all, and finished work passes on the delay of unfinished predecessors."""
    PROGRESS_OVERRIDE = "progress_override"
    """Links into finished work, and into the start of running work, lapse."""
    ACTUAL_DATES = "actual_dates"
    """MS Project's way: links into begun work lapse, and lags count in full from actual dates."""


class FloatType(StrEnum):
    SMALLER = "smaller"
    START = "start"
    FINISH = "finish"


@dataclass(frozen=True, kw_only=True)
class Rules:
    lag_calendar: LagCalendar = LagCalendar.PROJECT
    """For links that name none."""
    out_of_sequence: OutOfSequence = OutOfSequence.RETAINED_LOGIC
    lag_from_remaining_start: bool = False
    """Whether what is left of a lag from running work's start counts from the start of what remains."""
    float_type: FloatType = FloatType.SMALLER
    open_ends_are_critical: bool = False
    late_pushes_successors: bool = False
    """Whether as late as possible spends total float, as in MS Project, and not only free float."""
    keeps_instants: bool = False
    """Whether milestones and finishes stay where a link or date puts them, outside working time too."""

    def __post_init__(self) -> None:
        kinds = {"lag_calendar": LagCalendar, "out_of_sequence": OutOfSequence, "float_type": FloatType}
        for name, kind in kinds.items():
            object.__setattr__(self, name, kind(getattr(self, name)))
