"""The plan: when it ends, how sure that is, and its Gantt chart."""

import streamlit as st

from crewline.shell import open_page
from crewline.views.progress import watch_solve
from crewline.views.schedule.export import export_buttons
from crewline.views.schedule.headline import headline
from crewline.views.schedule.plan import dates_table, plan_chart
from crewline.views.schedule.solver import solver_controls
from crewline.views.schedule.why import choose, why_panel
from crewline.views.text import md, show_warnings

workspace = open_page()
st.title(md(workspace.project.name or "Schedule"), anchor=False)
if workspace.project.description:
    st.caption(md(workspace.project.description))

answer = st.container()
solver_controls(workspace)
watch_solve(workspace)

if analysis := workspace.analysis():
    result = analysis.result
    is_current = not workspace.is_out_of_date(result)
    with answer:
        if not is_current:
            st.warning("**This plan is out of date**: the project has changed since. Press Solve.")
        headline(analysis)
        show_warnings(result.warnings)
    if result.plan:
        chosen = why_panel(workspace, result.project, result.plan, analysis.floats, is_current=is_current)
        plan_chart(
            result.project, result.plan, "gantt", floats=analysis.floats, selected=chosen, on_click=choose
        )
        st.subheader("Dates", anchor=False)
        dates_table(result.project, result.plan, analysis.floats)
        export_buttons(result, analysis.floats)
    elif result.closest_plan:
        plan_chart(result.project, result.closest_plan, "gantt")
        dates_table(result.project, result.closest_plan)
