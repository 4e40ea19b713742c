"""The plain activity table, to and from rows of text."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from engine.errors import Fault, InputError
from engine.exact import Number, spell
from engine.formats.reading import Examination, LinksBy, Reading, ReadOptions
from engine.formats.sheets.cells import Row
from engine.formats.table.finding.layout import table_of
from engine.formats.table.linking.link_text import spell_key
from engine.formats.table.outline.nesting import spell_group
from engine.formats.table.reader import best_trial
from engine.formats.table.roles.headers import RESOURCE_PREFIX, Strength, is_in, meanings, names_no_resource
from engine.formats.values.dates import is_serial
from engine.model import Link, LinkType, Project
from engine.model.calendar import Calendar
from engine.model.merge import merged_network

TEMPLATE_CSV = """\
id,name,duration,predecessors,earliest_start,latest_finish,Crew,Cranes
A,Excavate,5,,,,4,1
B,Drain,3,ASS+2,,,2,
C,Pour,4,A;BFS-1,10,20,6,1
"""
FIXED_COLUMNS = ("id", "name", "duration", "predecessors", "earliest_start", "latest_finish", "group")


def to_rows(project: Project, *, dates: bool = True) -> list[list[str]]:
    """The header, then the activities. With `dates`, imposed times become dates where that is exact."""
    links: dict[str, list[str]] = {activity.id: [] for activity in project.activities}
    for link in project.links:
        links[link.successor].append(spell_key(link.predecessor, _tail(link), links))
    calendar = project.calendar if dates else Calendar()
    names = [resource.name for resource in project.resources]
    rows = [[*FIXED_COLUMNS, *map(_resource_header, names)]]
    for activity in project.activities:
        rows.append(
            [
                activity.id,
                activity.name,
                spell(activity.duration),
                ";".join(links[activity.id]),
                _imposed(activity.earliest_start, calendar, finish=False),
                _imposed(activity.latest_finish, calendar, finish=True),
                spell_group(activity.group),
                *(spell(activity.demands[name]) if name in activity.demands else "" for name in names),
            ]
        )
    return rows


def from_rows(rows: Sequence[Sequence[str]], base: Project) -> Reading:
    """`base` with what this table changes in it. The table's first activity is row 1."""

    def read(table: Sequence[Sequence[str]]) -> Reading:
        return from_numbered_rows([Row(at, list(cells)) for at, cells in enumerate(table)], base.calendar)

    reading = read(rows)
    kept, edited = {resource.name: resource for resource in base.resources}, reading.project
    resources = [kept.get(resource.name, resource) for resource in edited.resources]
    network = merged_network(base, read(to_rows(base)).project, edited)
    return replace(reading, project=replace(base, resources=resources, **network))


def from_numbered_rows(rows: Sequence[Row], calendar: Calendar | None = None) -> Reading:
    """From a header and its rows. Faults give the rows' own numbers."""
    if not rows:
        raise InputError(Fault("The table is empty.", "Give it a header and at least one activity."))
    options = ReadOptions(links_by=LinksBy.ID)
    trial = best_trial(table_of(rows[0], list(rows[1:])), options, calendar)
    return Examination(trial.reading, trial.error).result()


def _tail(link: Link) -> str:
    lag = f"{'+' if link.lag > 0 else ''}{spell(link.lag)}" if link.lag else ""
    return "" if link.type is LinkType.FS and not lag else f"{link.type}{lag}"


def _resource_header(name: str) -> str:
    taken = any(meaning.strength is Strength.SURE for meaning in meanings(name))
    return (
        f"{RESOURCE_PREFIX} {name}" if taken or is_in("computed", name) or names_no_resource(name) else name
    )


def _imposed(time: Number | None, calendar: Calendar, *, finish: bool) -> str:
    if time is None:
        return ""
    with suppress(InputError):
        day = calendar.finish_date(time) if finish else calendar.start_date(time)
        if (
            time == (calendar.finish_time(day) if finish else calendar.start_time(day))
            and 1900 <= day.year < 9000
        ):
            return day.isoformat()
    # The sign keeps a large time from being read as a spreadsheet's date.
    return f"+{spell(time)}" if is_serial(spell(time)) or time >= 10**7 else spell(time)
