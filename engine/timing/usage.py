"""How much of each resource a plan uses, and what that says about the level to choose."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import accumulate

from engine.exact import Number
from engine.model import Plan, Project, Step
from engine.timing.cpm import critical_path


@dataclass(frozen=True, slots=True)
class LevelRange:
    smallest: Number
    """The largest demand of one activity: below it no plan exists. Imposed finishes may need more."""
    peak: Number
    """The highest use with every activity at its early start: from here on the limit delays nothing."""


def usage(project: Project, plan: Plan) -> dict[str, tuple[Step, ...]]:
    """For every resource, limited or not, its use as steps from time 0. The last step is 0."""
    changes: dict[str, dict[Number, Number]] = {r.name: defaultdict(int, {0: 0}) for r in project.resources}
    for activity in project.activities:
        for start, finish in plan.segments[activity.id]:
            for name, amount in activity.demands.items():
                changes[name][start] += amount
                changes[name][finish] -= amount
    profiles = {}
    for name, change in changes.items():
        times = sorted(time for time in change if change[time] or time == 0)
        profiles[name] = tuple(map(Step, times, accumulate(change[time] for time in times)))
    return profiles


def level_ranges(project: Project) -> dict[str, LevelRange]:
    smallest: dict[str, Number] = {resource.name: 0 for resource in project.resources}
    for activity in project.activities:
        if not activity.is_milestone:
            for name, amount in activity.demands.items():
                smallest[name] = max(smallest[name], amount)
    early_use = usage(project, critical_path(project).early_plan())
    return {
        name: LevelRange(smallest[name], max(step.level for step in early_use[name])) for name in smallest
    }
