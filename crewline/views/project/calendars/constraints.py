"""The constraints and targets that the activity table does not show."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import pandas as pd
import streamlit as st

from crewline.work.workspace import Workspace
from engine import Project
from engine.exact import Number
from engine.model import Constraint, ConstraintKind

_KINDS = {
    ConstraintKind.START_FROM: "Start on or after",
    ConstraintKind.START_BY: "Start on or before",
    ConstraintKind.START_ON: "Start on",
    ConstraintKind.FINISH_FROM: "Finish on or after",
    ConstraintKind.FINISH_BY: "Finish on or before",
    ConstraintKind.FINISH_ON: "Finish on",
}
_HOLDS, _TARGET = "Holds work back", "A target"


class Entry(NamedTuple):
    activity: str | None
    """None for the whole project."""
    part: Constraint | str
    """A constraint, or the name of a field."""
    cells: tuple[str, str, str]


def constraints_view(workspace: Workspace) -> None:
    """Draws nothing for a project that has none."""
    project = workspace.project
    if not (listed := list(entries(project))):
        return
    st.subheader("Constraints and targets", anchor=False)
    st.caption("A plan may miss a target, and then shows negative float. Tick rows to remove them.")
    rows = [
        (
            each.activity or "",
            project.activity(each.activity).name if each.activity else "The project",
            *each.cells,
        )
        for each in listed
    ]
    ticked = st.dataframe(
        pd.DataFrame(rows, columns=["Id", "Activity", "Constraint", "When", "Effect"]),
        key=f"constraints/{hash(tuple(rows))}",
        hide_index=True,
        on_select="rerun",
        selection_mode="multi-row",
    )["selection"]["rows"]

    def remove(gone: Sequence[Entry]) -> None:
        workspace.edit(without(workspace.project, gone))

    with st.container(horizontal=True):
        st.button(
            "Remove those ticked", disabled=not ticked, on_click=remove, args=([listed[at] for at in ticked],)
        )
        st.button("Remove all", on_click=remove, args=(listed,))


def entries(project: Project) -> Iterator[Entry]:
    calendar = project.calendar

    def when(time: Number, finish: bool) -> str:
        return calendar.finish_text(time) if finish else calendar.start_text(time)

    if project.planned_start is not None:
        yield Entry(None, "planned_start", ("Planned start", when(project.planned_start, False), _HOLDS))
    if project.finish_by is not None:
        yield Entry(None, "finish_by", ("Must finish by", when(project.finish_by, True), _TARGET))
    for activity in project.activities:
        for each in activity.constraints:
            effects = (_HOLDS, each.kind.holds_back), (_TARGET, each.kind.is_target)
            effect = ". ".join(
                text for text, has in (*effects, ("Overrules links", each.overrules_links)) if has
            )
            yield Entry(activity.id, each, (_KINDS[each.kind], when(each.time, each.kind.is_finish), effect))
        if activity.delay:
            yield Entry(
                activity.id, "delay", ("Levelling delay", calendar.length_text(activity.delay), _HOLDS)
            )


def without(project: Project, gone: Sequence[Entry]) -> Project:
    parts = {(each.activity, each.part) for each in gone}
    touched = {each.activity for each in gone}
    activities = [
        replace(
            activity,
            constraints=[each for each in activity.constraints if (activity.id, each) not in parts],
            delay=0 if (activity.id, "delay") in parts else activity.delay,
        )
        if activity.id in touched
        else activity
        for activity in project.activities
    ]
    return replace(
        project,
        activities=activities,
        planned_start=None if (None, "planned_start") in parts else project.planned_start,
        finish_by=None if (None, "finish_by") in parts else project.finish_by,
    )
