"""Why the chosen activity starts when it does, and what follows if it slips."""

import pandas as pd
import streamlit as st

from crewline.charts.gantt import gantt
from crewline.views.schedule.plan import choose_activity
from crewline.views.text import bullets, md
from crewline.views.widgets import show_chart
from crewline.wording import finish_phrase, missed_date_sentences, when_text
from crewline.work.workspace import Workspace
from engine import Options, Plan, Project
from engine.exact import exact, plain
from engine.floats import Floats
from engine.floats.sentences import why
from engine.floats.slip import Slip, slip

_CHOSEN = "chosen_activity"
_MOST_BARS = 40


def choose(activity_id: str) -> None:
    st.session_state[_CHOSEN] = activity_id


def why_panel(
    workspace: Workspace, project: Project, plan: Plan, floats: Floats, *, is_current: bool
) -> str | None:
    """Returns the chosen activity's id."""
    with st.container(border=True):
        choice, answer = st.columns([1, 2], vertical_alignment="center")
        with choice:
            key = choose_activity(project, "Why does it start then?", _CHOSEN)
        if key is None:
            answer.caption(
                "Click a bar, or choose an activity, to read what it waits for and how far it can slip."
            )
            return None
        heading = f"**{md(project.activity(key).name)}**, {md(when_text(project, plan, key))}"
        answer.markdown(f"{heading}  \n{md(why(project, plan, floats, key))}")
        if not plan.has_pauses:
            with st.expander("What if this slips?"):
                _slip_panel(workspace, project, plan, floats, key, is_current)
    return key


def _slip_panel(
    workspace: Workspace, project: Project, plan: Plan, floats: Floats, key: str, is_current: bool
) -> None:
    with st.container(horizontal=True):
        delay, longer = (
            exact(
                st.number_input(
                    f"{text}, {project.calendar.unit}",
                    0.0,
                    1e6,
                    step=1.0,
                    format="%g",
                    key=f"{text}/{key}",
                    width=200,
                )
            )
            for text in ("Starts later by", "Takes longer by")
        )
    if not (delay or longer):
        return
    outcome = slip(project, plan, floats, key, delay=delay, longer=longer)
    if outcome.plan is None:
        st.error("In this order of work, some activity finds no room before a level falls for good.")
    else:
        _consequences(plan, outcome, outcome.plan, key)
    if st.button("Keep this slip and optimise again", disabled=not is_current):
        workspace.edit(outcome.project)
        workspace.solve(Options(time_limit=workspace.options.time_limit, start_from=(outcome.plan or plan,)))
        for text in ("Starts later by", "Takes longer by"):
            del st.session_state[f"{text}/{key}"]
        st.rerun()


def _consequences(before: Plan, outcome: Slip, after: Plan, key: str) -> None:
    project, lost = outcome.project, after.duration - before.duration
    others = [other for other in outcome.moved if other != key]
    moves = {0: "Nothing else moves.", 1: "1 other activity moves."}.get(
        len(others), f"{len(others)} other activities move."
    )
    finish = f"The finish moves by {project.calendar.length_text(lost)}" if lost else "The finish holds"
    missed = missed_date_sentences(project, after)
    alert = st.error if missed else st.warning if lost else st.success
    alert(f"**{finish}**: {md(finish_phrase(project, after.duration))}. {moves}\n\n{bullets(missed[:10])}")
    shown = sorted([key, *others], key=before.start)
    show_chart(gantt(project, after, ids=shown[:_MOST_BARS], baseline=before, links=()), "slip")
    if len(shown) > _MOST_BARS:
        st.caption(f"The chart shows the first {_MOST_BARS}; the table has them all.")
        rows = [(other, project.activity(other).name, plain(outcome.moved.get(other, 0))) for other in shown]
        st.dataframe(pd.DataFrame(rows, columns=["Id", "Activity", "Later by"]), hide_index=True)
