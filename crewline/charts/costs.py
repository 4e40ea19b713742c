"""The spending curve, and the time-cost curve, whose clicked point gives its place as `customdata`."""

from typing import Any

import plotly.graph_objects as go

from crewline.charts.axis import time_axis
from crewline.charts.theme import GAIN, LIMIT, MUTED, WORK, faded, label, styled
from crewline.charts.what_if import KEEP_OTHERS_LIT, Trace, pointer, ring
from crewline.wording import finish_phrase
from crewline.wording.trade import amount_text
from engine import Project
from engine.exact import money, plain
from engine.model.calendar.moment import working_time
from engine.model.modes import is_cost
from engine.reports.spending import Curve
from engine.whatif import TimePrices, Trade, TradePoint


def spending_chart(project: Project, budget: str, early: Curve, late: Curve, baseline: Curve) -> go.Figure:
    calendar = project.calendar

    def line(name: str, curve: Curve, **look: Any) -> Trace:
        x, y = ([plain(point[part]) for point in curve] for part in (0, 1))
        hover = [f"{name}<br>{money(spent)} by {calendar.finish_text(time)}" for time, spent in curve]
        return {
            "type": "scatter",
            "mode": "lines",
            "name": name,
            "x": x,
            "y": y,
            "hovertext": hover,
            "hoverinfo": "text",
        } | look

    traces = [
        line("As planned", early, line={"color": WORK, "width": 2.5}),
        line("As late as possible", late, line={"color": GAIN}, fill="tonexty", fillcolor=faded(GAIN, 0.12)),
        line("Baseline", baseline, line={"color": MUTED, "dash": "dash"}),
    ]
    end = max(curve[-1][0] for curve in (early, baseline) if curve)
    figure = go.Figure([trace for trace in traces if trace["x"]])
    total = next((each.total for each in project.budgets if each.name.casefold() == budget.casefold()), None)
    if total is not None:
        figure.add_hline(
            plain(total), line={"color": LIMIT}, annotation_text="Budget", annotation_position="top left"
        )
    if project.replan_from is not None:
        figure.add_vline(plain(working_time(project.replan_from)), line={"color": LIMIT, "dash": "dot"})
    title = "Cost so far" if is_cost(budget) else label(f"{budget} spent so far")
    return styled(figure, 340, xaxis=time_axis(calendar, end), yaxis={"title": title}, showlegend=True)


def trade_chart(trade: Trade, prices: TimePrices, chosen: TradePoint | None) -> go.Figure:
    points, project = trade.points, trade.project
    x = [plain(working_time(point.duration)) for point in points]

    height = prices.total

    def hover(point: TradePoint) -> str:
        in_all = f"<br>{money(height(point))} in all" if prices else ""
        spent = label(amount_text(trade, point.spent))
        return f"<b>{finish_phrase(project, point.duration)}</b><br>{spent}{in_all}"

    name = "Cost" if is_cost(trade.budget) else label(f"{trade.budget} spent")
    fills = [WORK if point.is_proven else "white" for point in points]
    traces: list[Trace] = [
        {
            "type": "scatter",
            "mode": "lines+markers",
            "name": "With overhead and penalty" if prices else name,
            "x": x,
            "y": [plain(height(point)) for point in points],
            "line": {"color": WORK, "width": 2.5, "shape": "linear" if prices else "hv"},
            "marker": {"size": 11, "color": fills, "line": {"color": WORK, "width": 2}},
            "customdata": [[number] for number in range(len(points))],
            "hovertext": list(map(hover, points)),
            "hoverinfo": "text",
        }
        | KEEP_OTHERS_LIT
    ]
    if chosen:
        traces.append(ring(plain(working_time(chosen.duration)), plain(height(chosen))))
    best, margin = trade.cheapest(prices) if prices else None, 0.04 * (x[-1] - x[0]) or 1
    return styled(
        go.Figure(traces),
        360,
        xaxis={"title": f"Duration in {project.calendar.unit}", "range": [x[0] - margin, x[-1] + margin]},
        yaxis={"title": f"{name}, with overhead and penalty" if prices else name},
        showlegend=False,
        annotations=[pointer("Cheapest finish", x[points.index(best)], plain(height(best)))] if best else [],
    )
