"""Starts and finishes that are not in two columns: a span in one cell, or a bar of marks along a timeline."""

import re
from typing import TypeAlias

from engine.formats.reading import Role
from engine.formats.sheets.cells import Row
from engine.formats.table.roles.contents import MOSTLY, SAMPLE, Contents, period_in
from engine.formats.table.roles.headers import hints, unit_in
from engine.formats.values import vocabulary
from engine.formats.values.dates import is_partial_date, looks_like_date

Span: TypeAlias = tuple[str, str]

_BETWEEN = re.compile(r"\s*(?:[–—~～→]|\s-\s|\sto\s|\sbis\s|\sal?\s|\sau\s)\s*")
_PERIODS = re.compile(r"([^\W\d_]*)\.?\s*(\d{1,3})(?:\s*(?:[-–—~&]|to)\s*[^\W\d_]*\.?\s*(\d{1,3}))?")
_LONGEST_MARK = 12


def add_spans(headers: list[str], rows: list[Row], timeline: set[int]) -> str | None:
    """Appends a start and a finish column if the table lacks them, and says where they came from."""
    named = {role for at, header in enumerate(headers) if at not in timeline for role in hints(header)}
    starts = [at for at, header in enumerate(headers) if at not in timeline and Role.START in hints(header)]
    own = (Contents([row.cells[at] for row in rows]) for at in starts)
    if any(each.are_dates or each.are_periods for each in own):
        return None
    for at, header in enumerate(headers[:40]):
        if at not in timeline and (spans := _written_spans([row.cells[at] for row in rows], header)):
            for row in rows:
                row.cells[at] = ""
            headers[at] = ""
            _append(headers, rows, spans)
            return f'Starts and finishes were taken from the spans in column "{header}".'
    if Role.DURATION in named or not (spans := _drawn_spans(headers, rows, sorted(timeline))):
        return None
    _append(headers, rows, spans)
    return "Each activity runs from the first to the last of its marks on the timeline."


def _append(headers: list[str], rows: list[Row], spans: list[Span | None]) -> None:
    headers += ["Start", "Finish"]
    for row, span in zip(rows, spans, strict=True):
        row.cells.extend(span or ("", ""))


def _written_spans(cells: list[str], header: str) -> list[Span | None]:
    """`Weeks 3-5`, or `1 Mar 2027 – 5 Mar 2027`. Empty unless most cells are spans or single such times."""
    sample = [_span_in(cell, header) for cell in cells[:SAMPLE] if not vocabulary.is_blank(cell)]
    found = [span for span in sample if span]
    if len(found) < MOSTLY * len(sample) or sum(first != last for first, last in found) < 2:
        return []
    return [_span_in(cell, header) for cell in cells]


def _span_in(cell: str, header: str) -> Span | None:
    if len(cell) > 60:
        return None
    if numbered := _PERIODS.fullmatch(cell):
        # Bare numbers under "Duration (weeks)" are estimates, and no span.
        word = numbered[1] or (header if vocabulary.meaning("units", header) else "")
        unit = (period := period_in(f"{word} 1")) and (unit_in(word) or period[1])
        return (f"{unit} {numbered[2]}", f"{unit} {numbered[3] or numbered[2]}") if unit else None
    ends = _BETWEEN.split(cell)
    if len(ends) < 3 and all(looks_like_date(end) or is_partial_date(end) for end in ends):
        return ends[0], ends[-1]
    return None


def _drawn_spans(headers: list[str], rows: list[Row], timeline: list[int]) -> list[Span | None]:
    labels = [headers[at] for at in timeline]
    if not all(map(looks_like_date, labels)):
        periods = [period_in(" ".join(label.split()[:2])) for label in labels]
        unit = next((period[1] for period in periods if period and period[1]), None)
        are_months = any(
            vocabulary.meaning("months", label) or is_partial_date(label) for label in labels[:1]
        )
        word = unit or ("month" if are_months and not labels[0].isdecimal() and all(labels) else "")
        labels = [f"{word} {number}".strip() for number in range(1, len(labels) + 1)]
    spans: list[Span | None] = []
    for row in rows:
        marks = [at for at, position in enumerate(timeline) if _is_mark(row.cells[position])]
        spans.append((labels[marks[0]], labels[marks[-1]]) if marks else None)
    signs = {row.cells[at] for row in rows for at in timeline if row.cells[at]}
    are_bars = len(signs) <= 6 and 2 * sum(map(bool, spans)) >= len(spans) and len(set(spans)) > 1
    return spans if are_bars else []


def _is_mark(cell: str) -> bool:
    return 0 < len(cell) <= _LONGEST_MARK and cell not in ("0", "-", "False", "FALSE")
