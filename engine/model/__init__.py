"""The project and its plan, frozen and in exact numbers."""

from engine.model.activity import Activity, Link, LinkType
from engine.model.plan import Plan, Span
from engine.model.project import Project
from engine.model.resource import Levels, Resource, Step

__all__ = ["Activity", "Levels", "Link", "LinkType", "Plan", "Project", "Resource", "Span", "Step"]
