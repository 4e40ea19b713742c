"""The working of the paper's steps 2 and 3, for the teaching view."""

from dataclasses import dataclass
from itertools import pairwise

from engine.exact import Number
from engine.model import Plan, Project
from engine.timing.network import network_of


@dataclass(frozen=True, slots=True)
class Dummy:
    """Fixed work that takes up what a level lacks of its highest value, so that the level is constant."""

    name: str
    resource: str
    start: Number
    finish: Number
    demand: Number


@dataclass(frozen=True, slots=True)
class Stage:
    time: Number
    eligible: tuple[str, ...]
    active: tuple[str, ...]
    complete: tuple[str, ...]
    chosen: tuple[str, ...]


def dummies(project: Project, end: Number) -> list[Dummy]:
    """One for each period before `end` of each level that changes."""
    found: list[Dummy] = []
    for resource in project.resources:
        steps = [step for step in resource.steps if step.time < end]
        if len(steps) > 1:
            highest = max(step.level for step in steps)
            for step, (start, finish) in zip(steps, pairwise([*(s.time for s in steps), end]), strict=True):
                found.append(Dummy(f"β{len(found) + 1}", resource.name, start, finish, highest - step.level))
    return found


def stages(project: Project, plan: Plan, most: int | None = None) -> list[Stage]:
    """The plan as the forward pass meets it: a stage at each time at which work starts or finishes."""
    ids, network = network_of(project)
    starts, number = list(map(plan.start, ids)), {key: index for index, key in enumerate(ids)}
    work = [(dummy.name, dummy.start, dummy.start, dummy.finish) for dummy in dummies(project, plan.duration)]
    for activity in project.activities:
        ready = network.earliest(number[activity.id], starts, max(activity.earliest_start or 0, 0))
        work.append((activity.id, ready, plan.start(activity.id), plan.finish(activity.id)))
    times = sorted({0, *(time for _, _, start, finish in work for time in (start, finish))})
    return [
        Stage(
            time,
            eligible=tuple(name for name, ready, start, _ in work if ready <= time <= start),
            active=tuple(name for name, _, start, finish in work if start < time < finish),
            complete=tuple(name for name, _, start, finish in work if start < time and finish <= time),
            chosen=tuple(name for name, _, start, _ in work if start == time),
        )
        for time in times[:most]
    ]
