"""An XER file as tables that can be changed. Whatever is left alone is written again byte for byte."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from engine.formats.draft.tasks import listed
from engine.formats.export import Written
from engine.formats.values.text import clean, code_page_for, encoding_of

_ORDER = (
    *("CURRTYPE", "OBS", "UDFTYPE", "PROJECT", "CALENDAR", "SCHEDOPTIONS", "PROJWBS", "RSRC", "RSRCRATE"),
    *("TASK", "PROJCOST", "TASKPRED", "TASKRSRC", "UDFVALUE"),
)
"""Primavera imports a table after those that it refers to."""
_NAMING_TABLES = (b"CALENDAR", b"PROJWBS", b"TASK", b"RSRC")
_LINE = re.compile(r"([^\r\n]*)(\r\n|\r|\n|\Z)")
_FORMS_OF_UNICODE = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8")


@dataclass(slots=True)
class Row:
    table: "Table"
    cells: list[str]
    tail: str
    """Its line end, and any lines after it that are no records."""

    def __getitem__(self, name: str) -> str:
        position = self.table.fields.get(name, len(self.cells))
        text = self.cells[position] if position < len(self.cells) else ""
        return (text if text.isalnum() and text.isascii() else clean(text)).strip().replace('""', '"')

    def update(self, values: Mapping[str, str]) -> None:
        for name, value in values.items():
            if value != self[name]:
                position = self.table.position(name)
                self.cells += [""] * (position + 1 - len(self.cells))
                self.cells[position] = re.sub(r"[\t\r\n]+", " ", clean(value)).replace('"', '""')


@dataclass(eq=False)
class Table:
    name: str
    opening: str
    """Its %T line."""
    line_end: str
    header: list[str] = field(default_factory=lambda: ["%F"])
    fields: dict[str, int] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    is_widened: bool = False

    def position(self, name: str) -> int:
        if name not in self.fields:
            self.fields[name], self.is_widened = len(self.header), True
            self.header.append(name)
        return self.fields[name]

    def add(self, values: Mapping[str, str]) -> Row:
        self.rows.append(row := Row(self, ["%R"], self.line_end))
        for name in values:
            self.position(name)
        row.update(values)
        row.cells += [""] * (len(self.header) - len(row.cells))
        return row

    def lines(self) -> Iterator[str]:
        yield self.opening + "\t".join(self.header) + self.line_end
        for row in self.rows:
            padding = "\t" * (len(self.header) - len(row.cells)) if self.is_widened else ""
            yield "\t".join(row.cells) + padding + row.tail


class Document:
    def __init__(self, data: bytes, encoding: str | None = None) -> None:
        self.encoding = _marked_encoding(data) or encoding or encoding_of(_names(data))
        """None while the names are all ASCII."""
        text = data.decode(self.encoding or "ascii", "surrogateescape")
        self.tables: list[Table] = []
        self._head, self._foot = "", ""
        self._line_end = "\n" if "\n" in text[:1000] and "\r" not in text[:1000] else "\r\n"
        for line, end in map(re.Match.groups, _LINE.finditer(text)):
            self._take(line, end)

    def rows(self, name: str) -> list[Row]:
        return [row for table in self.tables if table.name == name for row in table.rows]

    def add(self, name: str, values: Mapping[str, str]) -> Row:
        if (table := next((each for each in reversed(self.tables) if each.name == name), None)) is None:
            table = Table(name, f"%T\t{name}{self._line_end}", self._line_end)
            later = _ORDER[_ORDER.index(name) :]
            place = next((n for n, each in enumerate(self.tables) if each.name in later), len(self.tables))
            self.tables.insert(place, table)
        return table.add(values)

    def remove(self, name: str, is_gone: Callable[[Row], bool]) -> None:
        for table in (each for each in self.tables if each.name == name):
            table.rows = [row for row in table.rows if not is_gone(row)]

    def highest_id(self, name: str, key: str) -> int:
        return max((int(text) for row in self.rows(name) if (text := row[key]).isdecimal()), default=0)

    def text(self) -> str:
        body = "".join(line for table in self.tables for line in table.lines())
        return self._head + body + (self._foot or f"%E{self._line_end}")

    def encoded(self) -> Written:
        """Primavera reads the code page of the computer that it runs on."""
        text, notes = self.text(), []
        letters = {letter for letter in set(text) if not (letter.isascii() or "\udc80" <= letter <= "\udcff")}
        encoding = self.encoding or "cp1252"
        if letters and self.encoding is None:
            names = "".join(
                line
                for table in self.tables
                if table.name.encode() in _NAMING_TABLES
                for line in table.lines()
            )
            if (encoding := code_page_for(names)) != "cp1252":
                notes.append(
                    f"The names are written in {encoding}. P6 shows them rightly only where it reads that."
                )
        if lacking := sorted(letter for letter in letters if not letter.encode(encoding, "ignore")):
            notes.append(f"The file's code page, {encoding}, lacks {listed(lacking)}: each is written as ?.")
            text = text.translate(dict.fromkeys(map(ord, lacking), "?"))
        return Written(text.encode(encoding, "surrogateescape"), tuple(notes))

    def _take(self, line: str, end: str) -> None:
        table, mark = self.tables[-1] if self.tables else None, line[:2]
        if mark == "%T":
            self._foot = ""
            self.tables.append(Table(line[2:].strip(), line + end, self._line_end))
        elif table is None:
            self._head += line + end
        elif mark == "%E" or self._foot:
            self._foot += line + end
        elif mark == "%F" and not table.fields:
            table.header = line.split("\t")
            table.fields = {name.strip(): position for position, name in enumerate(table.header)}
        elif mark == "%R":
            table.rows.append(Row(table, line.split("\t"), end or self._line_end))
        elif table.rows:
            table.rows[-1].tail += line + end
        else:
            table.opening += line + end


def _marked_encoding(data: bytes) -> str | None:
    """One that keeps the byte order mark as a letter, so that it is written again as it was."""
    for encoding in _FORMS_OF_UNICODE:
        if data.startswith("\ufeff".encode(encoding)) or (
            encoding != "utf-8" and data.startswith("ERM".encode(encoding))
        ):
            return encoding
    return None


def _names(data: bytes) -> bytes:
    """Currency signs and leftovers in other tables would mislead the choice of code page."""
    tables = [table for table in data.split(b"%T\t") if b"".join(table[:40].split()[:1]) in _NAMING_TABLES]
    return b"".join(tables) or data
