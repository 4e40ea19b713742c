"""Crew ranges, modes, rates and budgets. They stay folded away until a project has some."""

from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from crewline.views.text import show_error
from crewline.views.widgets import table_editor, text_rows
from crewline.wording.trade import unit_text
from crewline.work.workspace import Workspace
from engine import Activity, InputError, Project
from engine.editing import modes as editing
from engine.exact import spell
from engine.model.validation import LARGEST_NUMBER

_CREWS, _MODES, _MONEY = "Let crews vary", "Edit modes", "Rates and budgets"


def modes_view(workspace: Workspace) -> None:
    project = workspace.project
    choosing = sum(len(activity.open_modes) > 1 for activity in project.activities if activity.modes)
    if choosing:
        count = "1 activity has" if choosing == 1 else f"{choosing:,} activities have"
        st.caption(
            f"{count} several modes, of which the plan chooses one. The table shows and edits only one."
        )
    panel = st.expander("Crew sizes and costs", project.has_modes, key="project/modes", on_change="rerun")
    if not panel.open:
        return
    with panel:
        views = {_CREWS: _vary_crews, _MODES: _mode_editor, _MONEY: _money}
        default = _MODES if project.has_modes else _CREWS
        chosen = st.segmented_control(
            "Crew sizes and costs",
            list(views),
            default=default,
            required=True,
            label_visibility="collapsed",
            key=f"modes/view/{project.name}",
        )
        views[chosen](workspace)


def _vary_crews(workspace: Workspace) -> None:
    project = workspace.project
    users: dict[str, list[str]] = {resource.name: [] for resource in project.resources}
    for activity in project.activities:
        for name in activity.demands:
            users[name] += [activity.id] * editing.can_vary_crew(activity, name)
    if not (names := [name for name, own in users.items() if own]):
        st.info("No waiting activity has a crew that could vary.")
        return
    st.caption(
        "The work stays the same, so twice the crew takes half the time, rounded up to a whole "
        f"{unit_text(project)}. The plan then chooses each crew."
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox("Crew of", names, width=200)
        ids = st.multiselect(
            "Activities",
            users[name],
            format_func=lambda key: _title(project.activity(key)),
            placeholder=f"All {len(users[name])}",
        )
        least, most = (
            st.number_input(text, 1, LARGEST_NUMBER, None, placeholder=blank, width=175)
            for text, blank in (("Smallest crew", "Half its own"), ("Largest crew", "Twice its own"))
        )
        is_pressed = st.button("Let them vary", type="primary")
    if is_pressed:
        try:
            workspace.edit(editing.with_crews_varied(project, name, ids or users[name], least, most))
        except InputError as error:
            show_error(InputError(error.faults[0]))
        else:
            workspace.solve()
            st.rerun()


def _mode_editor(workspace: Workspace) -> None:
    project = workspace.project
    ids = [activity.id for activity in project.activities]
    first = next((number for number, activity in enumerate(project.activities) if activity.modes), 0)
    key = st.selectbox(
        "Activity",
        ids,
        first,
        lambda key: _title(project.activity(key)),
        f"modes/activity/{project.name}",
        width=460,
    )
    st.caption("A mode is one way to do the activity. Add a row for each.")
    _editor(
        workspace,
        f"modes/{key}",
        lambda shown: editing.mode_rows(shown, shown.activity(key)),
        lambda rows: editing.with_mode_rows(workspace.project, workspace.project.activity(key), rows),
    )


def _money(workspace: Workspace) -> None:
    rates, budgets = st.columns(2, gap="large")
    with rates:
        unit = unit_text(workspace.project)
        st.caption(f"What one of each costs for each {unit} of work. Fixed costs are under More columns.")
        _editor(
            workspace,
            "rates",
            lambda shown: [
                ["Resource", "Rate"],
                *([r.name, spell(r.rate) if r.rate else ""] for r in shown.resources),
            ],
            lambda rows: editing.with_rate_rows(workspace.project, rows),
            num_rows="fixed",
            disabled=["Resource"],
        )
    with budgets:
        st.caption(
            "A budget is spent once, and gets a column in the table. One named Cost limits the total cost."
        )
        _editor(
            workspace,
            "budgets",
            lambda shown: [
                ["Budget", "Total"],
                *([b.name, "" if b.total is None else spell(b.total)] for b in shown.budgets),
            ],
            lambda rows: editing.with_budget_rows(workspace.project, rows),
        )


def _editor(
    workspace: Workspace,
    name: str,
    to_rows: Callable[[Project], list[list[str]]],
    from_rows: Callable[[Sequence[Sequence[str]]], Project],
    **settings: Any,
) -> None:
    def to_frame(project: Project) -> pd.DataFrame:
        header, *rows = to_rows(project)
        return pd.DataFrame(rows, columns=header, dtype="string")

    table_editor(
        name,
        workspace.project,
        to_frame,
        lambda frame: from_rows(text_rows(frame)),
        workspace.edit,
        **settings,
    )


def _title(activity: Activity) -> str:
    name = activity.id if activity.name == activity.id else f"{activity.id} {activity.name}"
    if crew := activity.crew_range:
        return f"{name} ({crew.least} to {crew.most} {crew.resource})"
    return f"{name} ({len(activity.modes)} modes)" if len(activity.modes) > 1 else name
