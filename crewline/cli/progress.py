"""What the commands say about baselines, raised limits and missed targets."""

from dataclasses import replace
from pathlib import Path

from rich import box
from rich.table import Table

from crewline.cli.common import console
from crewline.wording.progress import Cell, cause_rows, cell_text, changes_sentence, slip_rows, target_rows
from engine import Options, Plan, Project
from engine.floats import Floats
from engine.formats import Reading, ReadOptions, file_bytes
from engine.formats.draft import default_limits
from engine.progress import Comparison, replanning, sentences
from engine.progress.limits import raise_limits, raised_text
from engine.progress.targets import missed

_MOST_SLIPS = 10


def with_raised_limits(reading: Reading) -> Reading:
    project, raised = raise_limits(reading.project)
    if not raised:
        return reading
    reading = default_limits.with_project(reading, project)
    note = f"Raised to what one activity alone needs: {raised_text(raised, None)}."
    return replace(reading, raised=raised, warnings=(*reading.warnings, note))


def raise_limits_hint(project: Project) -> list[str]:
    """For a command that gave no plan."""
    if raised := raise_limits(project)[1]:
        return [f"One activity alone needs more than a level. --raise-limits raises {raised_text(raised)}."]
    return []


def with_baseline(reading: Reading, path: Path | None, options: ReadOptions) -> Reading:
    """Without a path, a project file's own."""
    if path is None:
        return replace(reading, baseline=reading.saved.baseline) if reading.saved else reading
    from engine.formats.baseline import read_baseline

    baseline, warnings = read_baseline(file_bytes(path), path.name, reading.project, options)
    followed = replace(baseline, is_followed=True)
    return replace(reading, baseline=followed, warnings=(*reading.warnings, *warnings))


def staying_near(reading: Reading, options: Options, *, ignore_resources: bool = False) -> Options:
    """Near the baseline, or else near the plan that a project file holds."""
    last = reading.saved.result if reading.saved and not ignore_resources else None
    return replanning.staying_near(reading.project, options, last, reading.baseline)


def print_targets(project: Project, plan: Plan, floats: Floats) -> None:
    _print_rows(target_rows(project, missed(project, plan, floats)))


def print_comparison(comparison: Comparison) -> None:
    out = console()
    out.print(f"\nBaseline: {comparison.baseline.name}. {changes_sentence(comparison)}", soft_wrap=True)
    header, *rows = slip_rows(comparison)
    _print_rows([header, *[row for row in rows if row[-1]][:_MOST_SLIPS]])
    _print_rows(cause_rows(comparison))
    out.print(sentences.verdict(comparison), style="bold", soft_wrap=True)
    if summary := sentences.summary(comparison):
        out.print(summary, soft_wrap=True)


def _print_rows(rows: list[list[Cell]]) -> None:
    if len(rows) > 1:
        table = Table(box=box.SIMPLE_HEAD)
        for heading, cell in zip(*rows[:2], strict=True):
            table.add_column(
                str(heading), justify="left" if isinstance(cell, str) else "right", overflow="fold"
            )
        for row in rows[1:]:
            table.add_row(*map(cell_text, row))
        console().print(table)
