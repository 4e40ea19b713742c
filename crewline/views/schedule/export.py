"""Buttons that hand the plan back to the user's tools."""

from collections.abc import Mapping
from functools import partial

import streamlit as st

from crewline.exports import FORMATS, export
from crewline.exports.answers import Table, table_csv, tables_workbook
from crewline.views.sidebar import file_stem
from engine.floats import Floats, floats_of
from engine.progress import Baseline
from engine.solvers.result import Result

_PURPOSES = {
    ".html": "One file with the charts, to send to a client. It opens offline, and prints to PDF.",
    ".xlsx": "Dates, floats, a Gantt sheet and resource usage.",
    ".csv": "The activity table with dates and floats.",
    ".xml": "In MS Project, choose File, Open, and the type XML Format.",
}


def export_buttons(
    result: Result, floats: Floats | None = None, key: str = "export", baseline: Baseline | None = None
) -> None:
    """Each file is made when its button is clicked."""
    buttons = st.container(gap="xsmall")
    resource_links = bool(floats and floats.resource_links) and st.checkbox(
        "Resource links as real links in the XML",
        key=f"{key}/resource_links",
        help="MS Project then shows floats that respect the resources, and moves the plan as a whole.",
    )

    def file(suffix: str) -> bytes:
        return export(
            result, floats or floats_of(result), suffix, resource_links=resource_links, baseline=baseline
        )

    for suffix, purpose in _PURPOSES.items():
        buttons.download_button(
            FORMATS[suffix].title,
            partial(file, suffix),
            f"{file_stem(result.project.name)}_plan{suffix}",
            FORMATS[suffix].media_type,
            key=f"{key}/{suffix}",
            help=purpose,
            on_click="ignore",
            width="stretch",
        )


def export_tables(tables: Mapping[str, Table], name: str, key: str) -> None:
    """The workbook has a sheet for each table. The CSV holds the first."""
    first = next(iter(tables.values()))
    with st.container(horizontal=True, gap="xsmall", width="content"):
        for suffix, file in (
            (".xlsx", partial(tables_workbook, tables)),
            (".csv", partial(table_csv, first)),
        ):
            st.download_button(
                f"Export to {'Excel' if suffix == '.xlsx' else 'CSV'}",
                file,
                f"{file_stem(name)}{suffix}",
                FORMATS[suffix].media_type,
                key=f"{key}/tables{suffix}",
                on_click="ignore",
            )
