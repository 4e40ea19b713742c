"""The tables of a what-if or a portfolio as files. Text stays text, whatever it begins with."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from datetime import date
from typing import TypeAlias

from engine.formats.sheets.delimited import as_text

Table: TypeAlias = Sequence[Mapping[str, str | int | float | date | None]]
"""Rows by heading."""

_WIDEST_COLUMN = 60
_NUMBER = re.compile(r"-?(0|[1-9]\d{0,2}(,?\d{3}){0,4})(\.\d+)?")
_NAMES = ("Id", "Activity", "Resource", "Scenario", "Project", "Mode", "Pushes out")
"""Columns of users' text, which may look like numbers."""


def table_csv(table: Table) -> bytes:
    out = io.StringIO()
    csv.writer(out).writerows(
        [as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in _cells(table)
    )
    text = out.getvalue()
    # Without the mark, Excel reads UTF-8 as the local code page.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def tables_workbook(tables: Mapping[str, Table]) -> bytes:
    """One sheet for each table, by its title."""
    import xlsxwriter

    out = io.BytesIO()
    settings = {"strings_to_formulas": False, "strings_to_urls": False, "default_date_format": "d mmm yyyy"}
    with xlsxwriter.Workbook(out, {"in_memory": True, **settings}) as book:
        bold = book.add_format({"bold": True})
        for title, table in tables.items():
            sheet, rows = book.add_worksheet(title), _cells(table)
            sheet.freeze_panes(1, 0)
            for number, row in enumerate(rows):
                for column, cell in enumerate(row):
                    write = sheet.write_string if isinstance(cell, str) else sheet.write
                    write(number, column, cell, None if number else bold)
            for column, cells in enumerate(zip(*rows, strict=True)):
                sheet.set_column(
                    column, column, min(max(len(str(cell)) for cell in cells) + 3, _WIDEST_COLUMN)
                )
    return out.getvalue()


def _cells(table: Table) -> list[list[object]]:
    """The header first. A column that the page shows as plain numbers holds numbers."""
    headings = list(dict.fromkeys(heading for row in table for heading in row))
    columns: list[list[object]] = []
    for heading in headings:
        cells: list[object] = [row.get(heading) for row in table]
        is_numeric = heading not in _NAMES and all(_NUMBER.fullmatch(str(cell)) for cell in cells if cell)
        columns.append([heading, *(map(_number, cells) if is_numeric else cells)])
    return list(map(list, zip(*columns, strict=True)))


def _number(cell: object) -> object:
    if not isinstance(cell, str) or not cell:
        return None if cell == "" else cell
    text = cell.replace(",", "")
    return float(text) if "." in text else int(text)
