"""A plan on screen: the Gantt chart with its filters, and the table of dates."""

from collections.abc import Callable, Sequence

import pandas as pd
import streamlit as st

from crewline.charts.gantt import gantt
from crewline.charts.links import LinkKind, critical_ids
from crewline.views.widgets import show_chart, synced
from engine import Plan, Project
from engine.exact import plain
from engine.floats import Floats

_PAGE_SIZES = (50, 200, 1000)
_HISTOGRAMS_AT_FIRST = 6
_FLOAT_COLUMNS = {
    "total_float": ("Total float", "How far it can slip with the finish, every date and every level kept."),
    "free_float": ("Free", "Free float: how far it can slip without moving anything else."),
    "phantom_float": ("Phantom", "Phantom float: what desktop tools would show on top of the total float."),
    "two_pass_float": ("Two-pass", "Its start with the whole plan packed late, less its start now."),
    "cpm_float": ("CPM", "Its float in the critical path method, with resources ignored."),
}


def link_switches(key: str, has_floats: bool = True) -> list[LinkKind]:
    kinds = list(LinkKind) if has_floats else [LinkKind.LOGIC]
    return st.pills(
        "Links",
        kinds,
        default=kinds,
        selection_mode="multi",
        key=f"{key}/links" if has_floats else f"{key}/logic",
        label_visibility="collapsed",
    )


def plan_chart(
    project: Project,
    plan: Plan,
    key: str,
    *,
    floats: Floats | None = None,
    baseline: Plan | None = None,
    selected: str | None = None,
    on_click: Callable[[str], None] | None = None,
) -> None:
    """The Gantt chart and histograms, in pages when the project is large."""
    with st.container(horizontal=True, vertical_alignment="center"):
        links = link_switches(key, floats is not None)
        with st.popover("Filter and sort"):
            ids = _chosen_rows(project, plan, floats, key)
            names = [resource.name for resource in sorted(project.resources, key=lambda r: not r.is_limited)]
            resources = st.multiselect(
                "Histograms", names, names[:_HISTOGRAMS_AT_FIRST], key=f"{key}/resources/{hash(tuple(names))}"
            )
            size = st.radio("Rows on a page", _PAGE_SIZES, index=1, horizontal=True, key=f"{key}/size")
        if len(ids) > size:
            first = st.selectbox(
                "Page",
                range(0, len(ids), size),
                format_func=lambda first: (
                    f"Activities {first + 1:,} to {min(first + size, len(ids)):,} of {len(ids):,}"
                ),
                label_visibility="collapsed",
                width=290,
                key=f"{key}/page/{len(ids)}/{size}",
            )
            ids = ids[first : first + size]
    if not ids:
        st.info("No activity matches. Change the choices under Filter and sort.")
        return
    figure = gantt(
        project,
        plan,
        floats=floats,
        ids=ids,
        links=links,
        resources=resources,
        baseline=baseline,
        selected=selected,
    )
    show_chart(figure, key, on_click)


def _chosen_rows(project: Project, plan: Plan, floats: Floats | None, key: str) -> list[str]:
    activities = list(project.activities)
    if words := st.text_input("Name or id contains", key=f"{key}/words").strip().casefold():
        activities = [a for a in activities if words in a.name.casefold() or words in a.id.casefold()]
    if groups := list(dict.fromkeys(a.group[0] for a in project.activities if a.group)):
        chosen = st.multiselect(
            "Groups", groups, placeholder="All", key=f"{key}/groups/{hash(tuple(groups))}"
        )
        activities = [a for a in activities if not chosen or (a.group and a.group[0] in chosen)]
    if floats and st.toggle("Critical activities only", key=f"{key}/critical"):
        critical = critical_ids(floats)
        activities = [activity for activity in activities if activity.id in critical]
    if st.toggle("Sort by start", key=f"{key}/by_start"):
        activities.sort(key=lambda activity: plan.start(activity.id))
    return [activity.id for activity in activities]


def dates_table(project: Project, plan: Plan, floats: Floats | None = None) -> None:
    activities = project.activities
    times = [(plan.start(activity.id), plan.finish(activity.id)) for activity in activities]
    columns: dict[str, Sequence[object]] = {
        "Id": [activity.id for activity in activities],
        "Activity": [activity.name for activity in activities],
        "Duration": [plain(activity.duration) for activity in activities],
    }
    if project.calendar.start:
        dates = [project.dates(activity.id, *span) for activity, span in zip(activities, times, strict=True)]
        columns["Start"], columns["Finish"] = zip(*dates, strict=True)
    else:
        columns["Start"], columns["Finish"] = zip(*(map(plain, span) for span in times), strict=True)
    settings = {}
    if floats:
        for field, (heading, meaning) in _FLOAT_COLUMNS.items():
            values = [getattr(floats.activities[activity.id], field) for activity in activities]
            if None not in values:
                columns[heading] = [plain(value) for value in values]
                settings[heading] = st.column_config.NumberColumn(help=meaning)
    if project.calendar.start:
        settings["Start"] = settings["Finish"] = st.column_config.DateColumn(format="ddd D MMM YYYY")
    st.dataframe(pd.DataFrame(columns), hide_index=True, column_config=settings)


def choose_activity(project: Project, label: str, key: str) -> str | None:
    names = {a.id: a.name if a.name == a.id else f"{a.id}: {a.name}" for a in project.activities}
    chosen = st.session_state.get(key)
    synced(key, chosen if chosen in names else None)
    return st.selectbox(
        label, list(names), None, names.__getitem__, key=key, placeholder="Choose an activity"
    )
