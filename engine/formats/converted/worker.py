"""Run by `reader.py`: MPXJ reads a file, and writes it again as XER if it is Primavera's, or else as XML.

It imports nothing of `engine`, so that it starts quickly.
"""

import json
import os
import sys
from contextlib import suppress
from enum import IntEnum
from pathlib import Path
from typing import Any

_OUTSIDE_THE_HEAP = 600 * 2**20
_PLACING_BY_HAND = ("GanttProject", "Asta")
"""Tools in which a task without predecessors stays where it was drawn."""


class Failure(IntEnum):
    """Exit codes. Any other but 0 means a damaged file."""

    NO_JAVA = 10
    PASSWORD = 11
    TOO_LARGE = 12
    DAMAGED = 13


def main() -> int:
    memory, largest_file = map(int, sys.argv[1:3])
    given, converted = map(Path, sys.argv[3:])
    if sys.platform != "win32":
        import resource

        sizes = {
            resource.RLIMIT_CORE: 0,
            resource.RLIMIT_DATA: memory + _OUTSIDE_THE_HEAP,
            resource.RLIMIT_FSIZE: largest_file,
        }
        for limit, size in sizes.items():
            with suppress(ValueError, OSError):
                resource.setrlimit(limit, (size, size))
    try:
        start_java(memory, given.parent)
    except Exception:
        return Failure.NO_JAVA
    try:
        converted.write_bytes(convert(given))
    except Exception as error:
        return failure_of(error)
    return 0


def start_java(memory: int, folder: Path) -> None:
    import jpype
    import mpxj  # noqa: F401 - it puts its archives on the class path

    jpype.startJVM(
        f"-Xmx{memory >> 20}m",
        f"-Djava.io.tmpdir={folder}",
        "-Djava.awt.headless=true",
        # For one short job, a quick start matters more than a high top speed.
        "-XX:+UseSerialGC",
        "-XX:TieredStopAtLevel=1",
        "-XX:-UsePerfData",
        convertStrings=True,
    )
    _java("reader.UniversalProjectReader")  # A Java that is too old fails here.


def convert(path: Path) -> bytes:
    """A line of JSON, and then the converted file in UTF-8."""
    from jpype import JClass

    projects = _java("reader.UniversalProjectReader")().readAll(str(path))
    if not projects or projects[0] is None:
        raise ValueError("No project was recognised.")
    out, first = JClass("java.io.ByteArrayOutputStream")(), projects[0]
    tool, warnings = first.getProjectProperties().getFileApplication(), []
    if skipped := sum(len(project.getIgnoredErrors()) for project in projects):
        warnings.append(
            f"{skipped:,} values in the file could not be read, and were left out. It may be damaged."
        )
    if tool == "Primavera":
        writer = _java("primavera.PrimaveraXERFileWriter")()
        writer.setCharset(JClass("java.nio.charset.StandardCharsets").UTF_8)
        writer.write(projects, out)
    else:
        if len(projects) > 1:
            warnings.append(f"The file holds {len(projects)} projects or baselines. The first was read.")
        if tool in _PLACING_BY_HAND and (count := _keep_free_starts(first)):
            warnings.append(
                f"Activities without predecessors keep their start as an earliest start ({count:,})."
            )
        if (top := first.getTaskByUniqueID(JClass("java.lang.Integer")(0))) and not top.hasChildTasks():
            top.remove()  # The project's own summary row would pass for a milestone.
        writer = _java("mspdi.MSPDIWriter")()
        writer.setMicrosoftProjectCompatibleOutput(False)
        writer.setWriteTimephasedData(True)
        writer.write(first, out)
    header = json.dumps({"is_xer": tool == "Primavera", "warnings": warnings})
    return f"{header}\n".encode() + bytes(out.toByteArray())


def failure_of(error: BaseException | None) -> Failure:
    while error is not None:
        if isinstance(error, MemoryError) or "OutOfMemoryError" in type(error).__name__:
            return Failure.TOO_LARGE
        if "password protected" in str(error).lower():
            return Failure.PASSWORD
        error = error.getCause() if hasattr(error, "getCause") else error.__cause__
    return Failure.DAMAGED


def _keep_free_starts(project: Any) -> int:
    kinds, start = _java("ConstraintType"), project.getProjectProperties().getStartDate()
    free = [
        task
        for task in project.getTasks()
        if not (task.hasChildTasks() or task.getPredecessors() or task.getActualStart())
        and task.getConstraintType() in (None, kinds.AS_SOON_AS_POSSIBLE)
        and start
        and task.getStart()
        and task.getStart().isAfter(start)
    ]
    for task in free:
        task.setConstraintType(kinds.START_NO_EARLIER_THAN)
        task.setConstraintDate(task.getStart())
    return len(free)


def _java(name: str) -> Any:
    from jpype import JClass

    return JClass(f"org.mpxj.{name}")


if __name__ == "__main__":
    os._exit(main())  # Java's own shutdown is slow, and can hang after it has run out of memory.
