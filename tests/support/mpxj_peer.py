"""Has MPXJ do many jobs on one start of Java, in a process of its own."""

import json
import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

needs_java = pytest.mark.skipif(
    not (os.environ.get("CI") or (shutil.which("java") and find_spec("mpxj"))),
    reason="It needs Java and MPXJ.",
)


def done_by_mpxj(jobs, folder):
    """`jobs` gives each name one of the functions below, by its name, and a file's content."""
    for name, (job, content) in jobs.items():
        (folder / f"{name}.{job}").write_bytes(content)
    command = [sys.executable, "-m", "tests.support.mpxj_peer", str(folder)]
    subprocess.run(command, cwd=Path(__file__).parents[2], check=True)
    return {name: (folder / f"{name}.done").read_bytes() for name in jobs}


def java(name):
    from jpype import JClass

    return JClass(f"org.mpxj.{name}")


def converted(path):
    from engine.formats.converted import worker

    try:
        return worker.convert(path)
    except Exception as error:
        return worker.failure_of(error).name.encode()


def through(kind, path):
    writer = java("writer.UniversalProjectWriter")(getattr(java("writer.FileFormat"), kind))
    writer.write(java("reader.UniversalProjectReader")().read(str(path)), str(path))
    return converted(path)


def through_pmxml(path):
    return through("PMXML", path)


def through_mpx(path):
    return through("MPX", path)


def rescheduled(path):
    """Each activity's start and finish, by its name, from the scheduler that imitates the file's tool."""
    project = java("reader.UniversalProjectReader")().read(str(path))
    properties = project.getProjectProperties()
    is_xer = properties.getFileType() == "XER"
    scheduler = java("cpm.PrimaveraScheduler" if is_xer else "cpm.MicrosoftScheduler")()
    scheduler.schedule(project, properties.getPlannedStart() if is_xer else properties.getStartDate())
    tasks = (task for task in project.getTasks() if not task.getSummary())
    return json.dumps({t.getName(): [str(t.getStart()), str(t.getFinish())] for t in tasks}).encode()


if __name__ == "__main__":
    from engine.formats.converted.worker import start_java

    given = sorted(Path(sys.argv[1]).iterdir())
    start_java(700 * 2**20, Path(sys.argv[1]))
    for each in given:
        each.with_suffix(".done").write_bytes(globals()[each.suffix[1:]](each))
    os._exit(0)
