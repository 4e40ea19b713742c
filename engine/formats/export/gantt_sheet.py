"""The workbook's Gantt sheet. The bars are conditional formats, which keeps the file small."""

import math
from datetime import date, timedelta
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from engine.exact import plain
from engine.floats import Floats
from engine.formats.export.table import Cell
from engine.model import Plan, Project, State

_MOST_COLUMNS = 260
_LONGEST_LABEL = 255
_MILESTONE, _DONE, _DAY_OFF = "#333333", "#B8BDC4", "#F1F2F4"


def gantt_rows(project: Project, plan: Plan, floats: Floats) -> list[list[Cell]]:
    """One row for each spell of work. Where the clock matters, it begins and ends at a date and time."""
    rows: list[list[Cell]] = [["Activity", "Begins", "Ends", "Critical"]]
    for activity in project.activities:
        key = activity.id
        label = (activity.name if activity.name == key else f"{key}  {activity.name}")[:_LONGEST_LABEL]
        mark = (
            "done" if activity.state is State.DONE else "yes" if floats.activities[key].is_critical else None
        )
        spells = [(begin, end, mark) for begin, end in plan.segments[key]]
        if activity.state is State.RUNNING:
            (begun, end, _), resume, today = spells[0], plan.resume(key), project.replan_from
            stop = resume if today is None else min(today, resume)
            spells[:1] = [*([(begun, stop, "done")] if begun < stop else []), (resume, end, mark)]
        for begin, end, own in spells:
            ends = project.datetimes(key, begin, end) if project.has_moments else (plain(begin), plain(end))
            rows.append([label, *ends, own])
    return rows


def draw_bars(book: Any, sheet: Any, project: Project, plan: Plan, colours: tuple[str, str]) -> None:
    """`colours` are those of a critical bar and of any other."""
    first, last_row = sheet.dim_colmax + 1, sheet.dim_rowmax
    headings, step = _scale(project, plan)
    # One format for all: Excel refuses a workbook with more than about 200 number formats.
    shown = "dd mmm yyyy" if project.calendar.start else "0"
    look = book.add_format({"rotation": 90, "num_format": shown, "bottom": 1, "font_size": 8})
    sheet.write_row(0, first, headings, look)
    last = first + len(headings) - 1
    sheet.set_column(first, last, 2.3)
    sheet.set_row(0, 58 if project.calendar.start else 26)

    top = (
        xl_rowcol_to_cell(0, first, row_abs=True) if project.has_moments else f"(COLUMN()-{first + 1})*{step}"
    )
    works, marks = f"$B2<{top}+{step},$C2>{top},$C2>$B2", f"$B2=$C2,$B2>={top},$B2<{top}+{step}"
    tests = [
        (marks, _MILESTONE),
        (f'{works},$D2="done"', _DONE),
        (f'{works},$D2="yes"', colours[0]),
        (works, colours[1]),
    ]
    if project.has_moments and step == 1:
        days_off = set(range(7)) - set(project.calendar.working_days)
        tests += [(f"WEEKDAY({top},3)={day}", _DAY_OFF) for day in sorted(days_off)]
    for test, colour in tests:
        look = book.add_format({"bg_color": colour, "top": 1, "bottom": 1, "border_color": "#FFFFFF"})
        rule = {"type": "formula", "criteria": f"=AND({test})", "format": look, "stop_if_true": True}
        sheet.conditional_format(1, first, last_row, last, rule)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)


def _scale(project: Project, plan: Plan) -> tuple[list[date] | list[int], int]:
    """The columns' headings and their width: in days of the clock where it matters, or else in periods."""
    calendar = project.calendar
    if project.has_moments:
        first = calendar.opening(min(map(plan.start, plan.segments))).date()
        days = (calendar.closing(plan.duration).date() - first).days
        step = max(math.ceil(days / _MOST_COLUMNS), 1)
        return [first + timedelta(offset) for offset in range(0, days + 1, step)], step
    step = max(math.ceil(plan.duration / _MOST_COLUMNS), 1)
    times = list(range(0, math.floor(plan.duration) + 1, step))
    return (list(map(calendar.start_date, times)) if calendar.start else times), step
