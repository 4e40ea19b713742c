"""PSPLIB and MMLIB (.sm, .mm) and Patterson (.rcp) instances: ids 1 to n, levels R1 and on, budgets N1 on."""

import re
import tempfile
from pathlib import Path

import psplib

from engine.errors import Fault, InputError
from engine.formats.reading import Reading, ReadOptions
from engine.model import Activity, Budget, Link, Mode, Project, Resource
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
    levels = [resource.capacity for resource in instance.resources if resource.renewable]
    totals = [resource.capacity for resource in instance.resources if not resource.renewable]
    resources = [Resource(f"R{number}", level) for number, level in enumerate(levels, 1)]
    budgets = [Budget(f"N{number}", total) for number, total in enumerate(totals, 1)]
    names = [*(each.name for each in resources), *(each.name for each in budgets)]
    if re.search(r"doubly constrained\s*:\s*[1-9]", text):
        problem = "The file has doubly constrained resources."
        raise InputError(Fault(problem, "Give each as a renewable and a nonrenewable one."))
    if any(not job.modes or {len(m.demands) for m in job.modes} != {len(names)} for job in jobs.values()):
        raise damaged
    links = [Link(key, str(successor + 1)) for key, job in jobs.items() for successor in job.successors]
    # The parsers do not notice lost lines or surplus numbers.
    if is_patterson and len(text.split()) != 2 + len(names) + len(jobs) * (len(names) + 2) + len(links):
        raise damaged
    stated = re.search(r"^jobs.*:\s*(\d{1,9})\s*$", text, re.MULTILINE)
    if stated and int(stated[1]) != len(jobs):
        raise damaged
    has_modes = bool(budgets) or any(len(job.modes) > 1 for job in jobs.values())

    def activity(key: str) -> Activity:
        modes = []
        for number, mode in enumerate(jobs[key].modes, 1):
            amounts = list(zip(names, mode.demands, strict=True))
            modes.append(
                Mode(str(number), mode.duration, dict(amounts[: len(levels)]), dict(amounts[len(levels) :]))
            )
        if has_modes:
            return Activity(key, 0, modes=modes)
        return Activity(key, modes[0].duration, modes[0].demands)

    calendar = Calendar(options.start, options.unit or TimeUnit.DAYS)
    project = Project(list(map(activity, jobs)), links, resources, calendar, budgets=budgets)
    return Reading(project=project, source=f"{source} instance")
