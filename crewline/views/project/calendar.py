"""Calendar settings."""

from dataclasses import replace
from datetime import date
from typing import Any

import pandas as pd
import streamlit as st

from crewline.views.text import show_error
from crewline.views.widgets import synced, table_editor
from crewline.work.workspace import Workspace
from engine import InputError, TimeUnit
from engine.exact import plain
from engine.model.redate import with_calendar

_DAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_EARLIEST, _LATEST = date(1900, 1, 1), date(2200, 1, 1)
_YEARS_OF_HOLIDAYS = 4


def calendar_settings(workspace: Workspace) -> None:
    calendar = workspace.project.calendar

    def change(**fields: Any) -> None:
        project = workspace.project
        try:
            new = replace(project.calendar, **fields)
            workspace.edit(with_calendar(project, new, keep_dates=st.session_state.get("keep_dates", True)))
        except InputError as error:
            st.session_state["calendar_error"] = error

    def field(name: str, shown: object) -> dict[str, Any]:
        key = f"calendar/{name}"
        return {"key": synced(key, shown), "on_change": lambda: change(**{name: st.session_state[key]})}

    settings, days_off = st.columns([3, 2], gap="large")
    with settings:
        with st.container(horizontal=True):
            st.date_input(
                "Start date", None, _EARLIEST, _LATEST, format="YYYY-MM-DD", **field("start", calendar.start)
            )
            unit_help = "What the durations and times count. The numbers stay as they are."
            st.selectbox("Time unit", list(TimeUnit), help=unit_help, **field("unit", calendar.unit))
            hours = field("hours_per_day", float(plain(calendar.hours_per_day)))
            st.number_input("Hours a day", 0.01, 24.0, step=0.5, format="%g", **hours)
        week = field("working_days", list(calendar.working_days))
        st.pills("Working week", range(7), format_func=_DAY_NAMES.__getitem__, selection_mode="multi", **week)
        st.checkbox(
            "Imposed dates and level changes stay on their dates",
            True,
            key="keep_dates",
            help="Otherwise they keep their distance from the start, and move with it.",
        )
        if error := st.session_state.pop("calendar_error", None):
            show_error(error, "The calendar is as it was")
    with days_off:
        table_editor(
            "holidays",
            calendar.holidays,
            lambda days: pd.DataFrame({"Holidays": pd.to_datetime(pd.Series(days, dtype=object))}),
            lambda frame: tuple(sorted({day.date() for day in pd.to_datetime(frame["Holidays"]).dropna()})),
            lambda days: change(holidays=days),
            column_config={"Holidays": st.column_config.DateColumn(format="ddd D MMM YYYY")},
            height=215,
        )
        if calendar.start:
            with st.popover("Add public holidays"):
                if days := _public_holidays(calendar.start):
                    change(holidays=(*calendar.holidays, *days))
                    st.rerun()


def _public_holidays(start: date) -> list[date]:
    from holidays import country_holidays, registry

    countries = {code: key.replace("_", " ").title() for key, (_, code, *_) in registry.COUNTRIES.items()}
    code = st.selectbox("Country", list(countries), None, format_func=countries.__getitem__)
    if code is None:
        return []
    region = st.selectbox(
        "Region", country_holidays(code).subdivisions, None, placeholder="The whole country"
    )
    if not st.button(f"Add {_YEARS_OF_HOLIDAYS} years"):
        return []
    years = range(start.year, start.year + _YEARS_OF_HOLIDAYS)
    return [day for day in country_holidays(code, subdiv=region, years=years) if day >= start]
