"""A plan as an XLSX workbook: dates and floats, a Gantt sheet, resource usage, levels and the calendar."""

import io
import math
from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from engine.exact import Number, plain
from engine.floats import Floats
from engine.formats.export.table import Cell, number_cell, plan_rows
from engine.formats.table.side_sheets import calendar_rows
from engine.formats.values.levels import levels_text
from engine.model import Plan, Project, Step
from engine.timing.usage import usage

_MOST_GANTT_COLUMNS = 260
_MOST_USAGE_CELLS = 1_000_000
_WIDEST_COLUMN = 50


def write_workbook(
    project: Project,
    plan: Plan,
    floats: Floats,
    colours: tuple[str, str],
    more: Mapping[str, Iterable[Sequence[Cell]]] | None = None,
) -> bytes:
    """`colours` are those of a critical bar and of any other. `more` are further sheets, by name."""
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        book.set_properties({"title": project.name[:255], "comments": "Planned with Crewline"})
        writer = _Writer(book)
        activities = writer.table("Activities", plan_rows(project, plan, floats), frozen_columns=2)
        activities.autofilter(0, 0, len(project.activities), activities.dim_colmax)
        _gantt(writer, project, plan, floats, colours)
        if project.resources:
            use = usage(project, plan)
            writer.table("Usage", _usage_rows(project, plan, use))
            writer.table("Resources", _resource_rows(project, use))
        writer.table("Calendar", calendar_rows(project.calendar), has_header=False)
        for name, rows in (more or {}).items():
            writer.table(name, rows)
    return out.getvalue()


class _Writer:
    def __init__(self, book: Any) -> None:
        self.book = book
        self._bold = book.add_format({"bold": True, "bottom": 1})
        self._day = book.add_format({"num_format": "yyyy-mm-dd"})
        self._text = book.add_format({"num_format": "@"})

    def table(
        self, name: str, rows: Iterable[Sequence[Cell]], frozen_columns: int = 0, has_header: bool = True
    ) -> Any:
        sheet = self.book.add_worksheet(name)
        widths: dict[int, int] = {}
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                if isinstance(cell, date):
                    sheet.write_datetime(row, column, cell, self._day)
                elif isinstance(cell, int | float):
                    sheet.write_number(row, column, cell)
                elif cell:
                    # Never `write`, which would make a formula of "=1+1".
                    sheet.write_string(
                        row, column, cell, self._bold if has_header and not row else self._text
                    )
                widths[column] = max(
                    widths.get(column, 4), 6 if isinstance(cell, float) else len(str(cell or ""))
                )
        for column, width in widths.items():
            sheet.set_column(column, column, min(width + 3, _WIDEST_COLUMN))
        if has_header:
            sheet.freeze_panes(1, frozen_columns)
        return sheet


def _gantt(writer: _Writer, project: Project, plan: Plan, floats: Floats, colours: tuple[str, str]) -> None:
    """One row for each spell of work. The bars are conditional formats, which keeps the file small."""
    rows: list[list[Cell]] = [["Activity", "Begins", "Ends", "Critical"]]
    for activity in project.activities:
        label = activity.name if activity.name == activity.id else f"{activity.id}  {activity.name}"
        critical = "yes" if floats.activities[activity.id].is_critical else None
        rows += [[label, plain(begin), plain(end), critical] for begin, end in plan.segments[activity.id]]
    sheet, book, first = writer.table("Gantt", rows, frozen_columns=1), writer.book, len(rows[0])

    step = max(math.ceil(plan.duration / _MOST_GANTT_COLUMNS), 1)
    times = range(0, math.floor(plan.duration) + 1, step)
    for column, time in enumerate(times, first):
        # The cell holds the time, which the bars' formulas need, and shows the date.
        shown = f'"{project.calendar.start_date(time):%d %b %Y}"' if project.calendar.start else "0"
        sheet.write_number(
            0,
            column,
            time,
            book.add_format({"rotation": 90, "num_format": shown, "bottom": 1, "font_size": 8}),
        )
    last = first + len(times) - 1
    sheet.set_column(first, last, 2.3)
    sheet.set_row(0, 58 if project.calendar.start else 26)

    top = xl_rowcol_to_cell(0, first, row_abs=True)
    works, marks = f"$B2<{top}+{step},$C2>{top},$C2>$B2", f"$B2=$C2,$B2>={top},$B2<{top}+{step}"
    for test, colour in ((marks, "#333333"), (f'{works},$D2="yes"', colours[0]), (works, colours[1])):
        look = book.add_format({"bg_color": colour, "top": 1, "bottom": 1, "border_color": "#FFFFFF"})
        rule = {"type": "formula", "criteria": f"=AND({test})", "format": look, "stop_if_true": True}
        sheet.conditional_format(1, first, len(rows) - 1, last, rule)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)


def _usage_rows(project: Project, plan: Plan, use: dict[str, tuple[Step, ...]]) -> list[list[Cell]]:
    """One row for each span of steady use and levels. A huge plan gets longer spans, with their peaks."""
    changes = {step.time for resource in project.resources for step in (*use[resource.name], *resource.steps)}
    times = sorted(time for time in changes if time < plan.duration)
    times = times[:: math.ceil(2 * len(times) * len(project.resources) / _MOST_USAGE_CELLS) or 1]
    calendar = project.calendar
    header: list[Cell] = ["Begins", "Ends", *(("First day", "Last day") if calendar.start else ())]
    for resource in project.resources:
        header += [f"{resource.name}: use", *([f"{resource.name}: level"] if resource.is_limited else [])]
    rows = [header]
    for begin, end in zip(times, [*times[1:], plan.duration], strict=False):
        row: list[Cell] = [plain(begin), plain(end)]
        row += (calendar.start_date(begin), calendar.finish_date(end)) if calendar.start else ()
        for resource in project.resources:
            row.append(plain(_highest(use[resource.name], begin, end)))
            row += [plain(_highest(resource.steps, begin, end))] if resource.is_limited else []
        rows.append(row)
    return rows


def _highest(steps: Sequence[Step], begin: Number, end: Number) -> Number:
    first, last = (bisect_right(steps, time, key=lambda step: step.time) for time in (begin, end))
    return max(step.level for step in steps[first - 1 : last] if step.time < end)


def _resource_rows(project: Project, use: dict[str, tuple[Step, ...]]) -> list[list[Cell]]:
    rows: list[list[Cell]] = [["Resource", "Levels", "Highest use"]]
    for resource in project.resources:
        levels = number_cell(resource.steps[0].level) if len(resource.steps) == 1 else levels_text(resource)
        rows.append([resource.name, levels, plain(max(step.level for step in use[resource.name]))])
    return rows
