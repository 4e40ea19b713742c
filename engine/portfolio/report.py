"""A selection as the JSON object that `crewline select --json` prints."""

from collections.abc import Iterable
from typing import Any

from engine.exact import plain, plain_or_none
from engine.model import Project
from engine.portfolio.model import Portfolio
from engine.portfolio.result import Choice, Selection
from engine.reports.result_json import activity_json
from engine.solvers.result import Status


def selection_json(selection: Selection, warnings: Iterable[str] = ()) -> dict[str, Any]:
    """`warnings`, such as a reader's, come before the selection's own."""
    tree = selection.tree
    report: dict[str, Any] = {
        "status": str(selection.status),
        "profit": plain_or_none(selection.profit),
        "upper_bound": plain_or_none(selection.upper_bound),
        "nodes": tree.nodes if tree else 0,
        "seconds": round(selection.seconds, 3),
        "method": str(selection.method),
        "warnings": [*warnings, *selection.warnings],
        "projects": [_choice_json(selection.portfolio, choice) for choice in selection.choices],
    }
    if selection.status is Status.INFEASIBLE:
        report["conflict"] = list(selection.conflict)
    if tree and selection.method == "enumeration":
        report["enumeration"] = {
            "complete": tree.complete,
            "cuts": dict(tree.cuts),
            "exact_placements": tree.exact_placements,
            "heuristic_placements": tree.heuristic_placements,
        }
    return report


def _choice_json(portfolio: Portfolio, choice: Choice) -> dict[str, Any]:
    mode, calendar = portfolio.candidate(choice.project).mode(choice.mode), portfolio.calendar
    project = Project(mode.activities, mode.links, portfolio.resources, calendar)
    return {
        "id": choice.project,
        "mode": choice.mode,
        "finish": plain(choice.finish),
        **({"finish_date": calendar.finish_date(choice.finish).isoformat()} if calendar.start else {}),
        "profit": plain(choice.profit),
        "activities": [activity_json(project, choice.plan, activity) for activity in mode.activities],
    }
