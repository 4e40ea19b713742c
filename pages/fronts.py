"""The method of fronts: the shortest plan when activities may pause, and what pausing gains."""

import streamlit as st

from crewline.shell import open_page
from crewline.views.lessons import adopt_button, answer_of, is_refused, time_limit
from crewline.views.lessons.pausing import gain, matrix, study
from crewline.views.schedule.chart import plan_chart
from crewline.views.schedule.headline import no_plan
from crewline.views.sidebar import sample_button
from crewline.views.text import md, show_warnings
from engine import Method

workspace = open_page()
project = workspace.project
st.title("Allow activities to pause", anchor=False)
st.markdown(
    "A front is a set of activities that can run together, and a linear programme gives each front its "
    "length (Sroka and Radziszewska-Zielina, 2016). In the two buildings, see one split bar bring 19 days "
    "down to 17; in the three jobs, see whole days of work end after a day and a half."
)
with st.container(horizontal=True, vertical_alignment="bottom"):
    sample_button(workspace, "two_buildings", "Open the two buildings")
    sample_button(workspace, "three_parallel", "Open the three jobs")
    sample_button(workspace, "footbridge", "Open the footbridge")
    seconds = time_limit("fronts/seconds", 10.0)

if is_refused(workspace, Method.FRONTS):
    st.stop()
if pausing := answer_of(workspace, "fronts", (project, seconds), lambda job: study(project, seconds, job)):
    result = pausing.result
    if result.plan is None:
        no_plan(result)
        show_warnings(result.warnings)
    else:
        gain(pausing, result.plan)
        show_warnings(result.warnings)
        st.subheader(md(project.name or "The plan"), anchor=False)
        compared = st.toggle("Show the plan without pauses behind it", disabled=not pausing.without.unpaused)
        plan_chart(
            result.project, result.plan, "paused", baseline=pausing.without.unpaused if compared else None
        )
        adopt_button(workspace, result)
        st.subheader("Fronts", anchor=False)
        st.caption(
            f"Each column is a front, with its length in {project.calendar.unit}. Along a row, the lengths "
            "of the filled cells add up to the activity's duration."
        )
        matrix(result.project, result.plan)
