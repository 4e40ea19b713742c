"""How many projects the two classic methods prove, beside the paper's plain algorithm and `best` on one core.

python -m benchmarks.enumeration [SECONDS [EVERY_NTH]]
"""

import random
import sys
from collections.abc import Sequence
from statistics import median

from benchmarks.instances import public
from engine import Activity, Link, Method, Options, Project, Resource, Result, Status, solve
from engine.solvers.options import Switches


def sixteen_activities(seed: int) -> Project:
    """One to four resources, whose levels change up to three times each, and some lags and imposed starts."""
    rng = random.Random(seed)
    names, density = [f"R{n}" for n in range(rng.randint(1, 4))], rng.uniform(0.05, 0.3)
    activities = [
        Activity(
            f"T{number}",
            rng.randint(1, 10),
            {name: rng.randint(0, 5) for name in names},
            earliest_start=rng.randint(1, 15) if rng.random() < 0.05 else None,
        )
        for number in range(16)
    ]
    links = [
        Link(f"T{before}", f"T{after}", lag=rng.randint(1, 4) if rng.random() < 0.1 else 0)
        for after in range(16)
        for before in range(after)
        if rng.random() < density
    ]
    changes = {name: [0, *sorted(rng.sample(range(1, 35), rng.randint(0, 3)))] for name in names}
    resources = [Resource(name, [(time, rng.randint(5, 12)) for time in changes[name]]) for name in names]
    return Project(activities, links, resources)


def measure(title: str, solver: str, projects: Sequence[Project], options: Options) -> list[Result]:
    results = [solve(project, options) for project in projects]
    seconds = [result.seconds for result in results]
    proven = sum(result.status is Status.OPTIMAL for result in results)
    print(f"| {title} | {solver} | {proven} of {len(results)} | {median(seconds):.3f} | {max(seconds):.2f} |")
    return results


def main(seconds: float = 10, stride: int = 1) -> None:
    print("| Set | Solver | Proven | Median seconds | Most seconds |")
    print("|---|---|---|---|---|")
    known = public("patterson")[::stride]
    patterson = [instance.project() for instance in known]
    paper = Switches(extra_pruning=False)
    for solver, options in {
        "`enumeration`": Options(method=Method.ENUMERATION, time_limit=seconds),
        "`enumeration`, no extra pruning": Options(
            method=Method.ENUMERATION, time_limit=seconds, switches=paper
        ),
        "`best`, one core": Options(time_limit=seconds, workers=1),
    }.items():
        for instance, result in zip(known, measure("Patterson", solver, patterson, options), strict=True):
            if not (result.lower_bound or 0) <= instance.upper <= (result.duration or 0):
                raise SystemExit(f"{solver} contradicts the published optimum of {instance.path.name}.")
    fronts = Options(method=Method.FRONTS, time_limit=seconds)
    measure("Patterson", "`fronts`", patterson, fronts)
    measure("16 activities", "`fronts`", [sixteen_activities(seed) for seed in range(0, 100, stride)], fronts)


if __name__ == "__main__":
    main(*(kind(text) for kind, text in zip((float, int), sys.argv[1:], strict=False)))
