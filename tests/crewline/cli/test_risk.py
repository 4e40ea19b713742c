import zipfile

import pytest

from crewline.cli import main
from tests.support.commands import json_of, printed_by

TABLE = """id,name,duration,optimistic,pessimistic,predecessors,Crane
A,</script>Dig,4,2,10,,1
B,=Pour,6,,,,1
C,Done,0,,,A;B,
"""
FLAGS = "--capacity", "Crane=1", "--method", "priority", "--distribution", "uniform"


@pytest.fixture
def table(tmp_path):
    (path := tmp_path / "lift.csv").write_text(TABLE)
    return path


def test_json(table):
    report = json_of("risk", table, *FLAGS, "--finish-by", 14, "--one-more", "--safest", "--effort", 500)
    # The finish is 6 plus a duration that is uniform from 2 to 10.
    assert (report["duration"], report["runs"], report["unfinished"]) == (10, 10_000, 0)
    assert report["percentiles"] == pytest.approx({"10": 8.8, "50": 12, "80": 14.4, "90": 15.2}, abs=0.15)
    assert (report["chance"], report["plan_chance"]) == pytest.approx((0.75, 0.25), abs=0.02)
    assert report["mean"] == pytest.approx(12, abs=0.1)
    assert [(each["id"], each["criticality"]) for each in report["activities"]] == [
        ("A", 1),
        ("B", 1),
        ("C", 1),
    ]
    assert report["resources_ignored"]["percentiles"]["80"] == pytest.approx(8.4, abs=0.15)
    assert report["one_more"][0]["gain"] == pytest.approx(6)
    assert (report["safest"]["is_better"], len(report["health"])) == (False, 14)


def test_a_date_lasts_until_its_evening(table):
    flags = "--start", "2027-03-01", "--finish-by", "2027-03-13", "--risk", "Flood=100%:+2@B"
    # Saturday the 13th is after 10 working days, of which B now takes 8: A has no chance.
    assert json_of("risk", table, *FLAGS, *flags)["chance"] == 0
    text = printed_by(
        "risk", table, *FLAGS, "--start", "2027-03-01", "--finish-by", "2027-03-16", "--runs", 200_000
    )
    assert "The plan ends on Fri 12 Mar 2027, with a chance of 25%; Fri 19 Mar 2027 is 80% sure." in text
    assert "The chance of finishing by Tue 16 Mar 2027 is 50%." in text


def test_a_project_with_no_uncertainty_says_how_to_add_some(table, capsys):
    table.write_text("id,duration\nA,1/3\n")
    report = json_of("risk", table, "--method", "priority")
    assert {report["mean"], report["duration"], *report["percentiles"].values()} == {1 / 3}
    assert report["chance"] == 1
    assert "--spread 0.9..1.5" in capsys.readouterr().err


def test_an_export_that_cannot_hold_a_spread_says_so(table, tmp_path, capsys):
    printed_by("risk", table, *FLAGS, "--spread", "1..2", "--output", tmp_path / "plan.csv")
    assert "Spreads and named risks do not come back" in capsys.readouterr().err


def test_the_report_and_the_workbook_hold_the_risk_as_text(table, tmp_path):
    for name in ("plan.html", "plan.xlsx"):
        printed_by("risk", table, *FLAGS, "--output", tmp_path / name)
    report = (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert "is 80% sure." in report
    assert "</script>Dig" not in report
    with zipfile.ZipFile(tmp_path / "plan.xlsx") as book:
        assert b'name="Risk by activity"' in book.read("xl/workbook.xml")
        assert b"is 80% sure." in book.read("xl/sharedStrings.xml")


@pytest.mark.parametrize(
    ("flag", "message"),
    [
        ("--runs=1000001", "(--runs) is 1,000,001"),
        ("--runs=0", "(--runs) is 0"),
        ("--spread=1.5..0.9", "--spread: The spread 1.5..0.9 is out of order"),
        ("--spread=1.5", '--spread: "1.5" is not a spread'),
        ("--spread=nan..inf", '--spread: "nan" is not a number'),
        ("--spread=0.9..1.5@Z", 'names "Z", which is no activity'),
        ("--risk=Rain=1.2:x2", '--risk: The risk "Rain" has the probability 1.2'),
        ("--risk=Rain=-5%:x2", "probability -0.05"),
        ("--risk=Rain=0.2:2", '"2" is not an effect'),
        ("--risk=Rain=0.2:+20%", "adds a percentage"),
        ("--risk=Rain", "is not a risk"),
        ("--finish-by=2027-03-01", "--finish-by: The date 2027-03-01 needs the project's start date"),
    ],
)
def test_bad_flags_are_refused_by_name(table, capsys, flag, message):
    with pytest.raises(SystemExit) as stopped:
        main(["risk", str(table), flag])
    assert stopped.value.code == 2
    assert message in capsys.readouterr().err


def test_estimates_out_of_order_are_refused_by_row(table, capsys):
    table.write_text(TABLE.replace("4,2,10", "4,5,10"))
    printed_by("risk", table)
    assert "Row 2, activity A: The estimates 5, 4, 10 are out of order" in capsys.readouterr().err


def test_estimates_are_scaled_to_the_mode_that_the_plan_chose(table):
    table.write_text("id,mode,duration,optimistic,pessimistic\nA,slow,10,8,16\nA,fast,5,,\n")
    report = json_of("risk", table, "--method", "priority", "--distribution", "uniform")
    assert (report["duration"], report["mean"]) == (5, pytest.approx((4 + 8) / 2, abs=0.05))
