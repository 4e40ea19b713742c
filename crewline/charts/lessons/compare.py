"""The durations that several solvers reach, each with its lower bound."""

from collections.abc import Sequence

import plotly.graph_objects as go

from crewline.charts.theme import GAIN, LIMIT, MUTED, WORK, styled
from crewline.wording import METHOD_NAMES
from engine import Method, Result
from engine.exact import plain, show

_COLOURS = {Method.PRIORITY: MUTED, Method.FRONTS: GAIN}


def durations_chart(results: Sequence[Result]) -> go.Figure:
    """There must be a result, and each must have a plan."""
    names = [METHOD_NAMES[result.method] for result in results]
    bars = go.Bar(
        x=[plain(result.duration or 0) for result in results],
        y=names,
        orientation="h",
        text=[show(result.duration or 0) for result in results],
        insidetextanchor="start",
        marker={"color": [_COLOURS.get(result.method, WORK) for result in results]},
        hoverinfo="skip",
        showlegend=False,
    )
    bounds = go.Scatter(
        x=[plain(result.lower_bound or 0) for result in results],
        y=names,
        mode="markers",
        name="Lower bound",
        marker={"symbol": "line-ns", "size": 24, "line": {"color": LIMIT, "width": 4}},
        hoverinfo="x+name",
        showlegend=True,
    )
    return styled(
        go.Figure([bars, bounds]),
        45 * len(results) + 110,
        xaxis={"title": {"text": results[0].project.calendar.unit.capitalize()}, "automargin": True},
        yaxis={"autorange": "reversed", "automargin": True},
    )
