"""What tests of what-ifs share: the two buildings, and brute force over levels."""

from functools import cache
from itertools import product

from engine.timing.cpm import with_reachable_dates
from tests.support.cases import load
from tests.support.projects import brute_force, random_project

TWO_BUILDINGS = [None, 32, 32, 26, 26, 19, 19, 17, 17, 15]
"""The shortest durations with 3 to 12 workers."""


def two_buildings(*capacities):
    return load("worked/two_buildings.csv", *capacities)


def tiny_project(seed):
    return with_reachable_dates(random_project(seed, 4, longest=2))[0]


@cache
def shortest_by_levels(project, names):
    """The shortest duration, or None, for every choice of whole levels that can matter."""
    ranges = []
    for name in names:
        demands = [activity.demands.get(name, 0) for activity in project.activities if activity.duration]
        ranges.append(range(max(demands, default=0), sum(demands) + 1))
    return {
        levels: brute_force(project.with_levels(dict(zip(names, levels, strict=True))))
        for levels in product(*ranges)
    }


def crowded_project(seed=3):
    """Too large to prove within a small effort."""
    project = random_project(seed, 80, longest=9, dates=False, link_types=("FS",), least_lag=0)
    return project.with_levels({resource.name: 7 for resource in project.resources})
