"""What Primavera or MS Project worked out for the activities that are not finished."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from engine.exact import Number
from engine.model import Project


class Cause(StrEnum):
    """Why an activity's dates may differ from the file's, as the end of a sentence about it."""

    MISSING_CALENDAR = "its calendar is missing from the file, or has no working time"
    SPLIT = "it is split in the file, and the gap was closed"
    ASSIGNMENTS = "its resources work at different times in the file"
    OTHER_PROJECT = "it is linked to another project"
    MANUAL = "it is scheduled by hand in the file"
    LEVELLED = "the file starts it later than its links ask, so it was probably levelled"
    HELD = "the file starts it later than its links ask: moved by hand, or not rescheduled since an edit"
    STALE = "the file starts it sooner than its links or dates allow: not rescheduled since an edit"
    LENGTH = "its dates in the file do not span its duration: split, or its duration or calendar was edited"
    LATE = "it is as late as possible, so it moves with the work after it"
    ROUNDING = "it differs by one minute, which the tool added or rounded away"


@dataclass(frozen=True, slots=True)
class StoredDates:
    start: datetime
    """Of what remains, for running work."""
    finish: datetime
    total_float: Number | None = None
    cause: Cause | None = None
    """What the reader saw that the project cannot say exactly."""


@dataclass(frozen=True)
class StoredSchedule:
    tool: str
    project: Project
    """As it was read, since later changes are not the file's."""
    dates: Mapping[str, StoredDates]
