"""Benchmark projects with more of the model in use. Each keeps its best known duration, if it can."""

import random
from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta
from fractions import Fraction

from engine import Calendar, LinkType, Project, Resource, solve

Case = tuple[Project, float | None]


def general(project: Project, _: float) -> Case:
    """Changing levels, all link types with lags, and imposed dates that a plan of another rule meets."""
    rng = random.Random(0)
    length = int(solve(project, method="priority").duration or 0)
    resources = []
    for resource in project.resources:
        level = int(resource.steps[0].level)
        times = sorted(rng.sample(range(1, length), 6))
        changes = [(time, level + rng.randint(-level // 3, level // 3)) for time in times[:-1]]
        resources.append(Resource(resource.name, [(0, level), *changes, (times[-1], level)]))
    links = [
        replace(link, type=rng.choice(list(LinkType)), lag=rng.randint(-2, 4)) if rng.random() < 0.3 else link
        for link in project.links
    ]
    project = replace(project, resources=resources, links=links)
    plan = solve(project, method="priority", rule="late-finish", scheme="serial").plan
    assert plan is not None
    dated = rng.sample(project.activities[1:-1], 12)
    return project.with_activities(
        [
            *(replace(activity, earliest_start=plan.start(activity.id) * 3 // 4) for activity in dated[:6]),
            *(replace(activity, latest_finish=plan.finish(activity.id) + 2) for activity in dated[6:]),
        ]
    ), None


def twenty_resources(project: Project, _: float) -> Case:
    """Sixteen more resources, each needed by about a fifth of the activities."""
    rng = random.Random(0)
    extra = [Resource(f"X{number}", rng.randint(12, 20)) for number in range(16)]
    activities = [
        replace(a, demands={**a.demands, **{r.name: rng.randint(1, 10) for r in extra if rng.random() < 0.2}})
        for a in project.activities
    ]
    return replace(project, activities=activities, resources=[*project.resources, *extra]), None


def finer(scale: int, tick: Fraction) -> Callable[[Project, float], Case]:
    """Durations times `scale`, three of them a `tick` shorter: nearly the same project on finer ticks."""

    def variant(project: Project, upper: float) -> Case:
        shortened = random.Random(0).sample([a.id for a in project.activities if a.duration], 3)
        return project.with_activities(
            replace(a, duration=a.duration * scale - tick * (a.id in shortened)) for a in project.activities
        ), upper * scale

    return variant


def three_calendars(project: Project, _: float) -> Case:
    """A third of the activities each on five, six and seven days a week, with a holiday every five weeks."""
    rng, start = random.Random(0), date(2027, 3, 1)
    own = Calendar(start, holidays=tuple(start + timedelta(days=35 * count + 2) for count in range(1, 12)))
    activities = [
        replace(a, calendar=rng.choice(["", "Mon-Sat", "Mon-Sun"])) if a.duration else a
        for a in project.activities
    ]
    return replace(project, activities=activities, calendar=own), None


VARIANTS: dict[str, Callable[[Project, float], Case]] = {
    "general": general,
    "three-calendars": three_calendars,
    "20-resources": twenty_resources,
    "quarter-days": finer(1, Fraction(1, 4)),
    "hundredths": finer(1, Fraction(1, 100)),
    "hours-over-years": finer(40, Fraction(1)),
}
