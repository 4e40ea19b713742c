"""Reads MS Project XML."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from engine.errors import Fault, InputError
from engine.exact import Number, exact, ratio
from engine.formats.draft.assembly import build_project
from engine.formats.draft.default_limits import with_default_limits_noted
from engine.formats.draft.tasks import Constraint, DraftLink, Notes, Task, nest_by_depth
from engine.formats.draft.worktime import Clock, clock_of
from engine.formats.msproject import codes
from engine.formats.msproject.calendars import exception_entries, exceptions_of, lineage, week_of
from engine.formats.msproject.xml_tree import Node, parse
from engine.formats.reading import Reading, ReadOptions
from engine.formats.values.amounts import ELAPSED_TIME
from engine.formats.values.limits import check_count
from engine.formats.values.text import clean, decode
from engine.model import Levels, Resource
from engine.model.calendar import TimeUnit
from engine.model.validation import MOST_ACTIVITIES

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
        self._root, self._notes = root, notes
        self._calendars = {calendar["UID"]: calendar for calendar in root.all("Calendars", "Calendar")}
        self._entries = [entry for entry in root.all("Tasks", "Task") if not entry.flag("IsNull")]
        definitions = root.all("ExtendedAttributes", "ExtendedAttribute")
        self._own_fields = {
            each["FieldID"]: each["Alias"] for each in definitions if each["Alias"] in codes.OWN_FIELDS
        }
        with self._faults_of("The project's calendar"):
            self._clock = self._read_calendar(options)
        if self._notes.faults:
            raise InputError(self._notes.faults)
        self._calendar = self._clock.calendar

    def read(self) -> Reading:
        tasks = self._read_outline()
        by_uid = {entry["UID"]: task for entry, task in zip(self._entries, tasks, strict=True)}
        for entry, task in zip(self._entries, tasks, strict=True):
            if not task.is_dropped:
                with self._faults_of("It", task):
                    self._read_task(entry, task)
        ties: list[DraftLink] = []
        for entry, task in zip(self._entries, tasks, strict=True):
            with self._faults_of("A link", task):
                ties += self._read_links(entry, task, by_uid)
        resources = self._read_resources()
        self._read_assignments(by_uid, resources)
        if manual := sum(task.placed_at is not None for task in tasks):
            self._notes.warn(
                f"Manually scheduled activities ({manual:,}) will follow their links, and start no earlier "
                "than in the file."
            )
        if self._root["ScheduleFromStart"] == "0":
            self._notes.warn(
                "The file is scheduled back from its finish. Crewline plans forward from its start."
            )
        name = self._root["Title"] or self._root["Name"].removesuffix(".xml")
        project = build_project(tasks, ties, list(resources.values()), self._calendar, self._notes, name)
        reading = Reading(project=project, warnings=self._notes.warnings, source="MS Project XML")
        return reading if self._own_fields else with_default_limits_noted(reading)

    @contextmanager
    def _faults_of(self, what: str, task: Task | None = None) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._notes.faults += error.faults
        except (ValueError, OverflowError) as error:
            problem = f"{what} has a value that cannot be read: {str(error)[:120]}."
            self._notes.fault(task or Task(""), problem, "Save the file again from MS Project.")

    def _read_calendar(self, options: ReadOptions) -> Clock:
        root = self._root
        chain = lineage(self._calendars, root["CalendarUID"] or next(iter(self._calendars), ""))
        starts = (codes.moment(entry["Start"]) for entry in self._entries)
        start = codes.moment(root["StartDate"]) or min(filter(None, starts), default=None)
        own_unit = [unit for unit, code in codes.UNIT_FORMATS.items() if code == root["DurationFormat"]]
        if self._own_fields and own_unit and not options.unit:
            options = replace(options, unit=own_unit[0])
        weeks = sum(len(calendar.all("WorkWeeks", "WorkWeek")) for calendar in chain)
        self._notes.leave_out(
            "{}", "period with another working week", "periods with another working week", weeks
        )
        hours = ratio(exact(root["MinutesPerDay"] or 0), 60)
        week, exceptions = week_of(chain), exceptions_of(chain)
        clock = clock_of(week, exceptions, hours, start and start.date(), options, self._notes)
        self._clock_of_file = (
            replace(clock, calendar=replace(clock.calendar, start=start.date())) if start else clock
        )
        return clock

    def _own(self, entry: Node, alias: str) -> str:
        fields = entry.all("ExtendedAttribute") if self._own_fields else []
        return next((each["Value"] for each in fields if self._own_fields.get(each["FieldID"]) == alias), "")

    def _read_outline(self) -> list[Task]:
        # A task copied in MS Project keeps the Crewline id of its original.
        own = [self._own(entry, codes.OWN_ID) for entry in self._entries]
        uses = Counter(own)
        tasks, depths = [], []
        for entry, own_id in zip(self._entries, own, strict=True):
            key = entry["ID"] or entry["UID"]
            key = own_id if own_id and uses[own_id] == 1 else f"#{key}" if key in uses else key
            task = Task(key, entry["Name"], is_summary=entry.flag("Summary"))
            if entry["Active"] in ("0", "false") or entry.flag("ExternalTask"):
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

    def _time(self, text: str) -> Number | None:
        moment = codes.moment(text)
        return None if moment is None else self._clock.time(moment)

    def _periods(self, hours: Number, format_code: str) -> Number:
        if format_code in codes.ELAPSED_FORMATS and hours:
            self._notes.warn(ELAPSED_TIME)
            return self._calendar.periods(ratio(hours, 7 * 24), TimeUnit.WEEKS)
        return self._calendar.periods(hours, TimeUnit.HOURS)

    def _read_task(self, entry: Node, task: Task) -> None:
        notes = self._notes
        start, finish = self._time(entry["Start"]), self._time(entry["Finish"])
        length = entry["Duration"] or entry["ManualDuration"]
        elapsed = entry["DurationFormat"] in codes.ELAPSED_FORMATS
        if start is not None and finish is not None and (elapsed or not length):
            task.duration = finish - start
            if not task.is_summary:
                notes.leave_out(
                    "elapsed durations on {}; the working time between their dates was taken", count=elapsed
                )
        elif length:
            task.duration = self._periods(codes.hours(length), entry["DurationFormat"])
        elif not (task.is_summary or entry.flag("Milestone")):
            notes.warn("Tasks with neither a duration nor dates were read as milestones.")

        if (kind := codes.CONSTRAINTS.get(entry["ConstraintType"] or "0")) is None:
            raise ValueError(f"constraint type {entry['ConstraintType']}")
        when = self._date_of_its_own(entry, "ConstraintDate", codes.OWN_START)
        if when is not None or not self._own(entry, codes.OWN_START):
            task.constrain(kind, when, notes)
        if (deadline := self._date_of_its_own(entry, "Deadline", codes.OWN_FINISH)) is not None:
            task.constrain(Constraint.FINISH_BY, deadline, notes)
        if task.is_summary:
            notes.leave_out("the tasks of {}", "inserted project", count=entry.flag("IsSubproject"))
            return
        if entry.flag("Manual") and (placed := codes.moment(entry["Start"])):
            task.placed_at = self._clock_of_file.time(placed)
        begun = entry["ActualStart"] or entry["PercentComplete"].strip("0.")
        notes.leave_out("recorded progress on {}", count=bool(begun))
        notes.leave_out(
            "calendars of their own on {}",
            count=entry["CalendarUID"] not in ("", "-1", self._root["CalendarUID"]),
        )
        notes.leave_out("levelling delays on {}", count=entry["LevelingDelay"] not in ("", "0"))

    def _date_of_its_own(self, entry: Node, field: str, alias: str) -> Number | None:
        held, marked, own = self._own(entry, alias).partition(codes.INSTEAD_OF)
        return self._time(own if marked and held == entry[field] else entry[field])

    def _read_links(self, entry: Node, task: Task, by_uid: dict[str, Task]) -> Iterator[DraftLink]:
        for link in entry.all("PredecessorLink"):
            before = by_uid.get(link["PredecessorUID"])
            if before is None:
                self._notes.leave_out("{} from outside the file", "link")
                continue
            if (kind := codes.LINK_TYPES.get(link["Type"] or "1")) is None:
                raise ValueError(f"link type {link['Type']}")
            lag = exact(link["LinkLag"] or 0)
            if link["LagFormat"] in codes.PERCENT_FORMATS:
                yield DraftLink(before, task, kind, ratio(lag * before.duration, 100))
            else:
                yield DraftLink(
                    before, task, kind, self._periods(ratio(lag, codes.LAG_UNITS_PER_HOUR), link["LagFormat"])
                )

    def _read_resources(self) -> dict[str, Resource]:
        resources: dict[str, Resource] = {}
        names: set[str] = set()
        for entry in self._root.all("Resources", "Resource"):
            if entry.flag("IsNull") or (entry["UID"] == "0" and not entry["Name"]):
                continue
            if entry["Type"] in ("0", "2") or entry.flag("IsCostResource") or entry.flag("IsBudget"):
                self._notes.leave_out("{}, which are not crews", "material or cost", "materials and costs")
                continue
            name = entry["Name"] or "Resource"
            name = f"{name} ({entry['ID'] or entry['UID']})" if name in names or not entry["Name"] else name
            names.add(name)
            with self._faults_of(f"The resource {name}"):
                resources[entry["UID"]] = Resource(
                    name, None if entry["Notes"] == codes.NO_LIMIT else self._levels(entry)
                )
            own = self._calendars.get(entry["CalendarUID"])
            if own and own["UID"] != self._root["CalendarUID"]:
                other_base = own["BaseCalendarUID"] not in ("", "-1", "0", self._root["CalendarUID"])
                differs = bool(other_base or own.all("WeekDays", "WeekDay") or exception_entries(own))
                self._notes.leave_out("the working times or leave of {}", "resource", count=differs)
        return resources

    def _levels(self, entry: Node) -> Levels:
        """Outside its periods of availability a resource has none."""
        periods = entry.all("AvailabilityPeriods", "AvailabilityPeriod") or [entry]
        steps: dict[Number, Number] = {0: 0}
        for period in sorted(periods, key=lambda each: each["AvailableFrom"]):
            begin, end = codes.moment(period["AvailableFrom"]), codes.moment(period["AvailableTo"])
            first = max(self._clock.time(begin), 0) if begin and begin > codes.FIRST_DATE else 0
            last = None
            if end and end.date() < codes.LAST_DATE.date():
                whole_day = (end.hour, end.minute) in ((0, 0), (23, 59))
                last = self._calendar.finish_time(end.date()) if whole_day else self._clock.time(end)
            if last is None or last > first:
                steps = {time: level for time, level in steps.items() if time < first}
                steps[first] = exact(period["AvailableUnits"] or entry["MaxUnits"] or 1)
                steps |= {} if last is None else {last: 0}
        pairs = list(steps.items())
        return [step for index, step in enumerate(pairs) if not index or step[1] != pairs[index - 1][1]]

    def _read_assignments(self, by_uid: dict[str, Task], resources: dict[str, Resource]) -> None:
        listed = {entry["UID"] for entry in self._root.all("Resources", "Resource")}
        for entry in self._root.all("Assignments", "Assignment"):
            task, resource = by_uid.get(entry["TaskUID"]), resources.get(entry["ResourceUID"])
            if resource is None and entry["ResourceUID"] in codes.UNASSIGNED:
                continue
            if task is None or entry["ResourceUID"] not in listed:
                self._notes.leave_out("{} whose task or resource is not in the file", "assignment")
            elif resource:
                with self._faults_of(f"The assignment of {resource.name}", task):
                    task.need(resource.name, exact(entry["Units"] or 1))
                uneven = entry["WorkContour"] not in ("", "0") or entry["Delay"] not in ("", "0")
                self._notes.leave_out("uneven or delayed work in {}", "assignment", count=uneven)
