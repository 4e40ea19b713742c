"""Whole-process time and memory of `crewline solve` on large generated projects, beside CP-SAT alone.

python -m benchmarks.size [--uses N] [SIZE ...]
"""

import argparse
import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from benchmarks.instances import large_project
from benchmarks.peer import by_cpsat_alone
from engine import Project
from engine.formats.table.plain import to_rows
from engine.formats.values.levels import levels_text
from engine.solvers.options import available_cores


def run_command(project: Project, *flags: str) -> tuple[dict[str, Any], float, float]:
    """The JSON, the wall seconds and the peak megabytes."""
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder) / "project.csv"
        with table.open("w", newline="") as file:
            csv.writer(file).writerows(to_rows(project))
        levels = [f"--capacity={resource.name}={levels_text(resource)}" for resource in project.resources]
        command = [sys.executable, "-m", "crewline", "solve", str(table), "--json", *levels, *flags]
        began = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.PIPE)
        assert process.stdout is not None
        report = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
        return report, time.perf_counter() - began, usage.ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("sizes", nargs="*", type=int, default=[1000, 10_000])
    parser.add_argument("--uses", type=int, default=3, help="resources that each activity needs, of 40")
    options = parser.parse_args()
    print("| Activities | Solver | Duration | Solving s | Process s | MB |\n|---|---|---|---|---|---|")
    for size in options.sizes:
        project = large_project(size, uses=options.uses)
        run_command(project, "--time-limit=0")  # Compiles, if need be.
        for method in ("priority", "best"):
            report, seconds, megabytes = run_command(project, f"--method={method}")
            figures = f"{report['duration']} | {report['seconds']:.1f} | {seconds:.1f} | {megabytes:.0f}"
            print(f"| {size:,} | `{method}` | {figures} |", flush=True)
        plan, _ = by_cpsat_alone(project, 10, available_cores())
        print(f"| {size:,} | CP-SAT alone | {plan.duration if plan else 'no plan'} | 10 | | |", flush=True)


if __name__ == "__main__":
    main()
