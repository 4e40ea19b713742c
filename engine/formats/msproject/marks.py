"""What Crewline's exports keep in spare text fields, so that they read back as the project that they were.

A mark counts only while the dates beside it are unchanged: an edit in MS Project wins.
"""

from dataclasses import fields, replace
from datetime import datetime

from engine.errors import Fault, InputError
from engine.formats.msproject import codes
from engine.formats.msproject.xml_tree import Node
from engine.formats.values.constraints import constraint_phrases, joined, parted, with_constraints
from engine.formats.values.levels import parse_time, time_text
from engine.model import Activity, Project, Rules

OWN_DATES, OWN_MODE = "Crewline constraints", "Crewline mode"
FIELDS = codes.OWN_FIELDS | {OWN_DATES: ("188743740", "Text4"), OWN_MODE: ("188743743", "Text5")}

_RESTORED = ("earliest_start", "latest_finish", "late", "milestone")
_RULES = [
    field.name for field in fields(Rules) if field.name not in ("lag_calendar", "open_ends_are_critical")
]
_PREFIX = "Crewline: "


def dates_mark(activity: Activity, kind: str, date: datetime | None, deadline: datetime | None) -> str:
    return (
        _as_written(kind, date, deadline) + codes.INSTEAD_OF + joined(constraint_phrases(activity, _RESTORED))
    )


def rules_mark(project: Project) -> str:
    """For the project's category. It also says that the status date is a replan date."""
    values = {name: getattr(project.rules, name) for name in _RULES}
    if project.finish_by is not None:
        values["finish_by"] = time_text(project.finish_by, finish=True)
    return _PREFIX + joined(f"{name}={value}" for name, value in values.items())


def has_own_rules(root: Node) -> bool:
    return root["Category"].startswith(_PREFIX)


def with_marks_read(project: Project, root: Node, entries: dict[str, Node]) -> Project:
    """`entries` are the tasks, by their activities' ids."""
    definitions = root.all("ExtendedAttributes", "ExtendedAttribute")
    own = {each["FieldID"] for each in definitions if each["Alias"] == OWN_DATES}
    changed = []
    for activity in project.activities if own else ():
        entry = entries.get(activity.id, Node("Task"))
        mark = next((each["Value"] for each in entry.all("ExtendedAttribute") if each["FieldID"] in own), "")
        written, _, phrases = mark.partition(codes.INSTEAD_OF)
        dates = (codes.moment(entry[name]) for name in ("ConstraintDate", "Deadline"))
        if mark and written == _as_written(entry["ConstraintType"], *dates):
            bare = replace(activity, earliest_start=None, latest_finish=None, constraints=(), late=False)
            changed.append(with_constraints(bare, parted(phrases), project.calendar))
    project = project.with_activities(changed) if changed else project
    return _with_own_rules(project, root) if has_own_rules(root) else project


def _with_own_rules(project: Project, root: Node) -> Project:
    calendar = project.calendar
    try:
        values = dict(each.split("=") for each in parted(root["Category"].removeprefix(_PREFIX)))
        finish_by = (
            parse_time(values.pop("finish_by"), calendar, finish=True) if "finish_by" in values else None
        )
        flags = {"True": True, "False": False}
        rules = replace(project.rules, **{name: flags.get(text, text) for name, text in values.items()})  # type: ignore[arg-type]
    except (TypeError, ValueError):
        problem = "The rules that Crewline keeps in the project's Category cannot be read."
        raise InputError(Fault(problem, "Clear that property in MS Project.")) from None
    today = codes.moment(root["StatusDate"])
    return replace(
        project,
        rules=rules,
        finish_by=finish_by,
        replan_from=None if today is None else calendar.moment(today),
    )


def _as_written(kind: str, date: datetime | None, deadline: datetime | None) -> str:
    return " ".join(
        [kind, *(each.isoformat(timespec="minutes") if each else "NA" for each in (date, deadline))]
    )
