"""What the pages on the classic methods share."""

from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from crewline.places import DASHBOARD
from crewline.views.progress import watch
from crewline.views.text import bullets, md
from crewline.work.jobs import Job
from crewline.work.workspace import Workspace
from engine import Method, Options, Progress, Project, Result, solve
from engine.editing.simplified import is_simplified, simplified
from engine.solvers.features import SUPPORTED, Feature, refusals

Value = TypeVar("Value")

_MOST_CAUSES_NAMED = 5


def is_refused(workspace: Workspace, method: Method) -> bool:
    """Says why, if the method cannot plan the open project, and offers the nearest one that it can."""
    project = workspace.project
    if faults := refusals(project, method):
        causes = [
            f"{project.activity(fault.activity).name}: {fault.problem}" if fault.activity else fault.problem
            for fault in faults[:_MOST_CAUSES_NAMED]
        ]
        if len(faults) > _MOST_CAUSES_NAMED:
            causes.append(f"And {len(faults) - _MOST_CAUSES_NAMED:,} more.")
        st.info(
            f"**This method cannot plan {md(project.name or 'the open project')}.** {md(faults[0].remedy)}"
            f"\n\n{bullets(causes)}"
        )
        offer_copy(workspace, finish_to_start=Feature.LINK_TYPES not in SUPPORTED[method])
    else:
        label_copy(project)
    return bool(faults)


def offer_copy(
    workspace: Workspace, *, finish_to_start: bool = False, then: Callable[[], None] | None = None
) -> None:
    copy = simplified(workspace.project, finish_to_start=finish_to_start)

    def open_copy() -> None:
        workspace.open(copy)
        if then:
            then()

    st.button("Open a simplified copy", type="primary", on_click=open_copy)
    st.caption(md(f"{copy.description} Undo brings the real one back."))


def label_copy(project: Project) -> None:
    if is_simplified(project):
        st.warning(md(f"{project.description} Undo brings the real one back."))


def answer_of(
    workspace: Workspace, name: str, about: object, task: Callable[[Job[Value]], Value]
) -> Value | None:
    """Keeps a job running for what is on the page. None until it has its answer."""
    job = workspace.jobs.get(name)
    if job is None or job.about != about:
        job = workspace.start(name, task, about)
        # Most lessons take milliseconds, and a progress bar would only flash.
        job.done.wait(0.3)
    is_done = job.done.is_set()
    watch(job, name)
    if is_done and job.stop.is_set() and st.button("Search again", help="The search was stopped."):
        workspace.start(name, task, about)
        st.rerun()
    return job.value if is_done else None


def solve_in(job: Job[Any], project: Project, options: Options) -> Result:
    """Solves as part of `job`, whose text follows the search."""

    def report(progress: Progress) -> None:
        if progress.preparing:
            job.report(text="Preparing the search, which is slow only the first time.")
        elif progress.duration is not None:
            job.report(text=f"Best so far {project.calendar.length_text(progress.duration)}.")
        else:
            job.report(text="No plan yet.")

    return solve(project, options, on_progress=report, stop=job.stop)


def time_limit(key: str, default: float, label: str = "Time limit, seconds") -> float:
    return st.number_input(label, 0.1, 3600.0, default, step=5.0, format="%g", width=170, key=key)


def adopt_button(workspace: Workspace, result: Result, label: str = "Use this plan") -> None:
    """`result` must be one of the open project."""
    if st.button(label, help="Shows it on the Schedule page, with its dates and exports."):
        workspace.edit(workspace.project, result)
        st.switch_page(str(DASHBOARD / "pages" / "schedule.py"))
