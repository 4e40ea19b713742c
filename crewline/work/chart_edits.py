"""What a drag or a key in the chart does to the project."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from crewline.charts.live_gantt.rows import is_pinned
from crewline.charts.live_gantt.timeline import Timeline
from engine import Activity, Fault, InputError, Plan, Project, critical_path
from engine.exact import Number, exact, show
from engine.model.activity import State
from engine.timing.cpm import CriticalPath
from engine.whatif import Axis


@dataclass(frozen=True)
class Change:
    project: Project
    text: str
    """Such as "Crane from 1 to 2"."""


def change_for(edit: Mapping[str, Any], project: Project, plan: Plan, planned: Project) -> Change:
    """Raises `InputError` with the reason, if the links and the imposed dates alone forbid the edit.

    `planned` is the project as the solver left it, with each activity in the mode that the chart shows.
    By its `kind`, an edit holds these, with places as in `Timeline`:
    - `level`: `resource`, `level` (None for no limit), and the places `from` and `to` (None for an open end)
    - `add`: `resource`, and `by`, which is added to its level at all times
    - `pin`, `resize`: `id`, and the place `at` of its start or of its finish
    - `duration`: `id` and `duration`
    - `unpin`: `id`
    """
    timeline, kind = Timeline(project), edit["kind"]
    if kind == "add":
        return _added(project, edit["resource"], _number(edit["by"]))
    if kind == "level":
        begin, end = (None if edit.get(end) is None else timeline.time(edit[end]) for end in ("from", "to"))
        level = None if edit["level"] is None else _number(edit["level"])
        return _levelled(project, edit["resource"], level, begin or 0, end)
    if edit["id"] not in plan.segments:
        raise InputError(Fault("That activity is no longer in the project."))
    activity = project.activity(edit["id"]).in_mode(planned.activity(edit["id"]).mode)
    if activity.state is State.DONE or (activity.state is State.RUNNING and kind == "pin"):
        raise InputError(
            Fault(f"{activity.name} has {'finished' if activity.state is State.DONE else 'begun'} already.")
        )
    if kind == "unpin":
        freed = replace(activity, earliest_start=None, latest_finish=None)
        return Change(project.with_activities([freed]), f"{activity.name} is free to move")
    if kind == "pin":
        change = _pinned(project, plan, activity, timeline.time(edit["at"], activity))
    elif kind == "resize":
        duration = timeline.worked(activity, plan.resume(activity.id), edit["at"])
        change = _resized(project, plan, activity, duration)
    else:
        change = _resized(project, plan, activity, _number(edit["duration"]))
    _require_dates_kept(project, change.project)
    return change


def _number(value: Any) -> Number:
    try:
        return exact(value)
    except ValueError as error:
        raise InputError(Fault(f'"{value}" is not a number.')) from error


def _added(project: Project, name: str, amount: Number) -> Change:
    levels = Axis(name, added=True).levels(project, amount)
    if len(project.resource(name).steps) == 1:
        return _levelled(project, name, levels[0].level, 0, None)
    text = f"{name} {'up' if amount > 0 else 'down'} by {show(max(amount, -amount))} throughout"
    return Change(project.with_levels({name: levels}), text)


def _levelled(project: Project, name: str, level: Number | None, begin: Number, end: Number | None) -> Change:
    if level is None:
        return Change(project.with_levels({name: None}), f"{name} with no limit")
    calendar, axis = project.calendar, Axis(name, begin=begin, end=end)
    changed = project.with_levels({name: axis.levels(project, level)})
    before = project.resource(name).steps
    if not axis.has_window:
        was = f"from {show(before[0].level)} " if len(before) == 1 else ""
        return Change(changed, f"{name} {was}to {show(level)}" if was else f"{name} at {show(level)}")
    until = "on" if end is None else f"to {calendar.finish_text(end)}"
    return Change(changed, f"{name} at {show(level)} from {calendar.start_text(axis.begin)} {until}")


def _pinned(project: Project, plan: Plan, activity: Activity, start: Number) -> Change:
    """A pin is an earliest start and a latest finish with no room between."""
    calendar, start = project.calendar, max(start, project.point(0))
    network = _held_from(project, activity, start)
    times = network.times[activity.id]
    if times.early_start > start:
        problem = f"{activity.name} cannot start before {calendar.start_text(times.early_start)}"
        holders = [project.activity(key).name for key in network.drivers[activity.id]]
        cause = f"its link from {holders[0]}" if holders else "the replan date or a constraint"
        raise InputError(Fault(f"{problem}, because of {cause}."))
    earliest, latest = activity.earliest_start, activity.latest_finish
    text = f"{activity.name} pinned at {calendar.start_text(start)}"
    if not is_pinned(activity, plan):
        remedy = "Select it and press Remove dates first."
        if earliest is not None and start < earliest:
            problem = f"{activity.name} has an earliest start of {calendar.start_text(earliest)}."
            raise InputError(Fault(problem, remedy))
        if latest is not None and times.early_finish > latest:
            problem = f"{activity.name} has a latest finish of {calendar.finish_text(latest)}."
            raise InputError(Fault(problem, remedy))
        if earliest is not None:
            text += f", in place of its earliest start of {calendar.start_text(earliest)}"
        if latest is not None:
            text += f", in place of its latest finish of {calendar.finish_text(latest)}"
    pinned = replace(activity, earliest_start=start, latest_finish=times.early_finish)
    return Change(project.with_activities([pinned]), text)


def _resized(project: Project, plan: Plan, activity: Activity, duration: Number) -> Change:
    if duration < 0:
        raise InputError(Fault(f"A duration cannot be {show(duration)}.", "Give 0 or more."))
    if activity.state is State.RUNNING:
        left = project.calendar.length_text(duration)
        text = f"What remains of {activity.name} from {show(activity.duration_left)} to {left}"
        return Change(project.with_activities([replace(activity, remaining=duration)]), text)
    changed = replace(activity, duration=duration)
    if is_pinned(activity, plan):
        finish = _held_from(project, changed, plan.start(activity.id)).times[activity.id].early_finish
        changed = replace(changed, latest_finish=finish)
    text = f"{activity.name} from {show(activity.duration)} to {project.calendar.length_text(duration)}"
    return Change(project.with_activities([changed]), text)


def _held_from(project: Project, activity: Activity, start: Number) -> CriticalPath:
    return critical_path(project.with_activities([replace(activity, earliest_start=start)]))


def _require_dates_kept(before: Project, after: Project) -> None:
    """The solver would move a latest finish that the logic cannot meet, which a drag must not bring about."""
    imposed = [(a, a.latest_finish) for a in after.activities if a.latest_finish is not None]
    if not imposed:
        return
    then, now = critical_path(before).times, critical_path(after).times
    for activity, latest in imposed:
        finish = now[activity.id].early_finish
        if finish > max(latest, then[activity.id].early_finish):
            text = after.calendar.finish_text
            problem = f"{activity.name} must finish by {text(latest)}, and could not before {text(finish)}."
            raise InputError(Fault(problem, "Remove its pin or its latest finish first."))
