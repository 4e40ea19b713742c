"""What every question shares: running in the background, going out of date, and adopting its answer."""

import os
import time
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

import pandas as pd
import streamlit as st

from crewline.charts.live_gantt.overlays import Overlays, spans_of
from crewline.views.progress import watch
from crewline.views.schedule.chart import plan_chart
from crewline.views.schedule.export import export_buttons, export_tables
from crewline.views.text import bullets, md
from crewline.wording.what_if import Rows
from crewline.work.jobs import Job
from crewline.work.workspace import Workspace
from engine import Options, Plan, Project, Result
from engine.formats.saved.work import Scenario
from engine.whatif import cluster_pool
from engine.whatif.use import resources_in_use

Answer = TypeVar("Answer")

CLUSTER_VARIABLE = "CREWLINE_CLUSTER"
KEPT: dict[str, Any] = {"persist_state": "session"}
"""Makes a widget remember its value while another question is in view."""
_TIME_LIMIT = "what_if/time_limit"
_DEFAULT_SECONDS = 10.0


@dataclass
class Asked:
    project: Project
    seconds: float
    baseline: Plan | None
    adopted: list[Project] = field(default_factory=list)
    """Adopting one of an answer's own levels does not put that answer out of date."""
    began: float | None = None
    """When the first answer was seen. Preparing does not count towards the time limit."""
    chosen: Any = None
    """The point that the visitor clicked."""


@dataclass(frozen=True)
class Question(Generic[Answer]):
    workspace: Workspace
    name: str

    @property
    def job_name(self) -> str:
        return f"what_if/{self.name}"

    @property
    def job(self) -> Job[Answer] | None:
        """None too when it was for quite another project."""
        job, now = self.workspace.jobs.get(self.job_name), self.workspace.project
        if job is None or not isinstance(job.about, Asked):
            return None
        then = job.about.project
        is_related = then.name == now.name and {a.id for a in then.activities} & {
            a.id for a in now.activities
        }
        return job if is_related else None

    @property
    def asked(self) -> Asked:
        assert self.job and isinstance(self.job.about, Asked)
        return self.job.about

    @property
    def answer(self) -> Answer | None:
        """The answer so far."""
        job = self.job
        return None if job is None or job.error else job.value if job.done.is_set() else job.latest

    @property
    def is_running(self) -> bool:
        return self.job is not None and not self.job.done.is_set()

    @property
    def is_current(self) -> bool:
        return self.workspace.project in (self.asked.project, *self.asked.adopted)

    @property
    def is_due(self) -> bool:
        """Whether it has yet to be asked of the project as it is, so that a page opens on an answer."""
        return self.job is None or not self.is_current

    def export(self, title: str, rows: Rows) -> None:
        """Buttons that download the answer's table."""
        export_tables({title: rows}, f"{self.asked.project.name} {title.lower()}", self.job_name)

    def ask(self, engine_call: Callable[..., Answer]) -> None:
        """`engine_call` is a function of `engine.whatif` that lacks only the arguments from `options` on."""
        workspace, seconds = self.workspace, st.session_state.get(_TIME_LIMIT, _DEFAULT_SECONDS)
        analysis = workspace.analysis()
        plan = analysis.result.plan if analysis else None
        is_current = analysis is not None and not workspace.is_out_of_date(analysis.result)
        bound = (analysis.result.lower_bound or 0) if analysis and is_current else 0

        def task(job: Job[Answer]) -> Answer:
            seeds = (plan,) if plan else ()
            options = Options(time_limit=seconds, workers=job.cores, start_from=seeds, known_bound=bound)
            address = os.environ.get(CLUSTER_VARIABLE)
            job.report(text="Working. The first time, preparing the search takes a while.")
            with cluster_pool(address) if address else nullcontext() as pool:
                return engine_call(options, pool=pool, on_progress=job.report, stop=job.stop)

        workspace.start(self.job_name, task, about=Asked(workspace.project, seconds, plan))

    def watch(self, draw: Callable[[Answer], None] | None = None) -> None:
        """Progress and Stop while the question runs, with the answer so far."""
        job = self.job
        chosen = job and self.asked.chosen

        def refresh() -> None:
            if job is None or self.job is not job or self.asked.chosen != chosen:
                st.rerun()
            if job.latest is not None or draw is None:
                self.asked.began = self.asked.began or time.monotonic()
                job.share = (time.monotonic() - self.asked.began) / self.asked.seconds
            if draw and job.latest is not None:
                draw(job.latest)

        watch(job, self.name, refresh)

    def show(self, draw: Callable[[Answer], None]) -> Answer | None:
        """Draws the answer as it grows, and when it is complete. Returns it as it stands."""
        was_running = self.is_running
        self.watch(draw)
        if was_running and not self.is_running:
            st.rerun()
        answer = self.answer
        with st.container():
            if answer is not None and not self.is_current:
                st.warning("**This answer is out of date**: the project has changed since. Ask again.")
            if answer is not None and not was_running:
                draw(answer)
        return answer

    def choose(self, point: object) -> None:
        self.asked.chosen = point

    def offer(self, result: Result, name: str, adopt_label: str) -> None:
        """A plan at other levels, with the buttons that take it up."""
        if result.plan is None:
            if result.conflict:
                st.error(f"**No plan exists.**\n\n{bullets(result.conflict[:12])}")
            return
        workspace, asked = self.workspace, self.asked
        # The result's own project may have imposed dates moved, which must not replace the user's.
        project = replace(asked.project, resources=result.project.resources, budgets=result.project.budgets)

        def adopt() -> None:
            asked.adopted.append(project)
            workspace.edit(project, result)
            st.toast(md(f"Adopted: {name}. Undo takes it back."))

        def keep() -> None:
            scenarios = workspace.work.scenarios
            workspace.set_scenarios((*scenarios, Scenario(unused_name(name, scenarios), project, result)))
            st.toast("Kept under Scenarios.")

        now = workspace.work.result
        is_in_place = workspace.project == project and now is not None and now.plan == result.plan
        with st.container(horizontal=True):
            disabled = is_in_place or not self.is_current
            st.button(
                md(adopt_label), f"{self.name}/adopt", type="primary", on_click=adopt, disabled=disabled
            )
            st.button("Keep as a scenario", f"{self.name}/keep", on_click=keep)
            with st.popover("Export this plan"):
                export_buttons(result, key=f"{self.name}/export")
        changed = [each.name for each in result.project.resources if each not in asked.project.resources]
        before = Overlays(
            baseline=spans_of(asked.baseline) if asked.baseline else {}, baseline_name="Present plan"
        )
        plan_chart(result.project, result.plan, f"{self.name}/gantt", overlays=before, histograms=changed[:3])


def unused_name(name: str, scenarios: tuple[Scenario, ...]) -> str:
    taken = {scenario.name for scenario in scenarios}
    names = (name, *(f"{name} ({number})" for number in range(2, len(taken) + 2)))
    return next(candidate for candidate in names if candidate not in taken)


def time_limit_setting() -> None:
    with st.popover("Time limit"):
        st.number_input(
            "Seconds for each question",
            0.1,
            3600.0,
            _DEFAULT_SECONDS,
            5.0,
            "%g",
            _TIME_LIMIT,
            "For all its solves together. A question that is proven ends sooner.",
            **KEPT,
        )
        if address := os.environ.get(CLUSTER_VARIABLE):
            st.caption(md(f"The solves run on the cluster at {address}."))


def used_resources(project: Project) -> list[str]:
    """The limited ones first."""
    used = resources_in_use(project)
    return [r.name for r in sorted(project.resources, key=lambda r: not r.is_limited) if r.name in used]


def show_rows(rows: Rows) -> None:
    st.dataframe(pd.DataFrame(rows), hide_index=True)


def show_summary(sentence: str) -> None:
    st.markdown(f"#### {md(sentence)}", anchors=False)
