"""Reads MS Project XML."""

import re
from collections import Counter
from dataclasses import replace
from datetime import date, datetime

from engine.errors import Fault, InputError
from engine.exact import Number, exact, ratio
from engine.formats.draft.assembly import build_project
from engine.formats.draft.calendars import CalendarBook, FileCalendar, first_day
from engine.formats.draft.default_limits import with_default_limits_noted
from engine.formats.draft.desktop import planned_start, record_progress, with_starts_kept, without_idle_start
from engine.formats.draft.tasks import Constraint, Notes, Task, nest_by_depth
from engine.formats.draft.worktime import OFFICE_WEEK, hours_in, usual_shifts
from engine.formats.msproject import codes
from engine.formats.msproject.calendars import Calendars
from engine.formats.msproject.faults import faults_of
from engine.formats.msproject.links import elapsed_periods, read_links
from engine.formats.msproject.marks import has_own_rules, with_marks_read
from engine.formats.msproject.resources import Resources
from engine.formats.msproject.stored import stored_schedule
from engine.formats.msproject.xml_tree import Node, parse
from engine.formats.reading import Reading, ReadOptions
from engine.formats.values.limits import check_count
from engine.formats.values.text import clean, decode
from engine.model import LagCalendar, OutOfSequence, Rules
from engine.model.calendar import date_text
from engine.model.calendar.moment import datetime_of, minute_of
from engine.model.validation import MOST_ACTIVITIES
from engine.timing.calendars import lagged

_INFLEXIBLE = (Constraint.START_ON, Constraint.FINISH_ON, Constraint.START_BY, Constraint.FINISH_BY)
_OTHER_XML = {
    "APIBusinessObjects": ("Primavera XML", "In Primavera, export the project as XER instead."),
    "project": ("a GanttProject file", "In GanttProject, export it as CSV or as Microsoft Project XML."),
    "Workbook": ("an XML spreadsheet", "Save it as .xlsx or .csv."),
}


def read_xml(data: bytes, options: ReadOptions) -> Reading:
    text, warnings = decode(data, options.encoding)
    if re.search(r"<(html|table)[\s>]", text[:2000], re.IGNORECASE) and "<Project" not in text[:2000]:
        remedy = "Open it in your spreadsheet program and save it as .xlsx, or paste its table."
        raise InputError(Fault("This is a web page, not a schedule file.", remedy))
    check_count(text.count("<Task>"), 2 * MOST_ACTIVITIES, "tasks")
    root = parse(clean(text))
    if root.tag != "Project":
        kind, remedy = _OTHER_XML.get(
            root.tag, (f"XML with the root <{root.tag}>", "In MS Project, use Save As, XML Format.")
        )
        raise InputError(Fault(f"This is {kind}, not MS Project XML.", remedy))
    return _Reader(root, options, Notes(warnings)).read()


class _Reader:
    def __init__(self, root: Node, options: ReadOptions, notes: Notes) -> None:
        self._root, self._options, self._notes = root, options, notes
        self._entries = [entry for entry in root.all("Tasks", "Task") if not entry.flag("IsNull")]
        definitions = root.all("ExtendedAttributes", "ExtendedAttribute")
        self._own_fields = {
            each["FieldID"]: each["Alias"] for each in definitions if each["Alias"] in codes.OWN_FIELDS
        }
        with faults_of("The project's calendar or start", notes):
            starts = (codes.moment(entry["Start"]) for entry in self._entries)
            self._start = codes.moment(root["StartDate"]) or min(filter(None, starts), default=None)
            self._status_date = codes.moment(root["StatusDate"])
            self._book = self._read_calendars()
        if notes.faults:
            raise InputError(notes.faults)

    def read(self) -> Reading:
        root, book, notes = self._root, self._book, self._notes
        tasks = self._read_outline()
        by_uid = {entry["UID"]: task for entry, task in zip(self._entries, tasks, strict=True)}
        entries = {entry["UID"]: entry for entry in self._entries}
        for entry, task in zip(self._entries, tasks, strict=True):
            if not task.is_dropped:
                with faults_of("It", notes, task):
                    self._read_task(entry, task)
        ties = read_links(by_uid, entries, book, notes)
        resources = Resources(root, book, notes)
        resources.assign(by_uid, entries)
        self._warn_of_differences(tasks)
        rules = Rules(
            lag_calendar=LagCalendar.SUCCESSOR,
            out_of_sequence=OutOfSequence.ACTUAL_DATES,
            open_ends_are_critical=root.flag("MultipleCriticalPaths"),
            late_pushes_successors=True,
            keeps_instants=True,
        )
        saved_starts = (
            codes.moment(entry["Start"])
            for entry, task in zip(self._entries, tasks, strict=True)
            if not (task.is_dropped or notes.faults)
        )
        project = build_project(
            tasks,
            ties,
            list(resources.read()),
            book.calendar,
            notes,
            root["Title"] or root["Name"].removesuffix(".xml"),
            calendars=book.named,
            rules=rules,
            planned_start=None if self._options.start else planned_start(self._start, saved_starts, book),
        )
        placed = {task.id: task.placed_at for task in tasks if task.placed_at is not None}
        project = without_idle_start(with_starts_kept(project, placed))
        if self._own_fields:
            project = with_marks_read(project, root, {task.id: entries[uid] for uid, task in by_uid.items()})
        stored = stored_schedule(project, by_uid, entries, resources, book, notes)
        reading = Reading(project=project, warnings=notes.warnings, source="MS Project XML")
        if self._own_fields:
            return replace(reading, exported=stored)
        return with_default_limits_noted(replace(reading, stored=None if self._options.start else stored))

    def _warn_of_differences(self, tasks: list[Task]) -> None:
        if manual := sum(task.placed_at is not None for task in tasks):
            self._notes.warn(
                f"Manually scheduled activities ({manual:,}) keep their dates, unless resources or a "
                "change delay them."
            )
        if self._root["ScheduleFromStart"] == "0":
            self._notes.warn(
                "The file is scheduled back from its finish. Crewline plans forward from its start."
            )
        if (
            self._status_date
            and not has_own_rules(self._root)
            and any(task.actual_start is not None for task in tasks)
        ):
            self._notes.warn(
                f"As in MS Project, the status date ({date_text(self._status_date)}) moves nothing. "
                "Set a replan date (--replan-from) to move unfinished work after it."
            )

    def _read_calendars(self) -> CalendarBook:
        root, options = self._root, self._options
        calendars = Calendars(root, ratio(exact(root["MinutesPerDay"] or 0), 60))
        uid = root["CalendarUID"] or next(iter(calendars.entries), "")
        calendars.hours_per_day = calendars.hours_per_day or hours_in(usual_shifts(calendars.week(uid)))
        own = calendars.find(uid)
        if own is None or not any(own.week):
            if uid:
                self._notes.warn(
                    "The project's calendar is missing or has no working time, so Monday to Friday was taken."
                )
            own = FileCalendar("", OFFICE_WEEK, calendars.hours_per_day)
        own_unit = [unit for unit, code in codes.UNIT_FORMATS.items() if code == root["DurationFormat"]]
        if self._own_fields and own_unit and not options.unit:
            options = replace(options, unit=own_unit[0])
        self._first_day = self._start_date(own)
        return CalendarBook(own, calendars.find, self._first_day, options, self._notes)

    def _start_date(self, own: FileCalendar) -> date | None:
        """Work that has begun, or whose start is fixed, may lie before the project's start."""
        fixed = (
            entry["ActualStart"] or entry["Start"]
            for entry in self._entries
            if not entry.flag("Summary")
            and entry["Active"] not in codes.NO
            and not entry.flag("ExternalTask")
            if _is_begun(entry) or entry.flag("Manual") or entry["ConstraintType"] in ("2", "3")
        )
        first = min(filter(None, map(codes.moment, fixed)), default=None)
        if first and (self._start is None or first <= self._start):
            return first.date()
        return self._start and first_day(self._start, [own])

    def _own(self, entry: Node, alias: str) -> str:
        fields = entry.all("ExtendedAttribute") if self._own_fields else []
        return next((each["Value"] for each in fields if self._own_fields.get(each["FieldID"]) == alias), "")

    def _read_outline(self) -> list[Task]:
        # A task copied in MS Project keeps the Crewline id of its original.
        own = [self._own(entry, codes.OWN_ID) for entry in self._entries]
        uses, numbers = Counter(own), Counter(entry["ID"] for entry in self._entries)
        tasks, depths = [], []
        for entry, own_id in zip(self._entries, own, strict=True):
            key = entry["ID"] or entry["UID"]
            if entry["ID"] and numbers[key] > 1:
                self._notes.remark("Tasks that share an ID are told apart by their unique IDs: {}.", key)
                key = f"{key}/{entry['UID']}"
            key = own_id if own_id and uses[own_id] == 1 else f"#{key}" if key in uses else key
            task = Task(key, entry["Name"], is_summary=entry.flag("Summary"))
            if entry["Active"] in codes.NO or entry.flag("ExternalTask"):
                task.is_dropped = True
                self._notes.leave_out(
                    "{}", "external activity" if entry.flag("ExternalTask") else "inactive activity"
                )
            level = entry["OutlineLevel"]
            depths.append(
                int(level) if level.isdecimal() and len(level) < 6 else entry["OutlineNumber"].count(".") + 1
            )
            tasks.append(task)
        nest_by_depth(tasks, depths)
        for task, entry in zip(tasks, self._entries, strict=True):
            if task.is_summary and entry["UID"] == "0":
                task.name = task.id = ""  # The project's own summary row makes no group.
        return tasks

    def _read_task(self, entry: Node, task: Task) -> None:
        book = self._book
        if entry["CalendarUID"] not in codes.NO_CALENDAR and not task.is_summary:
            task.calendar = book.name(entry["CalendarUID"])
        self._read_duration(entry, task)
        self._read_constraints(entry, task)
        if task.is_summary:
            self._notes.leave_out("the tasks of {}", "inserted project", count=entry.flag("IsSubproject"))
            return
        task.priority = exact(entry["Priority"] or codes.USUAL_PRIORITY) - codes.USUAL_PRIORITY
        if _is_begun(entry):
            self._read_progress(entry, task)
        elif entry.flag("Manual") and (placed := codes.moment(entry["Start"])):
            task.placed_at = self._placed(placed)
        elif (delay := exact(entry["LevelingDelay"] or 0)) > 0:
            hours = ratio(delay, codes.LAG_UNITS_PER_HOUR)
            task.delay = elapsed_periods(hours, book, self._notes)[0]

    def _placed(self, when: datetime) -> Number:
        """A start set by hand moves with the project's."""
        if self._options.start:
            return replace(self._book.calendar, start=self._first_day).moment(when).time
        return self._book.moment(when)

    def _read_duration(self, entry: Node, task: Task) -> None:
        book, length = self._book, entry["Duration"] or entry["ManualDuration"]
        start, finish = codes.moment(entry["Start"]), codes.moment(entry["Finish"])
        if length and entry["DurationFormat"] in codes.ELAPSED_FORMATS and codes.hours(length):
            task.duration, calendar = elapsed_periods(codes.hours(length), book, self._notes)
            task.calendar = "" if task.is_summary else calendar
        elif length:
            task.duration = book.periods(codes.hours(length))
        elif start and finish:
            task.duration = book.periods(book.hours_between(start, finish, task.calendar))
        elif not (task.is_summary or entry.flag("Milestone")):
            self._notes.warn("Tasks with neither a duration nor dates were read as milestones.")

    def _read_constraints(self, entry: Node, task: Task) -> None:
        if (kind := codes.CONSTRAINTS.get(entry["ConstraintType"] or "0")) is None:
            raise ValueError(f"constraint type {entry['ConstraintType']}")
        if entry.flag("Manual") and entry["Start"] and not task.is_summary and not self._own_fields:
            kind = Constraint.NONE  # MS Project heeds none on a task that is scheduled by hand.
        when = self._date_of_its_own(entry, "ConstraintDate", codes.OWN_START)
        if when is not None or not self._own(entry, codes.OWN_START):
            overrules = kind in _INFLEXIBLE and self._root["HonorConstraints"] not in codes.NO
            task.aim(kind, when, self._notes, overrules and not task.is_summary)
        if (deadline := self._date_of_its_own(entry, "Deadline", codes.OWN_FINISH)) is not None:
            # Crewline writes a latest finish as a deadline.
            (task.constrain if self._own_fields else task.aim)(Constraint.FINISH_BY, deadline, self._notes)

    def _date_of_its_own(self, entry: Node, field: str, alias: str) -> Number | None:
        held, marked, own = self._own(entry, alias).partition(codes.INSTEAD_OF)
        return self._book.moment_if(codes.moment(own if marked and held == entry[field] else entry[field]))

    def _read_progress(self, entry: Node, task: Task) -> None:
        book, share = self._book, ratio(exact(entry["PercentComplete"] or 0), 100)
        finish = codes.moment(entry["ActualFinish"] or (entry["Finish"] if share >= 1 else ""))
        if (start := codes.moment(entry["ActualStart"] or entry["Start"]) or finish) is None:
            self._notes.leave_out("progress without any date on {}")
            return
        remaining = task.duration * (1 - share)
        if entry["RemainingDuration"]:
            remaining = book.periods(codes.hours(entry["RemainingDuration"]), task.calendar)
        record_progress(task, book.moment(start), book.moment_if(finish), remaining, None, self._notes)
        if finish is None:
            resume = codes.moment(entry["Resume"]) or codes.moment(entry["Stop"])
            done = ratio(max(task.duration - remaining, 0), book.periods(1, task.calendar)) * 60
            worked_until = lagged(book.hours(task.calendar).timetable, minute_of(start), done)
            task.resume_from = book.moment(resume or datetime_of(worked_until))


def _is_begun(entry: Node) -> bool:
    has_dates = any(entry[field] not in ("", "NA") for field in ("ActualStart", "ActualFinish"))
    return has_dates or bool(entry["PercentComplete"].strip("0."))
