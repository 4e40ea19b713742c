"""The enumeration's tree, replayed node by node beside the partial plan."""

from dataclasses import replace

import plotly.graph_objects as go
import streamlit as st

from crewline.charts.gantt import gantt
from crewline.charts.lessons.tree import Kind, TreeNode, search_tree
from crewline.charts.theme import GAIN, LIMIT, MUTED, OVERLOAD, WORK
from crewline.views.text import md
from crewline.views.widgets import show_chart, synced
from engine import Activity, Calendar, Plan, Project
from engine.exact import show
from engine.solvers.enumeration.record import Node, Outcome, Record

_SLIDER = "replay/node"
_MOST_ROWS = 25
_LONGEST_NAME = 20
_ZOOMS = (40, 150, 600)
"""Room is made for only so many nodes at first, or the beginning of a large tree would be a sliver."""
_PLACED = Kind("Placed", WORK)
_PRUNED = Kind("Extra pruning", MUTED, "triangle-down")
_KINDS = {
    Outcome.PLACED: _PLACED,
    Outcome.IMPROVED: Kind("Improved", GAIN, "star"),
    Outcome.BOUND: Kind("Cut by the bound", LIMIT, "square"),
}


@st.fragment
def replay(project: Project, record: Record, nodes: int) -> None:
    """`nodes` is the size of the whole tree, of which `record` may hold only the beginning."""
    tree = record.tree
    improved = [number for number, node in enumerate(tree, 1) if node.outcome is Outcome.IMPROVED]
    if st.session_state.get("replay/record") is not record or _SLIDER not in st.session_state:
        st.session_state["replay/record"] = record
        st.session_state[_SLIDER] = improved[-1] if improved else len(tree)
    shown = st.session_state[_SLIDER]
    synced(_SLIDER, shown)

    def go_to(number: int) -> None:
        st.session_state[_SLIDER] = min(max(number, 1), len(tree))

    better = next((number for number in improved if number > shown), shown)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for text, target in (
            ("First", 1),
            ("Back", shown - 1),
            ("Next", shown + 1),
            ("Next better plan", better),
        ):
            is_idle = target == shown or not 1 <= target <= len(tree)
            st.button(text, on_click=go_to, args=(target,), disabled=is_idle)
        if len(tree) > 1:
            st.slider("Node", 1, len(tree), key=_SLIDER, width="stretch")
    st.markdown(f"**Node {shown:,} of {nodes:,}.** {md(' '.join(_story(project, record, shown - 1)))}")
    if nodes > len(tree):
        st.caption(f"The picture is partial: it holds the first {len(tree):,} of {nodes:,} nodes.")
    left, right = st.columns(2)
    with left:
        show_chart(tree_chart(project, record, shown), "replay/tree", go_to)
    with right:
        show_chart(partial_gantt(project, record, shown), "replay/gantt")


def tree_chart(project: Project, record: Record, shown: int) -> go.Figure:
    """Under a root of its own, so that a node's index in the chart is its number, counted from 1."""
    room = next((zoom for zoom in _ZOOMS if shown <= zoom), None)
    nodes = [
        TreeNode(
            0 if node.parent is None else node.parent + 1,
            show(node.finish),
            "\n".join(_story(project, record, index)),
            _kind(node),
        )
        for index, node in enumerate(record.tree[:room])
    ]
    return search_tree(
        [TreeNode(None, "", "Nothing is placed yet.", _PLACED), *nodes],
        shown=shown + 1,
        path=[0, *(index + 1 for index in record.path(shown - 1))],
        level_names=["", *(project.activity(key).name for key in record.activities)],
    )


def partial_gantt(project: Project, record: Record, shown: int) -> go.Figure:
    """The activities on the way to a node, over the use of the resource that blocks it or is tested first."""
    path = [record.tree[index] for index in record.path(shown - 1)]
    plan = Plan({node.activity: ((node.start, node.finish),) for node in path})
    placed = replace(
        project,
        activities=[_for_narrow_chart(project.activity(key)) for key in plan.segments],
        # The tree speaks of times, and dates would not fit.
        calendar=Calendar(unit=project.calendar.unit),
        links=[link for link in project.links if link.successor in plan.segments],
    )
    last = path[-1]
    series = {node.activity: (_PLACED.name, _PLACED.colour) for node in path}
    series[last.activity] = _kind(last).name, _kind(last).colour
    chart = gantt(
        placed,
        plan,
        ids=[node.activity for node in path[-_MOST_ROWS:]],
        links=(),
        resources=[last.resource] if last.resource else record.resources[:1],
        series=series,
        selected=last.activity,
        end=max(node.finish for node in record.tree),
    )
    return chart.update_layout(showlegend=False)


def _for_narrow_chart(activity: Activity) -> Activity:
    name = activity.name
    return replace(activity, group=(), name=f"{name[: _LONGEST_NAME - 1]}…" if name[_LONGEST_NAME:] else name)


def _kind(node: Node) -> Kind:
    if node.resource is not None:
        return Kind(f"Blocked by {node.resource}", OVERLOAD, "x")
    return _KINDS.get(node.outcome, _PRUNED)


def _story(project: Project, record: Record, index: int) -> tuple[str, str]:
    node = record.tree[index]
    tried = f"{project.activity(node.activity).name} would finish at {show(node.finish)}."
    match node.outcome:
        case Outcome.PLACED:
            verdict = "It fits, so on to the next activity."
        case Outcome.IMPROVED:
            duration = max(record.tree[step].finish for step in record.path(index))
            verdict = f"Improved: a plan of {project.calendar.length_text(duration)}. Every bound tightens."
        case Outcome.BOUND:
            verdict = f"Cut by the bound: it must finish by {show(node.upper_bound)}, so backtrack."
        case Outcome.BLOCKED:
            verdict = f"Blocked: too little {node.resource} is free."
        case Outcome.NO_ROOM:
            verdict = "Pruned: the activities still to come could not all fit in time."
        case Outcome.NEEDLESS_WAIT:
            verdict = "Pruned: an activity waits although nothing can be in its way."
        case Outcome.NETWORK_CUT:
            verdict = "Pruned by a network cut: an earlier partial plan left as much room."
    return tried, verdict
