"""Plans each real schedule with its resources, exports it, and reads each export back.

    python -m benchmarks.exports FOLDER [NAME ...]

An XER must give the plan's dates with resources ignored. The plan must pass the checker in any other format.
"""

import sys
import time
from dataclasses import replace
from pathlib import Path

from crewline.exports import written
from engine import InputError, Method, Options, Plan, Project, Result, check, critical_path, solve
from engine.floats import floats_of
from engine.formats import ReadOptions, read, read_bytes
from engine.formats.reading import AmbiguousInputError
from engine.model import State
from engine.timing.usage import level_ranges


def planned(path: Path) -> Result:
    try:
        project = read(path).project
    except AmbiguousInputError as question:
        projects = (read(path, ReadOptions(project=key)).project for key in question.choices)
        project = max(projects, key=lambda each: len(each.activities))
    least = {name: each.smallest for name, each in level_ranges(project).items()}
    raised = {r.name: [(at, max(level, least[r.name])) for at, level in r.steps] for r in project.resources}
    return solve(project.with_levels(raised), Options(method=Method.PRIORITY))


def other_dates(result: Result, back: Project) -> int:
    assert result.plan
    project, plan, times = result.project, result.plan, critical_path(back).times
    return sum(
        project.datetimes(a.id, plan.resume(a.id), plan.finish(a.id))
        != back.datetimes(a.id, times[a.id].early_start, times[a.id].early_finish)
        for a in project.activities
        if a.state is not State.DONE
    )


def broken_rules(result: Result, back: Project) -> int:
    assert result.plan
    own, plan = result.project.calendar, result.plan
    if not (back.has_moments or result.project.has_moments):
        return len(check(back, plan))
    segments = {
        key: tuple(
            (back.calendar.moment_at(own.minute(a)), back.calendar.moment_at(own.minute(b, finish=True)))
            for a, b in spans
        )
        for key, spans in plan.segments.items()
    }
    resumes = {key: back.calendar.moment_at(own.minute(at)) for key, at in plan.resumes.items()}
    return len(check(back, Plan(segments, resumes)))


def main(folder: Path, names: list[str]) -> None:
    print("file, format, activities, CPU seconds to write, other dates or broken rules")
    for path in [folder / name for name in names] or sorted([*folder.glob("*.xer"), *folder.glob("*.xml")]):
        result = planned(path)
        if result.plan is None:
            print(f"{path.name}: no plan")
            continue
        floats, source = floats_of(result), result.project.source_file
        fresh = replace(result, project=replace(result.project, source_file=None))
        exports = [("into its XER", ".xer", result)] * bool(source)
        for title, suffix, each in [*exports, *((s, s, fresh) for s in (".xer", ".xml", ".xlsx", ".csv"))]:
            began = time.process_time()
            data, notes = written(each, floats, suffix)
            seconds = time.process_time() - began
            options = ReadOptions(project=source.project if source and each is result else None)
            try:
                back = read_bytes(data, f"plan{suffix}", options).project
                faults = str((other_dates if suffix == ".xer" else broken_rules)(each, back))
            except InputError as error:
                faults = f"refused: {error.faults[0]}"
            print(
                f"{path.name}, {title}, {len(result.project.activities)}, {seconds:.1f}, {faults}", flush=True
            )
            for note in notes:
                print(f"    {note}")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
