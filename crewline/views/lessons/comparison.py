"""The solvers' results side by side."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from crewline.charts.lessons.compare import durations_chart
from crewline.views.schedule.headline import no_plan
from crewline.views.text import md, show_warnings
from crewline.views.widgets import show_chart
from crewline.wording import METHOD_NAMES, certainty
from engine import Method, Status
from engine.reports.compare import Entry


def comparison_table(entries: Sequence[Entry]) -> pd.DataFrame:
    rows = []
    for entry in entries:
        cells = ["", "Does not apply", "", ""]
        if result := entry.result:
            cells = [
                result.project.calendar.length_text(result.plan.duration) if result.plan else "No plan",
                certainty(result).capitalize(),
                f"{result.seconds:.2f}",
                "" if result.nodes is None else f"{result.nodes:,}",
            ]
        rows.append([METHOD_NAMES[entry.method], *cells])
    return pd.DataFrame(rows, columns=["Solver", "Duration", "Proof", "Seconds", "Nodes"])


def show_comparison(entries: Sequence[Entry]) -> None:
    st.table(comparison_table(entries), hide_index=True)
    st.caption(
        "A node is one finish time tried in enumeration, and one linear programme in fronts. Compiling a "
        "solver on its first use is not counted."
    )
    results = [entry.result for entry in entries if entry.result]
    planned = [result for result in results if result.plan]
    whole = [result for result in planned if result.method is not Method.FRONTS]
    if whole and planned[-1].method is Method.FRONTS:
        shortest = min(result.duration or 0 for result in whole)
        if (gained := shortest - (planned[-1].duration or 0)) > 0:
            length = planned[-1].project.calendar.length_text
            if any(result.status is Status.OPTIMAL for result in whole):
                cause = (
                    f"the whole gain comes from pausing, since no plan without it beats {length(shortest)}"
                )
            else:
                cause = "but only it may pause activities"
            st.info(f"Fronts is shorter by {length(gained)}: {cause}.")
    for entry in entries:
        if entry.refusals:
            first, more = entry.refusals[0], len(entry.refusals) - 1
            st.info(md(f"{first}{f' The same holds in {more:,} more places.' if more else ''}"))
    if impossible := [result for result in results if result.status is Status.INFEASIBLE]:
        if planned:
            st.info("A plan exists only if activities may pause.")
        else:
            no_plan(impossible[0])
    show_warnings(dict.fromkeys(warning for result in results for warning in result.warnings))
    if planned:
        show_chart(durations_chart(planned), "compare/durations")
