"""Whether every project in a folder of real files gets a checked plan with floats, with its resources.

python -m benchmarks.real_projects [--time-limit S] [FILE ...]

Each is run as `crewline solve FILE --raise-limits` in a process of its own, and timed from start to end.
Its plan is then read back from the project file, and checked again.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.stored_dates import FOLDER
from engine import InputError, check
from engine.formats import AmbiguousInputError, ReadOptions, read

_MOST_SECONDS = 30
_NOT_PROJECTS = ("expected.csv", "stored_dates.csv", "stored_floats.csv")
_NO_PLAN, _BAD_INPUT = 1, 2


def projects_in(path: Path) -> Iterator[list[str]]:
    """The flags for each project that the file holds."""
    try:
        if path.suffix.lower() == ".xer":
            read(path, ReadOptions())
    except AmbiguousInputError as question:
        if question.option == "project":
            yield from (["--project", choice] for choice in question.choices)
            return
    except InputError:
        pass
    yield []


def outcome(path: Path, flags: list[str], time_limit: float, saved: Path) -> tuple[float, bool, str]:
    """The seconds taken, whether there is a sound plan or a named cause, and which."""
    settings = ["--raise-limits", "--json", "--time-limit", str(time_limit), "--output", str(saved)]
    began = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-m", "crewline", "solve", str(path), *flags, *settings],
        capture_output=True,
        text=True,
    )
    seconds, said = time.perf_counter() - began, done.stderr.strip().splitlines() or [""]
    if done.returncode == _BAD_INPUT:
        return seconds, True, f"Refused: {said[0]}"
    if done.returncode not in (0, _NO_PLAN) or not done.stdout:
        return seconds, False, f"Failed: {said[-1]}"
    report = json.loads(done.stdout)
    if done.returncode == _NO_PLAN:
        return seconds, bool(report.get("conflict")), f"No plan: {' '.join(report.get('conflict', ()))}"
    work = read(saved).saved
    assert work and work.result and work.result.plan
    faults = [violation.message for violation in check(work.result.project, work.result.plan)]
    live = [each for each in report["activities"] if each["state"] != "done"]
    faults += [f"{each['id']} has no float." for each in live if each["total_float"] is None]
    counts = (
        f"{len(report['activities'])} activities, {len(report.get('raised_limits', ()))} limits raised, "
        f"{len(report.get('missed_targets', ()))} targets missed"
    )
    return seconds, not faults, faults[0] if faults else f"Plan, {report['status']}: {counts}"


def _cpu_seconds() -> float:
    return os.times().children_user + os.times().children_system


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--time-limit", type=float, default=10)
    given = parser.parse_args()
    paths = given.files or [path for path in sorted(FOLDER.iterdir()) if path.name not in _NOT_PROJECTS]
    rows = []
    print("| Project | Seconds | Of CPU | Outcome |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for path in paths:
            for flags in projects_in(path):
                before = _cpu_seconds()
                rows.append(outcome(path, flags, given.time_limit, Path(folder) / "plan.json"))
                name, cpu = " ".join([path.name, *flags[1:]]), _cpu_seconds() - before
                print(f"| {name} | {rows[-1][0]:.1f} | {cpu:.1f} | {rows[-1][2]} |", flush=True)
    plans = sum(text.startswith("Plan") for _, _, text in rows)
    failed, slow = sum(not is_sound for _, is_sound, _ in rows), sum(row[0] > _MOST_SECONDS for row in rows)
    causes = len(rows) - plans - failed
    print(f"\n{len(rows)} projects: {plans} checked plans, {causes} named causes, {failed} failed.")
    print(f"{slow} took over {_MOST_SECONDS} s; the slowest {max(row[0] for row in rows):.1f} s.")
    sys.exit(bool(failed or slow))


if __name__ == "__main__":
    main()
