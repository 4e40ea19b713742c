"""The kinds of link that the Gantt chart and the network diagram draw, and how each looks."""

from enum import StrEnum
from typing import Any

from crewline.charts.theme import CRITICAL, MUTED, RESOURCE_LINK
from engine.floats import Floats
from engine.model import Link, Plan, Project
from engine.timing.moves import link_slack


class LinkKind(StrEnum):
    LOGIC = "Logic links"
    CRITICAL = "Critical links"
    RESOURCE = "Resource links"


LINES: dict[LinkKind, dict[str, Any]] = {
    LinkKind.LOGIC: {"color": MUTED, "width": 1.2, "dash": "2px,3px"},
    LinkKind.CRITICAL: {"color": CRITICAL, "width": 2, "dash": "solid"},
    LinkKind.RESOURCE: {"color": RESOURCE_LINK, "width": 1.8, "dash": "7px,3px"},
}


def link_ends(link: Link, plan: Plan) -> tuple[Any, Any]:
    """The times that the link joins."""
    end = {"S": plan.start, "F": plan.finish}
    return end[link.type[0]](link.predecessor), end[link.type[1]](link.successor)


def links_by_kind(project: Project, plan: Plan | None, floats: Floats | None) -> dict[LinkKind, list[Link]]:
    """A logic link is critical when it joins two critical activities with no time to spare."""
    kinds: dict[LinkKind, list[Link]] = {kind: [] for kind in LinkKind}
    critical = critical_ids(floats)
    for link in project.links:
        is_critical = False
        if plan and link.predecessor in critical and link.successor in critical:
            is_critical = link_slack(project, plan, link) <= 0
        kinds[LinkKind.CRITICAL if is_critical else LinkKind.LOGIC].append(link)
    if floats:
        kinds[LinkKind.RESOURCE] = [Link(link.predecessor, link.successor) for link in floats.resource_links]
    return kinds


def critical_ids(floats: Floats | None) -> set[str]:
    return {key for key, own in floats.activities.items() if own.is_critical} if floats else set()
