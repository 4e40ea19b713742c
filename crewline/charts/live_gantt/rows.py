"""One activity as a row of the chart. web/types.js describes each field."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, TypeAlias

from crewline.charts.live_gantt.overlays import Overlays, Stretch
from crewline.charts.live_gantt.timeline import Timeline, place_of
from engine.exact import Number, plain
from engine.floats import Floats
from engine.model import Activity, Plan, Project
from engine.model.activity import Constraint, State
from engine.reports.result_json import missed_dates
from engine.solvers.warnings import missed_targets
from engine.timing.moves import slipped_finish
from engine.timing.spans import spans_of

Row: TypeAlias = dict[str, Any]


def is_pinned(activity: Activity, plan: Plan) -> bool:
    """Whether its imposed dates leave it no room either way."""
    ends = plan.start(activity.id), plan.finish(activity.id)
    return activity.earliest_start is not None and (activity.earliest_start, activity.latest_finish) == ends


class Rows:
    def __init__(
        self,
        project: Project,
        plan: Plan,
        floats: Floats | None,
        overlays: Overlays,
        resources: Sequence[str],
    ) -> None:
        self._project, self._plan, self._floats, self._overlays = project, plan, floats, overlays
        self._late = missed_dates(project, plan)
        if not project.is_plain:
            self._late |= missed_targets(project, plan)
        self._resources = {name: number for number, name in enumerate(resources)}
        self.timeline = Timeline(project)
        planned = (activity.id for activity in project.activities if activity.id in plan.segments)
        self.index = {key: number for number, key in enumerate(planned)}
        self.groups: dict[tuple[str, ...], int] = {}

    def row(self, activity: Activity) -> Row:
        key, plan, timeline, overlays = activity.id, self._plan, self.timeline, self._overlays
        start, finish = self._ends(activity)
        earliest, latest = activity.earliest_start, activity.latest_finish
        row = {
            "id": key,
            "name": activity.name,
            "start": start,
            "finish": finish,
            "duration": plain(activity.duration),
            "group": self.group_number(activity.group),
            "calendar": timeline.calendar_number(activity) or None,
            "parts": list(map(self.places, plan.segments[key])) if len(plan.segments[key]) > 1 else None,
            "needs": [(self._resources[name], plain(need)) for name, need in activity.demands.items()]
            or None,
            "earliest": None if earliest is None else timeline.opening(earliest),
            "latest": None
            if latest is None
            else finish
            if latest == plan.finish(key)
            else timeline.closing(latest),
            "pinned": is_pinned(activity, plan) or None,
            "baseline": self.places(overlays.baseline[key]) if key in overlays.baseline else None,
            "band": self.places(overlays.bands[key]) if key in overlays.bands else None,
            "mode": self._mode(activity),
            "constraints": list(map(self._constraint, activity.constraints)) or None,
            **self._progress(activity, start, finish),
            **self._float(activity),
        }
        return {name: value for name, value in row.items() if value is not None}

    def spanning_rows(self) -> list[Row]:
        """Level-of-effort work."""
        project, rows = self._project, []
        spans = spans_of(project, self._plan)
        for effort in (each for each in project.levels_of_effort if each.id in spans):
            start, finish = self.places(span := spans[effort.id])
            row = {"id": effort.id, "name": effort.name or effort.id, "look": "spanning"}
            times = {"start": start, "finish": finish, "duration": plain(span[1] - span[0])}
            rows.append(row | times | ({"group": self.group_number(effort.group)} if effort.group else {}))
        return rows

    def group_number(self, path: tuple[str, ...]) -> int | None:
        if path not in self.groups:
            for depth in range(len(path)):
                self.groups.setdefault(path[: depth + 1], len(self.groups))
        return self.groups.get(path)

    def places(self, stretch: Stretch) -> tuple[float, float]:
        """One of no length lies at the close of the work before it."""
        start, finish = stretch
        closes = place_of(finish) if isinstance(finish, datetime) else self.timeline.closing(finish)
        opens = place_of(start) if isinstance(start, datetime) else self.timeline.opening(start)
        return min(opens, closes), closes

    def _ends(self, activity: Activity) -> tuple[float, float]:
        times = self._plan.start(activity.id), self._plan.finish(activity.id)
        if self.timeline.is_dated and times[0] == times[1]:
            return self.places(self._project.datetimes(activity.id, *times))
        return self.places(times)

    def _mode(self, activity: Activity) -> str | None:
        if len(activity.modes) < 2:
            return None
        return activity.mode if activity.work is None else f"crew of {activity.mode}"

    def _constraint(self, constraint: Constraint) -> tuple[float, str]:
        place = self.timeline.closing if constraint.kind.is_finish else self.timeline.opening
        return place(constraint.time), constraint.kind.replace("_", " ")

    def _progress(self, activity: Activity, start: float, finish: float) -> Row:
        if activity.state is State.WAITING:
            return {}
        if activity.state is State.DONE:
            return {"state": "done", "done": (start, finish)}
        resume = min(self.timeline.opening(self._plan.resume(activity.id)), finish)
        replan = self._project.replan_from
        stopped = resume if replan is None else min(self.timeline.closing(replan), resume)
        return {
            "state": "running",
            "done": (start, max(start, stopped)),
            "parts": [(resume, finish)],
            "remaining": plain(activity.duration_left),
        }

    def _float(self, activity: Activity) -> Row:
        key = activity.id
        own = self._floats.activities.get(key) if self._floats else None
        total = own.total_float if own else None
        if total is None and key in self._late:
            total = -self._late[key]
        if total is None:
            return {}

        def reach(periods: Number) -> float:
            return self.timeline.closing(slipped_finish(self._project, self._plan, key, periods))

        phantom, cause = (own.phantom_float, own.start_cause) if own else (None, None)
        is_critical = own is not None and own.is_critical
        return {
            "float": plain(total),
            "look": "late"
            if key in self._late
            else "critical"
            if is_critical
            else None
            if total
            else "shared",
            "shared": plain(own.shared_float) if own and own.shared_float else None,
            "lateFinish": reach(total) if total else None,
            "phantomFinish": reach(total + phantom) if phantom and total + phantom > 0 else None,
            "driver": self.index.get(cause.activity) if cause and cause.activity else None,
        }
