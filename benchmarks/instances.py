"""The public instances, and the generated projects, that the benchmarks run on."""

import csv
import os
import random
from dataclasses import dataclass
from pathlib import Path

from engine import Activity, Link, LinkType, Project, Resource
from engine.formats import read

FOLDER = Path(os.environ.get("CREWLINE_BENCHMARKS") or Path(__file__).parents[2] / "shared" / "benchmarks")
"""Holds best_known.csv (set, file, lower, upper) and a folder for each set. docs/benchmarks.md says more."""


@dataclass(frozen=True)
class Public:
    path: Path
    lower: int
    upper: int

    def project(self) -> Project:
        return read(self.path).project


def public(name: str, *, tuning: bool = False) -> list[Public]:
    """The standard run of a set: PSPLIB's and MMLIB's `_1` files (`_2` for `tuning`), and else all."""
    table = FOLDER / "best_known.csv"
    if not table.exists():
        raise SystemExit(f"{table} was not found. Name the instances' folder in CREWLINE_BENCHMARKS.")
    number = 2 if tuning else 1
    return [
        Public(FOLDER / name / row["file"], int(row["lower"]), int(row["upper"]))
        for row in csv.DictReader(table.read_text().splitlines())
        if row["set"] == name and row["file"].endswith((f"_{number}.sm", f"_{number}.mm", ".rcp"))
    ]


def large_project(size: int, resources: int = 40, uses: int = 3, reach: int = 150, seed: int = 0) -> Project:
    """Links of three types to the last `reach` activities, `uses` resources each, and 12 changes of level."""
    rng = random.Random(seed)
    names = [f"R{number}" for number in range(1, resources + 1)]
    activities = [
        Activity(
            f"T{number}", rng.randint(1, 15), {name: rng.randint(1, 6) for name in rng.sample(names, uses)}
        )
        for number in range(size)
    ]
    kinds = [LinkType.FS] * 7 + [LinkType.SS, LinkType.SS, LinkType.FF]
    links = [
        Link(f"T{before}", f"T{after}", rng.choice(kinds), rng.choice([0, 0, 0, 2, -1]))
        for after in range(size)
        for before in rng.sample(range(max(after - reach, 0), after), min(after, 2))
    ]
    period = max(size * uses * 3 // resources // 12, 1)
    levels = [
        Resource(name, [(step * period, rng.randint(6, 14) + uses // 2) for step in range(13)])
        for name in names
    ]
    return Project(activities, links, levels, name=f"Generated, {size} activities")
