"""Checks that no bound passes a published plan, on every file of the sets, and shows what each kind adds.

python -m benchmarks.bounds [SET ...]
"""

import sys
from itertools import count
from statistics import fmean

from benchmarks.instances import Public, public
from engine.solvers.best.bounding import by_windows
from engine.solvers.proofs.bounds import lower_bound
from engine.solvers.proofs.fronts_bound import FrontsBound
from engine.timing.scaling import to_instance

_MOST_BATCHES = 150


def bounds_of(each: Public) -> list[float]:
    instance, batches = to_instance(each.project()), count()
    simple = lower_bound(instance)
    windows = by_windows(instance, simple, instance.horizon + 1)
    fronts = FrontsBound(instance, windows).bounds(lambda work: next(batches) > _MOST_BATCHES)
    return [float(instance.time(bound)) for bound in (simple, windows, max(fronts, default=windows))]


def main(sets: list[str]) -> None:
    print("| Set | Files | Links and work | With windows | With fronts | Bounds above a known plan |")
    print("|---|---|---|---|---|---|")
    for name in sets:
        files = dict.fromkeys([*public(name), *public(name, tuning=True)])
        found = {each: bounds_of(each) for each in files}
        gaps = (
            fmean(100 * max(1 - own[kind] / each.lower, 0) for each, own in found.items())
            for kind in range(3)
        )
        false = [each.path.name for each, own in found.items() if max(own) > each.upper]
        cells = [name, str(len(files)), *(f"{gap:.1f}" for gap in gaps), ", ".join(false) or "None"]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or ["patterson", "j30", "j60", "j120", "rg300"])
