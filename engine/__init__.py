"""Scheduling with limited resources: build or read a `Project`, `solve` it, and use the `Result`."""

import sys
from typing import TYPE_CHECKING

from engine.check import check
from engine.errors import Fault, InputError
from engine.model import (
    Activity,
    Budget,
    Constraint,
    ConstraintKind,
    CrewRange,
    FloatType,
    LagCalendar,
    LevelOfEffort,
    Link,
    LinkType,
    MilestoneKind,
    Mode,
    Moment,
    OutOfSequence,
    Plan,
    Project,
    Resource,
    Rules,
    State,
    WorksWhen,
)
from engine.model.calendar import Calendar, TimeUnit
from engine.moved import MovedModules, moved_module
from engine.solvers import solve
from engine.solvers.options import Method, Options, Rule, Scheme
from engine.solvers.result import Progress, Result, Status
from engine.timing.cpm import critical_path

__all__ = [
    "Activity",
    "Budget",
    "Calendar",
    "Constraint",
    "ConstraintKind",
    "CrewRange",
    "Fault",
    "FloatType",
    "InputError",
    "LagCalendar",
    "LevelOfEffort",
    "Link",
    "LinkType",
    "Method",
    "MilestoneKind",
    "Mode",
    "Moment",
    "Options",
    "OutOfSequence",
    "Plan",
    "Progress",
    "Project",
    "Resource",
    "Result",
    "Rule",
    "Rules",
    "Scheme",
    "State",
    "Status",
    "TimeUnit",
    "WorksWhen",
    "check",
    "critical_path",
    "solve",
]

sys.meta_path.append(MovedModules())
if not TYPE_CHECKING:
    __getattr__ = moved_module
