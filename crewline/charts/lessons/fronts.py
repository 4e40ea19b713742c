"""The matrix of fronts and activities."""

from collections.abc import Sequence

import plotly.graph_objects as go

from crewline.charts.theme import MUTED, WORK, faded, label, styled
from engine.exact import show, spell
from engine.model import Project
from engine.solvers.fronts.record import Front

_ROW_HEIGHT = 22


def front_matrix(project: Project, fronts: Sequence[Front], first_number: int = 1) -> go.Figure:
    """A column for each front, headed by its exact length, and a row for each activity in any of them."""
    members = [set(front.activities) for front in fronts]
    activities = [a for a in project.activities if any(a.id in front for front in members)]
    names = [f"F{number}" for number in range(first_number, first_number + len(fronts))]
    times = [
        f"{name}, from {show(f.start)} to {show(f.finish)}" for name, f in zip(names, fronts, strict=True)
    ]
    cells = go.Heatmap(
        z=[[int(activity.id in front) for front in members] for activity in activities],
        hovertext=[[f"{label(activity.name, 90)}<br>{time}" for time in times] for activity in activities],
        hoverinfo="text",
        colorscale=[faded(MUTED, 0.12), WORK],
        zmin=0,
        zmax=1,
        showscale=False,
        xgap=3,
        ygap=3,
    )
    headings = [
        f"{name}<br><b>{spell(f.finish - f.start)}</b>" for name, f in zip(names, fronts, strict=True)
    ]

    def axis(texts: list[str]) -> dict[str, object]:
        ticks = {"tickvals": list(range(len(texts))), "ticktext": texts}
        return ticks | {"showgrid": False, "zeroline": False, "fixedrange": True, "automargin": True}

    return styled(
        go.Figure(cells),
        _ROW_HEIGHT * max(len(activities), 3) + 70,
        xaxis=axis(headings) | {"side": "top", "tickangle": 0},
        yaxis=axis([label(activity.name, 32) for activity in activities]) | {"autorange": "reversed"},
    )
