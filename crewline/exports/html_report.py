"""A plan as one HTML file that opens offline: the answer, the charts and the tables."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape

import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from crewline.charts.gantt import gantt
from crewline.charts.theme import CONFIG, CRITICAL, MUTED
from crewline.charts.usage import histograms
from crewline.wording import METHOD_NAMES, certainty, finish_phrase, when_text
from engine.exact import Number, show
from engine.floats import Floats
from engine.model import Plan, Project, Resource
from engine.solvers.result import Result
from engine.timing.cpm import critical_path
from engine.timing.usage import usage

_ROWS_IN_A_CHART = 300
_HISTOGRAMS_IN_A_CHART = 8
# The browser itself holds the report to its promise of loading nothing.
_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
_STYLE = f"""
body {{ font: 15px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 1200px;
  margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere }}
.answer {{ font-size: 1.4em; margin: 0 }}
.note {{ color: #555 }}
table {{ border-collapse: collapse; width: 100% }}
th, td {{ text-align: left; padding: .25em .8em .25em 0; border-bottom: 1px solid {MUTED}55;
  overflow-wrap: break-word }}
tr {{ break-inside: avoid }}
tr > :first-child {{ padding-left: .4em }}
.critical td:first-child {{ box-shadow: -4px 0 {CRITICAL} }}
"""


def html_report(result: Result, plan: Plan, floats: Floats) -> str:
    project = result.project
    title, length = escape(project.name or "Project plan"), project.calendar.length_text
    unlimited = critical_path(project).duration
    lost = f"Lost to resource limits: {length(plan.duration - unlimited)}."
    answer = f"{finish_phrase(project, plan.duration)}: {certainty(result)}."
    body = [
        f"<h1>{title}</h1>",
        f'<p class="answer">{escape(answer)}</p>',
        f'<p class="note">{lost} Solver: {escape(METHOD_NAMES[result.method])}.</p>',
        *(f"<p>{escape(text)}</p>" for text in (project.description, *result.warnings) if text),
        "<h2>Plan</h2>",
        *_charts(_gantt_charts(project, plan, floats), "gantt"),
        *_resources(project, plan),
        "<h2>Dates and floats</h2>",
        '<p class="note">A bar in the margin marks a critical activity.</p>',
        _dates(project, plan, floats),
    ]
    head = (
        f'<meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{title}</title><style>{_STYLE}</style><script>{get_plotlyjs()}</script>"
    )
    return "\n".join(
        ["<!DOCTYPE html>", f'<html lang="en"><head>{head}</head><body>', *body, "</body></html>"]
    )


def _gantt_charts(project: Project, plan: Plan, floats: Floats) -> Iterator[go.Figure]:
    ids = [activity.id for activity in project.activities]
    for first in range(0, len(ids), _ROWS_IN_A_CHART):
        yield gantt(project, plan, floats=floats, ids=ids[first : first + _ROWS_IN_A_CHART])


def _charts(figures: Iterable[go.Figure], name: str) -> Iterator[str]:
    for number, figure in enumerate(figures, 1):
        figure.update_layout(template="plotly_white")
        settings = {"config": CONFIG, "div_id": f"{name}-{number}", "default_height": figure.layout.height}
        yield figure.to_html(full_html=False, include_plotlyjs=False, **settings)


def _resources(project: Project, plan: Plan) -> Iterator[str]:
    if not project.resources:
        return
    use, names = usage(project, plan), [resource.name for resource in project.resources]
    yield "<h2>Resources</h2>"
    batches = (names[at : at + _HISTOGRAMS_IN_A_CHART] for at in range(0, len(names), _HISTOGRAMS_IN_A_CHART))
    yield from _charts((histograms(project, plan, batch) for batch in batches), "resources")
    rows = [
        _row(
            [resource.name, _levels(project, resource), show(max(step.level for step in use[resource.name]))]
        )
        for resource in project.resources
    ]
    yield _table(["Resource", "Level", "Highest use"], rows)


def _levels(project: Project, resource: Resource) -> str:
    steps = (
        show(level) + (f" from {project.calendar.start_text(time)}" if time else "")
        for time, level in resource.steps
    )
    return "; ".join(steps) or "no limit"


def _dates(project: Project, plan: Plan, floats: Floats) -> str:
    def amount(value: Number | None) -> str:
        return "" if value is None else show(value)

    rows = []
    for activity in project.activities:
        own = floats.activities[activity.id]
        cells = [activity.id, activity.name, show(activity.duration), when_text(project, plan, activity.id)]
        if plan.has_pauses:
            cells.append(", ".join(f"{show(begin)}–{show(end)}" for begin, end in plan.segments[activity.id]))
        else:
            cells += map(amount, (own.total_float, own.free_float))
        rows.append(_row(cells, critical=own.is_critical))
    last = ["Worked"] if plan.has_pauses else ["Total float", "Free float"]
    return _table(["Id", "Activity", f"Duration ({project.calendar.unit})", "When", *last], rows)


def _row(cells: Sequence[str], *, critical: bool = False) -> str:
    opening = '<tr class="critical">' if critical else "<tr>"
    return opening + "".join(f"<td>{escape(cell)}</td>" for cell in cells) + "</tr>"


def _table(headings: Sequence[str], rows: Sequence[str]) -> str:
    head = "".join(f"<th>{escape(heading)}</th>" for heading in headings)
    return "\n".join([f"<table><thead><tr>{head}</tr></thead><tbody>", *rows, "</tbody></table>"])
