"""Any table file as rows of text cells."""

from typing import NamedTuple

from engine.errors import Fault, InputError
from engine.formats.reading import ReadOptions


class Row(NamedTuple):
    number: int
    """As a spreadsheet shows it: the file's first row is 1."""
    cells: list[str]


class Sheet(NamedTuple):
    name: str
    rows: list[Row]
    """Without blank rows. Cells keep their indentation."""
    separator: str = ""
    """Empty for a workbook's sheet."""


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_sheets(data: bytes, options: ReadOptions) -> tuple[list[Sheet], list[str]]:
    """The sheets that hold anything, and warnings."""
    from engine.formats.sheets import delimited, workbook
    from engine.formats.values import text

    warnings: list[str] = []
    if is_workbook(data):
        sheets = workbook.read_sheets(data)
    else:
        content, warnings = text.decode(data, options.encoding)
        sheets = [delimited.read_sheet(content)]
    if filled := [sheet for sheet in sheets if sheet.rows]:
        return filled, warnings
    raise InputError(Fault("The file is empty.", "Save or export it again."))


def read_rows(data: bytes, filename: str, options: ReadOptions | None = None) -> list[Row]:
    """The header and the rows under it, trimmed and of equal width, without title rows or blank rows.

    The content decides the format, whatever `filename` ends in.
    """
    from engine.formats.table.layout import choose_sheet
    from engine.formats.values.limits import check_size

    options = options or ReadOptions()
    check_size(data)
    table = choose_sheet(read_sheets(data, options)[0], options)
    return [table.header, *table.rows]
