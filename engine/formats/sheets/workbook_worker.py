"""Run by `workbook.py`: a workbook on standard input becomes rows of text, as JSON, on standard output.

It imports nothing of `engine`, so that it starts quickly and its memory limit goes to the workbook.
"""

import io
import json
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, time, timedelta

from defusedxml.ElementTree import fromstring
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_CELL = re.compile(rb'<c r="([A-Z]{1,3})(\d+)"([^>/]*)>(<f[ >](?:(?!</c>|<v>[^<]).)*+</c>)?', re.DOTALL)


def main() -> None:
    memory, most_cells = map(int, sys.argv[1:])
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    data = sys.stdin.buffer.read()
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = []
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet or about.visible != SheetVisibleEnum.Visible:
            continue
        sheet = book.get_sheet_by_name(about.name)
        last_row, last_column = sheet.end or (0, 0)
        most_cells -= (last_row + 1) * (last_column + 1)
        if most_cells < 0:
            raise MemoryError
        grid = [[_text(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
        for row, column, indent, error in _lost_details(data, about.name):
            if row < len(grid) and column < len(grid[row]):
                grid[row][column] = "  " * indent + (grid[row][column] or error)
        sheets.append((about.name, [(n, cells) for n, cells in enumerate(grid, 1) if "".join(cells).strip()]))
    sys.stdout.write(json.dumps(sheets))


def _text(value: object) -> str:
    if isinstance(value, date) and value.year < 1903:
        # A small number in a cell that is formatted as a date. Spreadsheets count a 29 February 1900.
        days = (value - type(value)(1899, 12, 31)) / timedelta(days=1)
        value = days + (days >= 60)
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, timedelta):
        return f"{value / timedelta(hours=1):.15g} hours"
    return value.isoformat() if isinstance(value, date) else str(value)


def _lost_details(data: bytes, sheet_name: str) -> Iterator[tuple[int, int, int, str]]:
    """What calamine leaves out of an XLSX cell: its indent, and that it holds an error or no result."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        sheets = fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet")
        names = next(sheet.attrib for sheet in sheets if sheet.get("name") == sheet_name)
        relation = next(value for name, value in names.items() if name.endswith("}id"))
        relations = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        target = next(each.attrib["Target"] for each in relations if each.get("Id") == relation)
        cells = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
        styles = fromstring(archive.read("xl/styles.xml")).iterfind("{*}cellXfs/{*}xf")
    except (zipfile.BadZipFile, KeyError, StopIteration):
        return
    indents = {
        b"%d" % index: min(int(alignment.get("indent", 0)), 250)
        for index, style in enumerate(styles)
        for alignment in style.iterfind("{*}alignment[@indent]")
    }
    if not (any(indents.values()) or b't="e"' in cells or b"<f" in cells):
        return
    for letters, row, attributes, no_result in map(re.Match.groups, _CELL.finditer(cells)):
        style = re.search(rb' s="(\d+)"', attributes)
        indent = indents.get(style[1], 0) if style else 0
        unsaved = no_result and b't="str"' not in attributes
        error = "#ERROR!" if b't="e"' in attributes else "#UNCALCULATED!" if unsaved else ""
        if indent or error:
            column = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
            yield int(row) - 1, column - 1, indent, error


if __name__ == "__main__":
    main()
