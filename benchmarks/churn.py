"""How far a plan moves after a small change, with and without `Options.stay_near`, at a fixed effort.

python -m benchmarks.churn [--tuning]
"""

import random
import sys
from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from benchmarks.instances import large_project, public
from engine import Calendar, Plan, Project, solve

_EFFORT = 20_000
_CHANGES = 3


def projects(tuning: bool) -> Iterator[tuple[str, list[Project]]]:
    for name, every in (("j30", 8), ("j120", 10)):
        yield name, [each.project() for each in public(name, tuning=tuning)[::every]]
    yield "generated, 1,000", [large_project(1000, seed=tuning)]
    small = large_project(150, 8, 2, 30, seed=tuning)
    mixed = [replace(a, calendar="Mon-Sat" * (n % 3 == 0)) for n, a in enumerate(small.activities)]
    yield (
        "generated, 150, two calendars",
        [replace(small, activities=mixed, calendar=Calendar(date(2027, 3, 1)))],
    )


def moved(plan: Plan, earlier: Plan) -> float:
    return sum(abs(float(plan.start(key) - earlier.start(key))) for key in plan.segments) / len(plan.segments)


def main() -> None:
    print("| Projects | Mean move afresh | Staying near | Mean length afresh | Staying near |")
    print("|---|---|---|---|---|")
    for name, group in projects("--tuning" in sys.argv):
        rows = []
        for project in group:
            earlier = solve(project, effort=_EFFORT, seed=1).plan
            work = random.Random(0).sample([a for a in project.activities if a.duration], _CHANGES)
            changed = project.with_activities(replace(a, duration=a.duration + 2) for a in work)
            plans = [solve(changed, effort=_EFFORT, stay_near=near).plan for near in (None, earlier)]
            assert earlier and all(plans)
            rows.append([moved(p, earlier) for p in plans if p] + [float(p.duration) for p in plans if p])
        means = (f"{sum(column) / len(rows):.1f}" for column in zip(*rows, strict=True))
        print(f"| {name} ({len(rows)}) | {' | '.join(means)} |", flush=True)


if __name__ == "__main__":
    main()
