"""How much of each resource a plan uses, and what that says about the level to choose."""

from collections import defaultdict
from collections.abc import Container
from dataclasses import dataclass
from functools import lru_cache, reduce
from itertools import accumulate
from operator import or_

from engine.exact import Number
from engine.model import Activity, Plan, Project, Step
from engine.model.calendar.hours import WHOLE_DAY, Hours
from engine.timing.cpm import critical_path
from engine.timing.scale import Scale
from engine.timing.timetable import Time, Timetable


@dataclass(frozen=True, slots=True)
class LevelRange:
    smallest: Number
    """The largest demand of one activity: below it no plan exists. Imposed finishes may need more."""
    peak: Number
    """The highest use with every activity at its early start: from here on the limit delays nothing."""


def usage(
    project: Project, plan: Plan, names: Container[str] | None = None, *, shows_days_off: bool = False
) -> dict[str, tuple[Step, ...]]:
    """For every resource, limited or not, the use by remaining work as steps from time 0, ending at 0.

    Use runs on through breaks in which none of the resource's users works, unless it `shows_days_off`.
    """
    project = project.in_modes(plan.modes)
    users: dict[str, list[Activity]] = {resource.name: [] for resource in project.resources}
    for activity in project.activities:
        for name in activity.demands if activity.duration_left else ():
            users[name].append(activity)
    return {
        name: _use(project, plan, name, own, shows_days_off)
        for name, own in users.items()
        if names is None or name in names
    }


def _use(
    project: Project, plan: Plan, name: str, users: list[Activity], shows_days_off: bool
) -> tuple[Step, ...]:
    scale = Scale(project)
    calendars = [scale.of_activity(activity) for activity in users]
    hours = {each: scale.hours[each] for each in set(calendars) or {0}}
    axis, by_hours = _on_one_axis(frozenset(hours.values()), shows_days_off)
    tables = {each: by_hours[own] for each, own in hours.items()}
    first, zero = axis.worked(scale.begin), axis.worked(0)
    change: dict[Time, Number] = defaultdict(int, {first: 0})
    for activity, calendar in zip(users, calendars, strict=True):
        (_, first_end), *later = plan.segments[activity.id]
        for start, finish in ((plan.resume(activity.id), first_end), *later):
            ends = axis.worked(scale.position(start)), axis.worked(scale.position(finish, finish=True))
            for begin, end in tables[calendar].spans(ends[0] - zero, ends[1] - zero):
                change[begin + zero] += activity.demands[name]
                change[end + zero] -= activity.demands[name]
    times = sorted(time for time in change if change[time] or time == first)
    return tuple(
        Step(
            scale.time(scale.begin if time == first else axis.opening(time) if use else axis.closing(time)),
            use,
        )
        for time, use in zip(times, accumulate(change[time] for time in times), strict=True)
    )


@lru_cache(maxsize=64)
def _on_one_axis(
    calendars: frozenset[Hours], shows_days_off: bool
) -> tuple[Timetable, dict[Hours, Timetable]]:
    """Kept, since resources share calendars, and those of real files list holidays for decades."""
    union = reduce(or_, calendars)
    if shows_days_off:
        week = [shifts or WHOLE_DAY for shifts in union.week]
        union = Hours.of(week, {day: shifts or WHOLE_DAY for day, shifts in union.exceptions})
    axis = union.timetable
    return axis, {own: own.timetable.on_axis(axis, 0) for own in calendars}


def level_ranges(project: Project) -> dict[str, LevelRange]:
    smallest: dict[str, Number] = {resource.name: 0 for resource in project.resources}
    for activity in project.activities:
        for name in activity.demands:
            smallest[name] = max(smallest[name], activity.demand_range(name)[0])
    early_use = usage(project, critical_path(project.in_shortest_modes()).early_plan())
    return {
        name: LevelRange(smallest[name], max(step.level for step in early_use[name])) for name in smallest
    }
