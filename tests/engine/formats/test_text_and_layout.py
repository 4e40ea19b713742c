"""One table saved in many ways gives one project."""

import csv
import io
from fractions import Fraction

import pytest

from engine import Activity, Link, Project, Resource
from engine.formats import AmbiguousInputError, read, read_project
from engine.formats.sheets.cells import Row
from engine.formats.sheets.reader import read_rows
from tests.support.files import durations_of, links_of, project_in, reading_of, refusal, warned

ROWS = [
    ["id", "name", "duration", "predecessors", "Crew"],
    ["0", "Béton armé", "2.5", "", "4"],
    ["007", "Drain, east", "3", "0SS+1", ""],
    ["NA", "Pour", "4", "0;007FS-1", "0.5"],
    ["1.10", "Hand over", "0", "NA", ""],
]
PROJECT = Project(
    [
        Activity("0", Fraction(5, 2), {"Crew": 4}, "Béton armé"),
        Activity("007", 3, name="Drain, east"),
        Activity("NA", 4, {"Crew": Fraction(1, 2)}, "Pour"),
        Activity("1.10", 0, name="Hand over"),
    ],
    [Link("0", "007", "SS", 1), Link("0", "NA"), Link("007", "NA", "FS", -1), Link("NA", "1.10")],
    [Resource("Crew")],
    name="plan",
)


def saved(rows=ROWS, **dialect):
    out = io.StringIO()
    csv.writer(out, **{"lineterminator": "\n"} | dialect).writerows(rows)
    return out.getvalue()


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_separators_and_line_ends(encoding, separator, line_end):
    assert project_in(saved(delimiter=separator, lineterminator=line_end).encode(encoding)) == PROJECT


@pytest.mark.parametrize(
    "text",
    [
        "Site plan\nStart date,unknown\n\n" + saved(),
        "# Exported by a tool\n" + saved(),
        "sep=;\n" + saved(delimiter=";"),
        "```csv\n" + saved() + "```\n",
        saved(quoting=csv.QUOTE_ALL).replace('","', '", "'),
        saved([["General", "", "Timing", "", ""], *ROWS]),
        saved([ROWS[0], ROWS[0], *ROWS[1:3], ROWS[0], *ROWS[3:]]),
        saved([ROWS[0], ["", "", "(days)", "", "people"], *ROWS[1:]]),
        saved([*ROWS[:2], [], ["", "", "", "", ""], *ROWS[2:], ["Total", "", "9.5", "", "4.5"]]),
        saved([[index, *row, ""] for index, row in zip(["", 0, 1, 2, 3], ROWS, strict=True)]),
        saved([row[::-1] for row in ROWS]),
        saved([[" ID ", "NAME", "Duration", "PREDECESSORS", "Crew"], *ROWS[1:]]),
        saved(delimiter=";").replace("2.5", "2,5").replace("0.5", "0,5"),
        saved().replace("é", "e\u0301").replace("Hand over", "Hand\xa0over\x00").replace(",3,", ",３,"),
        "\n".join(f"| {' | '.join(row)} |" for row in [ROWS[0], ["---"] * 5, *ROWS[1:]]),
        "\n".join("".join(cell.ljust(15) for cell in row) for row in ROWS),
    ],
)
def test_layouts(text):
    assert project_in(text) == PROJECT


@pytest.mark.parametrize(
    ("encoding", "header", "name"),
    [
        ("cp1251", "id,name,duration", "Земляные работы и фундамент"),
        ("cp1251", "Код,Название,Длительность", "Стены"),
        ("cp1250", "id,name,duration", "Układanie płyt i łączenie ścian działowych"),
        ("cp932", "ID,タスク名,期間", "基礎工事"),
        ("gbk", "编号,任务名称,工期", "基础工程"),
        ("cp949", "ID,이름,기간", "기초 공사"),
        ("cp1252", "ID,Beschreibung,Dauer", "Größe prüfen"),
    ],
)
def test_code_pages_are_inferred_and_named(encoding, header, name):
    reading = reading_of(f"{header}\nA,{name},3\n".encode(encoding))
    assert reading.project.activity("A").name == name
    assert warned(reading, "--encoding")


def test_a_stated_encoding_is_obeyed_or_refused():
    data = "id,name,duration\nA,Größe,3\n".encode("cp850")
    assert project_in(data, encoding="cp850").activity("A").name == "Größe"
    assert "utf-8" in str(refusal(data, encoding="utf-8"))
    assert "klingon" in str(refusal(data, encoding="klingon"))


def test_one_stray_byte_does_not_spoil_the_rest():
    assert project_in(saved().encode().replace("armé".encode(), b"arm\xe9")) == PROJECT


def test_a_quote_left_open_does_not_swallow_rows():
    assert refusal('id,duration,name\nA,1,"Pipe\nB,2,Wall\n').faults[0].row == 2
    assert (
        project_in('id,name,duration\nA,Lay 6" pipe,1\nB,"Big" wall,2\n').activity("A").name == 'Lay 6" pipe'
    )


def test_an_unquoted_comma_is_not_taken_for_a_column():
    assert "more cells" in str(refusal("id,duration,Crew\nA,1,5,2\nB,2,3\n"))
    project = project_in("id,duration,predecessors\nA,1,\nB,2,\nC,1,A,B\n")
    assert links_of(project) == [("A", "C", "FS", 0), ("B", "C", "FS", 0)]


@pytest.mark.parametrize(
    ("cells", "options", "expected"),
    [
        (("1,500", "2,5"), {}, Fraction(3, 2)),
        (("1,500", "2.5"), {}, 1500),
        (("1.500", "1.234,5"), {}, 1500),
        (("1 500", "2"), {}, 1500),
        (("1,500", "2"), {"decimal": "comma"}, Fraction(3, 2)),
        (("1,500", "2"), {"decimal": "point"}, 1500),
    ],
)
def test_the_other_numbers_settle_the_decimal_mark(cells, options, expected):
    assert durations_of(project_in("id;duration\nA;{}\nB;{}".format(*cells), **options))["A"] == expected


@pytest.mark.parametrize("cell", ["1,500", "1.500"])
def test_an_open_decimal_mark_is_asked(cell):
    error = refusal(f"id;duration\nA;{cell}\nB;2")
    assert isinstance(error, AmbiguousInputError)
    assert (error.option, list(error.choices)) == ("decimal", ["point", "comma"])


def test_all_faults_come_at_once_with_row_activity_value_and_remedy():
    error = refusal(
        "Title\nid,duration,predecessors,Crew\nA,soon,C,1\nB,-2,A,two\n\nC,1,B;Z,1\nD,,,2\nA2,1,A2,\nD,1,,\n,4,,\n"
    )
    expected = [
        (3, "A", '"soon"'),
        (3, "A", "A → B → C → A"),
        (4, "B", '"two"'),
        (4, "B", "-2"),
        (6, "C", '"Z"'),
        (7, "D", "no duration"),
        (8, "A2", "itself"),
        (9, "D", "rows 7, 9"),
        (10, None, "id is missing"),
    ]
    assert [(fault.row, fault.activity) for fault in error.faults] == [each[:2] for each in expected]
    assert all(
        words in fault.problem and fault.remedy
        for fault, (*_, words) in zip(error.faults, expected, strict=True)
    )


@pytest.mark.parametrize(
    ("content", "name", "words"),
    [
        (b"", "a.csv", "empty"),
        (b"id,duration\n", "a.csv", "no activities"),
        (b"id,colour\nA,red\n", "a.csv", "no duration column"),
        (bytes(range(256)) * 4, "a.csv", "not text"),
        (b"\xd0\xcf\x11\xe0rest", "a.MPP", "Save As"),
        (b"PK\x03\x04rest", "a.xlsx", "damaged"),
        (b"<html><table><tr>", "a.xls", "web page"),
        (b"<?xml version='1.0'?><APIBusinessObjects><a>1</a></APIBusinessObjects>", "a.xml", "XER"),
    ],
)
def test_what_cannot_be_read_is_named(content, name, words):
    assert words in str(refusal(content, name))


def test_reading_from_a_path(tmp_path):
    path = tmp_path / "plan.csv"
    path.write_text("id,duration,predecessors,Notes\nA,1,,urgent\n")
    with pytest.warns(UserWarning, match="Notes"):
        assert read_project(path, unit="weeks").calendar.unit == "weeks"
    with pytest.raises(ValueError, match="cannot be opened"):
        read(tmp_path / "missing.csv")


def test_rows_of_any_table_keep_their_numbers():
    assert read_rows(b"Profits\n\nproject;1;2\nP1; 10;8\nP2;7\n", "profits.csv") == [
        Row(3, ["project", "1", "2"]),
        Row(4, ["P1", "10", "8"]),
        Row(5, ["P2", "7", ""]),
    ]
