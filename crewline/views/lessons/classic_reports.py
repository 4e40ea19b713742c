"""The reports of Eldosouky's two programs: the analysis of the network, and that of the resources."""

from collections.abc import Sequence
from itertools import pairwise

import pandas as pd
import streamlit as st

from crewline.charts.usage import histograms
from crewline.views.text import bullets
from crewline.views.widgets import show_chart
from engine import LinkType, Plan, Project, Resource, critical_path
from engine.exact import plain
from engine.timing.usage import usage

_HISTOGRAMS_AT_FIRST = 4
_MOST_NAMED = 8
_DAY = st.column_config.DateColumn(format="ddd D MMM YYYY")


def network_report(project: Project) -> None:
    st.markdown(
        "Resources are ignored here. Back float is what is left when every predecessor runs late, and the "
        "step is the earliest column that an activity can take in a drawing of the network."
    )
    table = cpm_table(project)
    st.dataframe(
        table, hide_index=True, column_config={str(name): _DAY for name in table if "date" in str(name)}
    )
    if notes := logic_notes(project):
        st.markdown(f"**Logic checks**\n\n{bullets(notes)}")
    else:
        st.markdown(
            "**Logic checks:** one first activity, one last, and no overlap longer than its predecessor."
        )


def cpm_table(project: Project) -> pd.DataFrame:
    cpm, rows = critical_path(project), []
    for activity in project.activities:
        times = cpm.times[activity.id]
        numbers = {
            "Duration": activity.duration,
            "Step": times.step,
            "Early start": times.early_start,
            "Early finish": times.early_finish,
            "Late start": times.late_start,
            "Late finish": times.late_finish,
            "Total float": times.total_float,
            "Free float": times.free_float,
            "Back float": times.back_float,
        }
        row: dict[str, object] = {"Id": activity.id, "Activity": activity.name}
        row |= {heading: plain(number) for heading, number in numbers.items()}
        if project.calendar.start:
            early = project.dates(activity.id, times.early_start, times.early_finish)
            late = project.dates(activity.id, times.late_start, times.late_finish)
            row["Early start date"], row["Early finish date"] = early
            row["Late start date"], row["Late finish date"] = late
        rows.append(row | {"Successors": ", ".join(cpm.logic.successors[activity.id])})
    return pd.DataFrame(rows)


def logic_notes(project: Project) -> list[str]:
    """What the paper's program refuses. Crewline plans all of it, but each may be a slip."""
    followers = {link.successor for link in project.links}
    followed = {link.predecessor for link in project.links}
    first = [activity.name for activity in project.activities if activity.id not in followers]
    last = [activity.name for activity in project.activities if activity.id not in followed]
    overtaking = [
        project.activity(link.successor).name
        for link in project.links
        if link.type is LinkType.FS and -link.lag > project.activity(link.predecessor).duration
    ]
    findings = (
        ("Several activities have no predecessor", first, 1),
        ("Several activities have no successor", last, 1),
        ("An overlap is longer than the predecessor for", overtaking, 0),
    )
    return [
        f"{text}: {', '.join(names[:_MOST_NAMED])}"
        + (f" and {len(names) - _MOST_NAMED} more." if len(names) > _MOST_NAMED else ".")
        for text, names, usual in findings
        if len(names) > usual
    ]


def resource_report(project: Project, scheduled: Plan | None) -> None:
    if not project.resources:
        st.info("This project has no resources. Add some on the Resources page.")
        return
    cpm = critical_path(project)
    plans = {"Early starts": cpm.early_plan(), "Late starts": cpm.late_plan()}
    if scheduled:
        plans["Scheduled starts"] = scheduled
    plan = plans[st.radio("Timing", list(plans), horizontal=True, key=f"report/timing/{len(plans)}")]
    st.dataframe(usage_summary(project, plan), hide_index=True)
    names = [resource.name for resource in project.resources]
    key = f"report/resources/{hash(tuple(names))}"
    if chosen := st.multiselect("Resources to show", names, names[:_HISTOGRAMS_AT_FIRST], key=key):
        show_chart(histograms(project, plan, chosen, 140), "report/histograms")
        st.dataframe(usage_table(project, plan, chosen), hide_index=True, column_config={"From date": _DAY})


def usage_summary(project: Project, plan: Plan) -> pd.DataFrame:
    rows = []
    for name, steps in usage(project, plan).items():
        busy = [(step, following.time) for step, following in pairwise(steps) if step.level]
        rows.append(
            {
                "Resource": name,
                "Kind": "Key (limited)" if project.resource(name).is_limited else "Secondary (no limit)",
                "Peak use": plain(max(step.level for step in steps)),
                "Total work": plain(sum(step.level * (end - step.time) for step, end in busy)),
                "First used": plain(busy[0][0].time) if busy else None,
                "Last used": plain(busy[-1][1]) if busy else None,
            }
        )
    return pd.DataFrame(rows)


def usage_table(project: Project, plan: Plan, names: Sequence[str]) -> pd.DataFrame:
    """One row for each stretch of time in which no use and no level changes."""
    use = usage(project, plan)
    series: dict[str, Resource] = {}
    for name in names:
        series[f"{name}: use"] = Resource(name, use[name])
        if project.resource(name).is_limited:
            series[f"{name}: level"] = project.resource(name)
    changes = {step.time for each in series.values() for step in each.steps if step.time < plan.duration}
    times = sorted({0, plan.duration, *changes})
    columns: dict[str, Sequence[object]] = {"From": [*map(plain, times[:-1])], "To": [*map(plain, times[1:])]}
    if project.calendar.start:
        columns["From date"] = [project.calendar.start_date(time) for time in times[:-1]]
    for heading, each in series.items():
        columns[heading] = [plain(each.level_at(time) or 0) for time in times[:-1]]
    return pd.DataFrame(columns)
