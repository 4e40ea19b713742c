"""A sweep of 20 levels in 20 s, beside 20 separate solves of 1 s each, on j120 projects.

python -m benchmarks.sweep [PROJECTS [SECONDS]]
"""

import sys
import time
from itertools import pairwise
from statistics import fmean

from benchmarks.instances import public
from engine import Options, Project, solve
from engine.timing.usage import level_ranges
from engine.whatif import Axis, sweep
from engine.whatif.ranking import utilisation

LEVELS = 20


def busiest_axis(project: Project) -> Axis:
    """The levels around the present one of the resource that is used most."""
    plan = solve(project, method="priority").plan
    assert plan
    resource = max(project.resources, key=lambda each: utilisation(project, plan, each.name) or 0)
    low = int(max(resource.steps[0].level - LEVELS // 2, level_ranges(project)[resource.name].smallest))
    return Axis(resource.name, low, low + LEVELS - 1)


def main(count: int = 8, seconds: int = 20) -> None:
    instances = public("j120")
    print(
        "| Project | Sweep: mean duration | Separate | Shorter, equal, longer | Rises, separate | Seconds |"
    )
    print("|---|---|---|---|---|---|")
    ratios = []
    for number in range(count):
        instance = instances[(2 * number + 1) * len(instances) // (2 * count)]
        project = instance.project()
        axis = busiest_axis(project)
        answer = sweep(project, [axis], Options(time_limit=seconds))
        swept = [float(point.duration or 0) for point in answer.points]
        began = time.perf_counter()
        separate = [
            float(solve(answer.result(point).project, time_limit=seconds / LEVELS).duration or 0)
            for point in answer.points
        ]
        elapsed = time.perf_counter() - began
        own = [ours / theirs for ours, theirs in zip(swept, separate, strict=True)]
        ratios += own
        print(
            f"| {instance.path.stem} | {fmean(swept):.2f} | {fmean(separate):.2f} "
            f"| {sum(r < 1 for r in own)}, {own.count(1)}, {sum(r > 1 for r in own)} "
            f"| {sum(later > earlier for earlier, later in pairwise(separate))} "
            f"| {answer.seconds:.1f} against {elapsed:.1f} |",
            flush=True,
        )
    print(f"\nThe sweep's plans against the separate ones, on average: {fmean(ratios) - 1:+.2%}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
