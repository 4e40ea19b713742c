"""A resource's calendar and its days away."""

from dataclasses import replace
from typing import Any

import streamlit as st

from crewline.views.project.calendars.edits import Edits
from crewline.work.workspace import Workspace
from engine import Project, Resource
from engine.editing.calendars import calendar_names
from engine.formats.reading import counted
from engine.formats.values.calendars import parse_spans, spans_text
from engine.model import WorksWhen
from engine.model.calendar.working import PROJECT

WEEKS = ("Mon-Fri", "Mon-Sat", "Mon-Sun", "Mon-Thu")


def wants_availability(project: Project) -> bool:
    """The switch for these fields. It is on from the start where some resource has either."""
    if project.calendar.start is None:
        return False
    is_used = any(resource.calendar or resource.away for resource in project.resources)
    return st.toggle("Days away and working weeks", is_used, key=f"availability/open/{project.name}")


def availability(workspace: Workspace, resource: Resource) -> None:
    project, name = workspace.project, resource.name
    edits = Edits(workspace, f"availability/{name}")

    def changed(now: Project, **fields: Any) -> Project:
        return replace(now, resources=[replace(r, **fields) if r.name == name else r for r in now.resources])

    st.selectbox(
        "Works",
        list(dict.fromkeys(["", PROJECT, *calendar_names(project), *WEEKS, resource.calendar])),
        format_func=lambda own: {"": "Whenever it is needed", PROJECT: "The project's days"}.get(own, own),
        help="An activity works only when its own calendar and those of its resources do.",
        **edits.field("calendar", resource.calendar, lambda now, chosen: changed(now, calendar=chosen)),
    )
    st.text_input(
        "Days away",
        placeholder="None. Write them as 2027-03-10..2027-03-12",
        help="Work that needs it stretches over these days. A level of 0 differs: work cannot span it.",
        **edits.field(
            "away", spans_text(resource.away), lambda now, t: changed(now, away=parse_spans(t)), is_typed=True
        ),
    )
    edits.show_faults("The resource is as it was")
    heedless = sum(name in a.demands and a.works_when is WorksWhen.OWN_CALENDAR for a in project.activities)
    if heedless and resource.calendar:
        those = counted(heedless, "task-dependent activity", "task-dependent activities")
        st.caption(f"Its calendar does not apply to {those}. Its days away do.")
