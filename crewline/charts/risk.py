"""Charts of a simulation: when it ends, and what drives that."""

import math
from typing import Any

import numpy as np
import plotly.graph_objects as go

from crewline.charts.theme import CRITICAL, GAIN, LIMIT, MUTED, RESOURCE_LINK, WORK, faded, label, styled
from crewline.wording.risk import percent_text, rounded
from engine.exact import Number, exact
from engine.model.calendar import Calendar, TimeUnit
from engine.risk import Forecast
from engine.risk.forecast import SURE

MOST_BARS = 15
_MOST_BINS = 50
_MOST_LABELS = 8
_POINTS_ON_A_CURVE = 300


def finish_chart(
    forecast: Forecast, other: Forecast | None = None, other_name: str = "", tried: Number | None = None
) -> go.Figure:
    """The histogram, and the S-curves of this and of another simulation."""
    calendar, end, done = forecast.project.calendar, forecast.plan.duration, forecast.finished
    shown = [float(end), *done[:1], *done[-1:], *([] if other is None else other.finished[:1])]
    shown += [] if other is None else list(other.finished[-1:])
    pad = 0.03 * (max(shown) - min(shown)) or 1
    low, high = max(min(shown) - pad, 0), max(shown) + pad
    figure = go.Figure(_histogram(forecast))
    times = np.linspace(low, high, _POINTS_ON_A_CURVE)
    curves = ((forecast, "Chance of finishing by then", WORK, "solid"), (other, other_name, MUTED, "dash"))
    for each, name, colour, dash in curves:
        if each is not None:
            shares = np.searchsorted(each.finishes, times, "right") / each.runs
            texts = [
                f"{percent_text(each, share)} by {_when(calendar, time)}"
                for time, share in zip(times.tolist(), shares.tolist(), strict=True)
            ]
            line = {"color": colour, "width": 2.5, "dash": dash}
            figure.add_scatter(x=times, y=shares, name=name, line=line, hovertext=texts, hoverinfo="text")
    marks = (
        (end, "Plan", CRITICAL, 0.96, "right"),
        (forecast.percentile(), f"{SURE}% sure", GAIN, 0.75, "left"),
        (tried, "Your date", LIMIT, 0.55, "left"),
    )
    for time, name, colour, height, side in marks:
        if time is not None and low <= time <= high:
            figure.add_vline(float(time), line={"color": colour, "width": 2})
            look = {"font_color": colour, "showarrow": False, "xanchor": side, "borderpad": 4}
            figure.add_annotation(x=float(time), y=height, text=name, **look)
    return styled(
        figure,
        400,
        xaxis=_axis(calendar, low, high),
        yaxis={"range": [0, 1.02], "tickformat": ".0%", "overlaying": "y2", "dtick": 0.2},
        yaxis2={"visible": False, "rangemode": "tozero"},
        bargap=0.06,
    )


def tornado(forecast: Forecast) -> go.Figure:
    drivers, mean = forecast.drivers[:MOST_BARS], forecast.mean or 0
    margin, unit = 2 * (forecast.mean_margin or 0), forecast.project.calendar.unit
    figure, rows = go.Figure(), list(range(len(drivers)))
    for name, colour, changes in (
        ("Runs short, or does not happen", GAIN, [driver.low - mean for driver in drivers]),
        ("Runs long, or happens", CRITICAL, [driver.high - mean for driver in drivers]),
    ):
        texts = [
            f"{label(d.name)}: {rounded(x, margin)} {unit}" for d, x in zip(drivers, changes, strict=True)
        ]
        figure.add_bar(
            x=changes,
            y=rows,
            orientation="h",
            name=name,
            marker_color=colour,
            hovertext=texts,
            hoverinfo="text",
        )
    names = [
        _named(d.activity, d.name) if d.activity else f"<b>Risk:</b> {label(d.name, 26)}" for d in drivers
    ]
    title = f"Change in the mean finish ({unit})"
    return styled(figure, _height(len(rows)), barmode="overlay", xaxis_title=title, yaxis=_rows(names))


def criticality_bars(forecast: Forecast) -> go.Figure:
    """Milestones are left out: they only repeat the work before them."""
    shares = forecast.criticality
    work = (activity for activity in forecast.project.activities if activity.duration and shares[activity.id])
    shown = sorted(work, key=lambda activity: -shares[activity.id])[:MOST_BARS]
    bars = go.Bar(
        x=[shares[activity.id] for activity in shown],
        y=list(range(len(shown))),
        orientation="h",
        marker_color=RESOURCE_LINK,
        text=[percent_text(forecast, shares[activity.id]) for activity in shown],
        hovertext=[label(activity.name) for activity in shown],
        hoverinfo="text",
    )
    across = {"range": [0, 1], "tickformat": ".0%", "title": "Runs in which it sets the finish"}
    names = [_named(activity.id, activity.name) for activity in shown]
    return styled(go.Figure(bars), _height(len(shown)), xaxis=across, yaxis=_rows(names))


def _histogram(forecast: Forecast) -> go.Bar:
    done, calendar = forecast.finished, forecast.project.calendar
    first, last = (float(done[0]), float(done[-1])) if len(done) else (0, 0)
    width = _round_step((last - first) / _MOST_BINS) if last > first else 0.1
    edges = np.arange(math.ceil(first / width) - 1, math.ceil(last / width) + 1) * width
    shares = np.diff(np.searchsorted(done, edges + width * 1e-9, "right")) / forecast.runs
    texts = [
        f"{percent_text(forecast, share)} of runs end in this stretch, to {_when(calendar, edge)}"
        for edge, share in zip(edges[1:].tolist(), shares.tolist(), strict=True)
    ]
    return go.Bar(
        x=edges[1:] - width / 2,
        y=shares,
        yaxis="y2",
        name="Where the runs end",
        marker_color=faded(WORK, 0.35),
        hovertext=texts,
        hoverinfo="text",
    )


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least)


def _when(calendar: Calendar, time: float) -> str:
    return calendar.finish_text(max(exact(round(time, 2)), 0))


def _axis(calendar: Calendar, low: float, high: float) -> dict[str, Any]:
    """A date stands at the end of its day."""
    if calendar.start is None:
        return {"range": [low, high], "title": calendar.unit.capitalize()}
    a_day = calendar.periods(1, TimeUnit.DAYS)
    first, last = math.ceil(low / a_day), math.ceil(high / a_day)
    numbers = range(first, last + 1, (last - first) // _MOST_LABELS + 1)
    days = dict.fromkeys(calendar.finish_date(number * a_day) for number in numbers)
    return {
        "range": [low, high],
        "tickvals": [float(calendar.finish_time(day)) for day in days],
        "ticktext": [f"{day.day} {day:%b}<br>{day.year}" for day in days],
        "tickangle": 0,
    }


def _named(key: str, name: str) -> str:
    """Real schedules repeat their names."""
    return label(name if name == key else f"{key}  {name}", 34)


def _rows(names: list[str]) -> dict[str, Any]:
    return {
        "tickvals": list(range(len(names))),
        "ticktext": names,
        "autorange": "reversed",
        "automargin": True,
    }


def _height(rows: int) -> int:
    return 110 + 24 * rows
