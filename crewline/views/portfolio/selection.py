"""The answer: the profit, the projects chosen and left out, and their plan."""

from dataclasses import dataclass

import pandas as pd
import streamlit as st

from crewline.charts.portfolio import profit_curves, selection_gantt
from crewline.views.portfolio.tables import activity_rows, chosen_rows, left_out_rows
from crewline.views.progress import watch
from crewline.views.schedule.export import export_tables
from crewline.views.schedule.headline import figure
from crewline.views.text import bullets, md, show_warnings
from crewline.views.widgets import show_chart
from crewline.wording.portfolio import certainty, progress_line
from crewline.work.jobs import Job
from crewline.work.workspace import Workspace
from engine import Options, Status
from engine.exact import money
from engine.portfolio import Portfolio, Selection, select
from engine.portfolio.forcing import Forced, force_each, improved
from engine.portfolio.result import SelectionProgress

SELECT, FORCE = "portfolio/select", "portfolio/force"
_TIME_LIMIT = "portfolio/time_limit"
_MOST_ROWS_AT_FIRST, _MOST_ROWS = 50, 1000
_HISTOGRAMS_AT_FIRST = 4


@dataclass(frozen=True)
class Answer:
    selection: Selection
    forced: dict[str, Forced]


def seconds_allowed() -> float:
    return float(st.session_state.get(_TIME_LIMIT, 10.0))


def start_selecting(workspace: Workspace) -> None:
    portfolio, seconds = workspace.shown_portfolio, seconds_allowed()
    last = _answer(workspace)
    improve_on = last.selection if last and last.selection.portfolio == portfolio else None
    if forcing := workspace.jobs.pop(FORCE, None):
        forcing.stop.set()

    def task(job: Job[Selection]) -> Selection:
        def report(progress: SelectionProgress) -> None:
            text = "Preparing the search, which is slow only the first time." if progress.preparing else ""
            job.report(progress, text or progress_line(progress), progress.seconds / seconds)

        options = Options(time_limit=seconds, workers=job.cores)
        return select(portfolio, options, improve_on=improve_on, on_progress=report, stop=job.stop)

    workspace.start(SELECT, task, portfolio).done.wait(0.3)


def _start_forcing(workspace: Workspace, base: Selection) -> None:
    seconds = seconds_allowed()

    def task(job: Job[list[Forced]]) -> list[Forced]:
        found: list[Forced] = []
        text = "Working out what it would cost to take each project that is left out."
        job.report(text=text)
        for forced in force_each(base, Options(time_limit=seconds, workers=job.cores), job.stop):
            found.append(forced)
            job.report(text=text, share=len(found) / len(base.left_out))
        return found

    workspace.start(FORCE, task, base).done.wait(0.3)


def _answer(workspace: Workspace) -> Answer | None:
    job, forcing = workspace.jobs.get(SELECT), workspace.jobs.get(FORCE)
    if job is None or job.value is None:
        return None
    selection, variants = job.value, forcing.value if forcing and forcing.about is job.value else None
    for forced in variants or ():
        selection = improved(selection, forced)
    # What an improvement pushed out is forced in by going back to the first selection.
    first = [Forced(choice.project, job.value) for choice in job.value.choices]
    return Answer(selection, {forced.project: forced for forced in (*first, *(variants or ()))})


def current_answer(workspace: Workspace) -> Answer | None:
    """Draws Solve and the progress, and the headline once there is one."""
    last = workspace.jobs.get(SELECT)
    if last is None or not _is_related(last.about, workspace.shown_portfolio):
        start_selecting(workspace)
    job, headline = workspace.jobs[SELECT], st.container()
    is_done = job.done.is_set()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Solve", type="primary", on_click=start_selecting, args=(workspace,), key="portfolio/solve")
        with st.popover("Settings"):
            st.number_input("Time limit, seconds", 0.1, 3600.0, 10.0, 5.0, "%g", key=_TIME_LIMIT)
        downloads = st.container(width="content")
    if is_done and job.value and job.value.profit is not None and job.value.left_out:
        if FORCE not in workspace.jobs and not job.stop.is_set():
            _start_forcing(workspace, job.value)
        job = workspace.jobs.get(FORCE, job)
    was_running = not job.done.is_set()
    answer = _answer(workspace)
    watch(job, "portfolio")
    if (was_running and job.done.is_set()) or (
        job is workspace.jobs[SELECT] and job.done.is_set() != is_done
    ):
        st.rerun()
    if answer:
        with headline:
            if answer.selection.portfolio != workspace.shown_portfolio:
                st.warning("**This selection is out of date**: the portfolio has changed since. Press Solve.")
            _headline(answer.selection)
        if answer.selection.choices:
            with downloads:
                tables = {
                    "Chosen": chosen_rows(answer.selection),
                    "Left out": left_out_rows(answer.selection, answer.forced),
                    "Activities": activity_rows(answer.selection),
                }
                export_tables(
                    tables, f"{answer.selection.portfolio.name or 'portfolio'} selection", "portfolio"
                )
    return answer


def _is_related(solved: object, shown: Portfolio) -> bool:
    """An edit waits for Solve. Quite another portfolio, as after Undo, is solved at once."""
    return isinstance(solved, Portfolio) and solved.name == shown.name


def _headline(selection: Selection) -> None:
    portfolio = selection.portfolio
    if selection.status is Status.INFEASIBLE:
        st.error(f"**No selection exists.**\n\n{bullets(selection.conflict)}")
    elif selection.profit is None:
        st.warning('**No plan was found for the "must do" projects**, though one may exist. Allow more time.')
    else:
        profit, chosen, finish = st.columns(3)
        with profit:
            name = "Discounted profit" if portfolio.discount_rate else "Profit"
            figure(name, money(selection.profit), certainty(selection))
        with chosen:
            count = f"{len(selection.choices)} of {len(portfolio.candidates)}"
            figure("Projects chosen", count, f"{len(selection.left_out)} left out")
        with finish:
            when = portfolio.calendar.finish_text
            last = when(selection.choices[-1].finish) if selection.choices else "none"
            figure("Last finish", last, f"horizon {when(portfolio.horizon)}")
    show_warnings(selection.warnings)


def selection_tab(answer: Answer) -> None:
    selection = answer.selection
    if selection.profit is None:
        st.info("Change the marks, the levels or the horizon under Edit, and press Solve.")
        return
    chosen, rest = st.columns([6, 5], gap="medium")
    with chosen:
        st.subheader("Chosen", anchor=False)
        _chosen_table(selection)
    with rest:
        st.subheader("Left out", anchor=False)
        _left_out_table(answer)
    if selection.choices:
        _plan(selection)
    st.subheader("Profit by finish time", anchor=False)
    st.caption("A dot marks each chosen finish. Dotted curves are the projects left out.")
    show_chart(profit_curves(selection), "portfolio/curves")


def _chosen_table(selection: Selection) -> None:
    rows = chosen_rows(selection)
    if not rows:
        st.info("No project can earn anything within the horizon.")
        return
    profit = st.column_config.NumberColumn(format="localized")
    st.dataframe(pd.DataFrame(rows), hide_index=True, column_config={"Profit": profit})


def _left_out_table(answer: Answer) -> None:
    selection = answer.selection
    if not selection.left_out:
        st.caption("Every project is chosen.")
        return
    st.dataframe(pd.DataFrame(left_out_rows(selection, answer.forced)), hide_index=True)


def _plan(selection: Selection) -> None:
    st.subheader("Plan", anchor=False)
    size = sum(len(choice.plan.segments) for choice in selection.choices)
    names = [each.name for each in sorted(selection.portfolio.resources, key=lambda r: not r.is_limited)]
    with st.container(horizontal=True, vertical_alignment="center"):
        activities = st.toggle("Show activities", size <= _MOST_ROWS_AT_FIRST, disabled=size > _MOST_ROWS)
        if len(names) > _HISTOGRAMS_AT_FIRST:
            names = st.pills(
                "Histograms",
                names,
                default=names[:_HISTOGRAMS_AT_FIRST],
                selection_mode="multi",
                format_func=md,
            )
    show_chart(selection_gantt(selection, names, activities=activities), "portfolio/gantt")
