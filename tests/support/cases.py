"""Small projects whose answers were computed by models independent of Crewline."""

import csv
from pathlib import Path

import pytest

from engine.formats import read
from engine.formats.values.levels import apply_capacities

CASES = Path(__file__).parents[1] / "cases"


def load(path, *capacities):
    return apply_capacities(read(CASES / path).project, list(capacities))


def cases(*folders):
    """A pytest parameter for each row of the folders' expected.csv, with "path" added."""
    return [
        pytest.param(
            row | {"path": f"{folder}/{row['file']}"}, id=f"{folder}/{row['file']}:{row['capacity']}"
        )
        for folder in folders
        for row in csv.DictReader((CASES / folder / "expected.csv").read_text().splitlines())
    ]


def project_of(case):
    return load(case["path"], *case["capacity"].split())
