"""An XER file's tables of tab-separated records."""

import re
from datetime import datetime
from functools import lru_cache
from typing import TypeAlias

from engine.errors import Fault, InputError
from engine.exact import Number, exact
from engine.formats.draft.tasks import Notes, quoted
from engine.formats.draft.worktime import datetime_in
from engine.formats.values.limits import MOST_CELLS, check_count
from engine.formats.values.text import clean, decode

_TABLES = (
    "PROJECT",
    "SCHEDOPTIONS",
    "CALENDAR",
    "PROJWBS",
    "TASK",
    "TASKPRED",
    "RSRC",
    "RSRCRATE",
    "SHIFTPER",
    "TASKRSRC",
    "PROJCOST",
)
_AGAIN = "Export it again from Primavera."


class Record:
    __slots__ = ("_cells", "_fields", "line")

    def __init__(self, fields: dict[str, int], cells: list[str], line: int) -> None:
        self._fields, self._cells, self.line = fields, cells, line

    def __getitem__(self, field: str) -> str:
        try:
            return self._cells[self._fields[field]].strip().replace('""', '"')
        except LookupError:
            return ""

    def number(self, field: str) -> Number:
        try:
            return _number(self[field])
        except ValueError:
            raise self.fault(field) from None

    def moment(self, field: str) -> datetime | None:
        try:
            return datetime_in(text) if (text := self[field]) else None
        except ValueError:
            raise self.fault(field) from None

    def fault(self, field: str) -> InputError:
        problem = f"The {field} {quoted(self[field])} cannot be read."
        return InputError(Fault(problem, _AGAIN, self["task_code"] or None, self.line))


Tables: TypeAlias = dict[str, list[Record]]
NO_RECORD = Record({}, [], 0)


def read_tables(data: bytes, encoding: str | None, notes: Notes) -> Tables:
    text, warnings = decode(_without_other_tables(data), encoding)
    for warning in warnings:
        notes.warn(warning)
    return _tables(clean(text), notes)


@lru_cache(maxsize=4096)
def _number(text: str) -> Number:
    return exact(text.replace(",", ".") or 0)


def _without_other_tables(data: bytes) -> bytes:
    """Their currency signs and leftovers from other databases would mislead the choice of code page."""
    if not data.startswith(b"ERMHDR"):
        return data
    not_ascii = bytes(range(128, 256))

    def is_read(table: bytes) -> bool:
        return b"".join(table[:40].split()[:1]).decode("latin-1") in set(_TABLES) - {"PROJCOST"}

    tables = data.split(b"%T\t")
    return b"%T\t".join(table if is_read(table) else table.translate(None, not_ascii) for table in tables)


def _tables(text: str, notes: Notes) -> Tables:
    check_count(text.count("\t") + 10 * text.count("\n"), 2 * MOST_CELLS, "fields")
    tables: Tables = {name: [] for name in _TABLES}
    name, fields, ended = "", {}, False
    for number, line in enumerate(re.split(r"\r\n|\r|\n", text), 1):
        mark = line[:2]
        if mark == "%T":
            name, ended = line[2:].strip(), False
        elif mark == "%E":
            ended = True
        elif name in tables and mark == "%F":
            fields = {field.strip(): position for position, field in enumerate(line.split("\t"))}
        elif name in tables and mark == "%R":
            tables[name].append(Record(fields, line.split("\t"), number))
    if not ended:
        last = text.rstrip("\r\n").rpartition("\n")[2]
        if not (text.endswith("\n") and last.startswith("%R") and tables["TASKPRED"]):
            raise InputError(Fault("The XER file is cut short: it does not end with %E.", _AGAIN))
        notes.warn(
            "The XER file does not end with %E. If it was cut short, links or assignments are missing."
        )
    return tables
