"""A search tree, drawn from the top down. Nodes keep their places while a replay reveals them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import plotly.graph_objects as go

from crewline.charts.theme import MUTED, WORK, faded, label, styled

_MOST_LABELLED_LEAVES = 24
_MOST_LABELLED_LEVELS = 20
_LEVEL_PIXELS = 34


@dataclass(frozen=True, slots=True)
class Kind:
    """A legend entry. Give each kind its own Plotly marker symbol, so that colour is not the only sign."""

    name: str
    colour: str
    symbol: str = "circle"


@dataclass(frozen=True, slots=True)
class TreeNode:
    """`parent` is the index of an earlier node, or None at the top. Text is plain; `hover` has lines."""

    parent: int | None
    label: str
    hover: str
    kind: Kind


def search_tree(
    nodes: Sequence[TreeNode],
    *,
    shown: int | None = None,
    path: Iterable[int] = (),
    level_names: Sequence[str] = (),
) -> go.Figure:
    """Draws the first `shown` nodes, and highlights `path`: node indices from the top down.

    Each marker's `customdata` is its node's index. Where labels would collide, only the path has them.
    """
    places, depths, leaves = _layout(nodes)
    levels = max(depths, default=0) + 1
    visible = range(len(nodes))[:shown]
    lit = [index for index in path if index in visible]
    roomy = levels <= _MOST_LABELLED_LEVELS
    labelled = set(visible if roomy and leaves <= _MOST_LABELLED_LEAVES else lit if roomy else lit[-1:])

    def edges(children: Iterable[int], **line: Any) -> go.Scatter:
        x: list[float | None] = []
        y: list[int | None] = []
        for child in children:
            if (parent := nodes[child].parent) is not None:
                x += [places[parent], places[child], None]
                y += [depths[parent], depths[child], None]
        return go.Scatter(x=x, y=y, mode="lines", line=line, hoverinfo="skip", showlegend=False)

    traces = [edges(visible, color=faded(MUTED, 0.6), width=1), edges(lit, color=faded(WORK, 0.45), width=6)]
    by_kind: dict[Kind, list[int]] = {}
    for index in visible:
        by_kind.setdefault(nodes[index].kind, []).append(index)
    parents = {node.parent for node in nodes}
    size = 12 if leaves <= 2 * _MOST_LABELLED_LEAVES and roomy else 7
    traces += [
        go.Scatter(
            x=[places[index] for index in members],
            y=[depths[index] for index in members],
            name=label(kind.name),
            mode="markers+text",
            marker={
                "color": kind.colour,
                "symbol": kind.symbol,
                "size": [size + 6 * (index in lit[-1:]) for index in members],
                "opacity": 1,
                "line": {"width": 0 if "open" not in kind.symbol else 2},
            },
            text=[label(nodes[index].label, 18) if index in labelled else "" for index in members],
            textposition=["middle right" if index in parents else "bottom center" for index in members],
            textfont={"size": 11},
            hovertext=[label(nodes[index].hover).replace("\n", "<br>") for index in members],
            hoverinfo="text",
            customdata=members,
            cliponaxis=False,
            showlegend=True,
        )
        for kind, members in by_kind.items()
    ]
    names = [label(name, 22) for name in level_names[:levels]] if levels <= 2 * _MOST_LABELLED_LEVELS else []
    margin = 0.5 + leaves / 40
    return styled(
        go.Figure(traces),
        height=min(max(_LEVEL_PIXELS * levels + 90, 320), 760),
        xaxis={"visible": False, "range": [-margin, leaves - 1 + margin]},
        yaxis={
            "visible": bool(names),
            "range": [levels - 0.3, -0.5],
            "tickvals": list(range(len(names))),
            "ticktext": names,
            "zeroline": False,
            "automargin": True,
        },
    )


def _layout(nodes: Sequence[TreeNode]) -> tuple[list[float], list[int], int]:
    """Each leaf has a column, and each parent sits over the middle of its own. Also returns their number."""
    widths = [0] * len(nodes)
    for index in reversed(range(len(nodes))):
        widths[index] = max(widths[index], 1)
        if (parent := nodes[index].parent) is not None:
            widths[parent] += widths[index]
    next_column: dict[int | None, int] = {None: 0}
    places: list[float] = []
    depths: list[int] = []
    for index, node in enumerate(nodes):
        next_column[index] = left = next_column[node.parent]
        next_column[node.parent] += widths[index]
        places.append(left + (widths[index] - 1) / 2)
        depths.append(0 if node.parent is None else depths[node.parent] + 1)
    return places, depths, next_column[None]
