"""Oversized or damaged input raises `InputError` and nothing else."""

import random
import re
import subprocess
import sys
from contextlib import suppress

import pytest

from engine import InputError
from engine.formats.table.plain import TEMPLATE_CSV
from engine.formats.values import limits
from tests.support.files import (
    depot_tables,
    element,
    msproject,
    ods,
    reading_of,
    refusal,
    repacked,
    xer,
    xlsx,
    xml_link,
    xml_task,
)

SHEET = "xl/worksheets/sheet1.xml"
BOOK = xlsx(Plan=[["id", "duration"], ["A", 1]])
PERIOD = element("TimePeriod", FromDate="2027-01-01T00:00:00", ToDate="2027-12-31T23:59:00")
SAMPLES = {
    "plain.csv": TEMPLATE_CSV,
    "export.csv": (
        "Plan\nID;Name;WBS;Duration;Start;Finish;Predecessors;Resource Names;"
        "Deadline;Constraint Type;Constraint Date\n"
        "1;Shell;1;5 days;15.03.2027;19.03.2027;;;;;\n2;Dig;1.1;1,5 d;15.03.2027;16.03.2027;;Crew[200%];;;\n"
        "3;Pour;1.2;(1, 2, 3);;;2FS+50%;Crew,Van[2 #3];30.03.2027;Must Start On;22.03.2027\n"
        "4;Paint;2;;22.03.2027;23.03.2027;1SS+1w;;;;\n"
    ),
    "arrows.csv": "Activity,from,to,duration,Crew\nA,1,2,3,1\ndummy,2,3,,\nB,3,4,1,2\nAvailable,,,,3\n",
    "plan.xml": msproject(
        [
            xml_task(1, Summary=1),
            xml_task(2, 8, OutlineLevel=2, ConstraintType=4, ConstraintDate="2027-03-08T08:00:00"),
            xml_task(3, 8, xml_link(1, 3, 4800), Manual=1, Start="2027-03-09T08:00:00"),
        ],
        [element("Resource", UID=1, Name="Crew", MaxUnits=2, AvailableFrom="2027-03-02T00:00:00")],
        [element("Assignment", TaskUID=102, ResourceUID=1, Units=1)],
        [element("Exceptions", element("Exception", PERIOD, Type=5, Period=3, MonthItem=4, MonthPosition=1))],
    ),
    "plan.xer": xer(**depot_tables()),
    "plan.rcp": "4 1\n5\n0 0 2 2 3\n3 2 1 4\n4 4 1 4\n0 0 0\n",
}
SPLINTERS = [
    *(
        "",
        "0",
        "-1",
        "1e99",
        "9" * 40,
        "1/0",
        "1,500",
        "²",
        "٣",
        "NaN",
        "%",
        "[",
        "{}",
        '"',
        "\n",
        "\t",
        ";",
        ",",
    ),
    *(
        "0001-01-01",
        "9999-12-31T23:59:00",
        "2027-02-30",
        "24:61",
        "00:00",
        "PT",
        "\x00",
        "Total",
        "id",
        "1",
        "2",
        "A",
    ),
]


def mangled(text, rng):
    parts = re.split(r"([,;\t\n<> ])", text)
    for _ in range(rng.randint(1, 3)):
        # Values, rather than XML's tags, so that most of the damage gets past the parser.
        at = rng.choice([n for n in range(0, len(parts), 2) if "<" not in text or parts[n - 1 : n] == [">"]])
        parts[at] = rng.choice([rng.choice(SPLINTERS), rng.choice(parts), parts[at] + rng.choice(SPLINTERS)])
    data = bytearray("".join(parts).encode())
    if rng.random() < 0.2:
        at = rng.randrange(len(data))
        data[at : at + rng.choice([1, 9, 999])] = rng.randbytes(rng.randint(0, 4))
    return bytes(data)


@pytest.mark.parametrize("name", SAMPLES)
def test_mangled_text(name):
    assert reading_of(SAMPLES[name], name).project.activities
    for seed in range(150):
        with suppress(InputError):
            reading_of(mangled(SAMPLES[name], random.Random(seed)), name)


def test_mangled_workbooks():
    for seed in range(4):
        rng = random.Random(seed)
        with suppress(InputError):
            reading_of(repacked(BOOK, SHEET, lambda xml, rng=rng: mangled(xml.decode(), rng)))
        assert "damaged" in str(refusal(BOOK[: rng.randrange(10, len(BOOK) - 30)]))


def test_a_file_past_the_limit():
    assert "50 MB" in str(refusal(bytes(limits.MOST_BYTES + 1)))


def test_counts_past_the_limits():
    assert "20,000" in str(refusal("id,duration\n" + "".join(f"T{n},1\n" for n in range(20_001))))
    assert "500" in str(refusal(f"id,duration,{','.join(f'R{n}' for n in range(501))}\nA,1{',1' * 501}"))
    assert "links" in str(refusal("from,to,duration\n" + "1,2,1\n2,3,1\n" * 800))


def test_a_workbook_that_unpacks_hugely(monkeypatch):
    monkeypatch.setattr(limits, "MOST_UNPACKED_BYTES", 2**20)
    assert "unpacks to" in str(refusal(repacked(BOOK, SHEET, lambda xml: xml + b" " * 2**21)))


def test_a_small_workbook_that_describes_a_huge_sheet():
    far = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    assert "far below" in str(refusal(repacked(BOOK, SHEET, lambda xml: xml.replace(b"</sheetData>", far))))
    assert "too large" in str(refusal(ods([["id"]], repeated=16_000)))


def test_xml_that_expands_or_nests_without_end():
    entities = "".join('<!ENTITY e%d "%s">' % (n, f"&e{n - 1};" * 10) for n in range(1, 10))  # noqa: UP031
    assert "entities" in str(refusal(f'<!DOCTYPE p [<!ENTITY e0 "x">{entities}]><Project>&e9;</Project>'))
    assert "nested" in str(refusal("<Project>" + "<a>" * 1000))
    assert "elements" in str(refusal("<Project>" + "<a/>" * (limits.MOST_XML_ELEMENTS + 1)))


def test_a_plain_table_needs_no_heavy_library():
    script = (
        "import sys; from engine.formats import read_bytes; read_bytes(b'id,duration\\nA,1', 'a.csv');"
        "print({'pandas', 'networkx', 'numba', 'charset_normalizer', 'python_calamine'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"
