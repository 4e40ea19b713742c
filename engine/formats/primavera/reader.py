"""Primavera XER: tables of tab-separated records. Durations, lags and limits are in hours."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import TypeAlias

from engine.errors import Fault, InputError
from engine.exact import Number, exact, ratio
from engine.formats.draft.assembly import build_project
from engine.formats.draft.default_limits import with_default_limits_noted
from engine.formats.draft.tasks import Constraint, DraftLink, Notes, Task, quoted
from engine.formats.draft.worktime import (
    OFFICE_WEEK,
    Clock,
    Shifts,
    clock_of,
    hours_in,
    shifts_of,
    usual_shifts,
)
from engine.formats.msproject.codes import weekday
from engine.formats.reading import AmbiguousInputError, Reading, ReadOptions, counted
from engine.formats.values import vocabulary
from engine.formats.values.dates import SERIAL_DAY_ZERO
from engine.formats.values.limits import MOST_CELLS, check_count
from engine.formats.values.text import clean, decode
from engine.model import LinkType, Resource
from engine.model.calendar import TimeUnit

_TABLES = ("PROJECT", "CALENDAR", "PROJWBS", "TASK", "TASKPRED", "RSRC", "RSRCRATE", "TASKRSRC")
_SPANNING = {"TT_LOE": "level-of-effort activity", "TT_WBS": "WBS summary activity"}
_AGAIN = "Export it again from Primavera."


class Record:
    __slots__ = ("_cells", "_fields", "line")

    def __init__(self, fields: dict[str, int], cells: list[str], line: int) -> None:
        self._fields, self._cells, self.line = fields, cells, line

    def __getitem__(self, field: str) -> str:
        position = self._fields.get(field, len(self._cells))
        return self._cells[position].strip().replace('""', '"') if position < len(self._cells) else ""

    def number(self, field: str) -> Number:
        try:
            return exact(self[field].replace(",", ".") or 0)
        except ValueError:
            raise self.fault(field) from None

    def moment(self, field: str) -> datetime | None:
        try:
            return datetime.fromisoformat(self[field]).replace(tzinfo=None) if self[field] else None
        except ValueError:
            raise self.fault(field) from None

    def fault(self, field: str) -> InputError:
        problem = f"The {field} {quoted(self[field])} cannot be read."
        return InputError(Fault(problem, _AGAIN, self["task_code"] or None, self.line))


Tables: TypeAlias = dict[str, list[Record]]


def read_xer(data: bytes, options: ReadOptions) -> Reading:
    text, warnings = decode(_without_other_tables(data), options.encoding)
    notes = Notes(warnings)
    tables = _tables(clean(text), notes)
    project = _choose_project(tables, options.project)
    records = [record for record in tables["TASK"] if record["proj_id"] == project["proj_id"]]
    calendars = {record["clndr_id"]: record for record in tables["CALENDAR"]}
    clock = _read_calendar(project, records, calendars, options, notes)
    hours_per_day = {
        key: _hours_per_day(calendars[key]) for key in {r["clndr_id"] for r in records} & calendars.keys()
    }

    def periods(hours: Number, record: Record) -> Number:
        day = hours_per_day.get(record["clndr_id"]) or clock.calendar.hours_per_day
        return clock.calendar.periods(ratio(hours, day), TimeUnit.DAYS)

    parts = _breakdown(tables["PROJWBS"], project)
    tasks, by_id = {}, {record["task_id"]: record for record in records}
    for record in sorted(records, key=lambda record: parts.get(record["wbs_id"], (0, ()))[0]):
        task = Task(record["task_code"], record["task_name"], group=parts.get(record["wbs_id"], (0, ()))[1])
        tasks[record["task_id"]] = task
        try:
            # Primavera schedules by the remaining duration, which is all of it until work begins.
            whole = record["remain_drtn_hr_cnt"] and record["status_code"] == "TK_NotStart"
            task.duration = periods(
                record.number("remain_drtn_hr_cnt" if whole else "target_drtn_hr_cnt"), record
            )
            _read_task(record, task, clock, notes)
        except InputError as error:
            notes.faults += error.faults

    ties = []
    for link in tables["TASKPRED"]:
        before, after = tasks.get(link["pred_task_id"]), tasks.get(link["task_id"])
        if before and after:
            if (kind := vocabulary.meaning("link_types", link["pred_type"][:5])) is None:
                raise link.fault("pred_type")
            ties.append(
                DraftLink(
                    before,
                    after,
                    LinkType(kind),
                    periods(link.number("lag_hr_cnt"), by_id[link["pred_task_id"]]),
                )
            )
        elif before or after:
            notes.leave_out("{} with other projects", "link")
    if must_finish := project.moment("plan_end_date"):
        followed = {
            tie.predecessor
            for tie in ties
            if tie.type[0] == "F" and tie.lag >= 0 and not tie.successor.is_dropped
        }
        for task in set(tasks.values()) - followed:
            task.finish_by(clock.time(must_finish))
        notes.warn(
            f"The project must finish by {must_finish:%Y-%m-%d %H:%M}, which binds its last activities."
        )

    resources = list(_read_resources(tables, tasks, by_id, clock, notes))
    built = build_project(
        list(tasks.values()), ties, resources, clock.calendar, notes, _title(tables, project)
    )
    return with_default_limits_noted(Reading(project=built, warnings=notes.warnings, source="Primavera XER"))


def _without_other_tables(data: bytes) -> bytes:
    """Their currency signs and leftovers from other databases would mislead the choice of code page."""
    if not data.startswith(b"ERMHDR"):
        return data
    not_ascii = bytes(range(128, 256))

    def is_read(table: bytes) -> bool:
        return b"".join(table[:40].split()[:1]).decode("latin-1") in _TABLES

    tables = data.split(b"%T\t")
    return b"%T\t".join(table if is_read(table) else table.translate(None, not_ascii) for table in tables)


def _tables(text: str, notes: Notes) -> Tables:
    check_count(text.count("\t") + 10 * text.count("\n"), 2 * MOST_CELLS, "fields")
    tables: Tables = {name: [] for name in _TABLES}
    name, fields, ended = "", {}, False
    for number, line in enumerate(re.split(r"\r\n|\r|\n", text), 1):
        mark = line[:2]
        if mark == "%T":
            name, ended = line[2:].strip(), False
        elif mark == "%E":
            ended = True
        elif name in tables and mark == "%F":
            fields = {field.strip(): position for position, field in enumerate(line.split("\t"))}
        elif name in tables and mark == "%R":
            tables[name].append(Record(fields, line.split("\t"), number))
    if not ended:
        last = text.rstrip("\r\n").rpartition("\n")[2]
        if not (text.endswith("\n") and last.startswith("%R") and tables["TASKPRED"]):
            raise InputError(Fault("The XER file is cut short: it does not end with %E.", _AGAIN))
        notes.warn(
            "The XER file does not end with %E. If it was cut short, links or assignments are missing."
        )
    return tables


def _title(tables: Tables, project: Record) -> str:
    tops = (
        part
        for part in tables["PROJWBS"]
        if part["proj_node_flag"] == "Y" and part["proj_id"] == project["proj_id"]
    )
    return next((part["wbs_name"] for part in tops), "") or project["proj_short_name"]


def _choose_project(tables: Tables, wanted: str | None) -> Record:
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
        matching = matching or [p for p in projects if _title(tables, p).casefold() == wanted.casefold()]
    if len(matching) == 1:
        return matching[0]
    choices = {
        key: f"{key}: {_title(tables, p)} ({counted(sizes[p['proj_id']], 'activity', 'activities')})"
        for key, p in by_key.items()
    }
    problem = f"The file holds {counted(len(projects), 'project')} with activities"
    raise AmbiguousInputError(
        f'{problem}, and "{wanted}" does not pick one.' if wanted else f"{problem}.", "project", choices
    )


def _shifts(text: str) -> Shifts:
    spans = [
        dict(re.findall(r"([sf])\|(\d{1,2}:\d\d)", span)) for span in re.findall(r"\(([sf]\|[^()]*)\)", text)
    ]
    return shifts_of((span["s"], span["f"]) for span in spans if len(span) == 2)


def _week(calendar: Record) -> dict[int, Shifts]:
    """A day is `(0||2()(...its shifts...))`, where Sunday is 1."""
    days = re.split(r"\(0\|\|([1-7])\(\)", calendar["clndr_data"].partition("Exceptions")[0])
    return {weekday(int(day)): _shifts(text) for day, text in zip(days[1::2], days[2::2], strict=True)}


def _exceptions(calendar: Record) -> dict[date, Shifts]:
    days = re.split(r"\(d\|(\d{1,6})\)", calendar["clndr_data"].partition("Exceptions")[2])
    return {
        (SERIAL_DAY_ZERO + timedelta(days=int(serial))).date(): _shifts(text)
        for serial, text in zip(days[1::2], days[2::2], strict=True)
    }


def _hours_per_day(calendar: Record) -> Number:
    return max(calendar.number("day_hr_cnt"), 0) or hours_in(usual_shifts(_week(calendar)))


def _read_calendar(
    project: Record, records: list[Record], calendars: dict[str, Record], options: ReadOptions, notes: Notes
) -> Clock:
    uses = Counter(record["clndr_id"] or project["clndr_id"] for record in records)
    key = max(uses, key=lambda each: (uses[each], each == project["clndr_id"]))
    notes.leave_out("calendars of their own on {}", count=len(records) - uses[key])
    week, hours = OFFICE_WEEK, None
    exceptions: dict[date, Shifts] = {}
    if own := calendars.get(key):
        if key != project["clndr_id"]:
            notes.warn(
                f'The calendar "{own["clndr_name"]}" was taken for the project, as most activities use it.'
            )
        for calendar in filter(None, (calendars.get(own["base_clndr_id"]), own)):
            week = _week(calendar) if any(_week(calendar).values()) else week
            exceptions |= _exceptions(calendar)
        hours = max(own.number("day_hr_cnt"), 0)
    else:
        notes.warn("The file lacks the project's calendar, so Monday to Friday and 8 hours a day were taken.")
    # Nothing unstarted is scheduled before the data date.
    begun = [moment for record in records if (moment := record.moment("act_start_date"))]
    planned = filter(None, (project.moment("plan_start_date"), project.moment("last_recalc_date")))
    start = min(begun) if begun else max(planned, default=None)
    return clock_of(week, exceptions, hours, start and start.date(), options, notes)


def _breakdown(records: list[Record], project: Record) -> dict[str, tuple[int, tuple[str, ...]]]:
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


def _read_task(record: Record, task: Task, clock: Clock, notes: Notes) -> None:
    if record["task_type"] in _SPANNING:
        task.is_dropped = True
        notes.leave_out("{}, whose length follows from others", _SPANNING[record["task_type"]])
        return
    notes.leave_out("recorded progress on {}", count=record["status_code"] in ("TK_Active", "TK_Complete"))
    notes.leave_out("expected finish dates on {}", count=bool(record["expect_end_date"]))
    for kind_field, date_field in (("cstr_type", "cstr_date"), ("cstr_type2", "cstr_date2")):
        if record[kind_field]:
            if (kind := vocabulary.meaning("constraints", record[kind_field])) is None:
                raise record.fault(kind_field)
            moment = record.moment(date_field)
            task.constrain(Constraint(kind), None if moment is None else clock.time(moment), notes)


def _read_resources(
    tables: Tables, tasks: dict[str, Task], records: dict[str, Record], clock: Clock, notes: Notes
) -> Iterator[Resource]:
    """Those that this project uses: the file lists the whole company's."""
    assigned, rates = defaultdict(list), defaultdict(list)
    for assignment in tables["TASKRSRC"]:
        if assignment["task_id"] in tasks:
            assigned[assignment["rsrc_id"]].append(assignment)
    listed = {record["task_id"] for record in tables["TASK"]}
    strays = sum(assignment["task_id"] not in listed for assignment in tables["TASKRSRC"])
    notes.leave_out("{} whose activity is not in the file", "assignment", count=strays)
    for rate in sorted(tables["RSRCRATE"], key=lambda rate: rate["start_date"]):
        if rate["max_qty_per_hr"]:
            rates[rate["rsrc_id"]].append(rate)
    used = [record for record in tables["RSRC"] if record["rsrc_id"] in assigned]
    uses = Counter(record["rsrc_name"] for record in used)
    for record in used:
        assignments = assigned.pop(record["rsrc_id"], [])
        if record["rsrc_type"] == "RT_Mat":
            notes.leave_out("{}, which are not crews", "material")
            continue
        name = record["rsrc_name"]
        if uses[name] > 1 or not name:
            name = f"{name} ({record['rsrc_short_name'] or record['rsrc_id']})".strip()
        for each in assignments:
            hours = records[each["task_id"]].number("target_drtn_hr_cnt")
            amount = each.number("target_qty_per_hr") or (hours and ratio(each.number("target_qty"), hours))
            tasks[each["task_id"]].need(name, amount)
            uneven = bool(each["curv_id"] or each.number("target_lag_drtn_hr_cnt"))
            notes.leave_out("uneven or delayed work in {}", "assignment", count=uneven)
        steps: dict[Number, Number] = {}
        for rate in rates[record["rsrc_id"]]:
            since = rate.moment("start_date")
            time, level = max(clock.time(since), 0) if since and steps else 0, rate.number("max_qty_per_hr")
            if not steps or level != steps[max(steps)]:
                steps[time] = level
        yield Resource(name, sorted(steps.items()))
    notes.leave_out("{} of a role with no resource", "assignment", count=sum(map(len, assigned.values())))
