"""What a study of risk found."""

import pandas as pd
import streamlit as st

from crewline.charts.live_gantt.overlays import Overlays, spans_of, with_bands
from crewline.charts.risk import MOST_BARS, criticality_bars, finish_chart, tornado
from crewline.views.progress import watch
from crewline.views.schedule.chart import plan_chart
from crewline.views.text import md
from crewline.views.widgets import show_chart
from crewline.wording import risk as wording
from crewline.work.risk import ONE_MORE, SAFEST, search_job, start_search
from crewline.work.workspace import Workspace
from engine.exact import Number, exact
from engine.reports.health import Verdict
from engine.risk import Forecast, Study, one_more_of_each, safest_plan
from engine.risk.comparing import MOST_RESOURCES, limited_resources
from engine.risk.studies import with_plan


def finish_view(workspace: Workspace, study: Study) -> None:
    forecast = study.forecast
    chart, side = st.columns([3, 2], gap="large")
    with side:
        tried = _date_to_try(forecast)
        if tried is not None:
            st.markdown(f"**{md(wording.chance_sentence(forecast, tried))}**")
        _show(wording.percentile_rows(study))
        st.markdown(md(wording.buffer_sentence(forecast)))
    with chart:
        show_chart(finish_chart(forecast, study.unlimited, "With resources ignored", tried), "risk/finish")
        if hidden := wording.hidden_sentence(study):
            st.markdown(md(hidden))
    for note in (*wording.notes(study), wording.health_sentence(study.health)):
        st.caption(md(note))


def drivers_view(workspace: Workspace, study: Study) -> None:
    forecast = study.forecast
    left, right = st.columns(2, gap="large")
    with left:
        st.subheader("What moves the finish", anchor=False)
        if forecast.drivers:
            show_chart(tornado(forecast), "risk/tornado")
        else:
            st.info("No single activity or risk moves it by more than the sampling error.")
        if len(forecast.drivers) > MOST_BARS:
            st.caption(f"The workbook has all {len(forecast.drivers):,}.")
    with right:
        st.subheader("How often each is critical", anchor=False)
        show_chart(criticality_bars(forecast), "risk/criticality")
        st.caption("Through links and resources. All activities are listed under Activity dates.")
    if limited := limited_resources(forecast.project):
        st.subheader("One more of each resource", anchor=False)
        if st.button("Try one more of each"):
            start_search(workspace, ONE_MORE, one_more_of_each, study, "Planning with one more of each…")
        watch(search_job(workspace, ONE_MORE, study), ONE_MORE)
        if study.one_more:
            _show(wording.one_more_rows(forecast, study.one_more))
        if len(limited) > MOST_RESOURCES:
            st.caption(f"It tries the {MOST_RESOURCES} resources that carry the most critical work.")


def dates_view(workspace: Workspace, study: Study) -> None:
    forecast = study.forecast
    plan_chart(forecast.project, forecast.plan, "risk_gantt", overlays=with_bands(Overlays(), forecast.bands))
    _show(wording.activity_rows(forecast))


def safer_view(workspace: Workspace, study: Study) -> None:
    forecast, safest = study.forecast, study.safest
    st.markdown(
        "The shortest plan is seldom the safest. This searches other orders of work for the soonest date "
        "that is 80% sure, and judges the best on runs that the search never saw."
    )
    if st.button("Search for a safer plan", type="secondary" if safest else "primary"):
        start_search(workspace, SAFEST, safest_plan, study, "Trying other orders of work…")
    watch(search_job(workspace, SAFEST, study), SAFEST)
    if safest is None:
        return
    st.markdown(f"**{md(wording.safest_sentence(forecast, safest))}**")
    if safest.is_better:
        _show(wording.safest_rows(forecast, safest))
        adopted = workspace.project, with_plan(study.result, safest.forecast.plan)
        st.button("Use the safer plan", type="primary", on_click=workspace.edit, args=adopted)
        show_chart(finish_chart(safest.forecast, forecast, "The present plan"), "risk/safer")
        present = Overlays(baseline=spans_of(forecast.plan), baseline_name="Present plan")
        plan_chart(forecast.project, safest.forecast.plan, "risk_safer", overlays=present)


def health_view(workspace: Workspace, study: Study) -> None:
    project = study.forecast.project
    st.markdown(md(wording.health_sentence(study.health)))
    rows = wording.health_rows(study.health)
    cells = [{heading: md(cell) for heading, cell in row.items() if heading != "Activities"} for row in rows]
    st.table(pd.DataFrame(cells).set_index("Check"), border="horizontal")
    st.caption(
        "The 14 points of the US Defense Contract Management Agency. A flag is a reason to look, not a "
        "fault: but a delay cannot spread through a link that is missing."
    )
    for point, check in enumerate(study.health, 1):
        if check.activities:
            icon = ":material/flag:" if check.verdict is Verdict.FLAGGED else None
            title = f"{point}\\. {check.name} ({len(check.activities):,})"
            if (fold := st.expander(title, icon=icon, key=f"risk/check/{point}", on_change="rerun")).open:
                with fold:
                    _show([{"Id": key, "Activity": project.activity(key).name} for key in check.activities])


def _date_to_try(forecast: Forecast) -> Number | None:
    calendar = forecast.project.calendar
    if calendar.start:
        day = st.date_input(
            "A date to try", None, calendar.start, "9999-12-30", key="risk/date", format="YYYY-MM-DD"
        )
        return None if day is None else calendar.day_end(day)
    time = st.number_input(
        f"A duration to try, in {calendar.unit}", 0.0, 1e12, None, 1.0, "%g", key="risk/time"
    )
    return None if time is None else exact(time)


def _show(rows: wording.Rows) -> None:
    st.dataframe(pd.DataFrame(rows), hide_index=True, height="content" if len(rows) <= 15 else 500)
