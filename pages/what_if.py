"""How many people and machines the project needs, and what one more buys."""

import streamlit as st

from crewline.shell import open_page
from crewline.views.what_if.asking import KEPT, time_limit_setting, used_resources
from crewline.views.what_if.bottlenecks import bottlenecks_view
from crewline.views.what_if.cheapest import cheapest_view
from crewline.views.what_if.move import move_view
from crewline.views.what_if.present import present_plan
from crewline.views.what_if.scenarios import scenarios_view
from crewline.views.what_if.smooth import smooth_view
from crewline.views.what_if.sweep import sweep_view
from crewline.views.what_if.trade import trade_view
from crewline.wording.costs import spending_names

VIEWS = {
    "Duration by level": sweep_view,
    "Move a level": move_view,
    "Bottlenecks": bottlenecks_view,
    "Cheapest levels": cheapest_view,
    "Smooth": smooth_view,
    "Scenarios": scenarios_view,
}
"""Each view asks its `Question` by itself while that `is_due`, and offers its table with `export`."""

workspace = open_page()
st.title("What-if", anchor=False)
views = VIEWS if used_resources(workspace.project) else {"Scenarios": scenarios_view}
if workspace.project.has_modes:
    trade = {"Time and cost": trade_view}
    views = trade | views if spending_names(workspace.project) else views | trade
elif not used_resources(workspace.project):
    st.info(
        "No activity needs a resource yet. Add one on the Project page, and enter what each activity needs."
    )
    if workspace.project.calendar.start:
        scenarios_view(workspace)
    st.stop()

with st.container(horizontal=True, horizontal_alignment="distribute"):
    question = st.segmented_control(
        "Question",
        list(views),
        default=next(iter(views)),
        required=True,
        key="what_if/view" + "/with_modes" * workspace.project.has_modes,
        label_visibility="collapsed",
        **KEPT,
    )
    time_limit_setting()
view = views[question]
with st.container():
    if view is not move_view:
        present_plan(workspace)
with st.container(key=f"what_if/{question}"):
    view(workspace)
