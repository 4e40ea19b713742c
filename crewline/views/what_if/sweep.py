"""Duration against one resource's level, or against two as a heat map."""

from functools import partial

import streamlit as st

from crewline.charts.live_gantt.data import by_scarcity
from crewline.charts.what_if import heat_map, sweep_curve
from crewline.views.text import md, show_error, show_warnings
from crewline.views.what_if.asking import KEPT, Question, show_rows, show_summary, used_resources
from crewline.views.what_if.window import window_fields
from crewline.views.widgets import show_chart
from crewline.wording.what_if import one_more_and_fewer, point_name, point_phrase, sweep_rows, sweep_summary
from crewline.work.workspace import Workspace
from engine import InputError, Project
from engine.model.validation import LARGEST_NUMBER
from engine.whatif import Axis, Point, Sweep, sweep

_IS_CHOSEN = "sweep/is_chosen"


def sweep_view(workspace: Workspace) -> None:
    question: Question[Sweep] = Question(workspace, "sweep")
    _controls(question)

    def chosen(answer: Sweep) -> Point | None:
        number = question.asked.chosen
        if number is not None and number < len(answer.points):
            return answer.points[number]  # type: ignore[no-any-return]
        return None if question.is_running else answer.knee or answer.enough

    def draw(answer: Sweep) -> None:
        nearby, summary = one_more_and_fewer(answer), sweep_summary(answer)
        show_summary(f"{answer.axes[0].resource}. {nearby}" if nearby else summary)
        st.markdown(md(summary if nearby else ""))
        chart = sweep_curve if len(answer.axes) == 1 else heat_map
        show_chart(chart(answer, chosen(answer)), "sweep/chart", question.choose)

    answer = question.show(draw)
    if answer is None:
        if not question.is_running:
            st.info(
                "Press Sweep to see how long the project takes at each level, and where more stops helping."
            )
        return
    doubt = (
        "" if len(answer.axes) == 1 else " ≤ marks the best found where no proof was reached, and × no plan."
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(f"Click a point to see its plan. The knee is where the curve bends most.{doubt}")
        question.export("Duration by level", sweep_rows(answer))
    show_warnings(answer.warnings)
    with st.expander("All points"):
        show_rows(sweep_rows(answer))
    if point := chosen(answer):
        name = point_name(answer, point)
        st.subheader(md(f"With {name}: {point_phrase(answer, point)}"), anchor=False)
        question.offer(answer.result(point), name, f"Adopt {name}")


def _controls(question: Question[Sweep]) -> None:
    project = question.workspace.project
    names, analysis = used_resources(project), question.workspace.analysis()
    ranked = by_scarcity(
        project, analysis.ready_floats if analysis and analysis.result.project == project else None
    )
    scarcest = names.index(next(name for name in ranked if name in names))
    key = f"sweep/{hash(tuple(names))}"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        first = st.selectbox(
            "Resource", names, scarcest, key=f"{key}/first", on_change=_choose, width=230, **KEPT
        )
        chosen = [first]
        if others := [name for name in names if name != first]:
            second = st.selectbox(
                "Second resource, for a heat map",
                others,
                None,
                key=f"{key}/second",
                placeholder="None",
                on_change=_choose,
                width=230,
                **KEPT,
            )
            chosen += [second] if second else []
        with st.popover("Range and window"):
            fields = [_axis_fields(project, name) for name in chosen]
            window = window_fields(project.calendar, "sweep")
        is_pressed = st.button("Sweep", "sweep/go", type="primary", width=110)
    with st.container():
        if st.session_state.pop(_IS_CHOSEN, False) or is_pressed or question.is_due:
            try:
                question.ask(partial(sweep, project, [Axis(*each, *window()) for each in fields]))
            except InputError as error:
                show_error(error)


def _choose() -> None:
    st.session_state[_IS_CHOSEN] = True


def _axis_fields(project: Project, name: str) -> tuple[str, int | None, int | None, bool]:
    steps = project.resource(name).steps
    added = bool(steps) and st.toggle(
        md(f"Add to the present level of {name}"),
        len(steps) > 1,
        f"sweep/added/{name}/{len(steps) > 1}",
        "Keeps the shape of a level that changes over time. Otherwise each level takes its place.",
        **KEPT,
    )
    with st.container(horizontal=True):
        low, high = (
            st.number_input(
                md(f"{end} {'amount' if added else 'level'} of {name}"),
                -LARGEST_NUMBER if added else 0,
                LARGEST_NUMBER,
                None,
                key=f"sweep/{end}/{name}/{added}",
                placeholder="Automatic",
                width=210,
                **KEPT,
            )
            for end in ("Lowest", "Highest")
        )
    return name, low, high, added
