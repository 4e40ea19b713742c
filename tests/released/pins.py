"""Durations and digests of plans at a fixed effort and seed.

To record them, run this file with a checkout of the release first on PYTHONPATH.
"""

import hashlib
import json
import os
from pathlib import Path

from crewline.samples import load_sample
from engine import solve
from engine.formats import read

BENCHMARKS = Path(
    os.environ.get("CREWLINE_BENCHMARKS") or Path(__file__).parents[3] / "shared" / "benchmarks"
)
RECORD = Path(__file__).with_name("pins.json")
SAMPLES = "apartment_block changing_crew clinic_extension earth_dam footbridge three_parallel two_buildings"


def project_of(name):
    return read(BENCHMARKS / name).project if "/" in name else load_sample(name)


def digest(value):
    return hashlib.sha256(repr(value).encode()).hexdigest()[:12]


def pin(project, method):
    result = solve(project, method=method, effort=2000, seed=1)
    return {
        "duration": str(result.duration),
        "plan": digest(sorted((result.plan or result.closest_plan).segments.items())),
    }


if __name__ == "__main__":
    names = SAMPLES.split()
    for folder, count in (("j30", 6), ("j60", 7), ("j120", 7)):
        files = sorted((BENCHMARKS / folder).glob("*_2.sm"))
        names += [f"{folder}/{file.name}" for file in files[:: len(files) // count][:count]]
    pins = {
        name: {method: pin(project_of(name), method) for method in ("priority", "best")} for name in names
    }
    RECORD.write_text(json.dumps(pins, indent=1) + "\n")
