"""The time and memory of 10,000 runs, beside a plain NumPy simulation that ignores resources.

python -m benchmarks.risk [--runs N] [--safest]
"""

import argparse
import time
import tracemalloc
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.instances import large_project, public
from engine import Options, Project, solve
from engine.exact import exact
from engine.risk import Sampling, Spread, Uncertainty, safest_plan, simulate
from engine.timing.network import network_of

LOW, HIGH = 0.8, 1.5
UNSURE = Uncertainty(spreads=(Spread(exact(LOW), exact(HIGH)),))


def by_numpy(project: Project, runs: int) -> float:
    """The 80% finish by the links alone, with every run's times in memory at once."""
    network = network_of(project)[1]
    factors = np.random.default_rng(0).triangular(LOW, 1, HIGH, (len(network.duration), runs))
    duration = np.array(network.duration, float)[:, None] * factors
    start = np.zeros_like(duration)
    for node, arcs in enumerate(network.into):
        for arc in arcs:
            end = start[arc.before] + duration[arc.before] if arc.from_finish else start[arc.before]
            bound = end + arc.lag - duration[node] if arc.to_finish else end + arc.lag
            np.maximum(start[node], bound, out=start[node])
    return float(np.percentile((start + duration).max(axis=0), 80))


def projects() -> Iterator[tuple[str, Project]]:
    yield "j120", public("j120")[10].project()
    large = large_project(1000)
    yield (
        "1,000, steady levels",
        large.with_levels({each.name: each.steps[0].level for each in large.resources}),
    )
    yield "1,000, changing levels", large


def measured(task: Callable[[], object]) -> str:
    began, cpu_began = time.perf_counter(), time.process_time()
    task()
    seconds, cpu = time.perf_counter() - began, time.process_time() - cpu_began
    tracemalloc.start()
    task()
    megabytes = tracemalloc.get_traced_memory()[1] / 2**20
    tracemalloc.stop()
    return f"{seconds:.2f} | {cpu:.2f} | {megabytes:.0f}"


def speed(runs: int) -> None:
    print("| Project | Simulation | Plan | 80% | Seconds | CPU seconds | MB |\n|---|---|---|---|---|---|---|")
    for name, project in projects():
        result = solve(replace(project, uncertainty=UNSURE), effort=2000)
        assert result.plan
        ours = partial(simulate, result.project, result.plan, Sampling(runs=runs))
        sure = ours().percentile() or 0  # This compiles too, if need be.
        print(f"| {name} | Crewline | {result.duration} | {float(sure):.1f} | {measured(ours)} |", flush=True)
        peer = partial(by_numpy, project, runs)
        print(f"| {name} | NumPy, no resources | | {peer():.1f} | {measured(peer)} |", flush=True)


def safety(runs: int) -> None:
    print("| File | Shortest found | Its 80% | Safest found | Its 80% | Margin |\n|---|---|---|---|---|---|")
    for each in public("j120")[::6]:
        result, sampling = (
            solve(replace(each.project(), uncertainty=UNSURE), effort=20_000),
            Sampling(runs=runs),
        )
        assert result.plan
        forecast = simulate(result.project, result.plan, sampling)
        safest = safest_plan(forecast, sampling, Options(effort=400_000))
        pairs = (f"{f.plan.duration} | {float(f.percentile() or 0):.1f}" for f in (forecast, safest.forecast))
        print(f"| {each.path.stem} | {' | '.join(pairs)} | {safest.margin or 0:.1f} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--runs", type=int, default=10_000)
    parser.add_argument(
        "--safest", action="store_true", help="what the search for a safer plan gains instead"
    )
    arguments = parser.parse_args()
    (safety if arguments.safest else speed)(arguments.runs)
