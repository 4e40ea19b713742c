"""The enumeration's switches, and what each saves on the open project."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd
import streamlit as st

from crewline.views.progress import watch
from crewline.views.widgets import synced
from crewline.work.jobs import Job
from crewline.work.workspace import Workspace
from engine import Options, Result
from engine.reports.compare import SWITCHES, Trial, compare_switches
from engine.solvers.enumeration.record import Record

_JOB = "switches"
_WORDS = {
    "stop_at_bound": (
        "Stop at the lower bound",
        "A plan as short as the lower bound needs no further proof.",
    ),
    "late_start_order": ("Least late start first", "The most urgent activities are placed first."),
    "scarcest_first": ("Scarcest resource first", "A shortage is found with fewer tests."),
    "extra_pruning": ("Extra pruning", "Not in the paper: looking ahead, needless waits and network cuts."),
}


def switch_toggles(workspace: Workspace) -> None:
    """They are the workspace's own, so enumeration on the Schedule page follows them too."""

    def save() -> None:
        chosen = {name: st.session_state[f"switch/{name}"] for name in SWITCHES}
        workspace.options = replace(workspace.options, switches=replace(workspace.options.switches, **chosen))

    with st.container(horizontal=True, gap="medium"):
        for name, (text, hint) in _WORDS.items():
            key = synced(f"switch/{name}", getattr(workspace.options.switches, name))
            st.toggle(text, key=key, on_change=save, help=hint)


def savings(workspace: Workspace, options: Options) -> None:
    project = workspace.project

    def task(job: Job[list[Trial]]) -> list[Trial]:
        trials: list[Trial] = []
        for trial in compare_switches(project, options, stop=job.stop):
            trials.append(trial)
            job.report(text=f"Measured: {_WORDS[trial.switch][0]}", share=len(trials) / len(SWITCHES))
        return trials

    st.markdown("Each switch is flipped in turn, with the others as set above. None changes the optimum.")
    if st.button("Measure the switches"):
        workspace.start(_JOB, task, (project, options))
    job = workspace.jobs.get(_JOB)
    if job and job.about == (project, options):
        watch(job, _JOB)
        if job.value:
            st.table(savings_table(job.value), hide_index=True)
            st.caption("Seconds are processor time. A search marked + ran out of time, so it needs more.")


def savings_table(trials: Sequence[Trial]) -> pd.DataFrame:
    def tests(result: Result) -> int:
        return result.details.resource_tests if isinstance(result.details, Record) else 0

    def was_cut_short(result: Result) -> bool:
        return isinstance(result.details, Record) and not result.details.finished

    def nodes(result: Result) -> str:
        return f"{result.nodes:,}{'+' * was_cut_short(result)}"

    def saved(trial: Trial, amount: float, form: str) -> str:
        if was_cut_short(trial.on):
            return "not known"
        return f"{amount:{form}}{'+' * was_cut_short(trial.off)}"

    return pd.DataFrame(
        {
            "Switch": _WORDS[trial.switch][0],
            "Nodes with": nodes(trial.on),
            "Nodes without": nodes(trial.off),
            "Nodes saved": saved(trial, (trial.off.nodes or 0) - (trial.on.nodes or 0), ","),
            "Resource tests saved": saved(trial, tests(trial.off) - tests(trial.on), ","),
            "Seconds with": f"{trial.seconds_on:.3f}",
            "Seconds saved": saved(trial, trial.seconds_off - trial.seconds_on, "z.3f"),
        }
        for trial in trials
    )
