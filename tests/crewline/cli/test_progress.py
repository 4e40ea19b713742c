"""`--baseline` and `--raise-limits`."""

import pytest

from crewline.places import SAMPLES
from tests.support.commands import json_of, printed_by
from tests.support.files import depot_tables, xer, xer_task

TABLE = "id,duration,predecessors,Crew\nA,{},,2\nB,2,A,2\nC,3,,2\nD,12,,\n"
FLAGS = ("--capacity", "Crew=2", "--workers", "1")


def table(folder, first, name="job.csv"):
    (path := folder / name).write_text(TABLE.format(first))
    return path


def starts(report):
    return {each["id"]: each["start"] for each in report["activities"]}


@pytest.mark.parametrize("dates", [(), ("--start", "2027-03-01")], ids=["times", "dates"])
@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx", ".xml"])
def test_an_export_serves_as_the_baseline(tmp_path, suffix, dates):
    old, kept = table(tmp_path, 5, "old.csv"), tmp_path / f"kept{suffix}"
    before = json_of("solve", old, *FLAGS, *dates, "--method", "priority", "--output", kept)
    after = json_of("solve", table(tmp_path, 4), *FLAGS, *dates, "--baseline", kept)
    assert starts(after) == starts(before)
    assert (after["baseline"]["slip"], after["baseline"]["moved"]) == (0, 0)
    assert {each["id"]: each["finish_slip"] for each in after["baseline"]["activities"]}["A"] == -1


def test_a_table_without_dates_is_planned_with_the_same_levels(tmp_path):
    report = json_of("solve", table(tmp_path, 9), *FLAGS, "--baseline", table(tmp_path, 8, "old.csv"))
    assert (report["baseline"]["duration"], report["baseline"]["slip"]) == (13, 1)
    assert report["warnings"] == ["old.csv holds no plan, so it was planned to serve as the baseline."]


def test_the_sample_says_why_it_is_late_and_a_project_file_keeps_its_baseline(tmp_path):
    levels = [word for each in ("Labourers=6", "Joiners=4", "Cranes=1") for word in ("--capacity", each)]
    flags = ("--start", "2027-03-01", "--replan-from", "2027-05-03", "--output", tmp_path / "hall.json")
    baseline = SAMPLES / "baselines/sports_hall.csv"
    report = json_of("solve", SAMPLES / "sports_hall.csv", *levels, *flags, "--baseline", baseline)[
        "baseline"
    ]
    assert [(each["activity"], each["cause"], each["amount"]) for each in report["causes"]] == [
        ("B", "duration", 3),
        ("X", "new_work", 3),
        ("E", "start", 2),
        ("H", "duration", 2),
        ("L", "spare_time", -1),
    ]
    assert "The finish is 9 working days later" in printed_by("solve", tmp_path / "hall.json")


def test_a_baseline_of_another_job_or_a_faulty_one_is_refused(tmp_path, capsys):
    for text, words in (
        ("id,duration\nZ,1\n", "no activity id in common"),
        ("id,duration\nA,-1\n", "cannot be opened"),
    ):
        (other := tmp_path / "other.csv").write_text(text)
        printed_by("solve", table(tmp_path, 1), "--baseline", other)
        assert words in capsys.readouterr().err


@pytest.mark.parametrize("command", [("solve",), ("what-if", "--bottlenecks")], ids=lambda each: each[0])
def test_a_refusal_names_the_flag_that_gives_a_plan(tmp_path, capsys, command):
    arguments = (*command, table(tmp_path, 1), "--capacity", "Crew=1", "--effort", "500")
    printed_by(*arguments)
    assert "--raise-limits raises Crew from 1 to 2." in capsys.readouterr().err
    report = json_of(*arguments, "--raise-limits")
    assert "Raised to what one activity alone needs: Crew from 1 to 2." in report["warnings"]
    assert "--raise-limits" not in capsys.readouterr().err


def test_of_several_projects_the_baseline_is_the_one_with_the_same_ids(tmp_path):
    (job := tmp_path / "job.xer").write_bytes(xer(**depot_tables()).encode())
    tables = depot_tables()
    tables["PROJECT"].insert(0, {"proj_id": 2, "proj_short_name": "YARD"})
    tables["TASK"].insert(0, xer_task(9, 10, proj_id=2))
    (both := tmp_path / "both.xer").write_bytes(xer(**tables).encode())
    report = json_of("solve", job, "--baseline", both, "--ignore-resources")
    assert (report["baseline"]["added"], report["baseline"]["removed"]) == ([], [])
    assert any("both.xer, DEP is the first with most ids" in warning for warning in report["warnings"])
