"""Opens an XER and keeps it with its project. A plan that Crewline wrote into it can be taken out first."""

from dataclasses import replace

from engine.formats.draft.tasks import Notes
from engine.formats.primavera.projects import choose_project
from engine.formats.primavera.reader import read_xer
from engine.formats.primavera.records import read_tables
from engine.formats.primavera.writer.document import Document
from engine.formats.primavera.writer.marks import Marks
from engine.formats.reading import Reading, ReadOptions, counted
from engine.model import SourceFile

_FORMS_OF_THE_MARK = [b"Crewline ", "Crewline".encode("utf-16-le"), "Crewline".encode("utf-32-le")]


def open_xer(data: bytes, options: ReadOptions) -> Reading:
    held = ""
    if any(mark in data for mark in _FORMS_OF_THE_MARK):
        data, held = _with_holds_found(data, options)
    reading = read_xer(data, options)
    reading = replace(
        reading,
        project=replace(reading.project, source_file=SourceFile.of(data, options.project, options.encoding)),
    )
    if not held:
        return reading
    if options.afresh:
        return replace(
            reading,
            stored=None,
            exported=reading.stored,
            warnings=(*reading.warnings, f"Taken out: {held} that held an earlier plan."),
        )
    warning = (
        f"Crewline added {held} to hold an earlier plan, and they bind this one. "
        '"Plan afresh" (--afresh) takes them out.'
    )
    return replace(reading, holds_a_plan=True, warnings=(*reading.warnings, warning))


def _with_holds_found(data: bytes, options: ReadOptions) -> tuple[bytes, str]:
    chosen = choose_project(read_tables(data, options.encoding, Notes()), options.project)["proj_id"]
    document = Document(data, options.encoding)
    marks, tasks = (
        Marks(document),
        {row["task_id"]: row for row in document.rows("TASK") if row["proj_id"] == chosen},
    )
    counts = {"relationship": len(marks.added_links(tasks)), "date": len(marks.held_tasks(tasks))}
    if options.afresh:
        marks.remove(tasks)
        data = document.encoded().data
    return data, " and ".join(counted(count, thing) for thing, count in counts.items() if count)
