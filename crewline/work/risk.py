"""A visitor's study of risk, and edits to what is uncertain. The engine's part loads only when asked for."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from crewline.work.jobs import Job
from crewline.work.workspace import Workspace
from engine import Options, Project

if TYPE_CHECKING:
    from engine.risk import Sampling, Study

STUDY, ONE_MORE, SAFEST = "risk/study", "risk/one_more", "risk/safest"


def keep_plan_with(workspace: Workspace, project: Project) -> None:
    """For a project that differs only in estimates and uncertainty, on which no plan depends."""
    result = workspace.work.result
    if result is None or not workspace.work.is_solved:
        workspace.edit(project)
        workspace.solve()
        return
    edited = project.in_modes(result.project.chosen_modes).activities
    activities = [
        replace(planned, optimistic=own.optimistic, pessimistic=own.pessimistic)
        for planned, own in zip(result.project.activities, edited, strict=True)
    ]
    planned = replace(result.project, activities=activities, uncertainty=project.uncertainty)
    workspace.edit(project, replace(result, project=planned))


def study_job(workspace: Workspace, sampling: Sampling) -> Job[Study]:
    """Starts one, unless the plan in hand has had it."""
    from engine.risk import study

    work = workspace.work
    result, about = work.result, (work.result, work.baseline, sampling)
    assert result is not None
    if (job := workspace.jobs.get(STUDY)) and job.about == about:
        return job

    def task(job: Job[Study]) -> Study:
        job.report(text="Preparing the simulation, which is slow only the first time.")
        return study(
            result,
            replace(sampling, workers=job.cores),
            as_given=work.project,
            baseline=work.baseline.plan_for(result.project) if work.baseline else None,
            on_progress=lambda share: job.report(text=f"Playing {sampling.runs:,} runs…", share=share),
            stop=job.stop,
        )

    return workspace.start(STUDY, task, about)


def forget_study(workspace: Workspace) -> None:
    workspace.jobs.pop(STUDY, None)


def start_search(
    workspace: Workspace, name: str, search: Callable[..., Any], study: Study, text: str
) -> None:
    """`search` is `one_more_of_each` or `safest_plan`."""

    def task(job: Job[Any]) -> Any:
        job.report(text=text, share=0)
        own = workspace.options
        options = Options(time_limit=own.time_limit, effort=own.effort, workers=job.cores, seed=own.seed)
        return search(
            study.forecast,
            replace(study.sampling, workers=job.cores),
            options,
            on_progress=lambda share: job.report(text=text, share=share),
            stop=job.stop,
        )

    workspace.start(name, task, about=study.forecast)


def search_job(workspace: Workspace, name: str, study: Study) -> Job[Any] | None:
    job = workspace.jobs.get(name)
    return job if job and job.about is study.forecast else None


def present_study(workspace: Workspace) -> Study | None:
    """Of the plan in hand, with the answers of the searches that have ended."""
    job = workspace.jobs.get(STUDY)
    study: Study | None = job.value if job else None
    if study is None or workspace.is_solving or study.result != workspace.work.result:
        return None
    jobs = search_job(workspace, ONE_MORE, study), search_job(workspace, SAFEST, study)
    one_more, safest = (each.value if each else None for each in jobs)
    return replace(study, one_more=None if one_more is None else tuple(one_more), safest=safest)
