"""Writes a plan into the XER that its project came from, or into a new one. docs/exports.md has the rules."""

from collections import defaultdict
from dataclasses import replace

from engine.errors import Fault, InputError
from engine.floats import Floats
from engine.formats.draft.tasks import Notes
from engine.formats.export import Written, activities, cases_noted, fields_left_out, modes_noted
from engine.formats.export.holding import Holds, overrules_links, resource_links, settle
from engine.formats.export.recast import Recast, dated
from engine.formats.primavera.projects import choose_project
from engine.formats.primavera.reader import read_xer
from engine.formats.primavera.records import read_tables
from engine.formats.primavera.writer.cells import PRIORITIES, ProjectCells, when
from engine.formats.primavera.writer.costs import write_costs
from engine.formats.primavera.writer.dates import write_floats, write_plan_dates
from engine.formats.primavera.writer.document import Document
from engine.formats.primavera.writer.edits import Edits
from engine.formats.primavera.writer.marks import DATE_FIELD, LINK_COMMENT, LINKS_FIELD, Marks
from engine.formats.primavera.writer.rows import Rows, empty_document
from engine.formats.reading import ReadOptions, counted
from engine.formats.values.limits import MOST_BYTES
from engine.model import Link, LinkType, OutOfSequence, Plan, Project, State
from engine.timing.moves import link_slack

_WRITTEN = (
    *("id", "name", "duration", "demands", "group", "calendar", "works_when", "milestone", "priority"),
    *("earliest_start", "latest_finish", "constraints", "late", "mode", "modes", "work"),
    *("actual_start", "actual_finish", "remaining", "resume_from"),
)
_LONGEST_ID, _LONGEST_NAME = 40, 120


def write_xer(project: Project, plan: Plan, floats: Floats) -> Written:
    if plan.has_pauses:
        problem = "This plan pauses activities, and Primavera cannot."
        raise InputError(Fault(problem, "Plan it with another method, or export MS Project XML."))
    return _Writer(*dated(project, plan)).write(floats)


class _Writer:
    def __init__(self, project: Project, plan: Plan) -> None:
        self._project, self._plan, source = project, plan, project.source_file
        self._as_read: Project | None = None
        self._options, self._held = ReadOptions(), set[str]()
        if source is None:
            self._rows = Rows(empty_document(), project)
        else:
            data = source.content(MOST_BYTES)
            self._options = ReadOptions(project=source.project, encoding=source.encoding)
            self._as_read = read_xer(data, self._options).project
            chosen = choose_project(read_tables(data, source.encoding, Notes()), source.project)
            self._rows = Rows(Document(data, source.encoding), project)
            self._rows.match(self._as_read, chosen["proj_id"])
        self._recast = self._recast_of(project, plan)
        self._cells, self._marks = ProjectCells(self._recast, self._rows.id_of), Marks(self._rows.document)

    def write(self, floats: Floats) -> Written:
        project, plan, rows = self._project, self._plan, self._rows
        notes = self._write_project()
        for activity in (each for each in project.activities if each.mode):
            self._marks.note_mode(rows.found["TASK"][activity.id][0], activity.mode)
        holds = self._first_holds(floats)
        self._add_links(holds.links)
        if moved := write_plan_dates(rows, project, plan):
            notes.append(f"The expected finish of {activities(moved)} has moved with the plan.")
        path, differences = settle(project, plan, holds, self._read_back)
        if path:
            write_floats(rows, path)
        data, of_encoding = rows.document.encoded()
        notes += [*self._recast.notes(), *self._limits_of_the_format(), *of_encoding, *differences]
        return Written(data, (*_what_holds(holds), *notes))

    def _recast_of(self, project: Project, plan: Plan | None) -> Recast:
        # Where most activities use another calendar than P6's default, that one is the project's here.
        default = next((k.calendar for k in self._as_read.links if k.calendar), "") if self._as_read else ""
        is_ours = self._as_read is None
        return Recast(
            project, plan, project.rules.lag_calendar, follows_resources=not is_ours, default_calendar=default
        )

    def _write_project(self) -> list[str]:
        project, as_read, edits = self._project, self._as_read, Edits(self._rows)
        if as_read is None:
            edits.carry({}, self._cells.tables(), {})
            edits.carry_levels(project, None)
            write_costs(self._rows, self._recast)
            return []
        if as_read.calendar.start is None:
            as_read = replace(as_read, calendar=replace(as_read.calendar, start=project.calendar.start))
        as_read = replace(as_read, name=as_read.name or project.name)
        renamed = edits.follow_new_ids(as_read, project)
        before = ProjectCells(self._recast_of(as_read, None), self._rows.id_of).tables()
        edits.carry(before, self._cells.tables(), renamed)
        edits.carry_levels(project, as_read)
        rates = {resource.name: resource.rate for resource in as_read.resources}
        priced = [each.name for each in project.resources if each.rate != rates.get(each.name, 0)]
        return edits.notes() + cases_noted(
            {"The file keeps its own prices, and not the rates set for": priced}
        )

    def _first_holds(self, floats: Floats) -> Holds:
        project, plan = self._project, self._plan
        # P6 allows one relationship of each type between two activities.
        taken = {(link.predecessor, link.successor) for link in project.links if link.type is LinkType.FS}
        links = [
            k for k in resource_links(project, plan, floats) if (k.predecessor, k.successor) not in taken
        ]
        linked = {link.successor for link in links if not link_slack(project, plan, link)}
        waiting = {a.id for a in project.activities if floats.activities[a.id].wait and not a.late}
        return Holds(links, waiting - linked)

    def _add_links(self, links: list[Link]) -> None:
        predecessors = defaultdict(list)
        for link in links:
            cells = self._cells.link(link, 0) | {"comments": LINK_COMMENT}
            self._rows.add("TASKPRED", (link.predecessor, link.successor, "PR_FS"), cells)
            predecessors[link.successor].append(link.predecessor)
        for key, own in predecessors.items():
            self._marks.note_links(self._rows.found["TASK"][key][0], own)

    def _read_back(self, holds: Holds) -> Project:
        calendar, plan, found = self._project.calendar, self._plan, self._rows.found
        for activity in (
            a for a in self._project.activities if a.id in holds.dates and a.id not in self._held
        ):
            task, start = found["TASK"][activity.id][0], when(calendar.opening(plan.resume(activity.id)))
            if activity.state is State.RUNNING:
                self._marks.hold_remainder(task, found["PROJECT"][None][0]["last_recalc_date"], start)
            else:
                finish = when(calendar.closing(plan.finish(activity.id)))
                self._marks.hold_start(task, start, finish, is_mandatory=overrules_links(activity))
            self._held.add(activity.id)
        text = self._rows.document.text().encode(errors="replace")
        return read_xer(text, replace(self._options, encoding="utf-8")).project

    def _limits_of_the_format(self) -> list[str]:
        project, old = self._project, {a.id: a for a in self._as_read.activities} if self._as_read else {}
        edited = [activity for activity in project.activities if activity != old.get(activity.id)]
        cases = {
            "P6 has room for two constraints, so the others are left out": [
                a.id for a in edited if len(self._cells.constraints(a)) > 2
            ],
            'A latest finish is written as "on or before", which P6 may miss': [
                a.id for a in edited if a.latest_finish is not None
            ],
            'P6 lets only "start on" and "finish on" overrule links, so others are plain targets': [
                a.id
                for a in edited
                if any(c.overrules_links and not c.kind.endswith("on") for c in a.constraints)
            ],
            "P6 has five priorities, so the nearest is written": [
                a.id for a in edited if a.priority not in PRIORITIES
            ],
            f"P6 cuts ids after {_LONGEST_ID} letters and names after {_LONGEST_NAME}": [
                a.id for a in edited if len(a.id) > _LONGEST_ID or len(a.name) > _LONGEST_NAME
            ],
            "A lag in percent is written in hours": [
                k.successor for k in project.links if k.percent is not None
            ],
        }
        notes = cases_noted(cases)
        if project.has_progress and project.rules.out_of_sequence is OutOfSequence.ACTUAL_DATES:
            notes.append("MS Project's rule for work out of sequence is written as progress override.")
        if project.has_progress and project.replan_from is None:
            notes.append("The project has no replan date, so the data date is where remaining work begins.")
        return (
            notes
            + modes_noted(project)
            + fields_left_out(project, _WRITTEN if old else (*_WRITTEN, "cost"), old)
        )


def _what_holds(holds: Holds) -> list[str]:
    notes = []
    if holds.links:
        notes.append(
            f"Added to hold the plan: {counted(len(holds.links), 'relationship')}, with the comment "
            f'"{LINK_COMMENT}" and named in the user field "{LINKS_FIELD}".'
        )
    if holds.dates:
        notes.append(
            f"Added where no relationship can hold it: {counted(len(holds.dates), 'date')}, "
            f'marked in the user field "{DATE_FIELD}".'
        )
    return notes
