"""Levels that no plan could keep, because one activity alone needs more."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf

from engine.exact import Number, show
from engine.model import Activity, Project, Resource, Step
from engine.model.calendar.moment import working_time
from engine.timing.cpm import critical_path

_MOST_NAMED = 3


@dataclass(frozen=True, slots=True)
class RaisedLimit:
    resource: str
    old: Number
    """The lowest of the levels that were raised."""
    new: Number
    activity: str
    """The one that needs so much."""


def raise_limits(project: Project) -> tuple[Project, tuple[RaisedLimit, ...]]:
    """Where some activity alone never fits a resource, its levels below that demand rise to it.

    A level that is high enough for long enough is left alone, and so is a shutdown between two other levels.
    """
    resources = {resource.name: resource for resource in project.resources if resource.is_limited}
    judged = project.in_modes({a.id: _least_over(a, resources) for a in project.activities if a.modes})
    doubtful = [
        (amount, name, activity.id)
        for activity in judged.activities
        for name, amount in activity.demands.items()
        if activity.duration_left and name in resources and amount > resources[name].steps[-1].level
    ]
    times = critical_path(judged).times if doubtful else {}
    largest: dict[str, tuple[Number, str]] = {}
    for amount, name, key in sorted(doubtful, key=lambda entry: -entry[0]):
        start, finish = working_time(times[key].early_start), working_time(times[key].early_finish)
        if name not in largest and not _has_room(resources[name].steps, amount, start, finish - start):
            largest[name] = amount, key
    levels = {name: _raised(resources[name], largest[name][0]) for name in resources if name in largest}
    raised = tuple(
        RaisedLimit(name, min(old.level for old in resources[name].steps if old not in steps), *largest[name])
        for name, steps in levels.items()
    )
    return (project.with_levels(levels) if raised else project), raised


def raised_text(raised: Sequence[RaisedLimit], most: int | None = _MOST_NAMED) -> str:
    """Such as "Crew from 1 to 6, Crane from 0 to 1 and 12 more"."""
    named = [f"{each.resource} from {show(each.old)} to {show(each.new)}" for each in raised[:most]]
    if more := len(raised) - len(named):
        named.append(f"{more} more")
    return f"{', '.join(named[:-1])} and {named[-1]}" if len(named) > 1 else named[0]


def _least_over(activity: Activity, resources: Mapping[str, Resource]) -> str:
    """The mode that passes the last levels by least."""
    over = {
        mode.name: sum(max(mode.demands.get(name, 0) - r.steps[-1].level, 0) for name, r in resources.items())
        for mode in activity.open_modes
    }
    return min(over, key=over.__getitem__)


def _has_room(steps: Sequence[Step], amount: Number, earliest: Number, length: Number) -> bool:
    begin, ends = earliest, [*(working_time(step.time) for step in steps[1:]), inf]
    for step, end in zip(steps, ends, strict=True):
        if step.level < amount:
            begin = max(begin, end)  # type: ignore[assignment]
        elif end > begin and end - begin >= length:
            return True
    return False


def _raised(resource: Resource, amount: Number) -> list[Step]:
    staffed = [number for number, step in enumerate(resource.steps) if step.level]
    between = range(staffed[0], staffed[-1]) if staffed else ()
    return [
        step if number in between and not step.level else Step(step.time, max(step.level, amount))
        for number, step in enumerate(resource.steps)
    ]
