"""PSPLIB (.sm) and Patterson (.rcp) instances: ids 1 to n with the dummies kept, resources R1 and on."""

import re
import tempfile
from pathlib import Path

import psplib

from engine.errors import Fault, InputError
from engine.formats.reading import Reading, ReadOptions
from engine.model import Activity, Link, Project, Resource
from engine.model.calendar import Calendar, TimeUnit


def read_benchmark(text: str, suffix: str, options: ReadOptions) -> Reading:
    is_patterson = suffix == ".rcp"
    source, parse = ("Patterson", psplib.parse_patterson) if is_patterson else ("PSPLIB", psplib.parse_psplib)
    damaged = InputError(Fault(f"This is not a complete {source} file.", "Fetch or save it again."))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "instance")  # The parsers take only paths.
        path.write_bytes(text.encode("ascii", errors="replace"))
        try:
            instance = parse(path)
        except (ValueError, IndexError, StopIteration):
            raise damaged from None
    jobs = {str(number): job for number, job in enumerate(instance.activities, 1)}
    if any(len(job.modes) > 1 for job in jobs.values()) or not all(r.renewable for r in instance.resources):
        problem = "The file has several modes for an activity, or resources that get used up."
        raise InputError(Fault(problem, "Open a single-mode instance (.sm)."))
    names = [f"R{number}" for number in range(1, len(instance.resources) + 1)]
    if any(not job.modes or len(job.modes[0].demands) != len(names) for job in jobs.values()):
        raise damaged
    links = [Link(key, str(successor + 1)) for key, job in jobs.items() for successor in job.successors]
    # The parsers do not notice lost lines or surplus numbers.
    if is_patterson and len(text.split()) != 2 + len(names) + len(jobs) * (len(names) + 2) + len(links):
        raise damaged
    stated = re.search(r"^jobs.*:\s*(\d{1,9})\s*$", text, re.MULTILINE)
    if stated and int(stated[1]) != len(jobs):
        raise damaged
    project = Project(
        [
            Activity(key, job.modes[0].duration, dict(zip(names, job.modes[0].demands, strict=True)))
            for key, job in jobs.items()
        ],
        links,
        [Resource(name, resource.capacity) for name, resource in zip(names, instance.resources, strict=True)],
        Calendar(options.start, options.unit or TimeUnit.DAYS),
    )
    return Reading(project=project, source=f"{source} instance")
