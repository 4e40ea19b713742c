"""The projects in an XER file: which one to read, its title and its work breakdown."""

from collections import Counter, defaultdict

from engine.errors import Fault, InputError
from engine.formats.primavera.records import Record, Tables
from engine.formats.reading import AmbiguousInputError, counted


def title_of(tables: Tables, project: Record) -> str:
    tops = (
        part
        for part in tables["PROJWBS"]
        if part["proj_node_flag"] == "Y" and part["proj_id"] == project["proj_id"]
    )
    return next((part["wbs_name"] for part in tops), "") or project["proj_short_name"]


def choose_project(tables: Tables, wanted: str | None) -> Record:
    sizes = Counter(record["proj_id"] for record in tables["TASK"])
    projects = [project for project in tables["PROJECT"] if sizes[project["proj_id"]]]
    if not projects:
        raise InputError(
            Fault("The XER file holds no project with activities.", "Export a project, not only resources.")
        )
    uses = Counter(project["proj_short_name"] for project in projects)
    by_key = {p["proj_short_name"] if uses[p["proj_short_name"]] == 1 else p["proj_id"]: p for p in projects}
    if wanted is None:
        matching = [project for project in projects if project["export_flag"] != "N"]  # Not the baselines.
    else:
        matching = [p for key, p in by_key.items() if wanted.casefold() in (key.casefold(), p["proj_id"])]
        matching = matching or [p for p in projects if title_of(tables, p).casefold() == wanted.casefold()]
    if len(matching) == 1:
        return matching[0]
    choices = {
        key: f"{key}: {title_of(tables, p)} ({counted(sizes[p['proj_id']], 'activity', 'activities')})"
        for key, p in by_key.items()
    }
    problem = f"The file holds {counted(len(projects), 'project')} with activities"
    raise AmbiguousInputError(
        f'{problem}, and "{wanted}" does not pick one.' if wanted else f"{problem}.", "project", choices
    )


def breakdown(records: list[Record], project: Record) -> dict[str, tuple[int, tuple[str, ...]]]:
    """For each part of the WBS, its place in the outline and the names down to it."""
    own = {record["wbs_id"]: record for record in records if record["proj_id"] == project["proj_id"]}
    below = defaultdict(list)
    for record in sorted(own.values(), key=lambda record: record.number("seq_num"), reverse=True):
        below[record["parent_wbs_id"] if record["parent_wbs_id"] in own else None].append(record)
    parts: dict[str, tuple[int, tuple[str, ...]]] = {}
    waiting = list(below[None])
    while waiting:
        record = waiting.pop()
        above = parts.get(record["parent_wbs_id"], (0, ()))[1][:50]
        name = record["wbs_name"] or record["wbs_short_name"]
        parts[record["wbs_id"]] = len(parts), above if record["proj_node_flag"] == "Y" else (*above, name)
        waiting += below[record["wbs_id"]]
    return parts
