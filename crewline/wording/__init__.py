"""How the dashboard, the command line and the reports put a result into words."""

from engine.exact import Number, show
from engine.model import Plan, Project
from engine.model.calendar import date_text
from engine.reports.result_json import missed_dates
from engine.solvers.options import Method
from engine.solvers.result import Result, Status

METHOD_NAMES = {
    Method.BEST: "Best (search and proof)",
    Method.PRIORITY: "Priority rule",
    Method.ENUMERATION: "Implicit enumeration",
    Method.FRONTS: "Fronts (allow activities to pause)",
}


def certainty(result: Result) -> str:
    """Such as "proven shortest" or "at most 3 days from the shortest"."""
    if result.status is Status.OPTIMAL:
        return "proven shortest with pauses" if result.method is Method.FRONTS else "proven shortest"
    if result.duration is None or result.lower_bound is None:
        return "no plan exists" if result.status is Status.INFEASIBLE else "no plan was found"
    gap = result.project.calendar.length_text(result.duration - result.lower_bound)
    return f"at most {gap} from the shortest"


def finish_phrase(project: Project, duration: Number) -> str:
    """Such as "19 days" or "19 days, to Thu 25 Mar 2027"."""
    calendar = project.calendar
    length = calendar.length_text(duration)
    return f"{length}, to {calendar.finish_text(duration)}" if calendar.start else length


def missed_date_sentences(project: Project, plan: Plan) -> list[str]:
    length = project.calendar.length_text
    return [
        f"{project.activity(key).name} finishes {length(late_by)} after its latest finish."
        for key, late_by in missed_dates(project, plan).items()
    ]


def when_text(project: Project, plan: Plan, activity_id: str) -> str:
    """Such as "Mon 1 Mar 2027 to Thu 4 Mar 2027", or "0 to 4" without a start date."""
    times = plan.start(activity_id), plan.finish(activity_id)
    ends = map(date_text, project.dates(activity_id, *times)) if project.calendar.start else map(show, times)
    return " to ".join(dict.fromkeys(ends))
