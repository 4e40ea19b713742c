"""MPXJ runs on Java, in a process of its own, so that no file can hang Crewline or use up its memory."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import threading
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

from engine.errors import Fault, InputError
from engine.formats.converted import Tool
from engine.formats.converted.worker import Failure
from engine.formats.msproject.reader import read_xml
from engine.formats.primavera.reader import read_xer
from engine.formats.reading import Reading, ReadOptions
from engine.formats.values import limits

_GET_JAVA = (
    "Install Java 11 or later, such as Temurin or Debian's default-jre-headless, and start Crewline again"
)
_ONE_AT_A_TIME = threading.Lock()
"""The memory limit then holds for the server, and not only for each visitor."""


def read_converted(data: bytes, tool: Tool, options: ReadOptions) -> Reading:
    if not (os.environ.get("JAVA_HOME") or shutil.which("java")):
        raise _refusal(tool, Failure.NO_JAVA)
    if not (find_spec("mpxj") and find_spec("jpype")):
        remedy = (
            f'Start Crewline with "python run.py", or run: pip install "crewline[mpp]". Or {tool.by_hand}.'
        )
        raise InputError(Fault(f'Opening this {tool.title} needs the extra "mpp".', remedy))
    return reading_of(_converted(data, tool), tool, options)


def reading_of(output: bytes, tool: Tool, options: ReadOptions) -> Reading:
    """From what the worker wrote: a line of JSON, and then the converted file."""
    header, _, content = output.partition(b"\n")
    about = json.loads(header)
    reading = (read_xer if about["is_xer"] else read_xml)(content, replace(options, encoding="utf-8"))
    return replace(reading, source=tool.title, warnings=(*about["warnings"], *reading.warnings))


def _converted(data: bytes, tool: Tool) -> bytes:
    with _ONE_AT_A_TIME, tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        given, converted = Path(folder, "given"), Path(folder, "converted")
        given.write_bytes(data)
        sizes = map(str, (limits.CONVERSION_MEMORY, limits.MOST_UNPACKED_BYTES))
        command = [sys.executable, "-P", str(Path(__file__).with_name("worker.py")), *sizes]
        try:
            code = subprocess.run(
                [*command, str(given), str(converted)],
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                timeout=limits.CONVERSION_SECONDS,
            ).returncode
        except subprocess.TimeoutExpired:
            problem = f"This {tool.title} takes more than {limits.CONVERSION_SECONDS} s to read."
            raise InputError(Fault(problem, f"If it is not damaged, {tool.by_hand}.")) from None
        if code or not converted.exists():
            raise _refusal(tool, code)
        return converted.read_bytes()


def _refusal(tool: Tool, code: int) -> InputError:
    subject, instead = f"This {tool.title}", f"{tool.by_hand}, and open that file."
    faults: dict[int, Fault] = {
        Failure.NO_JAVA: Fault(
            f"{subject} needs Java to open, and none could be started.", f"{_GET_JAVA}. Or {instead}"
        ),
        Failure.PASSWORD: Fault(
            f"{subject} is protected by a password.", f"Save it without one, or {instead}"
        ),
        Failure.TOO_LARGE: Fault(
            f"{subject} needs more than {limits.CONVERSION_MEMORY >> 20} MB of memory to read.",
            f"If it is not damaged, {instead}",
        ),
    }
    damaged = Fault(
        f"{subject} is damaged, cut short, or of a version that cannot be read.",
        f"Save it again, or {instead}",
    )
    return InputError(faults.get(code, damaged))
