"""How the dashboard and the command line put what-if answers into words and tables."""

from collections.abc import Mapping
from typing import TypeAlias

from crewline.wording import finish_phrase
from engine.exact import Number, money, show
from engine.model import Project
from engine.model.calendar import Calendar
from engine.solvers.result import Status
from engine.whatif import Bottlenecks, Cheapest, CostCurve, Difference, Point, Smoothing, Sweep
from engine.whatif.scenarios import levels_in_words

Rows: TypeAlias = list[dict[str, str]]

_MOST_NAMED = 5
_CERTAINTY = {
    Status.OPTIMAL: "proven",
    Status.FEASIBLE: "best found",
    Status.INFEASIBLE: "no plan exists",
    Status.UNKNOWN: "no plan found",
}


def levels_phrase(levels: Mapping[str, Number]) -> str:
    phrases = [f"{show(level)} {name}" for name, level in levels.items() if level]
    return shortened(phrases) or "no resources"


def shortened(phrases: list[str]) -> str:
    if len(phrases) <= _MOST_NAMED + 1:
        return ", ".join(phrases)
    return f"{', '.join(phrases[:_MOST_NAMED])} and {len(phrases) - _MOST_NAMED} more resources"


def level_rows(project: Project, levels: Mapping[str, Number]) -> Rows:
    return [
        {
            "Resource": name,
            "Present level": levels_in_words(project, project.resource(name)),
            "Level": show(level),
        }
        for name, level in levels.items()
    ]


def point_name(sweep: Sweep, point: Point) -> str:
    return " and ".join(axis.text(amount) for axis, amount in zip(sweep.axes, point.amounts, strict=True))


def point_phrase(sweep: Sweep, point: Point) -> str:
    """Such as "19 days, proven shortest"."""
    if point.plan is None:
        return _CERTAINTY[point.status]
    length = sweep.project.calendar.length_text
    if point.status is Status.OPTIMAL:
        return f"{length(point.plan.duration)}, proven shortest"
    return f"{length(point.plan.duration)}, and never under {length(point.lower_bound or 0)}"


def sweep_summary(sweep: Sweep) -> str:
    enough, knee, length = sweep.enough, sweep.knee, sweep.project.calendar.length_text
    if enough is None or enough.plan is None:
        is_proven = all(point.is_proven for point in sweep.points)
        return "No level in this range allows a plan." if is_proven else "No plan was found in this range."
    summary = (
        f"The shortest in this range is {length(enough.plan.duration)}, with {point_name(sweep, enough)}."
    )
    if knee and knee.plan and knee is not enough:
        return f"The knee is at {point_name(sweep, knee)}: {length(knee.plan.duration)}. {summary}"
    return summary


def one_more_and_fewer(sweep: Sweep) -> str:
    """What the next level up gains and the next down loses. Empty if the present level is not swept."""
    axis, length = sweep.axes[0], sweep.project.calendar.length_text
    resource = sweep.project.resource(axis.resource)
    if len(sweep.axes) > 1 or not (axis.added or len(resource.steps) == 1):
        return ""
    now = 0 if axis.added else resource.steps[0].level
    points = {point.amounts[0] - now: point for point in sweep.points}
    if 0 not in points or (present := points[0].duration) is None:
        return ""
    sentences = []
    for step, words in ((1, "One more than now gains"), (-1, "One fewer loses")):
        if (point := points.get(step)) and point.duration is not None:
            change = step * (present - point.duration)
            doubt = "" if point.is_proven and points[0].is_proven else ", as far as was found"
            sentences.append(f"{words} {length(change) if change > 0 else 'nothing'}{doubt}.")
        elif point and point.status is Status.INFEASIBLE and step < 0:
            sentences.append("With one fewer, no plan exists.")
    return " ".join(sentences)


def sweep_rows(sweep: Sweep) -> Rows:
    def cell(time: Number | None) -> str:
        return "" if time is None else show(time)

    def finish(time: Number | None) -> dict[str, str]:
        """With several calendars, plans of one duration may end on different days."""
        if not sweep.project.has_moments:
            return {}
        return {"Finish": "" if time is None else sweep.project.calendar.finish_text(time)}

    return [
        {
            "Level": point_name(sweep, point),
            "Duration": cell(point.duration),
            **finish(point.duration),
            "Lower bound": cell(point.lower_bound),
            "Priority rule": cell(point.rule_duration),
            "How sure": _CERTAINTY[point.status],
        }
        for point in sweep.points
    ]


def bottleneck_summary(answer: Bottlenecks) -> str:
    first, calendar = answer.ranking[0], answer.baseline.project.calendar
    if answer.baseline.plan is None:
        if cures := [row.resource for row in answer.ranking if row.gain.higher_status in _WITH_PLAN]:
            return f"There is no plan at the present levels. One more of {' or '.join(cures)} gives one."
        return "There is no plan at the present levels, and none was found with one more of any resource."
    if first.gain.is_in_time_off:
        return (
            f"One more of {first.resource} ends sooner, but only by time that the project's calendar has off."
        )
    if not first.gain.found:
        is_proven = all(row.gain.is_proven for row in answer.ranking)
        return f"One more unit of any single resource gains nothing{'' if is_proven else ' that was found'}."
    doubt = ", which is within the solver's uncertainty" if first.gain.is_within_uncertainty else ""
    leaders = " or ".join(row.resource for row in answer.ranking[:3] if row.gain.found == first.gain.found)
    return f"One more of {leaders} gains the most: {calendar.length_text(first.gain.found)}{doubt}."


def bottleneck_rows(answer: Bottlenecks) -> Rows:
    calendar = answer.baseline.project.calendar
    return [
        {
            "Resource": row.resource,
            "Utilisation": "" if row.utilisation is None else f"{row.utilisation:.0%}",
            "One more gains": _difference(row.gain, calendar, "makes a plan possible", "still no plan"),
            "One fewer loses": _difference(row.loss, calendar, "no plan is possible", "still no plan"),
        }
        for row in answer.ranking
    ]


_WITH_PLAN = (Status.OPTIMAL, Status.FEASIBLE)


def _difference(difference: Difference, calendar: Calendar, decisive: str, hopeless: str) -> str:
    if difference.found is None:
        if difference.higher_status is Status.INFEASIBLE:
            return hopeless
        return decisive if difference.is_proven else "not known: no plan found"
    found = "only time off" if difference.is_in_time_off else calendar.length_text(difference.found)
    if difference.is_proven:
        return found
    between = f"{show(difference.least)} to {show(difference.most or 0)}"
    return f"{found}, {'within uncertainty' if difference.is_within_uncertainty else 'not exact'} ({between})"


def cheapest_summary(answer: Cheapest) -> str:
    project = answer.result.project
    target = project.calendar.finish_text(answer.target)
    if answer.cost is None or answer.cost_bound is None:
        if answer.status is Status.INFEASIBLE:
            return f"Finishing by {target} is impossible."
        return f"No levels were found that finish by {target}, though some may exist. Allow more time."
    sure = "proven cheapest"
    if answer.status is not Status.OPTIMAL:
        sure = f"at most {money(answer.cost - answer.cost_bound)} above the cheapest"
    return f"Finishing by {target} needs {levels_phrase(answer.levels)}. Cost {money(answer.cost)}, {sure}."


def cost_summary(project: Project, curve: CostCurve) -> str:
    if (best := curve.best) is None:
        return f"{_CERTAINTY[curve.status].capitalize()} with the levels that are held."
    return (
        f"The least total cost is {money(best.total)} ({_CERTAINTY[curve.status]}), "
        f"with {levels_phrase(best.levels)}: {finish_phrase(project, best.duration)}."
    )


def cost_rows(project: Project, curve: CostCurve) -> Rows:
    return [
        {
            "Finish": finish_phrase(project, point.duration),
            "Levels": levels_phrase(point.levels),
            "Cost of levels": money(point.cost),
            "Cost of delay": money(point.delay_cost),
            "Total": money(point.total),
            "How sure": "proven" if point.is_proven else "best found",
        }
        for point in curve.points
    ]


def smoothing_rows(answer: Smoothing) -> Rows:
    return [
        {
            "Resource": name,
            "Peak before": show(before.peak),
            "Peak after": show(after.peak),
            "Spread before": f"{before.spread:.2f}",
            "Spread after": f"{after.spread:.2f}",
        }
        for name in answer.resources
        for before, after in [answer.evenness(name)]
    ]
