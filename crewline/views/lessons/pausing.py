"""What pausing gains, and the fronts of a plan."""

from dataclasses import dataclass, replace

import streamlit as st

from crewline.charts.lessons.fronts import front_matrix
from crewline.views.lessons import solve_in
from crewline.views.schedule.headline import figure
from crewline.views.widgets import show_chart
from crewline.wording import certainty
from crewline.work.jobs import Job
from engine import Method, Options, Plan, Project, Result, Status, solve
from engine.exact import show, spell
from engine.solvers.fronts.record import Record, fronts_of

_FRONTS_ON_A_PAGE = 24


@dataclass(frozen=True)
class Pausing:
    result: Result
    without: Record


def study(project: Project, seconds: float, job: Job[Pausing]) -> Pausing:
    """A poor plan without pauses would flatter the gain, so `best` takes up any that is not proven."""
    result = solve_in(job, project, Options(method=Method.FRONTS, time_limit=seconds))
    without = result.details if isinstance(result.details, Record) else Record(None, False)
    if result.plan and not without.unpaused_is_proven:
        job.report(text="Looking for the shortest plan without pauses, to compare…")
        known = (without.unpaused,) if without.unpaused else ()
        best = solve(
            project,
            time_limit=seconds,
            workers=job.cores,
            start_from=known,
            known_bound=result.lower_bound,
            stop=job.stop,
        )
        without = Record(best.plan, best.status in (Status.OPTIMAL, Status.INFEASIBLE))
        if best.duration == result.duration:
            result = replace(result, plan=best.plan)
    return Pausing(result, without)


def gain(pausing: Pausing, plan: Plan) -> None:
    result, whole, is_proven = pausing.result, pausing.without.unpaused, pausing.without.unpaused_is_proven
    length = result.project.calendar.length_text
    with_column, without_column, gain_column, pauses_column = st.columns(4)
    with with_column:
        figure("With pauses", length(plan.duration), certainty(result).removesuffix(" with pauses"))
    with without_column:
        if whole:
            note = "proven shortest" if is_proven else "the best found"
            figure("Without pauses", length(whole.duration), note)
        else:
            figure("Without pauses", "No plan", "none exists" if is_proven else "none was found")
    with gain_column:
        if whole:
            is_exact = is_proven and result.status is Status.OPTIMAL
            gained = max(whole.duration - plan.duration, 0)
            note = f"exactly {spell(gained)}" if spell(gained) != show(gained) else "and no more"
            figure("Pausing gains", length(gained), note if is_exact else "as far as was found")
        else:
            figure("Pausing gains", "A valid plan", "where there was none")
    with pauses_column:
        pauses = [len(spans) - 1 for spans in plan.segments.values() if len(spans) > 1]
        figure("Pauses", str(sum(pauses)), f"in {len(pauses)} of {len(plan.segments):,} activities")
    if whole and whole.duration < plan.duration:
        st.info("The solver Best found a shorter plan without any pause, so use that on the Schedule page.")


def matrix(project: Project, plan: Plan) -> None:
    fronts, first = fronts_of(project, plan), 0
    if len(fronts) > _FRONTS_ON_A_PAGE:
        first = st.selectbox(
            "Fronts shown",
            range(0, len(fronts), _FRONTS_ON_A_PAGE),
            format_func=lambda n: (
                f"{n + 1:,} to {min(n + _FRONTS_ON_A_PAGE, len(fronts)):,} of {len(fronts):,}"
            ),
            width=240,
            key=f"fronts/page/{len(fronts)}",
        )
    if fronts:
        show_chart(
            front_matrix(project, fronts[first : first + _FRONTS_ON_A_PAGE], first + 1), "fronts/matrix"
        )
