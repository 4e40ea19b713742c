"""The use of one resource by remaining work, counted only while that work is at work."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from functools import reduce
from itertools import pairwise
from operator import or_
from typing import NamedTuple

from engine.exact import Number
from engine.model import Plan, Project, State, Step
from engine.timing.building import remaining_of
from engine.timing.scale import Scale


class Stretch(NamedTuple):
    begin: Number
    end: Number
    used: Number
    running: Number
    """The part of it that running work holds, which goes on whatever the level."""


def resources_in_use(project: Project) -> set[str]:
    own = {name for activity in project.activities if activity.duration_left for name in activity.demands}
    modes = (mode for a in project.activities if a.modes and a.state is State.WAITING for mode in a.modes)
    return own | {name for mode in modes if mode.duration for name in mode.demands}


class Use:
    def __init__(self, project: Project, plan: Plan, name: str) -> None:
        project = project.in_modes(plan.modes)
        self._scale = scale = Scale(project)
        remaining = remaining_of(project)
        self._origin, running = remaining.origin, {remaining.owners[node].id for node in remaining.running}
        self._calendars: set[int] = set()
        changes: dict[Number, list[Number]] = defaultdict(lambda: [0, 0])
        for activity in (each for each in project.activities if each.duration_left and name in each.demands):
            self._calendars.add(calendar := scale.of_activity(activity))
            (_, first_end), *later = plan.segments[activity.id]
            for start, finish in ((plan.resume(activity.id), first_end), *later):
                for span in scale.tables[calendar].spans(
                    scale.position(start), scale.position(finish, finish=True)
                ):
                    for time, amount in zip(
                        span, (activity.demands[name], -activity.demands[name]), strict=True
                    ):
                        changes[time][0] += amount
                        changes[time][1] += amount * (activity.id in running)
        self._stretches: list[Stretch] = []
        now = Stretch(0, 0, 0, 0)
        for begin, end in pairwise(sorted(changes)):
            now = Stretch(begin, end, now.used + changes[begin][0], now.running + changes[begin][1])
            self._stretches += [now] if now.used else []

    @property
    def peak(self) -> Number:
        return max((each.used for each in self._stretches), default=0)

    @property
    def running_peak(self) -> Number:
        return max((each.running for each in self._stretches), default=0)

    def needs(self, times: Sequence[Number]) -> list[Step]:
        """From each of the rising `times` to the next, the least level that allows this use."""
        cuts, needs = list(map(self._scale.position, times)), list[Number]([0] * len(times))
        for begin, end, used, running in self._stretches:
            for piece in (
                range(bisect_right(cuts, begin) - 1, bisect_left(cuts, end)) if used > running else ()
            ):
                needs[piece] = max(needs[piece], used)
        return list(map(Step, times, needs))

    def spread(self, finish: Number) -> float:
        """The standard deviation, over the time up to `finish` in which any of its users could work."""
        length, work = self._supply([Step(0, 1)], finish), self._work(1)
        return math.sqrt(self._work(2) * length - work**2) / float(length or 1)

    def share_of(self, levels: Sequence[Step], finish: Number) -> float | None:
        """Work over supply, in that same time."""
        supply = self._supply(levels, finish)
        return float(self._work(1) / supply) if supply else None

    def _work(self, power: int) -> Number:
        return sum(each.used**power * (each.end - each.begin) for each in self._stretches)

    def _supply(self, levels: Sequence[Step], finish: Number) -> Number:
        scale = self._scale
        worked = reduce(or_, (scale.hours[each] for each in self._calendars or {0})).timetable.worked
        end = max(scale.position(finish, finish=True), self._origin)
        changes = (min(max(scale.position(step.time), self._origin), end) for step in levels[1:])
        spans = pairwise(map(worked, (self._origin, *changes, end)))
        return sum(step.level * (until - begin) for step, (begin, until) in zip(levels, spans, strict=True))
