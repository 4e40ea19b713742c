"""The enumeration as a lesson: its tree, its steps, and what each rule saves."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from crewline.charts.portfolio import branch_outcome, enumeration_tree
from crewline.views.lessons import answer_of
from crewline.views.portfolio.selection import seconds_allowed
from crewline.views.schedule.headline import figure
from crewline.views.text import bullets, md, show_warnings
from crewline.views.widgets import show_chart
from crewline.wording.portfolio import PRIORITY_NAMES, count_text, placement_sentence
from crewline.work.jobs import Job
from crewline.work.workspace import Workspace
from engine import Status
from engine.exact import money, plain, plain_or_none
from engine.portfolio import Fathoming, Portfolio, Priority, Selection, select
from engine.portfolio.result import Branch, Tree

_RULES = """\
- **FR1**: a project and mode that earns nothing here is not tried again below this node.
- **FR2**: nor wherever no more is left than where it earned nothing.
- **FR3**: an earlier node had as much profit, as much left, and all the same options.
- **FR4**: the same, with the same projects. FR3 is tested first, so FR4 seldom fires beside it.
- **bound** is not in the paper: the most that the other projects could add would not beat the best node.
"""
_MOST_DRAWN = 400
_MOST_NODES_IN_ONE_VIEW = 64
_MOST_MODES_WITHOUT_BOUND = 16


def enumeration_tab(workspace: Workspace, portfolio: Portfolio, best: Selection | None) -> None:
    """`best` is the answer of the full model for this same portfolio, if there is one."""
    is_small = sum(len(candidate.modes) for candidate in portfolio.candidates) <= _MOST_MODES_WITHOUT_BOUND
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        priority = st.selectbox(
            "Priority rule", list(Priority), format_func=PRIORITY_NAMES.__getitem__, width=220
        )
        at_first = [rule for rule in Fathoming if not (is_small and rule is Fathoming.BOUND)]
        rules = st.pills("Pruning", list(Fathoming), default=at_first, selection_mode="multi", help=_RULES)
    seconds = seconds_allowed()

    def task(job: Job[dict[Priority, Selection]]) -> dict[Priority, Selection]:
        runs: dict[Priority, Selection] = {}
        for rule in Priority:
            job.report(
                text=f"Enumerating by the rule {PRIORITY_NAMES[rule]}.", share=len(runs) / len(Priority)
            )
            limit = seconds / len(Priority)
            runs[rule] = select(
                portfolio,
                method="enumeration",
                time_limit=limit,
                priority=rule,
                fathoming=rules,
                stop=job.stop,
            )
            if runs[rule].tree is None:
                return dict.fromkeys(Priority, runs[rule])
        return runs

    runs = answer_of(workspace, "portfolio/enumerate", (portfolio, frozenset(rules), seconds), task)
    if runs is None:
        return
    run = runs[Priority(priority or Priority.PROFIT)]
    if run.tree is None:
        st.info(f"There is nothing to enumerate.\n\n{bullets(run.conflict or run.warnings)}")
        return
    _figures(run, run.tree, best)
    show_warnings(warning for warning in run.warnings if not best or warning not in best.warnings)
    _tree(portfolio, run.tree)
    st.subheader("Nodes by priority rule", anchor=False)
    st.dataframe(pd.DataFrame([_comparison(rule, each) for rule, each in runs.items()]), hide_index=True)
    st.subheader("Steps", anchor=False)
    _steps(run.tree)


def _figures(run: Selection, tree: Tree, best: Selection | None) -> None:
    nodes, profit, optimum = st.columns(3)
    with nodes:
        figure("Nodes explored", f"{tree.nodes:,}", f"of {count_text(tree.unpruned_nodes)} unpruned")
    with profit:
        found = "none" if run.profit is None else money(run.profit)
        figure("Enumeration's profit", found, "one project after another")
    with optimum:
        if best is None or best.profit is None:
            figure("Optimum", "not known", "press Solve")
        else:
            lead = best.profit - (run.profit or 0)
            note = (
                f"{money(lead)} more, with projects interleaved" if lead > 0 else "the enumeration reaches it"
            )
            figure("Optimum" if best.status is Status.OPTIMAL else "Best found", money(best.profit), note)


def _tree(portfolio: Portfolio, tree: Tree) -> None:
    parts = _parts(tree)
    if not parts:
        return
    whole = [branch for part in parts.values() for branch in part]
    best = tree.best_path[0].node if tree.best_path else None

    def title(node: int | None) -> str:
        if node is None:
            is_whole = tree.complete and tree.branch_count <= _MOST_DRAWN
            return "The whole tree" if is_whole else "The tree's beginning"
        first = parts[node][0]
        return f"From {first.project}, mode {first.mode}" + (" (best path)" if node == best else "")

    choices = [None, *(node for node in parts if node > 0)]
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        first = choices.index(best) if tree.nodes > _MOST_NODES_IN_ONE_VIEW else 0
        part = st.selectbox("Show", choices, first, format_func=title, width=330)
        branches = whole if part is None else parts[part]
        if len(branches) > _MOST_DRAWN:
            on_path = {branch.node for branch in tree.best_path}
            branches = [*branches[:_MOST_DRAWN], *(b for b in branches[_MOST_DRAWN:] if b.node in on_path)]
        shown = st.slider("Replay its steps", 0, len(branches), len(branches))
    show_chart(enumeration_tree(portfolio, branches, tree.best_path, shown), "portfolio/tree")
    numbered = {f"P{number}": each.id for number, each in enumerate(portfolio.candidates, 1)}
    key = ", ".join(f"{short[1:]} is {name}" for short, name in numbered.items() if short != name)
    st.caption(
        md(
            f"Each label gives project-mode and the profit so far; the best path is highlighted. "
            f"{key and f'Project {key}.'} Point at a mark to read more. {placement_sentence(tree)}"
        )
    )


def _parts(tree: Tree) -> dict[int, list[Branch]]:
    """The recorded branches and the best path, by the first node on their way. A cut at the root is apart."""
    recorded = {branch.node for branch in tree.branches}
    parts: dict[int, list[Branch]] = {}
    part_of: dict[int | None, int] = {}
    for branch in (*tree.branches, *(each for each in tree.best_path if each.node not in recorded)):
        part_of[branch.node] = part = part_of[branch.parent] if branch.parent else branch.node or -len(parts)
        parts.setdefault(part, []).append(branch)
    return parts


def _comparison(rule: Priority, run: Selection) -> dict[str, object]:
    tree = run.tree
    assert tree is not None
    return {
        "Priority rule": PRIORITY_NAMES[rule],
        "Nodes": tree.nodes,
        "Unpruned": count_text(tree.unpruned_nodes),
        "Saved": f"{1 - tree.nodes / tree.unpruned_nodes:.1%}" if tree.complete else "stopped early",
        **{str(cut): count for cut, count in tree.cuts.items()},
        "Profit": plain_or_none(run.profit),
    }


def _steps(tree: Tree) -> None:
    rows: Sequence[dict[str, object]] = [
        {
            "Step": step,
            "After node": branch.parent,
            "Project": branch.project,
            "Mode": branch.mode,
            "Finish": plain_or_none(branch.finish),
            "Profit": None if branch.finish is None else plain(branch.profit),
            "In all": None if branch.node is None else plain(branch.total),
            "Node": branch.node,
            "Outcome": branch_outcome(branch),
        }
        for step, branch in enumerate(tree.branches, 1)
    ]
    st.dataframe(pd.DataFrame(rows), hide_index=True, placeholder="")
    if tree.branch_count > len(rows):
        st.caption(f"These are the first {len(rows):,} of {tree.branch_count:,} steps.")
