"""The table in which progress is corrected."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from crewline.views.widgets import table_editor
from crewline.wording import when_text
from crewline.work.workspace import Workspace
from engine import Activity, Calendar, Plan, Project
from engine.exact import Number, exact
from engine.model import State
from engine.model.calendar import TimeUnit
from engine.progress import Entry, with_entries
from engine.progress.update import percent_complete

_FIXED = ("Id", "Activity", "Planned", "Status")
_TYPED = ("Actual start", "Actual finish", "Remaining", "% complete")
_DECIMALS = 2


class Cells(NamedTuple):
    start: date | float | None
    finish: date | float | None
    remaining: float | None
    percent: float | None


def progress_table(workspace: Workspace, plan: Plan, keys: Sequence[str], corrected: set[str]) -> None:
    """Adds to `corrected` the activities whose rows are typed in."""
    project, calendar = workspace.project, workspace.project.calendar

    def to_frame(value: tuple[Project, tuple[str, ...]]) -> pd.DataFrame:
        own = value[0]
        rows = [(*_labels(own, plan, key), *cells_of(own, own.activity(key))) for key in keys]
        frame = pd.DataFrame(rows, columns=[*_FIXED, *_TYPED])
        kinds = dict.fromkeys(_TYPED, "float64") | dict.fromkeys(
            _TYPED[:2] * bool(calendar.start), "datetime64[s]"
        )
        return frame.astype(kinds)

    def from_frame(frame: pd.DataFrame) -> tuple[Project, tuple[str, ...]]:
        typed = [
            Cells(*(_value(calendar, cell) for cell in row)) for row in frame[list(_TYPED)].to_numpy(object)
        ]
        entries = [
            entry_for(project, project.activity(key), cells, row)
            for row, (key, cells) in enumerate(zip(keys, typed, strict=True), 1)
            if cells != cells_of(project, project.activity(key))
        ]
        changed = with_entries(project, entries, plan)
        corrected.update(entry.id for entry in entries)
        # No rows, so that the table is made anew: one cell changes others in its row.
        return changed, ()

    is_timed = calendar.unit is TimeUnit.HOURS
    when: Any = st.column_config.DateColumn(format="ddd D MMM YYYY")
    when = st.column_config.DatetimeColumn(format="ddd D MMM YYYY, HH:mm", step=60) if is_timed else when
    table_editor(
        "progress",
        (project, tuple(keys)),
        to_frame,
        from_frame,
        lambda value: workspace.edit(value[0]),
        num_rows="fixed",
        disabled=_FIXED,
        column_config={
            **dict.fromkeys(_TYPED[:2], when if calendar.start else st.column_config.NumberColumn()),
            "Remaining": st.column_config.NumberColumn(help=f"The duration left, in {calendar.unit}."),
            "% complete": st.column_config.NumberColumn(help="Of the duration. It sets what remains."),
        },
    )


def cells_of(project: Project, activity: Activity) -> Cells:
    calendar, start, finish = project.calendar, activity.actual_start, activity.actual_finish
    is_moment = start is not None and start == finish

    def shown(time: Number | None, is_finish: bool) -> date | float | None:
        if time is None or calendar.start is None:
            return None if time is None else _rounded(time)
        if calendar.unit is TimeUnit.HOURS:
            return (calendar.closing if is_finish else calendar.opening)(time).replace(second=0)
        return (calendar.finish_date if is_finish or is_moment else calendar.start_date)(time)

    return Cells(
        shown(start, False),
        shown(finish, True),
        _rounded(activity.duration_left) if activity.state is State.RUNNING else None,
        None if activity.state is State.WAITING else float(round(percent_complete(activity))),
    )


def entry_for(project: Project, activity: Activity, typed: Cells, row: int) -> Entry:
    """A cell that was not touched keeps its exact value, or gives way to the one that was."""
    calendar, shown = project.calendar, cells_of(project, activity)
    is_new = Cells(*(new != old for new, old in zip(typed, shown, strict=True)))

    def time(cell: date | float | None, is_finish: bool) -> Number | None:
        if not isinstance(cell, date):
            return None if cell is None else exact(cell)
        return (
            calendar.day_end(cell) if is_finish and not isinstance(cell, datetime) else calendar.moment(cell)
        )

    if is_new.start and typed.start is None and not any(is_new[1:]):
        return Entry(activity.id, row=row)
    entry = Entry(
        activity.id,
        time(typed.start, False) if is_new.start else activity.actual_start,
        time(typed.finish, True) if is_new.finish else activity.actual_finish,
        exact(typed.remaining) if is_new.remaining and typed.remaining is not None else None,
        exact(typed.percent) if is_new.percent and typed.percent is not None else None,
        row,
    )
    if not is_new.finish and (entry.remaining or entry.percent_complete not in (None, 100)):
        return replace(entry, actual_finish=None)
    if entry.actual_finish is None and not (is_new.remaining or is_new.percent):
        return replace(entry, remaining=activity.remaining if activity.state is State.RUNNING else None)
    return entry


def _labels(project: Project, plan: Plan, key: str) -> tuple[str, str, str, str]:
    activity, today = project.activity(key), project.replan_from
    status = {State.WAITING: "Not begun", State.RUNNING: "Running", State.DONE: "Done"}[activity.state]
    if key not in plan.segments:
        return key, activity.name, "", status
    if today is not None and activity.state is not State.DONE and plan.start(key) < today:
        if plan.finish(key) <= today:
            status = "Should have ended"
        elif activity.state is State.WAITING:
            status = "Should have begun"
    return key, activity.name, when_text(project, plan, key), status


def _value(calendar: Calendar, cell: Any) -> Any:
    if pd.isna(cell):
        return None
    if not isinstance(cell, date):
        return float(cell)
    when = pd.Timestamp(cell).to_pydatetime()
    return when if calendar.unit is TimeUnit.HOURS else when.date()


def _rounded(number: Number) -> float:
    return round(float(number), _DECIMALS)
