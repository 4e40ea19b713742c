"""The fields for a stretch of time, and for a finish."""

from collections.abc import Callable

import streamlit as st

from crewline.views.what_if.asking import KEPT
from engine import Calendar
from engine.exact import Number, spell
from engine.formats.values.levels import parse_time


def window_fields(calendar: Calendar, key: str) -> Callable[[], tuple[Number, Number | None]]:
    """What it returns reads the fields, and raises `InputError`."""
    advice = "A date such as 2027-06-01, or a time." if calendar.start else f"A time, in {calendar.unit}."
    with st.container(horizontal=True, width="content"):
        begin, end = (
            st.text_input(
                text, key=f"{key}/{text}", placeholder=blank, help=advice, width=150, **KEPT
            ).strip()
            for text, blank in (("From", "The start"), ("Until", "The end"))
        )
    return lambda: (
        parse_time(begin or "0", calendar),
        parse_time(end, calendar, finish=True) if end else None,
    )


def finish_field(calendar: Calendar, default: Number, key: str, *, disabled: bool) -> Callable[[], Number]:
    if calendar.start:
        day = st.date_input(
            "Finish by",
            calendar.finish_date(default),
            calendar.start,
            calendar.finish_date(10 * default + 1000),
            f"{key}/{calendar.start}",
            disabled=disabled,
            width=150,
            **KEPT,
        )
        return lambda: calendar.day_end(day) if day else default
    text = st.text_input(
        "Finish by",
        spell(default),
        key=key,
        help=f"A time, in {calendar.unit}.",
        disabled=disabled,
        width=150,
        **KEPT,
    )
    return lambda: parse_time(text, calendar, finish=True)
