"""The time axis. It counts working periods, so days off take no room, and is labelled with dates if any."""

import math
from datetime import date, timedelta
from typing import Any

from crewline.charts.theme import MUTED, faded
from engine.exact import Number, plain
from engine.model.calendar import Calendar

_MOST_LABELS = 10


def time_axis(calendar: Calendar, end: Number) -> dict[str, Any]:
    """Layout for an x axis from 0 to `end`."""
    span = float(end) or 1.0
    axis: dict[str, Any] = {
        "range": [-0.015 * span, 1.02 * span],
        "showgrid": True,
        "gridcolor": faded(MUTED, 0.18),
        "zeroline": False,
        "tickangle": 0,
    }
    if calendar.start is None:
        return axis | {"title": {"text": calendar.unit.capitalize(), "standoff": 6}}
    # Of several days off before one working day, the last gives the label.
    labels = {plain(max(calendar.start_time(day), 0)): text for day, text in _labels(calendar, end)}
    return axis | {"tickvals": list(labels), "ticktext": list(labels.values())}


def _labels(calendar: Calendar, end: Number) -> list[tuple[date, str]]:
    first, last = calendar.start_date(0), calendar.start_date(end)
    length = (last - first).days + 1
    if length > 4 * 7 * _MOST_LABELS // 2:
        months = range(12 * first.year + first.month - (first.day == 1), 12 * last.year + last.month)
        days = [date(month // 12, month % 12 + 1, 1) for month in months]
        return [(day, f"{day:%b %Y}") for day in days[:: math.ceil(len(days) / _MOST_LABELS)]]
    stride = 1 if length <= 12 else 7 * math.ceil(length / 7 / _MOST_LABELS)
    origin = first if stride == 1 else first + timedelta(-first.weekday() % 7)
    days = [origin + timedelta(offset) for offset in range(0, (last - origin).days + 1, stride)]
    return [(day, f"{day.day} {day:%b}" + (f" {day.year}" if day == origin else "")) for day in days]
