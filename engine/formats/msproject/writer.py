"""Writes a plan as MS Project XML. Elements keep the schema's order, which MS Project insists on.

MS Project recalculates on opening. So a start that the links do not explain is held by Start No Earlier Than,
and a float that they do not limit by a Deadline. Both are marked, and reading the file takes them off again.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from engine.exact import Number, plain
from engine.floats import Floats
from engine.formats.draft.worktime import Clock
from engine.formats.msproject import codes
from engine.formats.values.text import clean
from engine.model import Activity, Link, Plan, Project, Resource
from engine.timing.cpm import logic_of
from engine.timing.usage import usage

_TYPE_CODES = {kind: code for code, kind in codes.LINK_TYPES.items()}
_FIXED_DURATION, _WORK_RESOURCE, _CONTOURED, _REMAINING_WORK, _IN_DAYS = 1, 1, 8, 1, 2
_NONE_YET = codes.spell_hours(0)
_AS_SOON_AS_POSSIBLE, _START_NO_EARLIER_THAN = 0, 4


def write_xml(project: Project, plan: Plan, floats: Floats, *, resource_links: bool = False) -> bytes:
    """With `resource_links` they become finish-to-start links, so that the floats hold in MS Project."""
    if resource_links:
        pairs = dict.fromkeys((link.predecessor, link.successor) for link in floats.resource_links)
        project = replace(project, links=[*project.links, *(Link(*pair) for pair in pairs)])
    root = _Writer(project, plan, floats if resource_links else None).document()
    indent(root)
    text = tostring(root, encoding="unicode")
    return f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n{text}\n'.encode()


def _add(parent: Element, tag: str, **fields: object) -> Element:
    return _fill(SubElement(parent, tag), **fields)


def _fill(element: Element, **fields: object) -> Element:
    for name, value in fields.items():
        if value is not None:
            SubElement(element, name).text = (
                value.isoformat() if isinstance(value, date | time) else clean(str(value))
            )
    return element


def _time_of_day(minutes: Number) -> time:
    return (datetime.min + timedelta(seconds=round(minutes * 60))).time()


def _units(amount: Number) -> str:
    return re.sub(r"\.?0*$", "", f"{float(amount):.20f}") if 0 < amount < 1e-4 else str(plain(amount))


class _Writer:
    def __init__(self, project: Project, plan: Plan, floats: Floats | None) -> None:
        self._project, self._plan, self._floats = project, plan, floats
        self._calendar = replace(project.calendar, start=project.calendar.start or date.today())
        self._clock = Clock.usual(self._calendar)
        self._format = codes.UNIT_FORMATS[self._calendar.unit]
        self._logic = logic_of(project)
        self._rows = list(self._outline())
        self._uids = {row.id: uid for uid, row in enumerate(self._rows, 1) if isinstance(row, Activity)}
        self._links: dict[str, dict[str, Link]] = defaultdict(dict)
        # MS Project allows one link between two tasks, so of several the tightest is written.
        for link in project.links:
            durations = (project.activity(key).duration for key in (link.predecessor, link.successor))
            if link.offset(*durations) == self._logic.successors[link.predecessor][link.successor]:
                self._links[link.successor].setdefault(link.predecessor, link)

    def document(self) -> Element:
        calendar, shifts = self._calendar, self._clock.shifts
        root = _fill(
            Element("Project", xmlns=codes.NAMESPACE),
            SaveVersion=14,
            Name=self._project.name[:255] or None,
            Title=self._project.name[:512] or None,
            ScheduleFromStart=1,
            StartDate=datetime.combine(calendar.start or date.today(), _time_of_day(shifts[0][0])),
            FinishDate=self._clock.moment(self._plan.duration, finish=True),
            CurrencyCode="USD",
            CalendarUID=1,
            DefaultStartTime=_time_of_day(shifts[0][0]),
            DefaultFinishTime=_time_of_day(shifts[-1][1]),
            MinutesPerDay=round(calendar.hours_per_day * 60),
            MinutesPerWeek=round(calendar.hours_per_day * 60 * len(calendar.working_days)),
            DaysPerMonth=20,
            DurationFormat=self._format,
            NewTasksAreManual=0,
        )
        definitions = SubElement(root, "ExtendedAttributes")
        for alias, (field_id, field_name) in codes.OWN_FIELDS.items():
            _add(definitions, "ExtendedAttribute", FieldID=field_id, FieldName=field_name, Alias=alias)
        self._write_calendar(SubElement(root, "Calendars"))
        self._write_tasks(SubElement(root, "Tasks"))
        resources = SubElement(root, "Resources")
        use = usage(self._project, self._plan)
        for uid, resource in enumerate(self._project.resources, 1):
            self._write_resource(resources, uid, resource, max(step.level for step in use[resource.name]))
        self._write_assignments(SubElement(root, "Assignments"))
        return root

    def _outline(self) -> Iterator[Activity | tuple[str, ...]]:
        """The activities in their order, each after the summary rows that it opens."""
        last: tuple[str, ...] = ()
        for activity in self._project.activities:
            paths = (activity.group[:depth] for depth in range(1, len(activity.group) + 1))
            yield from (path for path in paths if path != last[: len(path)])
            yield activity
            last = activity.group

    def _hours(self, length: Number) -> Number:
        return self._calendar.days(length) * self._calendar.hours_per_day

    def _span(self, start: Number, finish: Number, *, opens: bool = False) -> dict[str, datetime]:
        closes = start == finish and not opens
        return {
            "Start": self._clock.moment(start, finish=closes),
            "Finish": self._clock.moment(finish, finish=closes or start < finish),
        }

    def _write_calendar(self, parent: Element) -> None:
        element = _add(parent, "Calendar", UID=1, Name="Crewline", IsBaseCalendar=1, BaseCalendarUID=-1)
        week = SubElement(element, "WeekDays")
        for day_type in range(1, 8):
            is_worked = codes.weekday(day_type) in self._calendar.working_days
            day = _add(week, "WeekDay", DayType=day_type, DayWorking=int(is_worked))
            if is_worked:
                times = SubElement(day, "WorkingTimes")
                for begin, end in self._clock.shifts:
                    _add(times, "WorkingTime", FromTime=_time_of_day(begin), ToTime=_time_of_day(end))
        if self._calendar.holidays:
            exceptions = SubElement(element, "Exceptions")
            for holiday in self._calendar.holidays:
                exception = _add(exceptions, "Exception", EnteredByOccurrences=0)
                ends = [datetime.combine(holiday, moment) for moment in (time(), time(23, 59))]
                _add(exception, "TimePeriod", FromDate=ends[0], ToDate=ends[1])
                _fill(exception, Occurrences=1, Name="Holiday", Type=1, DayWorking=0)

    def _write_tasks(self, parent: Element) -> None:
        numbers: list[int] = []
        for uid, row in enumerate(self._rows, 1):
            depth = len(row.group) + 1 if isinstance(row, Activity) else len(row)
            numbers = [*numbers, 0][:depth]
            numbers[-1] += 1
            name = row.name if isinstance(row, Activity) else row[-1]
            task = _add(
                parent, "Task", UID=uid, ID=uid, Name=name, Active=1, Manual=0, Type=_FIXED_DURATION, IsNull=0
            )
            _fill(task, OutlineNumber=".".join(map(str, numbers)), OutlineLevel=depth)
            if isinstance(row, Activity):
                self._write_activity(task, row)
            else:
                inside = list(self._inside(uid, row))
                start, finish = min(map(self._plan.start, inside)), max(map(self._plan.finish, inside))
                _fill(
                    task, **self._span(start, finish), Duration=codes.spell_hours(self._hours(finish - start))
                )
                _fill(task, DurationFormat=self._format, Summary=1)

    def _inside(self, first: int, path: tuple[str, ...]) -> Iterator[str]:
        for index in range(first, len(self._rows)):
            if isinstance(row := self._rows[index], Activity):
                if row.group[: len(path)] != path:
                    return
                yield row.id

    def _write_activity(self, task: Element, activity: Activity) -> None:
        key, plan, clock = activity.id, self._plan, self._clock
        start, finish = plan.start(key), plan.finish(key)
        by_links = max(
            (plan.start(other) + gap for other, gap in self._logic.predecessors[key].items()), default=0
        )
        held = start if start > max(by_links, activity.earliest_start or 0, 0) else activity.earliest_start
        deadline = self._deadline(activity)
        length = codes.spell_hours(self._hours(activity.duration))
        _fill(
            task,
            **self._span(start, finish, opens=held == start),
            Duration=length,
            DurationFormat=self._format,
            EffortDriven=0,
            Estimated=0,
            Milestone=int(activity.is_milestone),
            Summary=0,
            PercentComplete=0,
            ActualDuration=_NONE_YET,
            RemainingDuration=length,
            ConstraintType=_AS_SOON_AS_POSSIBLE if held is None else _START_NO_EARLIER_THAN,
            ConstraintDate=None if held is None else clock.moment(held),
            Deadline=None if deadline is None else clock.moment(deadline, finish=True),
        )
        for link in self._links[key].values():
            lag = round(self._hours(link.lag) * codes.LAG_UNITS_PER_HOUR)
            ends = {"PredecessorUID": self._uids[link.predecessor], "Type": _TYPE_CODES[link.type]}
            _add(task, "PredecessorLink", **ends, CrossProject=0, LinkLag=lag, LagFormat=self._format)
        marks = {codes.OWN_ID: key}
        for alias, written, own in (
            (codes.OWN_START, held, activity.earliest_start),
            (codes.OWN_FINISH, deadline, activity.latest_finish),
        ):
            if written != own:
                texts = [
                    "NA" if at is None else clock.moment(at, finish=alias == codes.OWN_FINISH).isoformat()
                    for at in (written, own)
                ]
                marks[alias] = codes.INSTEAD_OF.join(texts)
        for alias, value in marks.items():
            _add(task, "ExtendedAttribute", FieldID=codes.OWN_FIELDS[alias][0], Value=value)

    def _deadline(self, activity: Activity) -> Number | None:
        """Its own, or an earlier one where a drop in a level is what ends its float."""
        floats, plan = self._floats, self._plan
        if floats is None or plan.has_pauses:
            return activity.latest_finish

        def late_start(key: str) -> Number:
            return plan.start(key) + (floats.activities[key].total_float or 0)

        limits = [
            late_start(other) - gap + activity.duration
            for other, gap in self._logic.successors[activity.id].items()
        ]
        limits += [plan.duration, *([] if activity.latest_finish is None else [activity.latest_finish])]
        late_finish = late_start(activity.id) + activity.duration
        return late_finish if late_finish < min(limits) else activity.latest_finish

    def _write_resource(self, parent: Element, uid: int, resource: Resource, highest_use: Number) -> None:
        steps = resource.steps
        element = _add(parent, "Resource", UID=uid, ID=uid, Name=resource.name, Type=_WORK_RESOURCE, IsNull=0)
        _fill(
            element,
            MaxUnits=_units(steps[0].level if steps else highest_use),
            Notes=None if steps else codes.NO_LIMIT,
        )
        if len(steps) > 1:
            periods = SubElement(element, "AvailabilityPeriods")
            begins = [codes.FIRST_DATE, *(self._period_begin(step.time) for step in steps[1:])]
            ends = [
                *(begin - timedelta(minutes=begin.time() == time()) for begin in begins[1:]),
                codes.LAST_DATE,
            ]
            for step, begin, end in zip(steps, begins, ends, strict=True):
                _add(
                    periods,
                    "AvailabilityPeriod",
                    AvailableFrom=begin,
                    AvailableTo=end,
                    AvailableUnits=_units(step.level),
                )

    def _period_begin(self, at: Number) -> datetime:
        moment = self._clock.moment(at)
        return datetime.combine(moment.date(), time()) if self._calendar.days(at).denominator == 1 else moment

    def _write_assignments(self, parent: Element) -> None:
        resource_uids = {resource.name: str(uid) for uid, resource in enumerate(self._project.resources, 1)}
        for activity in self._project.activities:
            spans = self._plan.segments[activity.id]
            is_paused = len(spans) > 1
            needs = [(resource_uids[name], amount) for name, amount in activity.demands.items()]
            for resource_uid, amount in needs or ([(codes.NO_RESOURCE, 1)] if is_paused else []):
                uid, work = len(parent) + 1, codes.spell_hours(self._hours(activity.duration) * amount)
                dates = self._span(spans[0][0], spans[-1][1])
                element = _add(
                    parent, "Assignment", UID=uid, TaskUID=self._uids[activity.id], ResourceUID=resource_uid
                )
                _fill(
                    element,
                    ActualWork=_NONE_YET,
                    Finish=dates["Finish"],
                    RegularWork=work,
                    RemainingWork=work,
                    Start=dates["Start"],
                )
                _fill(element, Units=_units(amount), Work=work, WorkContour=_CONTOURED if is_paused else 0)
                # MS Project keeps a split task as spells of work with spells of none between them.
                edges = [edge for span in spans for edge in span] if is_paused else []
                for index, (begin, end) in enumerate(pairwise(edges)):
                    value = codes.spell_hours(0 if index % 2 else self._hours(end - begin) * amount)
                    spell = self._span(begin, end)
                    _add(
                        element,
                        "TimephasedData",
                        Type=_REMAINING_WORK,
                        UID=uid,
                        **spell,
                        Unit=_IN_DAYS,
                        Value=value,
                    )
