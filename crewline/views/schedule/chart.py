"""The Gantt chart on a page."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st
from streamlit.components.v1 import declare_component

from crewline.charts.live_gantt import files
from crewline.charts.live_gantt.data import chart_json
from crewline.charts.live_gantt.overlays import Overlays, spans_of
from engine import Plan, Project
from engine.floats import Floats
from engine.floats.sentences import why


@dataclass(frozen=True)
class _Drawn:
    inputs: tuple[object, ...]
    json: str


def plan_chart(
    project: Project,
    plan: Plan,
    key: str,
    *,
    floats: Floats | None = None,
    baseline: Plan | None = None,
    overlays: Overlays | None = None,
    histograms: Sequence[str] = (),
    fill: bool = False,
    on_edit: Callable[[Mapping[str, Any]], None] | None = None,
    note: Mapping[str, str] | None = None,
    received: str | None = None,
) -> str | None:
    """Returns the selected activity's id, in a chart with floats.

    `baseline` is short for the overlay of that plan. `histograms` are the resources shown at first. With
    `fill` the chart reaches the window's lower edge. `on_edit` makes it editable; `received` is then the
    ticket of the last edit that arrived, and `note` says what came of it.
    """
    inputs = project, plan, floats, baseline, overlays
    drawn: _Drawn | None = st.session_state.get(f"{key}/drawn")
    if drawn is None or drawn.inputs != inputs:
        overlays = overlays or Overlays(baseline=spans_of(baseline) if baseline else {})
        st.session_state[f"{key}/drawn"] = drawn = _Drawn(inputs, chart_json(project, plan, floats, overlays))

    def select() -> None:
        if message := st.session_state[key].get("select"):
            st.session_state[f"{key}/selected"] = message["id"]

    def edit() -> None:
        if on_edit and (message := st.session_state[key].get("edit")):
            on_edit(message)

    selected: str | None = st.session_state.get(f"{key}/selected")
    chosen = selected if selected in plan.segments else None
    live: dict[str, object] = {
        "editable": on_edit is not None,
        "fill": fill,
        "note": note,
        "histograms": list(histograms),
    }
    live["received"] = received
    if floats:
        live["whys"] = {} if chosen is None else {chosen: why(project, plan, floats, chosen)}
    data = {"key": key, "json": drawn.json, "live": live, "selected": selected}
    _mount(key, data, on_select_change=select, on_edit_change=edit)
    return chosen


def preload_chart() -> None:
    """While there is no plan yet, the browser can fetch and read Plotly."""
    _mount("preload", {})


def _mount(key: str, data: dict[str, Any], **callbacks: Any) -> None:
    # Declaring a folder as a component of the older kind is Streamlit's one way to have it served.
    plotly = declare_component(f"plotly_{files.version()}", path=files.plotly_script().parent)
    scripts = declare_component(f"gantt_{files.version()}", path=files.WEB)
    addresses = {
        "plotly": f"component/{plotly.name}/{files.plotly_script().name}",
        "scripts": f"component/{scripts.name}/dashboard.js",
    }
    # Plotly puts its own styles in the document's head, where a shadow root would not see them.
    component = st.components.v2.component(
        "crewline_gantt", js=files.loader(), css=files.style(), isolate_styles=False
    )
    component(key=key, data=data | addresses, **callbacks)
