"""The editable table of activities."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from crewline.views.text import show_error, show_warnings
from crewline.views.widgets import table_editor, text_rows
from crewline.work.workspace import Workspace
from engine import Activity, InputError, Project, Resource
from engine.formats.table.plain import TEMPLATE_CSV, from_rows, to_rows

_HELP = {
    "id": "Any text, different for each activity.",
    "duration": "In the project's time unit. 0 makes a milestone.",
    "predecessors": "Ids between semicolons, each with FS, SS, FF or SF and a lag if needed: A;BSS+2.",
    "earliest_start": "A time, or a date such as 2027-03-01 if the project has a start date.",
    "latest_finish": "A time, or a date such as 2027-03-01 if the project has a start date.",
}


def activity_editor(workspace: Workspace) -> None:
    def to_frame(project: Project) -> pd.DataFrame:
        header, *rows = to_rows(project)
        st.session_state["table_warnings"] = ()
        return pd.DataFrame(rows, columns=header, dtype=object)

    def from_frame(frame: pd.DataFrame) -> Project:
        reading = from_rows([list(frame.columns), *text_rows(frame)], workspace.project)
        st.session_state["table_warnings"] = reading.warnings
        return reading.project

    columns = {name: st.column_config.TextColumn(help=text) for name, text in _HELP.items()}
    table_editor("activities", workspace.project, to_frame, from_frame, workspace.edit, column_config=columns)
    show_warnings(st.session_state.get("table_warnings", ()))
    with st.container(horizontal=True):
        with st.popover("Add a resource"):
            _add_resource(workspace)
        st.download_button("Download a template", TEMPLATE_CSV, "template.csv", "text/csv", on_click="ignore")
        blank = Project(
            [Activity("A", 1, name="First activity")], resources=[Resource("Crew")], name="New project"
        )
        st.button("Start a new project", on_click=workspace.open, args=(blank,))


def _add_resource(workspace: Workspace) -> None:
    with st.form("new_resource", clear_on_submit=True, border=False):
        name = st.text_input("Resource name").strip()
        if st.form_submit_button("Add its column"):
            project = workspace.project
            try:
                workspace.edit(replace(project, resources=[*project.resources, Resource(name)]))
            except InputError as error:
                show_error(error)
            else:
                st.rerun()
