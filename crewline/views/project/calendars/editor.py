"""Any of the project's calendars: its month, week, shifts and base, and adding, renaming and deleting."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from crewline.views.project.calendars.edits import Edits
from crewline.views.project.calendars.month import month_view
from crewline.views.text import md
from crewline.views.widgets import table_editor, text_rows
from crewline.work.workspace import Workspace
from engine import Calendar, Fault, InputError, Project
from engine.editing import calendars as editing
from engine.exact import plain
from engine.formats.reading import counted
from engine.formats.values.calendars import parse_shifts, shifts_text
from engine.model.calendar.hours import Shifts
from engine.model.calendar.working import PROJECT, WEEKDAYS

_CHOSEN = "calendars/chosen"


def calendar_editor(workspace: Workspace) -> None:
    project, edits = workspace.project, Edits(workspace, "calendars")
    if project.calendar.start is None:
        st.info("Set a start date first: calendars need to know which day is which.")
        return
    names = ["", *editing.calendar_names(project)]
    if st.session_state.get(_CHOSEN) not in names:
        st.session_state[_CHOSEN] = ""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox(
            "Calendar", names, format_func=lambda own: own or "The project's", key=_CHOSEN, width=280
        )
        _actions(edits, name)
    st.caption(md(_users(project, name)))
    edits.show_faults("The calendar is as it was")
    month, week = st.columns(2, gap="large")
    with month:
        month_view(edits, name)
    with week:
        if name:
            _settings(edits, name, names)
        _shifts(edits, name)


def _actions(edits: Edits, name: str) -> None:
    def named(key: str) -> None:
        new = st.session_state[key].strip()
        renamed = partial(editing.with_calendar_renamed, old=name, new=new)
        edits.apply(partial(editing.with_new_calendar, name=new) if key.endswith("new") else renamed)
        if new in edits.workspace.project.working.names[1:]:
            st.session_state[_CHOSEN] = new

    def ask_name(title: str, label: str, button: str, key: str) -> None:
        # A new key closes the popover once its work is done.
        with st.popover(title, key=f"{key}/{name}"), st.form(f"{key}/form", True, border=False):
            st.text_input(label, key=key, placeholder="Yard")
            st.form_submit_button(button, on_click=named, args=(key,))

    ask_name("Add a calendar", "Its name", "Add it", "calendars/new")
    if name:
        ask_name("Rename", "New name", "Rename it", "calendars/renamed")
        st.button(
            "Delete",
            help="What uses it goes over to the project's calendar. Undo takes it back.",
            on_click=edits.apply,
            args=(partial(editing.without_calendar, name=name),),
        )


def _users(project: Project, name: str) -> str:
    names = {name} if name else {"", PROJECT, project.calendar.name}
    activities = sum(activity.calendar in names for activity in project.activities)
    resources = [resource.name for resource in project.resources if resource.calendar in names - {""}]
    if not (activities or resources):
        return "Nothing works on it yet. Choose it in the table's calendar column, or on the Resources page."
    staff = f" and {counted(len(resources), 'resource')}" if resources else ""
    return f"Used by {counted(activities, 'activity', 'activities')}{staff}."


def _settings(edits: Edits, name: str, names: list[str]) -> None:
    project = edits.workspace.project
    own, resolved = editing.definition(project, name), project.working.calendar(name)
    base = PROJECT if own.base and own.base == project.calendar.name else own.base

    def field(attribute: str, shown: object) -> dict[str, Any]:
        return edits.field(attribute, shown, lambda now, value: _changed(now, name, **{attribute: value}))

    week = field("working_days", list(resolved.working_days))
    st.pills("Its week", range(7), format_func=WEEKDAYS.__getitem__, selection_mode="multi", **week)
    with st.container(horizontal=True):
        st.selectbox(
            "Takes its holidays from",
            list(dict.fromkeys(["", PROJECT, *(other for other in names if other != name), base])),
            format_func=lambda other: {"": "No other calendar", PROJECT: "The project's"}.get(other, other),
            help="Its base. It follows that calendar's holidays and extra days, beside its own.",
            **field("base", base),
        )
        st.number_input(
            "Hours that count as a day",
            0.01,
            24.0,
            step=0.5,
            format="%g",
            help="In the durations, lags and floats on this calendar.",
            **field("hours_per_day", float(plain(resolved.hours_per_day))),
        )


def _changed(project: Project, name: str, **fields: Any) -> Project:
    """A calendar that followed its base's week gets one of its own."""
    resolved = project.working.calendar(name)
    week = {each: getattr(resolved, each) for each in ("working_days", "shifts", "hours_per_day")}
    if not (week | fields)["working_days"]:
        raise InputError(Fault("The week has no working time.", "Keep one or more days."))
    return editing.with_changes(project, name, **week | fields)


def _shifts(edits: Edits, name: str) -> None:
    def to_frame(value: tuple[str, tuple[Shifts, ...]]) -> pd.DataFrame:
        return pd.DataFrame({"Day": WEEKDAYS, "Shifts": list(map(shifts_text, value[1]))}, dtype=object)

    def save(value: tuple[str, tuple[Shifts, ...]]) -> None:
        days = tuple(day for day, shifts in enumerate(value[1]) if shifts)
        edits.apply(partial(_changed, name=name, working_days=days, shifts=value[1]))

    advice = "Such as 07:00-12:00, 12:30-15:30, or 22:00-06:00 for a night. Blank for a day off."
    table_editor(
        "shifts",
        (name, _week(edits.workspace.project.working.calendar(name))),
        to_frame,
        lambda frame: (name, tuple(parse_shifts(text) for _, text in text_rows(frame))),
        save,
        column_config={"Shifts": st.column_config.TextColumn(help=advice, width="large")},
        disabled=["Day"],
        num_rows="fixed",
    )


def _week(calendar: Calendar) -> tuple[Shifts, ...]:
    given = calendar.shifts or ((),) * 7
    return tuple((given[d] or calendar.usual_shifts) if d in calendar.working_days else () for d in range(7))
