"""Keeps a project's times of one kind: all moments where the clock matters, and otherwise all plain."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

from engine.exact import Number
from engine.model.activity import Activity
from engine.model.calendar import Calendar
from engine.model.calendar.moment import DAY, Moment, working_time
from engine.model.resource import Resource

Conversion: TypeAlias = Callable[[Number, bool], Number]
"""Takes a time, and whether it is a finish."""

_TIMES_OF_AN_ACTIVITY = {
    "earliest_start": False,
    "latest_finish": True,
    "actual_start": False,
    "actual_finish": True,
    "resume_from": False,
}
TIMES_OF_A_PROJECT = {"replan_from": False, "planned_start": False, "finish_by": True}


def converted(activity: Activity, convert: Conversion) -> Activity:
    changes: dict[str, object] = {}
    for name, finish in _TIMES_OF_AN_ACTIVITY.items():
        if (old := getattr(activity, name)) is not None and (new := convert(old, finish)) is not old:
            changes[name] = new
    if activity.constraints:
        times = [convert(each.time, each.kind.is_finish) for each in activity.constraints]
        pairs = list(zip(activity.constraints, times, strict=True))
        if any(each.time is not time for each, time in pairs):
            changes["constraints"] = [replace(each, time=time) for each, time in pairs]
    return replace(activity, **changes) if changes else activity  # type: ignore[arg-type]


def with_plain_steps(resource: Resource) -> Resource:
    """Of several steps that fall on one time, or before the start, the last holds."""
    if not any(isinstance(step.time, Moment) for step in resource.steps):
        return resource
    steps = {max(working_time(time), 0): level for time, level in resource.steps}
    return resource.with_steps(list(steps.items()))


def with_dated_steps(resource: Resource, calendar: Calendar) -> Resource:
    """A level that changes with a day's first work changes at the midnight before, for every calendar."""
    assert calendar.start
    origin, steps = calendar.day_start(calendar.start), dict[Number, Number]()
    for time, level in resource.steps:
        moment = calendar.moment_at(calendar.minute(time))
        if (
            not isinstance(time, Moment)
            and (midnight := calendar.moment_at(moment.minute // DAY * DAY)) == time
        ):
            moment = midnight
        steps[max(moment, origin) if steps or isinstance(time, Moment) or time else origin] = level
    return resource.with_steps(list(steps.items()))
