"""A month of one calendar. A click makes a day a holiday or an extra day, and another takes that back."""

from calendar import monthrange
from collections import defaultdict
from datetime import date
from enum import Enum
from functools import partial

import streamlit as st

from crewline.charts.theme import GAIN, LIMIT, MUTED, WORK, faded
from crewline.views.project.calendars.edits import Edits
from engine import Calendar
from engine.editing.calendars import is_worked, with_days
from engine.formats.values.calendars import days_in, shifts_text
from engine.model.calendar import date_text
from engine.model.calendar.working import WEEKDAYS

EARLIEST, LATEST = date(1900, 1, 1), date(2200, 1, 1)
_SHOWN = "month/first_day"
_GRID = """
.st-key-month {display: grid; grid-template-columns: repeat(7, minmax(0, 1fr)); gap: 4px}
.st-key-month button {padding: 0; white-space: nowrap}
"""


class _Kind(Enum):
    """With the mark that tells it apart without colour."""

    WORKING = "Working day", "{}", faded(WORK, 0.2)
    OFF = "Day off", ":gray[{}]", faded(MUTED, 0.04)
    HOLIDAY = "Holiday", "~~{}~~", faded(LIMIT, 0.35)
    EXTRA = "Extra day", "**+{}**", faded(GAIN, 0.35)
    OTHER_HOURS = "Other hours", "*{}*\\*", faded(WORK, 0.4)


def month_view(edits: Edits, name: str) -> None:
    project = edits.workspace.project
    calendar = project.working.calendar(name)
    first = _month(project.calendar.start_date(project.replan_from or 0))
    keys: dict[_Kind, list[str]] = defaultdict(list)
    with st.container(key="month"):
        for weekday in WEEKDAYS:
            st.caption(weekday, text_alignment="center")
        for day in days_in(first, first.replace(day=monthrange(first.year, first.month)[1])):
            kind, works = _kind(calendar, day), is_worked(calendar, day)
            title, mark, _ = kind.value
            hours = f", {shifts_text(calendar.hours.on(day.toordinal() - 1))}" if works else ""
            keys[kind].append(f"day-{day.day:02}")
            st.button(
                mark.format(day.day),
                keys[kind][-1],
                f"{date_text(day)}: {title.lower()}{hours}",
                edits.apply,
                (partial(with_days, name=name, days=[day], worked=not works),),
                width="stretch",
            )
    colours = (
        f"{', '.join(f'.st-key-{key} button' for key in own)} {{background: {kind.value[2]}}}"
        for kind, own in keys.items()
    )
    st.html(f"<style>{_GRID}.st-key-day-01 {{grid-column: {first.weekday() + 1}}}{''.join(colours)}</style>")
    st.caption("Click a day to make it a ~~holiday~~ or an **+extra day**, and again to take that back.")
    with st.popover("Several days at once"):
        _several_days(edits, name, first)


def _month(default: date) -> date:
    """The first day of the month in view."""
    about, first = st.session_state.get(_SHOWN, (None, None))
    shown: date = first if about == default else default.replace(day=1)

    def turn(months: int) -> None:
        year, month = divmod(shown.year * 12 + shown.month - 1 + months, 12)
        if EARLIEST.year <= year <= LATEST.year:
            st.session_state[_SHOWN] = default, date(year, month + 1, 1)

    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.button("«", help="A year earlier", on_click=turn, args=(-12,))
        st.button("‹", help="A month earlier", on_click=turn, args=(-1,))
        st.markdown(f"**{shown:%B %Y}**", text_alignment="center", width="stretch")
        st.button("›", help="A month later", on_click=turn, args=(1,))
        st.button("»", help="A year later", on_click=turn, args=(12,))
    return shown


def _kind(calendar: Calendar, day: date) -> _Kind:
    is_usual = day.weekday() in calendar.working_days
    if not is_worked(calendar, day):
        return _Kind.HOLIDAY if is_usual else _Kind.OFF
    if not is_usual:
        return _Kind.EXTRA
    hours = calendar.hours
    is_odd = any(day == special for special, _ in calendar.special_days)
    return (
        _Kind.OTHER_HOURS
        if is_odd and hours.on(day.toordinal() - 1) != hours.week[day.weekday()]
        else _Kind.WORKING
    )


def _several_days(edits: Edits, name: str, first: date) -> None:
    shown = min(max(first, EARLIEST), LATEST)
    with st.container(horizontal=True):
        ends = [
            st.date_input(label, shown, EARLIEST, LATEST, format="YYYY-MM-DD", width=140)
            for label in ("First day", "Last day")
        ]
    with st.container(horizontal=True):
        for label, worked in (("Make them days off", False), ("Make them working days", True)):
            change = partial(with_days, name=name, days=days_in(min(ends), max(ends)), worked=worked)
            st.button(label, on_click=edits.apply, args=(change,))
