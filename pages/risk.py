"""Which date can be promised, and what drives it."""

import streamlit as st

from crewline.shell import open_page
from crewline.views.progress import watch, watch_solve
from crewline.views.risk.answers import dates_view, drivers_view, finish_view, health_view, safer_view
from crewline.views.risk.inputs import add_usual_spread, inputs_view
from crewline.views.schedule.export import export_buttons
from crewline.views.text import md, show_warnings
from crewline.wording import risk as wording
from crewline.work.risk import STUDY, forget_study, present_study, study_job
from engine.risk import Sampling
from engine.risk.simulation import MOST_RUNS

VIEW = "risk/view"
INPUTS = "Estimates and risks"
VIEWS = {
    "Finish": finish_view,
    "What drives it": drivers_view,
    "Activity dates": dates_view,
    "A safer plan": safer_view,
    "Health check": health_view,
}

workspace = open_page()


def answer_in_one_click() -> None:
    add_usual_spread(workspace)
    st.session_state[VIEW] = "Finish"


with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
    st.title("Risk", anchor=False, width="stretch")
    exports = st.container(width="content")
    with st.popover("Settings"):
        runs = st.number_input("Runs", 100, MOST_RUNS, 10_000, 1000, key="risk/runs", persist_state="session")
        seed = st.number_input("Seed", 0, 2**31, 0, key="risk/seed", persist_state="session")

study, result = None, workspace.work.result
with st.container(key="risk_answer", gap="xsmall"):
    if workspace.is_solving or result is None:
        watch_solve(workspace, redraw=False)
    elif not workspace.work.is_solved:
        st.warning("**The plan is out of date**: the project has changed since.")
        if st.button("Solve", type="primary"):
            workspace.solve()
            st.rerun()
    elif result.plan is None:
        st.info("There is no plan to simulate. The Schedule page says why.")
    else:
        job = study_job(workspace, Sampling(runs=runs, seed=seed))
        is_done = job.done.is_set()
        watch(job, STUDY)
        study = present_study(workspace)
        if not is_done and job.done.is_set():
            st.rerun()
        if is_done and not job.error and (study is None or study.forecast.runs < runs):
            st.button("Run it in full", on_click=forget_study, args=(workspace,))
    if study:
        st.subheader(md(wording.headline(study.forecast)), anchor=False)
        if study.forecast.is_certain:
            st.markdown("Give estimates or name risks below, or begin with one spread for all.")
            label = "Let every activity take 10% less to 50% more"
            st.button(label, type="primary", on_click=answer_in_one_click)
        else:
            st.caption(md(wording.error_sentence(study)))
        show_warnings(wording.warnings(study))

with exports, st.popover("Export", disabled=study is None):
    if study and (analysis := workspace.analysis()):
        export_buttons(study.result, analysis.floats, "risk/export", workspace.work.baseline, study)

if study and study.forecast.is_certain and st.session_state.get(VIEW) != "Health check":
    st.session_state[VIEW] = INPUTS
st.session_state.setdefault(VIEW, "Finish")
choice = st.segmented_control(
    "View",
    [*VIEWS, INPUTS],
    required=True,
    key=VIEW,
    label_visibility="collapsed",
    persist_state="session",
)
with st.container(key=f"risk/{choice}"):
    if choice == INPUTS:
        inputs_view(workspace)
    elif study and choice:
        VIEWS[choice](workspace, study)
