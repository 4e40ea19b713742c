"""The lesson on phantom float: the five steps of Nisar, Yamamoto and Suzuki on the open project."""

import streamlit as st

from crewline.shell import open_page
from crewline.views.lessons import five_steps, label_copy, offer_copy
from crewline.views.sidebar import sample_button
from crewline.views.text import md
from crewline.work.analysis import Analysis, by_priority_rule
from engine.exact import show

STEPS = ("1 Critical path", "2 Dummies", "3 Forward pass", "4 Backward pass", "5 Links and floats")

workspace = open_page()
st.title("Floats that can be spent", anchor=False)
st.markdown(
    "After levelling, desktop tools work out float from the logic links alone, and so show float that the "
    "resources do not allow. In the last step, compare each green tail, which is real, with the dotted "
    "phantom float after it."
)
sample_button(workspace, "changing_crew", "Open the lesson: a changing crew")
if not workspace.project.is_plain:
    st.info(
        f"**These five steps cannot be worked on {md(workspace.project.name or 'the open project')}.** They "
        "take one calendar, no progress and no targets. The Schedule page shows this project's real floats."
    )
    offer_copy(workspace)
    st.stop()
label_copy(workspace.project)

plans: dict[str, Analysis] = {}
for source, analysis in (
    ("The rule of least float", by_priority_rule(workspace.project)),
    ("The Schedule page", workspace.analysis()),
):
    result = analysis and analysis.result
    if (
        analysis
        and result
        and result.plan
        and not result.plan.has_pauses
        and not workspace.is_out_of_date(result)
    ):
        plans[source] = analysis
if not plans:
    st.info("The rule of least float finds no valid plan here. Solve the project on the Schedule page first.")
    st.stop()

summary = st.container()
with st.container(horizontal=True, vertical_alignment="bottom"):
    step = st.segmented_control("Step", STEPS, default=STEPS[-1], required=True, key="float_step")
    analysis = plans[st.selectbox("Plan from", list(plans), width=210)]
project, plan, floats = analysis.result.project, analysis.result.plan, analysis.floats
assert plan is not None

real = sum(own.total_float or 0 for own in floats.activities.values())
phantom = sum(own.phantom_float or 0 for own in floats.activities.values())
apparent = project.calendar.length_text(real + phantom)
summary.subheader(
    md(f"{project.name}: of {apparent} of apparent float, {show(real)} can be spent"),
    anchor=False,
)
match STEPS.index(step or STEPS[-1]):
    case 0:
        five_steps.critical_path_step(project)
    case 1:
        five_steps.dummies_step(project, plan)
    case 2:
        five_steps.forward_step(project, plan)
    case 3:
        five_steps.backward_step(project, plan, floats)
    case _:
        five_steps.links_step(project, plan, floats)
