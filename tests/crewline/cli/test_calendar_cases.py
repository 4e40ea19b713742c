import csv
import shlex

import pytest

from tests.support.cases import CASES
from tests.support.commands import json_of

ROWS = [
    pytest.param(CASES / folder / row["file"], row["flags"], row["finish_date"], id=f"{folder}/{row['file']}")
    for folder in ("calendars", "progress")
    for row in csv.DictReader((CASES / folder / "expected.csv").read_text().splitlines())
]


@pytest.mark.parametrize(("path", "flags", "expected"), ROWS)
def test_every_case_is_proven(path, flags, expected):
    report = json_of("solve", path, *shlex.split(flags))
    if expected == "infeasible":
        assert report["status"] == "infeasible"
        assert report["conflict"]
    else:
        assert (report["status"], report["finish_date"]) == ("optimal", expected)
