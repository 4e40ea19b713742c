"""A plan as one HTML file that opens offline: the answer, the charts and the tables."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from html import escape

from crewline.charts.live_gantt import files
from crewline.charts.live_gantt.data import chart_data
from crewline.charts.live_gantt.overlays import Overlays, baseline_overlays
from crewline.charts.theme import CRITICAL, MUTED
from crewline.wording import METHOD_NAMES, certainty, finish_phrase, when_text
from crewline.wording.progress import Cell, cause_rows, cell_text, changes_sentence, slip_rows, target_rows
from crewline.work.analysis import unlimited_duration
from engine.exact import Number, show
from engine.floats import Floats
from engine.floats.sentences import why
from engine.model import Plan, Project, Resource
from engine.progress import Baseline, compare
from engine.progress.sentences import summary, verdict
from engine.progress.targets import missed
from engine.solvers.result import Result
from engine.timing.usage import usage

# The browser itself holds the report to its promise of loading nothing.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' data:; style-src 'unsafe-inline'; img-src data: blob:"
)
_STYLE = f"""
:root {{ color-scheme: light dark }}
body {{ font: 15px/1.5 system-ui, sans-serif; max-width: 1600px; margin: 1em auto; padding: 0 1.4em;
  overflow-wrap: anywhere }}
h1 {{ font-size: 1.6em; margin: 0 }}
header {{ position: relative; margin-bottom: .7em }}
header p {{ margin: 0 }}
header button {{ float: right; padding: .4em 1em; font: inherit; cursor: pointer }}
.answer {{ font-size: 1.2em }}
.note {{ opacity: .75; font-size: .9rem }}
#paper {{ display: none }}
table {{ border-collapse: collapse; width: 100% }}
th, td {{ text-align: left; padding: .25em .8em .25em 0; border-bottom: 1px solid {MUTED}55;
  overflow-wrap: break-word }}
tr {{ break-inside: avoid }}
h2, h2 + .note {{ break-after: avoid }}
tr > :first-child {{ padding-left: .6em }}
.critical td:first-child {{ box-shadow: inset 4px 0 {CRITICAL} }}
@page {{ size: landscape; margin: 10mm }}
@media print {{
  :root {{ color-scheme: light }}
  body {{ margin: 0; padding: 0; font-size: 12px }}
  #gantt, header button {{ display: none }}
  #paper {{ display: block; zoom: .82 }}
}}
"""


def html_report(
    result: Result,
    plan: Plan,
    floats: Floats,
    overlays: Overlays | None = None,
    *,
    baseline: Baseline | None = None,
    section: str = "",
) -> str:
    """`section` is further HTML, which stands before the tables."""
    project = result.project
    if baseline:
        overlays = replace(overlays or Overlays(), baseline=baseline_overlays(baseline, project).baseline)
    title, length = escape(project.name or "Project plan"), project.calendar.length_text
    unlimited = unlimited_duration(project)
    lost = f"Lost to resource limits: {length(plan.duration - unlimited)}."
    answer = f"{finish_phrase(project, plan.duration)}: {certainty(result)}."
    body = [
        f'<header><button onclick="print()">Print or save as PDF</button><h1>{title}</h1>',
        f'<p><span class="answer">{escape(answer)}</span>',
        f'<span class="note">{lost} Solver: {escape(METHOD_NAMES[result.method])}.</span></p></header>',
        '<div id="gantt"></div><div id="paper"></div>',
        "<noscript>The chart needs JavaScript. The tables below hold the whole plan.</noscript>",
        *(f"<p>{escape(text)}</p>" for text in (project.description, *result.warnings) if text),
        *_progress(project, plan, floats, baseline),
        section,
        *_resources(project, plan),
        "<h2>Dates and floats</h2>",
        '<p class="note">A bar in the margin marks a critical activity.</p>',
        _dates(project, plan, floats),
        _chart(project, plan, floats, overlays),
    ]
    head = (
        f'<meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{title}</title><style>{_STYLE}{files.style()}</style>"
        f'<script type="importmap">{files.import_map()}</script>'
    )
    return "\n".join(
        ["<!DOCTYPE html>", f'<html lang="en"><head>{head}</head><body>', *body, "</body></html>"]
    )


def _chart(project: Project, plan: Plan, floats: Floats, overlays: Overlays | None) -> str:
    whys = {activity.id: why(project, plan, floats, activity.id) for activity in project.activities}
    content = {"data": chart_data(project, plan, floats, overlays), "live": {"fill": True, "whys": whys}}
    # Inside a script, only a "<" can begin something that the HTML parser heeds.
    text = json.dumps(content, separators=(",", ":")).replace("<", "\\u003c")
    return (
        f'<script type="application/json" id="chart-data">{text}</script>'
        f"<script>{files.plotly_script().read_text(encoding='utf-8')}</script>"
        '<script type="module">import "gantt/report.js";</script>'
    )


def _progress(project: Project, plan: Plan, floats: Floats, baseline: Baseline | None) -> Iterator[str]:
    def table(rows: list[list[Cell]]) -> str:
        header, *body = ([cell_text(cell) for cell in row] for row in rows)
        return _table(header, list(map(_row, body))) if body else ""

    if baseline:
        comparison = compare(project, plan, floats, baseline)
        yield f"<h2>Against the baseline: {escape(baseline.name)}</h2>"
        yield f"<p><b>{escape(verdict(comparison))}</b> {escape(summary(comparison))}</p>"
        yield table(cause_rows(comparison))
        yield f"<p>{escape(changes_sentence(comparison))}</p>"
        yield table([row for row in slip_rows(comparison) if row[-2:] != [0, 0]])
    if targets := target_rows(project, missed(project, plan, floats)):
        yield f"<h2>Missed targets</h2>{table(targets)}"


def _resources(project: Project, plan: Plan) -> Iterator[str]:
    if not project.resources:
        return
    use = usage(project, plan)
    yield "<h2>Resources</h2>"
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
