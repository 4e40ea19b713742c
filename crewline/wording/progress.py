"""A comparison with the baseline, and missed targets, as rows for any table."""

from collections.abc import Iterable
from datetime import date
from typing import TypeAlias

from engine.exact import Number, plain
from engine.floats import Floats
from engine.model import Plan, Project
from engine.progress import Baseline, Comparison, compare
from engine.progress.sentences import cause_name, part_sentence, verdict
from engine.progress.targets import MissedTarget, cause_sentence, missed

Cell: TypeAlias = str | int | float | date | None


def cause_rows(comparison: Comparison) -> list[list[Cell]]:
    """The header, and then the chain from its beginning."""
    rows: list[list[Cell]] = [["Id", "What happened", "Cause", "Adds", "So far"]]
    total: Number = 0
    for part in comparison.parts:
        total += part.amount
        cause = cause_name(part.why, part.amount).capitalize()
        rows.append([part.activity, part_sentence(comparison, part), cause, plain(part.amount), plain(total)])
    return rows


def slip_rows(comparison: Comparison) -> list[list[Cell]]:
    """The header, and then every activity of either plan. What slipped most comes first."""
    project, baseline, slips = comparison.project, comparison.baseline, comparison.slips

    def ends(own: Project, plan: Plan, key: str) -> list[Cell]:
        if key not in plan.segments:
            return [None, None]
        span = plan.start(key), plan.finish(key)
        return list(own.dates(key, *span) if own.calendar.start else map(plain, span))

    header = ["Id", "Activity", "State", "Baseline start", "Baseline finish", "Start", "Finish"]
    rows: list[list[Cell]] = [[*header, "Start slip", "Finish slip"]]
    for key in (*sorted(slips, key=lambda key: -slips[key].finish), *comparison.added, *comparison.removed):
        is_kept = key in comparison.plan.segments
        activity = (project if is_kept else baseline.project).activity(key)
        state = str(activity.state) if key in slips else "added" if is_kept else "removed"
        amounts = [plain(slips[key].start), plain(slips[key].finish)] if key in slips else [None, None]
        times = *ends(baseline.project, baseline.plan, key), *ends(project, comparison.plan, key)
        rows.append([key, activity.name, state, *times, *amounts])
    return rows


def changes_sentence(comparison: Comparison) -> str:
    """How many finishes moved, and what was added or removed."""
    slips = [slip.finish for slip in comparison.slips.values()]
    later, sooner = sum(slip > 0 for slip in slips), sum(slip < 0 for slip in slips)
    text = f"Finishes: {later:,} later, {sooner:,} sooner and {len(slips) - later - sooner:,} unchanged."
    for title, project, keys in (
        ("Added", comparison.project, comparison.added),
        ("Removed", comparison.baseline.project, comparison.removed),
    ):
        if keys:
            text += f" {title}: {_some(project.activity(key).name for key in keys)}."
    return text


def target_rows(project: Project, targets: Iterable[MissedTarget]) -> list[list[Cell]]:
    """Empty if no target is missed, and else with a header."""
    rows: list[list[Cell]] = [
        [
            "The project's finish" if each.activity is None else project.activity(each.activity).name,
            plain(-each.late_by),
            cause_sentence(project, each),
        ]
        for each in targets
    ]
    return [["Missed target", "Float", "Cause"], *rows] if rows else []


def progress_tables(
    project: Project, plan: Plan, floats: Floats, baseline: Baseline | None
) -> dict[str, list[list[Cell]]]:
    """For a workbook, by title: those that have something to say."""
    tables = {"Missed targets": target_rows(project, missed(project, plan, floats))}
    if baseline:
        comparison = compare(project, plan, floats, baseline)
        total: list[Cell] = [None, verdict(comparison), baseline.name, None, plain(comparison.slip)]
        tables |= {"Why the finish moved": [*cause_rows(comparison), total], "Slips": slip_rows(comparison)}
    return {title: rows for title, rows in tables.items() if rows}


def cell_text(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.2f}".rstrip("0").rstrip(".")
    return "" if cell is None else str(cell)


def _some(names: Iterable[str], most: int = 5) -> str:
    listed = list(names)
    return "; ".join(listed[:most]) + (f" and {len(listed) - most:,} more" if len(listed) > most else "")
