"""The resources, ranked by what one more unit gains."""

from functools import partial

import streamlit as st

from crewline.charts.what_if import bottleneck_bars
from crewline.views.text import bullets, show_warnings
from crewline.views.what_if.asking import Question, show_rows, show_summary
from crewline.views.widgets import show_chart
from crewline.wording.what_if import bottleneck_rows, bottleneck_summary
from crewline.work.workspace import Workspace
from engine.whatif import Bottlenecks, bottlenecks


def bottlenecks_view(workspace: Workspace) -> None:
    question: Question[Bottlenecks] = Question(workspace, "bottlenecks")
    has_limits = any(resource.is_limited for resource in workspace.project.resources)
    if st.button("Rank the resources", type="primary") or (question.is_due and has_limits):
        question.ask(partial(bottlenecks, workspace.project))
    answer = question.show(_draw)
    if answer:
        show_warnings(answer.warnings)
        question.export("Bottlenecks", bottleneck_rows(answer))
    elif not question.is_running:
        st.info(
            "This plans the project with one more and one fewer of each limited resource, and ranks them."
        )


def _draw(answer: Bottlenecks) -> None:
    show_summary(bottleneck_summary(answer))
    show_rows(bottleneck_rows(answer))
    if answer.baseline.plan:
        show_chart(bottleneck_bars(answer), "bottlenecks/chart")
    elif answer.baseline.conflict:
        st.error(bullets(answer.baseline.conflict[:12]))
    if not all(row.gain.is_proven and row.loss.is_proven for row in answer.ranking):
        st.caption(
            "Where a plan is not proven shortest, the true difference lies in the range in brackets. "
            "A range that begins at 0 may be no difference at all. A longer time limit narrows it."
        )
