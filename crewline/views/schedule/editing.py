"""The open project's chart, in which levels and bars are dragged, and the note on what each drag did."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

from crewline.charts.live_gantt.overlays import Overlays, spans_of
from crewline.views.schedule.chart import plan_chart
from crewline.wording import certainty, finish_phrase
from crewline.wording.what_if import shortened
from crewline.work.analysis import Analysis
from crewline.work.replanning import TRIAL, Attempt, replan
from crewline.work.workspace import Workspace
from engine import Plan, Status

_ATTEMPT = "chart/attempt"


def editable_chart(
    workspace: Workspace, analysis: Analysis, plan: Plan, key: str, overlays: Overlays | None = None
) -> str | None:
    """Returns the selected activity's id. After an edit, a thin bar shows where moved work was."""
    result, overlays = analysis.result, overlays or Overlays()
    attempt = _last_attempt(workspace)
    before = attempt.before.plan if attempt and attempt.is_made and attempt.before else None
    if before and not overlays.baseline:
        now = spans_of(plan)
        moved = {
            key: span
            for key, span in spans_of(before).items()
            if span != now.get(key) or span[1] == before.duration
        }
        overlays = replace(overlays, baseline=moved, baseline_name="Before the change")

    def edit(message: Mapping[str, Any]) -> None:
        if message["kind"] == "undo":
            workspace.undo()
        elif message["kind"] == "redo":
            workspace.redo()
        else:
            st.session_state[_ATTEMPT] = replan(workspace, message)

    return plan_chart(
        result.project,
        plan,
        key,
        floats=analysis.ready_floats,
        overlays=overlays,
        fill=True,
        on_edit=None if workspace.is_out_of_date(result) else edit,
        note=_note(workspace, attempt, analysis) if attempt else None,
        received=getattr(st.session_state.get(_ATTEMPT), "ticket", None),
    )


def _last_attempt(workspace: Workspace) -> Attempt | None:
    """None once the project has moved on, by Undo or by any other edit."""
    attempt: Attempt | None = st.session_state.get(_ATTEMPT)
    if attempt is None:
        return None
    expected = attempt.change.project if attempt.is_made and attempt.change else attempt.project
    return attempt if workspace.project is expected else None


def _note(workspace: Workspace, attempt: Attempt, analysis: Analysis) -> dict[str, str]:
    result = analysis.result

    def note(tone: str, title: str, text: str) -> dict[str, str]:
        return {"id": attempt.ticket, "tone": tone, "title": title, "text": text}

    if attempt.refusal or attempt.change is None:
        return note("refused", "Nothing was changed", attempt.refusal)
    change, before = attempt.change.text, attempt.before
    if not attempt.is_made:
        job = workspace.jobs.get(TRIAL)
        if job is None or job.done.is_set():
            return note("refused", "Nothing was changed", "The search was stopped.")
        return note("working", "Planning", f"{change}.")
    if workspace.is_out_of_date(result):
        return note("working", "Planning", f"{change}.")
    if result.plan is None:
        return note("same", "Still no plan", f"{change}.")
    text = f"{change}. Now {finish_phrase(result.project, result.plan.duration)}"
    if workspace.is_solving:
        text += ", and still searching"
    elif result.status is not Status.OPTIMAL:
        text += f": {certainty(result)}"
    if before is None or before.plan is None:
        return note("gain", "Now there is a plan", f"{text}.")
    gain, length = before.plan.duration - result.plan.duration, result.project.calendar.length_text
    if gain > 0:
        return note("gain", f"{length(gain)} gained", f"{text}.")
    if gain < 0:
        return note("loss", f"{length(-gain)} lost", f"{text}.")
    is_level = attempt.change.project.resources != attempt.project.resources
    return note("same", "The finish holds", f"{text}. {_what_holds(analysis) if is_level else ''}".strip())


def _what_holds(analysis: Analysis) -> str:
    """Where to try next."""
    if not analysis.is_ready:
        return ""
    causes = (analysis.floats.activities[key].start_cause for key in analysis.floats.critical_path)
    if names := list(dict.fromkeys(cause.resource for cause in causes if cause and cause.resource)):
        return f"The critical path waits for {shortened(names)}."
    return "The critical path waits for no resource." if analysis.floats.critical_path else ""
