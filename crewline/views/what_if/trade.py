"""What a sooner finish costs, by the choice of modes."""

from typing import Any

import streamlit as st

from crewline.charts.costs import trade_chart
from crewline.views.text import bullets, md, show_error, show_warnings
from crewline.views.what_if.asking import KEPT, Question, show_rows, show_summary
from crewline.views.what_if.cheapest import price_field
from crewline.views.what_if.window import finish_field
from crewline.views.widgets import show_chart
from crewline.wording import finish_phrase
from crewline.wording.costs import spending_names
from crewline.wording.trade import amount_text, change_rows, trade_rows, trade_summary, unit_text
from crewline.work.workspace import Workspace
from engine import InputError, Options, critical_path
from engine.whatif import TimePrices, Trade, TradePoint, trade


def trade_view(workspace: Workspace) -> None:
    question: Question[Trade] = Question(workspace, "trade")
    if not (names := spending_names(workspace.project)):
        st.info("Nothing has a cost yet. Give rates on the Project page, under Crew sizes and costs.")
        return
    prices = _controls(question, names)

    def draw(answer: Trade) -> None:
        show_summary(trade_summary(answer, prices))
        if answer.points:
            chart = trade_chart(answer, prices, _chosen(question, answer, prices))
            show_chart(chart, "trade/chart", lambda number: question.choose(answer.points[number].duration))
        elif answer.conflict:
            st.error(bullets(answer.conflict[:12]))

    if not (answer := question.show(draw)):
        return
    show_warnings(answer.warnings)
    if not answer.points:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Click a point to see its plan. A hollow one is not proven.")
        question.export("Time and cost", trade_rows(answer, prices))
    with st.expander("All points"):
        show_rows(trade_rows(answer, prices))
    if point := _chosen(question, answer, prices):
        _details(question, answer, point)


def _controls(question: Question[Trade], names: list[str]) -> TimePrices:
    """The prices only mark the curve, so changing them asks nothing anew."""
    workspace, project = question.workspace, question.workspace.project
    planned = workspace.work.result.duration if workspace.work.result else None
    unit, name = unit_text(project), names[0]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if len(names) > 1:
            name = st.selectbox("Trade time for", names, key=f"trade/{hash(tuple(names))}", width=180, **KEPT)
        overhead = price_field(f"Overhead for each {unit}", None, "trade/overhead", "None", 200)
        penalty = price_field(f"Penalty for each {unit} late", None, "trade/penalty", "None", 200)
        default = critical_path(project).duration if planned is None else planned
        due = finish_field(project.calendar, default, f"trade/{project.name}", disabled=not penalty)
        is_pressed = st.button("Draw the curve", type="primary")

    def ask(options: Options, pool: object, **watching: Any) -> Trade:
        return trade(project, name, options, **watching)

    is_other = question.answer is not None and question.answer.budget.casefold() != name.casefold()
    with st.container():
        if is_pressed or is_other or (question.is_due and not workspace.is_solving):
            question.ask(ask)
        try:
            return TimePrices(overhead or 0, penalty or 0, due() if penalty else None)
        except InputError as error:
            show_error(error)
            return TimePrices(overhead or 0)


def _chosen(question: Question[Trade], answer: Trade, prices: TimePrices) -> TradePoint | None:
    """Points come and go while the search runs, so the choice is kept as a duration."""
    if (duration := question.asked.chosen) is not None:
        return next((point for point in reversed(answer.points) if point.duration <= duration), None)
    return answer.cheapest(prices) if not question.is_running else None


def _details(question: Question[Trade], answer: Trade, point: TradePoint) -> None:
    project, present = answer.project, question.asked.baseline
    name = f"{project.calendar.length_text(point.duration)} for {amount_text(answer, point.spent)}"
    st.subheader(
        md(f"{finish_phrase(project, point.duration)}, for {amount_text(answer, point.spent)}"), anchor=False
    )
    changes = answer.changes(present or answer.points[-1].plan, point)
    other = "the present plan" if present else "the cheapest plan"
    if changes:
        count = "1 activity changes" if len(changes) == 1 else f"{len(changes)} activities change"
        st.markdown(f"Against {other}, {count} mode:")
        show_rows(change_rows(answer, changes))
    else:
        st.markdown(f"Every activity is in the same mode as in {other}.")
    st.caption(
        md(f"Opening this plan sets a budget of {amount_text(answer, point.spent)}, which later plans keep.")
    )
    question.offer(answer.result(point), name, "Open this plan")
