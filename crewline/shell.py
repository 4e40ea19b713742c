"""What surrounds every page: the navigation and the sidebar."""

import logging

import streamlit as st

from crewline.places import DASHBOARD
from crewline.views.sidebar import sidebar
from crewline.views.text import md, show_error
from crewline.views.upload import upload_review
from crewline.work import state
from crewline.work.warm_up import start_compiling
from crewline.work.workspace import SOLVE, Workspace
from engine.errors import InputError

PAGES = {
    "schedule": "Schedule",
    "project": "Project",
    "resources": "Resources",
    "what_if": "What-if",
    "portfolio": "Portfolio",
    "floats": "Floats",
    "enumeration": "Enumeration",
    "fronts": "Pausing",
    "compare": "Compare",
}


def _navigation() -> st.Page:
    pages = [
        st.Page(DASHBOARD / "pages" / f"{name}.py", title=title, default=name == "schedule")
        for name, title in PAGES.items()
    ]
    st.session_state["navigation_is_set"] = True
    return st.navigation(pages, position="top")


def run_dashboard() -> None:
    start_compiling()
    page = _navigation()
    st.set_page_config(page_title=f"{page.title} · Crewline", page_icon="🏗️", layout="wide")
    try:
        page.run()
    except InputError as error:
        show_error(error)
    except Exception as error:
        logging.getLogger(__name__).exception("The page %s failed", page.title)
        st.error(md(f"Crewline failed on this page, and your work is safe. The cause: {error!r}"))


def open_page() -> Workspace:
    """Every page begins with this."""
    if "navigation_is_set" not in st.session_state:
        # Straight after a restart, Streamlit runs a bookmarked page without app.py, until this call.
        _navigation()
        st.rerun()
    workspace = state.current()
    if st.query_params.get(state.KEY_PARAMETER) != workspace.key:
        st.query_params[state.KEY_PARAMETER] = workspace.key
    if workspace.work.result is None and SOLVE not in workspace.jobs:
        workspace.solve()
    with st.sidebar:
        sidebar(workspace)
    # One container, so that the page's own elements keep their places when a notice comes or goes.
    with st.container():
        for problem in filter(None, (st.session_state.get("autosave_problem"), workspace.save_problem)):
            st.warning(md(problem))
        upload_review(workspace)
    return workspace
