"""Rows of text cells, which is what every table file becomes."""

from typing import NamedTuple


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
