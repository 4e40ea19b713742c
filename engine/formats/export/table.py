"""A plan as a table: the plain activity table, which reads back, followed by the computed columns."""

import csv
import io
from datetime import date
from typing import TypeAlias

from engine.exact import Number, exact, plain, spell
from engine.floats import Floats
from engine.formats.sheets.delimited import as_text
from engine.formats.table.plain import FIXED_COLUMNS, to_rows
from engine.model import Plan, Project
from engine.model.calendar import TimeUnit
from engine.reports.result_json import FLOAT_KEYS

Cell: TypeAlias = str | int | float | date | None

_TEXT_COLUMNS = ("id", "name", "predecessors", "group", "calendar", "late")


def plan_rows(project: Project, plan: Plan, floats: Floats) -> list[list[Cell]]:
    """The header first. Imposed dates are times, so that the table stands without the calendar."""
    header, *rows = to_rows(project, dates=False)
    is_text = [name in _TEXT_COLUMNS for name in header]
    calendar = project.calendar
    if calendar.unit is not TimeUnit.DAYS:
        header[FIXED_COLUMNS.index("duration")] = f"duration ({calendar.unit})"
    header += ["start", "finish", *(("start_date", "finish_date") if calendar.start else ()), *FLOAT_KEYS]
    table: list[list[Cell]] = [[*header, *(["segments"] if plan.has_pauses else [])]]
    for activity, row in zip(project.activities, rows, strict=True):
        times, own = (plan.start(activity.id), plan.finish(activity.id)), floats.activities[activity.id]
        cells = [cell if text else _number(cell) for cell, text in zip(row, is_text, strict=True)]
        cells += map(plain, times)
        cells += project.dates(activity.id, *times) if calendar.start else ()
        cells += [None if (value := getattr(own, key)) is None else plain(value) for key in FLOAT_KEYS]
        if plan.has_pauses:
            cells.append(
                "; ".join(f"{spell(begin)} to {spell(end)}" for begin, end in plan.segments[activity.id])
            )
        table.append(cells)
    return table


def write_csv(project: Project, plan: Plan, floats: Floats) -> bytes:
    out = io.StringIO()
    rows = plan_rows(project, plan, floats)
    csv.writer(out).writerows(
        [as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    text = out.getvalue()
    # Without the mark, Excel reads UTF-8 as the local code page.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def number_cell(value: Number) -> Cell:
    """A number, unless a spreadsheet's 15 digits would change it."""
    return plain(value) if exact(f"{float(value):.15g}") == value else spell(value)


def _number(text: str) -> Cell:
    is_text = text.startswith("+") or (text[4:5] == "-" and text[:4].isdecimal())
    return text if is_text else number_cell(exact(text)) if text else None
