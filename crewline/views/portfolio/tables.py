"""A selection as tables, for the page and for export."""

from collections.abc import Mapping
from datetime import date

from crewline.exports.answers import Table
from engine import Status
from engine.exact import Number, money, plain
from engine.portfolio import Decision, Selection
from engine.portfolio.forcing import Forced


def chosen_rows(selection: Selection) -> Table:
    when = selection.portfolio.calendar.finish_text
    return [
        {"Project": c.project, "Mode": c.mode, "Finish": when(c.finish), "Profit": plain(c.profit)}
        for c in selection.choices
    ]


def left_out_rows(selection: Selection, variants: Mapping[str, Forced]) -> Table:
    rows: list[dict[str, str]] = []
    for project in selection.left_out:
        is_marked = selection.portfolio.candidate(project).decision is Decision.LEAVE_OUT
        forced, cost, displaced = variants.get(project), "", ""
        if forced and (loss := forced.loss(selection)) is not None:
            doubt = "at most " if selection.status is Status.OPTIMAL and loss >= 0 else "about "
            cost = ("" if forced.is_exact(selection) else doubt) + money(max(loss, -loss))
            cost = f"gains {cost}" if loss < 0 else cost
            displaced = ", ".join(key for key in forced.selection.left_out if key not in selection.left_out)
        elif forced:
            cost = "cannot fit" if forced.selection.status is Status.INFEASIBLE else "no plan found"
        name = f"{project} (marked)" if is_marked else project
        rows.append({"Project": name, "Lost if forced in": cost, "Pushes out": displaced})
    return rows


def activity_rows(selection: Selection) -> Table:
    calendar = selection.portfolio.calendar

    def ends(start: Number, finish: Number) -> dict[str, date | float]:
        if calendar.start is None:
            return {"Start": plain(start), "Finish": plain(finish)}
        last = calendar.finish_date(finish)
        return {"Start": min(calendar.start_date(start), last), "Finish": last}

    return [
        {
            "Project": choice.project,
            "Mode": choice.mode,
            "Id": activity.id,
            "Activity": activity.name,
            "Duration": plain(activity.duration),
            **ends(choice.plan.start(activity.id), choice.plan.finish(activity.id)),
        }
        for choice in selection.choices
        for activity in selection.portfolio.candidate(choice.project).mode(choice.mode).activities
    ]
