"""The file's cells under each column's role, beside a preview of the plan that they give."""

from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from crewline.work.mending import cells_at_fault, preview_bars, rows_to_show
from crewline.work.upload import Upload
from crewline.work.workspace import Workspace
from engine.formats.reading import Grid, Role

_MOST_COLUMNS = 40
_LONGEST_CELL = 2000
_ROLE_NAMES = {role: role.replace("_", " ").capitalize() for role in (Role.IGNORE, *Role)} | {
    Role.DEMAND: "Amounts of one resource",
    Role.RESOURCES: "Lists of resources",
    Role.QUANTITY: "Amount of the listed resource",
    Role.START: "Start date",
    Role.FINISH: "Finish date",
    Role.UNIT: "Unit of the duration",
    Role.WBS: "Outline number (WBS)",
    Role.FROM_NODE: "From node",
    Role.TO_NODE: "To node",
    Role.SPENDING: "Spending from one budget",
    Role.COST_SLOPE: "Crash cost per period",
    Role.LATE: "As late as possible",
    Role.IGNORE: "Not used",
}


def file_grid(workspace: Workspace, upload: Upload, grid: Grid) -> None:
    key = f"upload-grid-{upload.key}"

    def changed() -> None:
        match st.session_state[key].get("change"):
            case {"column": int(position), "role": str(role)}:
                upload.set_role(workspace, position, Role(role))
            case {"row": int(row), "column": int(position), "text": str(text)}:
                upload.set_cell(workspace, row, position, text)
            case {"row": int(row), "use": "header"}:
                upload.set_header_row(workspace, row)
            case {"row": int(row), "use": "skip" | "read" as use}:
                upload.set_skipped(workspace, row, skipped=use == "skip")

    component = st.components.v2.component("crewline_file_grid", js=_text("grid.js"), css=_text("grid.css"))
    component(key=key, data=_data(upload, grid), on_change_change=changed)


@cache
def _text(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def _data(upload: Upload, grid: Grid) -> dict[str, Any]:
    faults = cells_at_fault(grid, upload.error.faults if upload.error else ())
    by_use = sorted(grid.columns, key=lambda column: column.role is Role.IGNORE)
    columns = sorted(by_use[:_MOST_COLUMNS], key=lambda column: column.position)
    mended = {(row, position) for row, position, _ in upload.options.cells}
    shown = rows_to_show(grid, {*faults, *upload.options.skip_rows, *(row for row, _ in mended)})
    preview = upload.way_out.reading if upload.way_out else None if upload.error else upload.reading
    return {
        "roles": list(_ROLE_NAMES.items()),
        "columns": [
            {
                "position": each.position,
                "role": each.role,
                "title": each.header or f"column {each.position + 1}",
            }
            for each in columns
        ],
        "rows": [
            {
                "number": number,
                "kind": "header" if number == grid.header_row else grid.kinds.get(number, "unread"),
                "isSkipped": number in upload.options.skip_rows,
                "cells": [
                    "".join(cells[each.position : each.position + 1])[:_LONGEST_CELL] for each in columns
                ],
                "faults": {str(at): text for at, text in faults.get(number, {}).items()},
                "mended": [position for row, position in mended if row == number],
            }
            for number, cells in shown
        ],
        "hiddenRows": len(grid.rows) - len(shown),
        "preview": preview
        and {
            "title": f"{upload.way_out.label}: " if upload.way_out else "",
            "summary": preview.summary,
            "bars": preview_bars(preview.project),
        },
    }
