"""Every solver that applies, on the open project, side by side."""

from dataclasses import replace

import streamlit as st

from crewline.samples import load_sample
from crewline.shell import open_page
from crewline.views.lessons import label_copy, offer_copy, time_limit
from crewline.views.lessons.comparison import comparison_table, show_comparison
from crewline.views.progress import watch
from crewline.views.text import md
from crewline.wording import METHOD_NAMES
from crewline.work.jobs import Job
from engine.reports.compare import METHODS, Entry, compare_methods

workspace = open_page()


def compare() -> None:
    project = workspace.project
    options = replace(workspace.options, time_limit=st.session_state["compare/seconds"])

    def task(job: Job[list[Entry]]) -> list[Entry]:
        entries: list[Entry] = []
        for entry in compare_methods(project, replace(options, workers=job.cores), stop=job.stop):
            entries = [*entries, entry]
            if len(entries) < len(METHODS):
                job.report(
                    entries, f"Running: {METHOD_NAMES[METHODS[len(entries)]]}", len(entries) / len(METHODS)
                )
        return entries

    workspace.start("compare", task, about=project)


def compare_on_sample() -> None:
    workspace.open(load_sample("footbridge"))
    compare()


def draw_so_far() -> None:
    if job and job.latest:
        st.table(comparison_table(job.latest), hide_index=True)


st.title("Compare solvers", anchor=False)
st.markdown(
    "Every solver that applies plans the open project, one after another. On the footbridge, see the "
    "priority rule take 35 days, both exact methods prove 31, and pauses allow 27⅔."
)
with st.container(horizontal=True, vertical_alignment="bottom"):
    st.button("Compare solvers", type="primary", on_click=compare)
    st.button("Open the footbridge and compare", on_click=compare_on_sample)
    time_limit("compare/seconds", 5.0, "Seconds for each solver")

label_copy(workspace.project)
job = workspace.jobs.get("compare")
name = md(workspace.project.name or "The open project")
if job and job.about == workspace.project:
    st.subheader(name, anchor=False)
    watch(job, "compare", draw_so_far)
    if job.value:
        show_comparison(job.value)
        if any(entry.refusals for entry in job.value):
            offer_copy(workspace, finish_to_start=True, then=compare)
else:
    st.info(f"Press Compare solvers to run them on: {name}.")
