"""The network diagram of the open project."""

import streamlit as st

from crewline.charts.network import MOST_NODES, neighbourhood, network
from crewline.views.schedule.plan import choose_activity, link_switches
from crewline.views.widgets import show_chart
from crewline.work.workspace import Workspace


def network_diagram(workspace: Workspace) -> None:
    project, analysis = workspace.project, workspace.analysis()
    is_planned = analysis and analysis.result.plan and not workspace.is_out_of_date(analysis.result)
    plan, floats = (analysis.result.plan, analysis.floats) if analysis and is_planned else (None, None)
    links, ids = link_switches("network"), None
    if len(project.activities) > MOST_NODES:
        centre = choose_activity(project, f"Show the {MOST_NODES} activities nearest to", "network/centre")
        ids = neighbourhood(project, centre or project.activities[0].id)
    show_chart(network(project, plan, floats, ids=ids, links=links), "network")
    hint = "" if is_planned else " Solve the project to see critical activities and resource links."
    st.caption(f"Columns are sequence steps. Drag to move about.{hint}")
