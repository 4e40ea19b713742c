"""Buttons that hand the plan back to the user's tools."""

from functools import partial

import streamlit as st

from crewline.exports import FORMATS, export
from crewline.views.sidebar import file_stem
from engine.floats import Floats
from engine.solvers.result import Result

_PURPOSES = {
    ".html": "One file with the charts, to send to a client. It opens offline.",
    ".xlsx": "Dates, floats, a Gantt sheet and resource usage.",
    ".csv": "The activity table with dates and floats.",
    ".xml": "In MS Project, choose File, Open, and the type XML Format.",
}


def export_buttons(result: Result, floats: Floats) -> None:
    """Each file is made when its button is clicked."""
    st.subheader("Export", anchor=False)
    with st.container(horizontal=True, vertical_alignment="center"):
        buttons = st.container(horizontal=True, width="content")
        resource_links = bool(floats.resource_links) and st.checkbox(
            "Resource links as real links in the XML",
            key="export/resource_links",
            help="MS Project then shows floats that respect the resources, and moves the plan as a whole.",
        )
    for suffix, purpose in _PURPOSES.items():
        buttons.download_button(
            FORMATS[suffix].title,
            partial(export, result, floats, suffix, resource_links=resource_links),
            f"{file_stem(result.project.name)}_plan{suffix}",
            FORMATS[suffix].media_type,
            key=f"export/{suffix}",
            help=purpose,
            on_click="ignore",
        )
