"""The cheapest levels for a date, and total cost against finish date."""

from functools import partial

import streamlit as st

from crewline.charts.what_if import cost_chart
from crewline.views.text import md, show_error, show_warnings
from crewline.views.what_if.asking import KEPT, Question, show_rows, show_summary, used_resources
from crewline.views.what_if.window import finish_field
from crewline.views.widgets import show_chart
from crewline.wording import finish_phrase
from crewline.wording.what_if import (
    cheapest_summary,
    cost_rows,
    cost_summary,
    level_rows,
    levels_phrase,
)
from crewline.work.workspace import Workspace
from engine import InputError, Project, critical_path
from engine.exact import Number, exact, money
from engine.model.validation import LARGEST_NUMBER
from engine.whatif import Cheapest, CostCurve, cheapest_levels, cost_curve
from engine.whatif.scenarios import levels_in_words

_MOST_PRICES_IN_VIEW = 8
_LONGEST_NAME = 60


def cheapest_view(workspace: Workspace) -> None:
    question: Question[Cheapest | CostCurve] = Question(workspace, "cheapest")
    _controls(question)

    def draw(answer: Cheapest | CostCurve) -> None:
        if isinstance(answer, Cheapest):
            show_summary(cheapest_summary(answer))
            return
        project = question.asked.project
        show_summary(cost_summary(project, answer))
        if answer.points:
            chart = cost_chart(project, answer, _chosen(question, answer))
            show_chart(
                chart, "cheapest/chart", lambda number: question.choose(answer.points[number].duration)
            )

    answer = question.show(draw)
    if isinstance(answer, CostCurve):
        _curve_details(question, answer)
    elif answer and not question.is_running:
        _cheapest_details(question, answer)
    elif not question.is_running:
        st.info("Give a finish and the price of one unit of each resource, and press Find levels.")


def _controls(question: Question[Cheapest | CostCurve]) -> None:
    workspace, project = question.workspace, question.workspace.project
    planned = workspace.work.result.duration if workspace.work.result else None
    default = critical_path(project).duration if planned is None else planned
    with st.container(horizontal=True, vertical_alignment="bottom"):
        is_shortest = st.session_state.get("cheapest/shortest", False)
        finish = finish_field(project.calendar, default, f"cheapest/{project.name}", disabled=is_shortest)
        st.toggle(
            "As soon as possible",
            key="cheapest/shortest",
            help="The smallest crew that loses no time.",
            **KEPT,
        )
        daily_cost = price_field("Cost of a day's delay", None, "cheapest/delay", "Delay is not allowed", 230)
        is_pressed = st.button("Find levels", type="primary")
    prices, held = _prices(project)
    with st.container():
        if is_pressed or (question.is_due and not workspace.is_solving):
            try:
                target = None if is_shortest else finish()
            except InputError as error:
                show_error(error)
                return
            if daily_cost is None:
                question.ask(partial(cheapest_levels, project, target, prices, held))
            else:
                question.ask(partial(cost_curve, project, daily_cost, target, prices, held))


def _prices(project: Project) -> tuple[dict[str, Number], list[str]]:
    names = used_resources(project)
    held = [resource.name for resource in project.resources if resource.name not in names]
    prices = dict.fromkeys(held, exact(0))
    with st.expander("Prices", expanded=len(names) <= _MOST_PRICES_IN_VIEW), st.container(horizontal=True):
        for name in names:
            with st.container(width=200):
                prices[name] = (
                    price_field(f"Price of {md(name)}", 1.0, f"cheapest/price/{name}", "0", 200) or 0
                )
                now = md(f"Keep the present level: {levels_in_words(project, project.resource(name))}.")
                if st.checkbox(md(f"Hold {name} fixed"), key=f"cheapest/hold/{name}", help=now, **KEPT):
                    held.append(name)
    return prices, held


def price_field(label: str, default: float | None, key: str, blank: str, width: int) -> Number | None:
    price = st.number_input(
        label, 0.0, float(LARGEST_NUMBER), default, 1.0, "%g", key, placeholder=blank, width=width, **KEPT
    )
    return None if price is None else exact(round(price, 9))


def _cheapest_details(question: Question[Cheapest | CostCurve], answer: Cheapest) -> None:
    project, result = question.asked.project, answer.result
    show_warnings(result.warnings)
    if result.plan:
        show_rows(level_rows(project, answer.levels))
        question.export("Cheapest levels", level_rows(project, answer.levels))
        st.markdown(md(f"The plan at these levels takes {finish_phrase(project, result.plan.duration)}."))
    question.offer(result, levels_phrase(answer.levels)[:_LONGEST_NAME], "Adopt these levels")


def _chosen(question: Question[Cheapest | CostCurve], curve: CostCurve) -> int | None:
    """Points come and go while the search runs, so the choice is kept as a duration."""
    duration = question.asked.chosen
    if duration is None and curve.best and not question.is_running:
        duration = curve.best.duration
    sooner = [
        n for n, point in enumerate(curve.points) if duration is not None and point.duration <= duration
    ]
    return sooner[-1] if sooner else None


def _curve_details(question: Question[Cheapest | CostCurve], curve: CostCurve) -> None:
    project = question.asked.project
    show_warnings(curve.warnings)
    if not curve.points:
        if curve.conflict:
            show_error(InputError(" ".join(curve.conflict)))
        return
    due = project.calendar.finish_text(curve.due)
    st.caption(
        md(f"Delay counts from {due}. Click a point to see its plan; a hollow one is not proven cheapest.")
    )
    with st.expander("All points"):
        show_rows(cost_rows(project, curve))
    question.export("Cost by finish", cost_rows(project, curve))
    if (number := _chosen(question, curve)) is not None:
        point = curve.points[number]
        name = levels_phrase(point.levels)
        heading = f"With {name}: {finish_phrase(project, point.duration)}, for {money(point.total)} in all"
        st.subheader(md(heading), anchor=False)
        show_rows(level_rows(project, point.levels))
        question.offer(point.result(), name[:_LONGEST_NAME], "Adopt these levels")
