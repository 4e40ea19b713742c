"""A plan as the chart's data. web/types.js describes each field."""

import json
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from crewline.charts import theme
from crewline.charts.links import LinkKind, links_by_kind
from crewline.charts.live_gantt.overlays import Overlays
from crewline.charts.live_gantt.rows import Rows
from engine.exact import plain
from engine.floats import Floats
from engine.floats.resources import resources_by_effect
from engine.model import Plan, Project

_COLOURS = {
    "work": theme.WORK,
    "critical": theme.CRITICAL,
    "gain": theme.GAIN,
    "limit": theme.LIMIT,
    "resourceLink": theme.RESOURCE_LINK,
    "overload": theme.OVERLOAD,
    "muted": theme.MUTED,
    "band": theme.UNCERTAIN,
}


def chart_json(
    project: Project, plan: Plan, floats: Floats | None = None, overlays: Overlays | None = None
) -> str:
    return json.dumps(chart_data(project, plan, floats, overlays), separators=(",", ":"))


def chart_data(
    project: Project, plan: Plan, floats: Floats | None = None, overlays: Overlays | None = None
) -> dict[str, Any]:
    overlays = overlays or Overlays()
    resources = by_scarcity(project, floats)
    builder = Rows(project, plan, floats, overlays, resources)
    timeline, index = builder.timeline, builder.index
    rows = [builder.row(project.activity(key)) for key in index]
    start = min(timeline.opening(0), *(row["start"] for row in rows))
    finish = max(row["finish"] for row in rows)
    rows += builder.spanning_rows()
    return {
        "name": project.name,
        "dated": timeline.is_dated,
        "unit": str(project.calendar.unit),
        "hours": timeline.hours(),
        "calendars": timeline.calendars(start, finish),
        "rows": rows,
        "groups": [{"name": path[-1], "parent": builder.groups.get(path[:-1])} for path in builder.groups],
        "links": _links(project, plan, floats, index),
        "resources": [
            {
                "name": name,
                "levels": [
                    (timeline.opening(time), plain(level)) for time, level in project.resource(name).steps
                ],
            }
            for name in resources
        ],
        "start": start,
        "finish": finish,
        "replan": None if project.replan_from is None else timeline.opening(project.replan_from),
        "due": None if project.finish_by is None else timeline.closing(project.finish_by),
        "baselineFinish": max((builder.places(each)[1] for each in overlays.baseline.values()), default=None),
        "names": {"baseline": overlays.baseline_name, "band": overlays.band_name},
        "colours": _COLOURS,
    }


def by_scarcity(project: Project, floats: Floats | None) -> list[str]:
    """The resources in use, by how they hold the plan up. The busiest that anything waits for leads.

    The causes of one plan's starts can pass over a lone crane that every other resource has to fit around.
    """
    used = {name for activity in project.activities for name in activity.demands}
    effects = [effect for effect in resources_by_effect(project, floats) if effect.name in used]
    busy = _time_kept_busy(project)
    awaited = [effect.name for effect in effects if effect.waits]
    first = max(awaited, key=busy.__getitem__, default=None)
    return sorted((effect.name for effect in effects), key=lambda name: name != first)


def _time_kept_busy(project: Project) -> dict[str, float]:
    """The least time that each resource's remaining work takes at its highest level."""
    highest = {each.name: max((step.level for step in each.steps), default=0) for each in project.resources}
    busy: dict[str, float] = defaultdict(float)
    for activity in project.activities:
        for name, amount in activity.demands.items():
            if highest[name]:
                busy[name] += float(activity.duration_left * amount) / float(highest[name])
    return busy


def _links(
    project: Project, plan: Plan, floats: Floats | None, index: Mapping[str, int]
) -> list[tuple[int, int, str, int, int]]:
    def is_tight(before: str, after: str) -> bool:
        if floats is None or not all(floats.activities[key].is_critical for key in (before, after)):
            return False
        cause = floats.activities[after].start_cause
        return plan.finish(before) == plan.start(after) or (cause is not None and cause.activity == before)

    return [
        (
            index[link.predecessor],
            index[link.successor],
            str(link.type),
            int(is_resource := kind is LinkKind.RESOURCE),
            int(is_tight(link.predecessor, link.successor) if is_resource else kind is LinkKind.CRITICAL),
        )
        for kind, links in links_by_kind(project, plan, floats).items()
        for link in links
        if link.predecessor in index and link.successor in index
    ]
