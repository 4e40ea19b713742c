"""Which resources matter to a plan."""

from collections import defaultdict
from dataclasses import dataclass

from engine.exact import Number
from engine.floats.model import Floats
from engine.model import Project


@dataclass(frozen=True, slots=True)
class Effect:
    name: str
    on_path: int
    """How many activities on the critical path wait for it."""
    waits: int
    """How many wait for it anywhere."""


def resources_by_effect(project: Project, floats: Floats | None) -> list[Effect]:
    """Every resource. First come those that set the finish, then those that hold up other work.

    Within each, the longest waits go first. The rest follow by their work, limited ones first.
    """
    path = set(floats.critical_path if floats else ())
    on_path: dict[str, list[Number]] = defaultdict(list)
    anywhere: dict[str, list[Number]] = defaultdict(list)
    work: dict[str, Number] = defaultdict(int)
    for activity in project.activities:
        for name, amount in activity.demands.items():
            work[name] += amount * activity.duration_left
        own = floats.activities.get(activity.id) if floats else None
        if own and own.start_cause and (resource := own.start_cause.resource):
            for waits in (on_path, anywhere) if activity.id in path else (anywhere,):
                waits[resource].append(own.wait or 0)
    limited = {resource.name for resource in project.resources if resource.is_limited}

    def weight(name: str) -> tuple[Number, ...]:
        waiting = sum(on_path[name]), len(on_path[name]), sum(anywhere[name]), len(anywhere[name])
        return *waiting, bool(work[name]), name in limited, work[name]

    names = sorted((resource.name for resource in project.resources), key=weight, reverse=True)
    return [Effect(name, len(on_path[name]), len(anywhere[name])) for name in names]
