"""Plan quality within a time limit, beside a peer on the same instances, cores and limits.

python -m benchmarks.quality j120 rg300 --seconds 1 10 --peer-seconds 10
python -m benchmarks.quality j120 --variant general --every 5 --seconds 1 --peer-seconds 10
python -m benchmarks.quality mmlib50 mmlib100 --every 4 --seconds 10 --peer-seconds 10
"""

import argparse
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from statistics import fmean
from typing import TypeAlias

from benchmarks.instances import public
from benchmarks.peer import by_cpsat_alone, by_pyjobshop
from benchmarks.variants import VARIANTS
from engine import Plan, Project, Status, solve
from engine.check import verified
from engine.solvers.options import available_cores

Solver: TypeAlias = Callable[[Project, float, int], tuple[Plan | None, bool]]


@dataclass(frozen=True)
class Outcome:
    duration: float | None
    is_proven: bool
    wall_seconds: float


def by_crewline(project: Project, seconds: float, workers: int) -> tuple[Plan | None, bool]:
    result = solve(project, time_limit=seconds, workers=workers)
    return result.plan, result.status is Status.OPTIMAL


def measure(solver: Solver, project: Project, seconds: float, workers: int) -> Outcome:
    began = time.perf_counter()
    plan, is_proven = solver(project, seconds, workers)
    wall_seconds = time.perf_counter() - began
    return Outcome(None if plan is None else float(verified(project, plan).duration), is_proven, wall_seconds)


def compare(
    title: str, cases: list[tuple[Project, float | None]], runs: dict[str, tuple[Solver, float]], workers: int
) -> list[str]:
    """One table row for each run. A case with no best known duration takes the best of these runs."""
    outcomes: dict[str, list[Outcome]] = {name: [] for name in runs}
    references = []
    for project, best_known in cases:
        solve(project, time_limit=0)  # Compiles, if need be.
        for name, (solver, seconds) in runs.items():
            outcomes[name].append(measure(solver, project, seconds, workers))
        durations = [each[-1].duration for each in outcomes.values()]
        references.append(best_known or min(filter(None, durations), default=0))
        print(project.name, best_known, *durations, file=sys.stderr)

    gaps = {
        name: [100 * (o.duration / best - 1) for o, best in zip(each, references, strict=True) if o.duration]
        for name, each in outcomes.items()
    }
    means = {name: fmean(each) if each else float("nan") for name, each in gaps.items()}
    last_mean = list(means.values())[-1]
    return [
        f"| {title} | {name} | {means[name]:.2f} | {sum(gap <= 0 for gap in gaps[name])} "
        f"| {sum(o.is_proven for o in each)} | {len(gaps[name])} of {len(each)} "
        f"| {fmean(o.wall_seconds for o in each):.2f} | {max(o.wall_seconds for o in each):.2f} "
        f"| {f'{means[name] / last_mean:.3f}' if last_mean > 0 else '-'} |"
        for name, each in outcomes.items()
    ]


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("sets", nargs="+", help="j30, j60, j120, rg300, patterson, mmlib50 or mmlib100")
    parser.add_argument("--seconds", type=float, nargs="+", default=[1, 10])
    parser.add_argument(
        "--peer-seconds", type=float, nargs="*", default=[10], help="give none to skip the peer"
    )
    parser.add_argument(
        "--variant", choices=VARIANTS, help="change each project; the peer is then CP-SAT alone"
    )
    parser.add_argument("--tuning", action="store_true", help="use the _2 files")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="use every Nth instance")
    parser.add_argument("--workers", type=int, default=available_cores())
    options = parser.parse_args(arguments)

    peer_name, peer = ("CP-SAT alone", by_cpsat_alone) if options.variant else ("PyJobShop", by_pyjobshop)
    runs: dict[str, tuple[Solver, float]] = {f"Crewline, {s:g} s": (by_crewline, s) for s in options.seconds}
    runs |= {f"{peer_name}, {s:g} s": (peer, s) for s in options.peer_seconds}
    print(
        "| Set | Solver | % above best | At best | Proven | Plans | Mean s | Longest s | Gap / last row's |"
    )
    print("|---|---|---|---|---|---|---|---|---|")
    for name in options.sets:
        cases: list[tuple[Project, float | None]] = [
            (each.project(), each.upper) for each in public(name, tuning=options.tuning)[:: options.every]
        ]
        if options.variant:
            cases = [VARIANTS[options.variant](project, upper or 0) for project, upper in cases]
        title = f"{name}, {options.variant}" if options.variant else name
        print(*compare(title, cases, runs, options.workers), sep="\n", flush=True)


if __name__ == "__main__":
    main()
