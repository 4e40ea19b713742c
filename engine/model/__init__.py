"""The project and its plan, frozen and in exact numbers."""

from engine.model.activity import (
    Activity,
    Constraint,
    ConstraintKind,
    LevelOfEffort,
    Link,
    LinkType,
    MilestoneKind,
    State,
    WorksWhen,
)
from engine.model.calendar.moment import Moment
from engine.model.modes import Budget, CrewRange, Mode
from engine.model.plan import Plan, Span
from engine.model.project import Project
from engine.model.resource import Levels, Resource, Step
from engine.model.rules import FloatType, LagCalendar, OutOfSequence, Rules
from engine.model.source_file import SourceFile

__all__ = [
    "Activity",
    "Budget",
    "Constraint",
    "ConstraintKind",
    "CrewRange",
    "FloatType",
    "LagCalendar",
    "LevelOfEffort",
    "Levels",
    "Link",
    "LinkType",
    "MilestoneKind",
    "Mode",
    "Moment",
    "OutOfSequence",
    "Plan",
    "Project",
    "Resource",
    "Rules",
    "SourceFile",
    "Span",
    "State",
    "Step",
    "WorksWhen",
]
