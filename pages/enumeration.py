"""Implicit enumeration at work: its tree, its accelerators and the paper's reports."""

import streamlit as st

from crewline.shell import open_page
from crewline.views.lessons import adopt_button, answer_of, is_refused, solve_in, time_limit
from crewline.views.lessons.accelerators import savings, switch_toggles
from crewline.views.lessons.classic_reports import network_report, resource_report
from crewline.views.lessons.replay import replay
from crewline.views.schedule.headline import figure, no_plan
from crewline.views.sidebar import sample_button
from crewline.views.text import md, show_warnings
from crewline.wording import certainty
from engine import Method, Options
from engine.editing.simplified import is_simplified
from engine.solvers.enumeration.record import Record

workspace = open_page()
project = workspace.project
st.title("Implicit enumeration", anchor=False)
st.markdown(
    "Each activity in turn gets the earliest finish that fits, and the search backtracks when a finish "
    "passes its bound (Eldosouky, 1992). Step through the small example to see a better plan tighten every "
    "bound, then turn off extra pruning to see the paper's own, much larger tree."
)
with st.container(horizontal=True, vertical_alignment="bottom"):
    sample_button(workspace, "changing_crew", "Open the small example")
    sample_button(workspace, "earth_dam", "Open the earth dam")
    seconds = time_limit("enumeration/seconds", 3.0)
if is_refused(workspace, Method.ENUMERATION):
    st.stop()
switch_toggles(workspace)

options = Options(method=Method.ENUMERATION, time_limit=seconds, switches=workspace.options.switches)
result = answer_of(workspace, "enumeration", (project, options), lambda job: solve_in(job, project, options))
if result:
    record, length = result.details, project.calendar.length_text
    if result.plan:
        plan_column, bound_column, nodes_column = st.columns(3)
        with plan_column:
            figure(md(project.name or "Plan"), length(result.plan.duration), certainty(result))
        with bound_column:
            figure("Lower bound", length(result.lower_bound or 0), "no plan can be shorter")
        with nodes_column:
            figure("Nodes", f"{result.nodes:,}", f"in {result.seconds:.2f} seconds")
    else:
        no_plan(result)
    if project.description and not is_simplified(project):
        st.caption(md(project.description))
    show_warnings(result.warnings)

    tree_tab, savings_tab, network_tab, usage_tab = st.tabs(
        ["Search tree", "What each switch saves", "CPM table", "Resource usage"]
    )
    with tree_tab:
        if isinstance(record, Record) and record.tree:
            replay(result.project, record, result.nodes or 0)
            st.caption("Each row is an activity, and each number a finish time. Click a node to go to it.")
        else:
            st.info("There is no tree: the search ended before it placed an activity.")
        if result.plan:
            adopt_button(workspace, result, "Use the best plan")
    with savings_tab:
        savings(workspace, options)
    with network_tab:
        network_report(result.project)
    with usage_tab:
        resource_report(result.project, result.plan)
