"""The choice of solver, and the Solve button."""

from dataclasses import replace
from typing import Any

import streamlit as st

from crewline.places import DASHBOARD
from crewline.views.progress import watch_solve
from crewline.views.text import md
from crewline.views.widgets import synced
from crewline.wording import METHOD_NAMES, certainty, finish_phrase
from crewline.work.workspace import Workspace
from engine import Method, Rule, Scheme


def solver_settings(workspace: Workspace) -> None:
    def setting(name: str) -> dict[str, Any]:
        def save() -> None:
            workspace.options = replace(workspace.options, **{name: st.session_state[f"option/{name}"]})

        return {"key": synced(f"option/{name}", getattr(workspace.options, name)), "on_change": save}

    def words(choice: str) -> str:
        return choice.replace("-", " ").capitalize()

    st.selectbox("Solver", list(Method), format_func=METHOD_NAMES.__getitem__, width=290, **setting("method"))
    if workspace.options.method is Method.PRIORITY:
        st.selectbox("Rule", list(Rule), format_func=words, **setting("rule"))
        st.selectbox("Scheme", list(Scheme), format_func=words, **setting("scheme"))
    else:
        st.number_input("Time limit, seconds", 0.1, 3600.0, step=5.0, format="%g", **setting("time_limit"))


def solve_prompt(workspace: Workspace) -> None:
    """On pages that edit: the plan in one line, and the way to a new one."""
    result = workspace.work.result
    watch_solve(workspace, redraw=False)
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        if workspace.is_solving:
            st.markdown("The project is being planned.", width="stretch")
        elif result is None or not workspace.work.is_solved:
            st.markdown("**The plan is out of date**: the project has changed since.", width="stretch")
        elif result.plan:
            st.markdown(
                f"**{md(finish_phrase(result.project, result.plan.duration))}**: {certainty(result)}.",
                width="stretch",
            )
        else:
            st.markdown(f"**{certainty(result).capitalize()}.** The Schedule page says why.", width="stretch")
        if st.button("Solve", type="primary", width=110):
            workspace.solve()
            st.switch_page(str(DASHBOARD / "pages" / "schedule.py"))
