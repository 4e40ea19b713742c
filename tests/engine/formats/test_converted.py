"""Files that open through MPXJ. Java starts slowly, so most of them share one start."""

import os
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

from engine.formats import ReadOptions, read
from engine.formats.converted import Tool, reader, tool_of
from engine.formats.values import limits
from tests.support.files import (
    depot_tables,
    durations_of,
    links_of,
    msproject,
    project_in,
    refusal,
    starts_of,
    xer,
    xml_link,
    xml_task,
)
from tests.support.mpxj_peer import done_by_mpxj, needs_java

SHED = Path(__file__).parents[2] / "fixtures" / "shed.gan"
REAL = Path(os.environ.get("CREWLINE_REAL_FILES", Path(__file__).parents[4] / "shared" / "real"))
MPP = REAL / "mpxj_task_links_2019.mpp"
XML = msproject(
    [xml_task(1, 16), xml_task(2, 24, xml_link(1, 3, 4800)), xml_task(3, 8, xml_link(2))]
).encode()
POD = b"\xac\xed\x00\x05" + bytes(600) + b"@@@@@@@@@@ProjectLibreSeparator_MSXML@@@@@@@@@@" + XML
COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"


def numbered_depot():
    tables = depot_tables()
    for name, key in (("TASKPRED", "task_pred_id"), ("TASKRSRC", "taskrsrc_id")):
        tables[name] = [
            row | {key: n, "proj_id": 1, "pred_proj_id": 1} for n, row in enumerate(tables[name], 1)
        ]
    return xer(**tables).encode()


@pytest.fixture(scope="module")
def outputs(tmp_path_factory):
    jobs = {
        "pod": ("converted", POD),
        "mpx": ("through_mpx", XML.replace(b"Depot", b"Depot" * 40)),
        "pmxml": ("through_pmxml", numbered_depot()),
        "cut": ("converted", SHED.read_bytes()[:900]),
        "empty": ("converted", b""),
    }
    jobs |= {"mpp": ("converted", MPP.read_bytes())} if MPP.exists() else {}
    return done_by_mpxj(jobs, tmp_path_factory.mktemp("mpxj"))


def project_of(output):
    return reader.reading_of(output, Tool("file", ""), ReadOptions()).project


@needs_java
@pytest.mark.parametrize("kind", ["pod", "mpx"])
def test_projectlibre_and_mpx(outputs, kind):
    project = project_of(outputs[kind])
    assert durations_of(project) == {"1": 2, "2": 3, "3": 1}
    assert links_of(project) == [("1", "2", "SS", 1), ("2", "3", "FS", 0)]
    assert starts_of(project) == {"1": 0, "2": 1, "3": 4}


@needs_java
def test_p6_xml_opens_as_its_xer_does(outputs):
    project, twin = project_of(outputs["pmxml"]), project_in(xer(**depot_tables()), "depot.xer")
    for view in (durations_of, links_of, starts_of):
        assert view(project) == view(twin)


@needs_java
@pytest.mark.skipif(not MPP.exists(), reason="Name the folder of real files in CREWLINE_REAL_FILES.")
def test_an_mpp_opens_as_its_xml_does(outputs):
    twin = read(MPP.with_suffix(".xml")).project
    assert replace(project_of(outputs["mpp"]), name=twin.name) == twin


@needs_java
def test_damaged_files_are_told_apart(outputs):
    assert outputs["cut"] == outputs["empty"] == b"DAMAGED"


@needs_java
def test_a_damaged_file_is_refused_and_the_next_one_opens():
    assert "MS Project file is damaged" in str(refusal(COMPOUND_FILE + bytes(2000), "plan.mpp"))
    reading = read(SHED)
    starts = {
        activity.name: starts_of(reading.project)[activity.id] for activity in reading.project.activities
    }
    assert (reading.source, starts) == ("GanttProject file", {"Dig": 0, "Pour": 4, "Lieferung für Tür": 7})
    assert reading.project.activities[0].demands == {"Joiner": Fraction(1, 2)}


@needs_java
def test_the_time_limit(monkeypatch):
    monkeypatch.setattr(limits, "CONVERSION_SECONDS", 0)
    assert "takes more than 0 s" in str(refusal(SHED.read_bytes(), "shed.gan"))


def test_without_java_or_the_extra_the_message_says_what_to_do(monkeypatch):
    monkeypatch.setattr(reader, "find_spec", lambda name: None)
    monkeypatch.setenv("JAVA_HOME", "somewhere")
    assert 'needs the extra "mpp"' in str(refusal(COMPOUND_FILE, "plan.mpp"))
    monkeypatch.delenv("JAVA_HOME")
    monkeypatch.setenv("PATH", "")
    message = str(refusal(COMPOUND_FILE, "plan.mpp"))
    assert "Install Java" in message and "Save As and the type XML" in message


@pytest.mark.parametrize(
    ("data", "suffix", "title"),
    [
        (COMPOUND_FILE + b"...MSProject.MPP14", ".xls", "MS Project file"),
        (COMPOUND_FILE + b"...Workbook", ".xls", None),
        (b'<?xml version="1.0"?>\n<APIBusinessObjects xmlns="x">', ".xml", "Primavera P6 XML"),
        (SHED.read_bytes(), ".xml", "GanttProject file"),
        (XML, ".mpp", None),
        (b"SQLite format 3", ".pp", "Asta Powerproject file"),
    ],
)
def test_the_content_decides_before_the_ending(data, suffix, title):
    tool = tool_of(data, data.decode(errors="ignore"), suffix)
    assert (tool and tool.title) == title
