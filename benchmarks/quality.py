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

from benchmarks.instances import Public, public
from benchmarks.peer import by_cpsat_alone, by_pyjobshop
from benchmarks.records import keep
from benchmarks.variants import VARIANTS
from engine import Plan, Project, Status, solve
from engine.check import verified
from engine.solvers.options import available_cores

Answer: TypeAlias = tuple[Plan | None, bool] | tuple[Plan | None, bool, float]
"""The plan, whether it is proven shortest, and from Crewline the bound."""
Solver: TypeAlias = Callable[[Project, float, int], Answer]
Case: TypeAlias = tuple[Project, float | None, Public | None]
"""With its best known duration, and its file if it is unchanged."""


@dataclass(frozen=True)
class Outcome:
    duration: float | None
    is_proven: bool
    wall_seconds: float
    bound_gap: float | None
    """In per cent under the published lower bound. A better one counts as 0."""


def by_crewline(project: Project, seconds: float, workers: int) -> Answer:
    result = solve(project, time_limit=seconds, workers=workers)
    return result.plan, result.status is Status.OPTIMAL, float(result.lower_bound or 0)


def measure(solver: Solver, case: Case, seconds: float, workers: int) -> Outcome:
    (project, _, file), began = case, time.perf_counter()
    plan, is_proven, *bound = solver(project, seconds, workers)
    wall_seconds = time.perf_counter() - began
    if file and plan and solver is by_crewline:
        keep(file, plan)
    if file and bound and bound[0] > file.upper:
        raise SystemExit(f"The bound {bound[0]} on {file.path.name} passes a published plan.")
    duration = None if plan is None else float(verified(project, plan).duration)
    return Outcome(
        duration, is_proven, wall_seconds, 100 * max(1 - bound[0] / file.lower, 0) if file and bound else None
    )


def compare(title: str, cases: list[Case], runs: dict[str, tuple[Solver, float]], workers: int) -> list[str]:
    """One table row for each run. A case with no best known duration takes the best of these runs.

    A plan that beats the best known counts as 0, and is kept in benchmarks/records.
    """
    outcomes: dict[str, list[Outcome]] = {name: [] for name in runs}
    references = []
    for case in cases:
        project, best_known, _ = case
        solve(project, time_limit=0)  # Compiles, if need be.
        for name, (solver, seconds) in runs.items():
            outcomes[name].append(measure(solver, case, seconds, workers))
        durations = [each[-1].duration for each in outcomes.values()]
        references.append(best_known or min(filter(None, durations), default=0))
        print(project.name, best_known, *durations, file=sys.stderr)

    gaps = {
        name: [
            100 * max(o.duration / best - 1, 0)
            for o, best in zip(each, references, strict=True)
            if o.duration
        ]
        for name, each in outcomes.items()
    }
    means = {name: fmean(each) if each else float("nan") for name, each in gaps.items()}
    return [
        f"| {title} | {name} | {means[name]:.2f} | {sum(gap <= 0 for gap in gaps[name])} "
        f"| {sum(o.is_proven for o in each)} | {len(gaps[name])} of {len(each)} "
        f"| {fmean(o.wall_seconds for o in each):.2f} | {max(o.wall_seconds for o in each):.2f} "
        f"| {f'{fmean(o.bound_gap or 0 for o in each):.2f}' if each[0].bound_gap is not None else '-'} |"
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
    print("| Set | Solver | % above best | At best | Proven | Plans | Mean s | Longest s | % under bound |")
    print("|---|---|---|---|---|---|---|---|---|")
    for name in options.sets:
        files = public(name, tuning=options.tuning)[:: options.every]
        cases: list[Case] = [(each.project(), each.upper, each) for each in files]
        if options.variant:
            cases = [(*VARIANTS[options.variant](project, upper or 0), None) for project, upper, _ in cases]
        title = f"{name}, {options.variant}" if options.variant else name
        print(*compare(title, cases, runs, options.workers), sep="\n", flush=True)


if __name__ == "__main__":
    main()
