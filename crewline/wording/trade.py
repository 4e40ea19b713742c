"""The time-cost curve in words and tables."""

from itertools import zip_longest

from crewline.wording import finish_phrase
from engine import Activity, Project, Status
from engine.exact import Number, money, ratio
from engine.model.calendar.moment import working_time
from engine.model.modes import is_cost
from engine.whatif import TimePrices, Trade

_FREE = TimePrices()


def trade_summary(trade: Trade, prices: TimePrices = _FREE) -> str:
    if not trade.points:
        return "No plan exists." if trade.status is Status.INFEASIBLE else "No plan has been found."
    project, first, last = trade.project, trade.points[0], trade.points[-1]
    is_proven, length = trade.status is Status.OPTIMAL, project.calendar.length_text
    if prices and (best := trade.cheapest(prices)):
        which = "The cheapest finish" if is_proven else "The cheapest finish found"
        return f"{which} is {finish_phrase(project, best.duration)}: {money(prices.total(best))} in all."
    proof = "Every point is proven." if is_proven else _how_many_proven(trade)
    if first is last:
        least = amount_text(trade, first.spent)
        shortest = "The shortest plan" if is_proven else "The shortest plan found"
        return f"{shortest}, {length(first.duration)}, also spends least: {least}. {proof}"
    return (
        f"From {length(last.duration)} for {amount_text(trade, last.spent)} "
        f"down to {length(first.duration)} for {amount_text(trade, first.spent)}. {proof}"
    )


def trade_rows(trade: Trade, prices: TimePrices = _FREE) -> list[dict[str, str]]:
    calendar, rows = trade.project.calendar, []
    for point, later in zip_longest(trade.points, trade.points[1:]):
        saved = later and working_time(later.duration) - working_time(point.duration)
        row = {"Duration": calendar.length_text(point.duration)}
        row |= {"Finish": calendar.finish_text(point.duration)} if calendar.start else {}
        row |= {
            "Cost" if is_cost(trade.budget) else f"{trade.budget} spent": money(point.spent),
            f"Each {unit_text(trade.project)} sooner": f"+{money(ratio(point.spent - later.spent, saved))}"
            if saved
            else "",
        }
        row |= {"In all": money(prices.total(point))} if prices else {}
        rows.append(row | {"Certainty": "proven" if point.is_proven else "best found"})
    return rows


def change_rows(trade: Trade, changes: list[tuple[Activity, Activity]]) -> list[dict[str, str]]:
    project, rows = trade.project, []
    for before, after in changes:
        more = project.spends(after, trade.budget) - project.spends(before, trade.budget)
        rows.append(
            {
                "Id": after.id,
                "Activity": after.name,
                "From": mode_text(project, before),
                "To": mode_text(project, after),
                "Spends": f"{'+' if more > 0 else ''}{money(more)}",
            }
        )
    return rows


def mode_text(project: Project, activity: Activity) -> str:
    """Such as "Big rig, 3 days" or "6 Masons, 4 days"."""
    name = f"{activity.mode} {crew.resource}" if (crew := activity.crew_range) else activity.mode
    return f"{name}, {project.calendar.length_text(activity.duration)}"


def amount_text(trade: Trade, amount: Number) -> str:
    return money(amount) if is_cost(trade.budget) else f"{money(amount)} {trade.budget}"


def unit_text(project: Project) -> str:
    return str(project.calendar.unit).removesuffix("s")


def _how_many_proven(trade: Trade) -> str:
    proven = sum(point.is_proven for point in trade.points)
    return f"Proven points: {proven} of {len(trade.points)}. More time may find better ones."
