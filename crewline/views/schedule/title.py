"""The Schedule page's first line: the project's name, the solve under way, and the menus."""

import streamlit as st

from crewline.views.progress import watch, watch_solve
from crewline.views.schedule.export import export_buttons
from crewline.views.schedule.large_plans import analysis_to_show
from crewline.views.schedule.solver import solver_settings
from crewline.views.text import md, show_warnings
from crewline.work.analysis import Analysis
from crewline.work.replanning import TRIAL
from crewline.work.risk import present_study
from crewline.work.workspace import Workspace


def title_row(workspace: Workspace) -> Analysis | None:
    """Returns the plan to show, as it stands after the progress was drawn."""

    def solve() -> None:
        workspace.solve()

    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="title_row"):
        st.title(md(workspace.project.name or "Schedule"), anchor=False, width="stretch")
        with st.container(width="content", key="title_progress", gap=None):
            watch_work(workspace)
        analysis = analysis_to_show(workspace)
        with st.container(horizontal=True, width="content", gap="xsmall"):
            if warnings := analysis and analysis.result.warnings:
                label = "1 warning" if len(warnings) == 1 else f"{len(warnings)} warnings"
                with st.popover(label, icon=":material/warning:", key="schedule/warnings"):
                    show_warnings(warnings)
        with st.popover("Export", disabled=not (analysis and analysis.result.plan), key="schedule/export"):
            if analysis and analysis.result.plan:
                export_buttons(
                    analysis.result,
                    analysis.ready_floats,
                    baseline=workspace.work.baseline,
                    risk=present_study(workspace),
                )
        with st.popover("Settings", key="schedule/settings"):
            solver_settings(workspace)
        st.button("Solve", type="primary", width=90, on_click=solve)
    return analysis


def watch_work(workspace: Workspace) -> None:
    """The progress of an edit in the chart, or else of the solve."""
    trial = workspace.jobs.get(TRIAL)
    if trial and not trial.done.is_set():
        watch(trial, "edit")
    if trial is None or trial.done.is_set():
        watch_solve(workspace)
