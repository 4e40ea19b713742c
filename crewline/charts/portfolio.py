"""A selection in pictures: its Gantt chart with stacked histograms, profit curves, and the enumeration."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import cycle

import plotly.graph_objects as go

from crewline.charts.axis import time_axis
from crewline.charts.gantt import gantt
from crewline.charts.lessons.tree import Kind, TreeNode, search_tree
from crewline.charts.theme import (
    CRITICAL,
    GAIN,
    LIMIT,
    MUTED,
    RESOURCE_LINK,
    SERIES,
    WORK,
    faded,
    label,
    styled,
)
from engine import Activity, Plan, Project, Resource
from engine.exact import Number, money, plain, show
from engine.portfolio import Fathoming, Portfolio, Selection
from engine.portfolio.result import Branch
from engine.timing.usage import usage

_COLOURS = (WORK, GAIN, RESOURCE_LINK, *SERIES[3:], SERIES[1])
_MOST_LEAVES_IN_LARGE_TYPE, _MOST_LABELLED_LEAVES = 30, 70
_NODE = Kind("Node", WORK)
_CUTS = {
    Fathoming.FR1: Kind("FR1: no profit", CRITICAL, "x"),
    Fathoming.FR2: Kind("FR2: failed before", LIMIT, "cross"),
    Fathoming.FR3: Kind("FR3: dominated", RESOURCE_LINK, "square"),
    Fathoming.FR4: Kind("FR4: dominated, same projects", GAIN, "diamond"),
    Fathoming.BOUND: Kind("Bound", MUTED, "triangle-down"),
}


def _colours(selection: Selection) -> dict[str, str]:
    return dict(zip((choice.project for choice in selection.choices), cycle(_COLOURS), strict=False))


def selection_gantt(selection: Selection, resources: Sequence[str], *, activities: bool = True) -> go.Figure:
    """Grouped by project, or with one bar for each. Under it, each resource's use is stacked by project."""
    project, plan = selection.as_project()
    colours, shown, shown_plan = _colours(selection), project, plan
    if not activities:
        spans = {c.project: (min(map(c.plan.start, c.plan.segments)), c.finish) for c in selection.choices}
        bars = [Activity(key, finish - start) for key, (start, finish) in spans.items()]
        shown = replace(project, activities=bars, links=())
        shown_plan = Plan({key: (span,) for key, span in spans.items()})
    owners = {a.id: a.group[0] if activities else a.id for a in shown.activities}
    series = {key: (owner, colours[owner]) for key, owner in owners.items()}
    figure = gantt(shown, shown_plan, resources=resources, series=series)
    figure.update_traces(showlegend=False, selector={"type": "bar"})
    kept = [trace for trace in figure.data if trace.yaxis in (None, "y") or trace.name != "In use"]
    return go.Figure([*_stacks(project, plan, resources, colours), *kept], figure.layout)


def _stacks(
    project: Project, plan: Plan, resources: Sequence[str], colours: Mapping[str, str]
) -> list[go.Scatter]:
    uses = {
        key: usage(
            replace(project, activities=[a for a in project.activities if a.group[0] == key], links=()), plan
        )
        for key in colours
    }
    traces = []
    for row, name in enumerate(resources):
        times = sorted({step.time for use in uses.values() for step in use[name]})
        for key, colour in colours.items():
            used = Resource(name, uses[key][name])
            traces.append(
                go.Scatter(
                    x=[plain(time) for time in times],
                    y=[plain(used.level_at(time) or 0) for time in times],
                    name=label(key),
                    text=label(key),
                    hoveron="fills",
                    hoverinfo="text",
                    mode="lines",
                    line={"shape": "hv", "width": 0},
                    stackgroup=str(row),
                    fillcolor=faded(colour, 0.85),
                    showlegend=False,
                    xaxis="x2",
                    yaxis=f"y{row + 2}",
                )
            )
    return traces


def profit_curves(selection: Selection) -> go.Figure:
    """Each project's profit by finish time, for as long as any pays. A dot marks each chosen finish."""
    portfolio, colours = selection.portfolio, _colours(selection)
    curves, when = portfolio.profits, portfolio.calendar.finish_text
    paying = [time for curve in curves.values() for time, profit in enumerate(curve, 2) if profit > 0]
    end = min(max([1, *paying, *(int(c.finish) + 1 for c in selection.choices)]), portfolio.horizon)
    traces = [
        go.Scatter(
            x=list(range(1, end + 1)),
            y=[plain(profit) for profit in curves[key][:end]],
            name=label(key, 24),
            hoverinfo="name+y",
            hoverlabel={"namelength": -1},
            mode="lines",
            line={"color": colours[key]} if key in colours else {"color": MUTED, "width": 1, "dash": "dot"},
            legendgroup=key,
        )
        for key in [*colours, *selection.left_out]
    ]
    traces += [
        go.Scatter(
            x=[plain(choice.finish)],
            y=[plain(choice.profit)],
            hovertext=f"{label(choice.project)}: {money(choice.profit)}, {when(choice.finish)}",
            hoverinfo="text",
            mode="markers",
            marker={"color": colours[choice.project], "size": 12},
            legendgroup=choice.project,
            showlegend=False,
        )
        for choice in selection.choices
    ]
    # A loss per period runs far below 0, which would flatten what matters.
    top = max(1, *(plain(max(curve)) for curve in curves.values()))
    lowest = min(0, *(plain(min(curve[:end])) for curve in curves.values()))
    bottom = min([max(lowest, -top / 4), *(plain(choice.profit) for choice in selection.choices)])
    return styled(
        go.Figure(traces),
        400,
        xaxis=time_axis(portfolio.calendar, end),
        yaxis={"title": "Profit", "range": [bottom - top / 20, top * 1.05]},
        legend={"orientation": "v", "x": 1.01, "y": 1, "yanchor": "top"},
    )


def branch_outcome(branch: Branch) -> str:
    match branch.cut:
        case None:
            return "Branch on" if branch.finish is not None else "Does not fit; branch on"
        case Fathoming.FR1:
            return "FR1: " + ("does not fit" if branch.finish is None else "earns nothing")
        case Fathoming.FR2:
            return f"FR2: earned nothing after node {branch.because_of}, with as much left"
        case Fathoming.BOUND:
            return "Bound: cannot beat the best so far"
        case _:
            return f"{branch.cut}: dominated by node {branch.because_of}"


def enumeration_tree(
    portfolio: Portfolio, branches: Sequence[Branch], best_path: Sequence[Branch], shown: int
) -> go.Figure:
    """The first `shown` of `branches`, in which parents come first. Labels number projects and modes.

    What one rule cuts before branching from one node shares a mark, and nothing is drawn under a cut node.
    """
    numbers = {
        (candidate.id, mode.id): f"{project}-{number}"
        for project, candidate in enumerate(portfolio.candidates, 1)
        for number, mode in enumerate(candidate.modes, 1)
    }
    nodes, revealed = [TreeNode(None, "Start", "Node 0: nothing is chosen", _NODE)], 1
    places: dict[object, int] = {0: 0}
    cut_nodes = {branch.node for branch in branches if branch.cut}
    for step, branch in enumerate(branches):
        if branch.parent in cut_nodes:
            continue
        key = (branch.parent, branch.cut) if branch.node is None else branch.node
        hover = f"{branch.project}, mode {branch.mode}. {branch_outcome(branch)}"
        if key in places:
            nodes[places[key]] = replace(nodes[places[key]], hover=f"{nodes[places[key]].hover}\n{hover}")
            continue
        text = str(branch.cut)
        if branch.node is not None:
            text = f"{numbers[branch.project, branch.mode]}\n{_short(branch.total)}"
            finish = "none" if branch.finish is None else show(branch.finish)
            hover = f"Node {branch.node}: {hover}\nFinish {finish}, profit {money(branch.profit)}"
            hover += f", in all {money(branch.total)}"
        places[key] = len(nodes)
        nodes.append(TreeNode(places[branch.parent], text, hover, _CUTS[branch.cut] if branch.cut else _NODE))
        revealed = len(nodes) if step < shown else revealed
    path = [0, *(places[branch.node] for branch in best_path if branch.node in places)]
    figure = search_tree(nodes, shown=revealed, path=path)

    # These labels are short and stacked, so they fit where the tree would leave its own out.
    leaves = len(nodes) - len({node.parent for node in nodes}) + 1
    is_roomy = leaves <= _MOST_LEAVES_IN_LARGE_TYPE
    for trace in figure.select_traces({"mode": "markers+text"}):
        texts = [nodes[index].label.replace("\n", "<br>") for index in trace.customdata]
        trace.text = [
            text if is_roomy or index in path or ("<br>" in text and leaves <= _MOST_LABELLED_LEAVES) else ""
            for index, text in zip(trace.customdata, texts, strict=True)
        ]
        trace.update(textfont={"size": 12 if is_roomy else 9}, marker={"size": 12 if is_roomy else 9})
        if not is_roomy:
            # Every second leaf's label drops a step, clear of its neighbours'.
            trace.text = [
                f" <br> <br>{text}" if text and x % 2 and place == "bottom center" else text
                for text, x, place in zip(trace.text, trace.x, trace.textposition, strict=True)
            ]
            trace.textposition = [
                "top center" if place == "middle right" else place for place in trace.textposition
            ]
    return figure.update_layout(height=max(figure.layout.height, 440))


def _short(amount: Number) -> str:
    size = abs(float(amount))
    scale, suffix = (10**6, "M") if size >= 10**6 else (1000, "k") if size >= 10**4 else (1, "")
    return f"{float(amount) / scale:.4g}{suffix}"
