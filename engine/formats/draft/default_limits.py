"""Levels of 0 or 1 that nobody chose: desktop tools give them to every new resource."""

from collections.abc import Iterable
from dataclasses import replace

from engine.formats.draft.tasks import listed
from engine.formats.reading import Reading
from engine.model import Project

_REMEDY = "Set the real levels, or lift these limits (--lift-default-limits)."


def with_default_limits_noted(reading: Reading) -> Reading:
    """Marks the levels of 0 or 1 that one activity alone exceeds, or all of them if none was ever changed."""
    project = reading.project
    needed = {name for a in project.activities if not a.is_milestone for name in a.demands}
    used = [resource for resource in project.resources if resource.name in needed and resource.is_limited]
    suspects = [r.name for r in used if len(r.steps) == 1 and r.steps[0].level in (0, 1)]
    return _noted(reading, suspects if len(suspects) == len(used) > 2 else _exceeded(project, suspects))


def with_project(reading: Reading, project: Project) -> Reading:
    """The reading with new levels. Those that were changed are no longer warned about."""
    untouched = [n for n in reading.default_limits if project.resource(n) == reading.project.resource(n)]
    return _noted(replace(reading, project=project), untouched)


def lift(reading: Reading) -> Reading:
    names = list(reading.default_limits)
    if not names:
        return reading
    lifted = with_project(reading, reading.project.with_levels(dict.fromkeys(names)))
    return replace(lifted, warnings=(*lifted.warnings, f"The default limits of {listed(names)} were lifted."))


def is_default_limits_warning(warning: str) -> bool:
    return warning.endswith(_REMEDY)


def _exceeded(project: Project, names: Iterable[str]) -> list[str]:
    levels = {name: project.resource(name).steps[0].level for name in names}
    over = {
        name
        for activity in project.activities
        for name, amount in activity.demands.items()
        if amount > levels.get(name, amount) and not activity.is_milestone
    }
    return [name for name in levels if name in over]


def _noted(reading: Reading, names: list[str]) -> Reading:
    warnings = [warning for warning in reading.warnings if not is_default_limits_warning(warning)]
    if names:
        over = _exceeded(reading.project, names)
        effect = f" No plan exists while one activity alone needs more of {listed(over, 3)}." if over else ""
        problem = f"The file's limit of 0 or 1 looks like an untouched default for {listed(names)}."
        warnings.insert(0, f"{problem}{effect} {_REMEDY}")
    return replace(reading, warnings=tuple(warnings), default_limits=tuple(names))
