"""The present plan, with the use of chosen resources evened out."""

from functools import partial

import streamlit as st

from crewline.charts.what_if import before_and_after
from crewline.views.what_if.asking import KEPT, Question, show_rows, show_summary, used_resources
from crewline.views.widgets import show_chart
from crewline.wording.what_if import smoothing_rows
from crewline.work.workspace import Workspace
from engine.whatif import Smoothing, smooth

_MOST_CHARTS = 8


def smooth_view(workspace: Workspace) -> None:
    question: Question[Smoothing] = Question(workspace, "smooth")
    names, analysis = used_resources(workspace.project), workspace.analysis()
    result = analysis.result if analysis and not workspace.is_out_of_date(analysis.result) else None
    is_ready = result is not None and result.plan is not None and not result.plan.has_pauses
    with st.container(horizontal=True, vertical_alignment="bottom"):
        key = f"smooth/{hash(tuple(names))}"
        chosen = st.multiselect("Resources to even out", names, names[:1], key=key, width=480, **KEPT)
        is_pressed = st.button("Even out", type="primary", disabled=not (is_ready and chosen))
        if result and (is_pressed or (question.is_due and is_ready and chosen and not workspace.is_solving)):
            question.ask(partial(smooth, result, chosen))
    answer = question.show(_draw)
    if answer:
        question.export("Smoothing", smoothing_rows(answer))
    if answer and not question.is_running and answer.after.plan != answer.before.plan:
        question.offer(answer.after, f"Smoothed {', '.join(answer.resources)}", "Adopt this plan")
    elif not is_ready:
        st.info("Smoothing starts from an up-to-date plan without pauses. Make one on the Schedule page.")
    elif not (answer or question.is_running):
        st.info(
            "This moves activities within their float, so that use is more even. The finish and limits hold."
        )


def _draw(answer: Smoothing) -> None:
    pairs = [answer.evenness(name) for name in answer.resources]
    if answer.after.plan == answer.before.plan:
        show_summary("No more even plan was found with this finish.")
    elif len(pairs) == 1:
        fall = 1 - pairs[0][1].spread / pairs[0][0].spread
        show_summary(
            f"The spread in the use of {answer.resources[0]} falls by {fall:.0%}, and the finish holds."
        )
    else:
        show_summary("Taken together, these resources are used more evenly, and the finish holds.")
    show_rows(smoothing_rows(answer))
    st.caption("Spread is the standard deviation of the use over time.")
    for name in answer.resources[:_MOST_CHARTS]:
        show_chart(before_and_after(answer, name), f"smooth/chart/{name}")
