"""Seeded random projects that use the whole model, and their optimum by brute force."""

import random
from dataclasses import replace
from fractions import Fraction

from engine import Activity, Link, Project, Resource


def random_project(
    seed, size=5, *, longest=3, dates=True, link_types=("FS", "FS", "SS", "FF", "SF"), least_lag=-2
):
    """Whole numbers throughout; `rescaled` makes them fractional. Some of these projects are infeasible."""
    rng = random.Random(seed)
    names = ["Crew", "Cranes"][: rng.randint(1, 2)]
    span = size * longest // 2 + 1
    activities = [
        Activity(
            f"T{number}",
            rng.choice([0, *range(1, longest + 1), *range(1, longest + 1)]),
            {name: rng.choice([0, 1, 2, 2, 3]) for name in [*names, "Vans"]},
            earliest_start=rng.randint(0, span // 2) if dates and rng.random() < 0.15 else None,
            latest_finish=rng.randint(2, span + 2) if dates and rng.random() < min(0.2, 2 / size) else None,
        )
        for number in range(size)
    ]
    links = [
        Link(f"T{before}", f"T{after}", rng.choice(link_types), rng.choice([0, rng.randint(least_lag, 2)]))
        for after in range(size)
        for before in range(after)
        if rng.random() < 1.3 / size
    ]
    resources = [Resource("Vans")]
    for name in names:
        times = sorted(rng.sample(range(1, span + 2), rng.randint(0, 2)))
        levels = [rng.choice([0, 2, 3, 4, 5]) for _ in times] + [rng.choice([2, 3, 3, 3, 3, 4, 4, 5])]
        resources.append(Resource(name, list(zip([0, *times], levels, strict=True))))
    rng.shuffle(activities)
    return Project(activities, links, resources)


def rescaled(project, time=Fraction(1, 3), amount=Fraction(1, 2)):
    def scaled(moment):
        return None if moment is None else moment * time

    activities = [
        replace(
            a,
            duration=a.duration * time,
            demands={name: need * amount for name, need in a.demands.items()},
            earliest_start=scaled(a.earliest_start),
            latest_finish=scaled(a.latest_finish),
        )
        for a in project.activities
    ]
    links = [replace(link, lag=link.lag * time) for link in project.links]
    resources = [
        Resource(r.name, [(t * time, level * amount) for t, level in r.steps]) for r in project.resources
    ]
    return replace(project, activities=activities, links=links, resources=resources)


def brute_force(project, *, most_lateness=0):
    """The shortest duration over every whole start time, or None. It uses none of the solvers.

    It takes imposed finishes as they stand, so give it `result.project`, or a project without them.
    """
    limited = [resource for resource in project.resources if resource.steps]
    horizon = (
        max([0, *(a.earliest_start or 0 for a in project.activities), *(r.steps[-1].time for r in limited)])
        + sum(activity.duration for activity in project.activities)
        + sum(max(link.lag, 0) for link in project.links)
    )
    free = {r.name: [r.level_at(time) for time in range(horizon + 1)] for r in limited}
    activities = sorted(project.activities, key=lambda activity: activity.latest_finish is None)
    times = {}
    best = horizon + 1

    def links_hold():
        return all(
            times[link.successor][link.type[1]] >= times[link.predecessor][link.type[0]] + link.lag
            for link in project.links
            if link.successor in times and link.predecessor in times
        )

    def place(index, finish, lateness):
        nonlocal best
        if index == len(activities):
            best = finish
            return
        activity = activities[index]
        for start in range(activity.earliest_start or 0, horizon + 1):
            end = start + activity.duration
            late = lateness + (0 if activity.latest_finish is None else max(end - activity.latest_finish, 0))
            if max(end, finish) >= best or late > most_lateness:
                break
            times[activity.id] = {"S": start, "F": end}
            cells = [
                (free[n], t, need)
                for n, need in activity.demands.items()
                if n in free
                for t in range(start, end)
            ]
            if links_hold() and all(row[time] >= need for row, time, need in cells):
                for row, time, need in cells:
                    row[time] -= need
                place(index + 1, max(end, finish), late)
                for row, time, need in cells:
                    row[time] += need
        times.pop(activity.id, None)

    place(0, 0, 0)
    return best if best <= horizon else None


def workable_project(seed, size, *, longest=6):
    """A random project that any order of work can plan: no imposed finishes, and enough in the end."""
    project = random_project(seed, size, longest=longest)
    project = project.with_activities(replace(each, latest_finish=None) for each in project.activities)
    return project.with_levels(
        {r.name: [*r.steps[:-1], (r.steps[-1].time, 4 + seed % 2)] for r in project.resources if r.steps}
    )


def unprovable_project(size=100):
    """Every activity needs much of four scarce resources, so the bound stays far below any plan."""
    rng, names = random.Random(0), ["Crew", "Cranes", "Pumps", "Vans"]
    activities = [
        Activity(f"T{number}", rng.randint(1, 10), {name: rng.randint(1, 10) for name in names})
        for number in range(size)
    ]
    links = [Link(f"T{rng.randrange(after)}", f"T{after}") for after in range(5, size)]
    return Project(activities, links, [Resource(name, 16) for name in names])
