import csv

import pytest

from tests.support.cases import CASES
from tests.support.commands import json_of

ROWS = list(csv.DictReader((CASES / "modes" / "expected.csv").read_text().splitlines()))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["file"])
def test_the_optimum_and_the_curve(row):
    arguments = CASES / "modes" / row["file"], *row["flags"].split(), "--workers", 1
    curve = [tuple(map(int, point.split(":"))) for point in row["curve"].split()]
    solved = json_of("solve", *arguments)
    if row["duration"] == "infeasible":
        assert solved["status"] == "infeasible"
        assert f"The least that would do is {curve[-1][1]}." in solved["conflict"][0]
    else:
        assert (solved["status"], solved["duration"]) == ("optimal", int(row["duration"]))
        assert solved["spent"] == {"Money": dict(curve)[solved["duration"]]}
        assert {activity["mode"] for activity in solved["activities"]} <= set("abc")
    traded = json_of("what-if", *arguments, "--trade", "Money")
    assert [(point["duration"], point["spent"]) for point in traded["curve"]] == curve
    assert traded["status"] == "optimal"
    assert all(point["proven"] for point in traded["curve"])
