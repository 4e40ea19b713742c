import json
import random
from dataclasses import replace
from datetime import date
from fractions import Fraction
from pathlib import Path

import pytest

from engine import Calendar, InputError, solve
from engine.formats.saved.project_file import dumps, loads
from engine.formats.saved.work import SavedWork, Scenario
from tests.support.projects import random_project, rescaled

VERSION_1 = Path(__file__).parents[2] / "fixtures" / "project_version_1.json"


@pytest.mark.parametrize("seed", range(25))
def test_work_comes_back_whole(seed):
    calendar = Calendar(date(2027, 3, 1), "hours", (0, 5), (date(2027, 3, 6),), 7.5)
    project = replace(rescaled(random_project(seed)), calendar=calendar, name="Brücke =1", description="a\nb")
    result = replace(solve(project, method="priority"), seconds=0.25)
    edited = project.without_limits()
    work = SavedWork(
        edited if seed % 2 else project,
        result,
        (Scenario("As was", project, result), Scenario("Free", edited)),
    )
    assert loads(dumps(work)) == work
    assert loads(dumps(work)).is_solved == (seed % 2 == 0)


def test_a_file_of_version_1_opens():
    work = loads(VERSION_1.read_bytes())
    pour = work.project.activity("C")
    assert (pour.duration, pour.demands["Crew"], pour.latest_finish, pour.group) == (
        Fraction(7, 3),
        6,
        20,
        ("Base",),
    )
    assert [(link.type, link.lag) for link in work.project.links] == [("SS", 2), ("FS", 0), ("FS", -1)]
    assert work.project.resource("Crew").steps == ((0, 4), (4, 8))
    assert work.project.calendar.holidays == (date(2027, 3, 5),)
    # B waits for the rise at 4 and ends at 7; C overlaps it by 1.
    assert (work.is_solved, work.result.status, work.result.duration) == (
        True,
        "feasible",
        6 + Fraction(7, 3),
    )
    assert [(each.name, each.result.status) for each in work.scenarios] == [("Small crew", "infeasible")]


def changed(change):
    body = json.loads(VERSION_1.read_text())
    change(body)
    return json.dumps(body).encode()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b'{"format": "crewline-proj', "not complete JSON"),
        (b"[1]", "not a Crewline project"),
        (lambda body: body.update(version=3), "version 3.*Update Crewline"),
        (lambda body: body["project"].pop("links"), "'links' is missing"),
        (lambda body: body["project"]["activities"][0].update(latest_finnish=3), "latest_finnish"),
        (lambda body: body["result"]["plan"].update(A=[[3, 8]]), "plan does not fit"),
        (lambda body: body["result"].update(status="optimal"), "status, plan and bound disagree"),
    ],
)
def test_a_damaged_or_newer_file_gets_a_clear_message(data, message):
    with pytest.raises(InputError, match=message):
        loads(data if isinstance(data, bytes) else changed(data))


def test_mangled_files_raise_only_input_errors():
    rng, refused = random.Random(0), 0

    def mangle(node):
        key = rng.choice(list(node) if isinstance(node, dict) else range(len(node)))
        if isinstance(node[key], dict | list) and node[key] and rng.random() < 0.85:
            mangle(node[key])
        else:
            node[key] = rng.choice([None, -1, 1e300, "x", [], {}, [[]], True, "1/0", float("nan")])

    for _ in range(600):
        try:
            loads(changed(mangle))
        except InputError:
            refused += 1
    assert refused > 400
