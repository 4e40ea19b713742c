"""Writes a plan as MS Project XML.

MS Project recalculates on opening. So a start that the links do not explain is held by Start No Earlier Than,
and a float that they do not limit by a Deadline. Both are marked, and reading the file takes them off again.
"""

from collections import defaultdict
from datetime import datetime
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from engine.exact import Number
from engine.floats import Floats, Reason
from engine.formats.export import Written, cases_noted, fields_left_out, modes_noted
from engine.formats.export.holding import Holds, resource_links, settle
from engine.formats.export.recast import Recast, dated
from engine.formats.msproject import codes
from engine.formats.msproject.marks import FIELDS, rules_mark
from engine.formats.msproject.reader import read_xml
from engine.formats.msproject.writer.constraints import TaskDates, task_dates
from engine.formats.msproject.writer.elements import add, fill, time_of_day
from engine.formats.msproject.writer.resources import calendar_uids, write_calendars, write_resources
from engine.formats.msproject.writer.tasks import Tasks
from engine.formats.reading import ReadOptions
from engine.model import Activity, LagCalendar, Link, Plan, Project, State
from engine.timing.moves import link_slack, slipped_finish
from engine.timing.usage import usage

_WRITTEN = (
    *("id", "name", "duration", "demands", "group", "calendar", "works_when", "milestone", "priority"),
    *("earliest_start", "latest_finish", "constraints", "late", "delay", "mode", "modes", "work", "cost"),
    *("actual_start", "actual_finish", "remaining", "resume_from"),
)


def write_xml(project: Project, plan: Plan, floats: Floats, *, resource_links: bool = False) -> Written:
    """With `resource_links` they become finish-to-start links, so that the floats hold in MS Project."""
    return _Writer(*dated(project, plan), floats if resource_links else None).write()


class _Writer:
    def __init__(self, project: Project, plan: Plan, floats: Floats | None) -> None:
        self._project, self._plan, self._floats = project, plan, floats
        self._recast = Recast(project, plan, LagCalendar.SUCCESSOR, keeps_instants=True)
        self._between: dict[tuple[str, str], list[Link]] = defaultdict(list)
        for link in (*project.links, *(resource_links(project, plan, floats) if floats else ())):
            self._between[link.predecessor, link.successor].append(link)
        self._links = [self._recast.tightest(links) for links in self._between.values()]
        self._calendar_uids = calendar_uids(self._recast)
        self._tasks = Tasks(self._recast, plan, self._links, self._calendar_uids)
        calendar, start = project.calendar, project.planned_start
        assert calendar.start
        self._start = (
            start if start is not None else calendar.day_start(calendar.start) if project.has_moments else 0
        )

    def write(self) -> Written:
        project, plan = self._project, self._plan
        holds, differences = Holds(dates=self._unexplained_starts()), list[str]()
        # Links alone settle a plain project, and a pause does not read back.
        if not (project.is_plain or plan.has_pauses):
            differences = settle(project, plan, holds, self._as_ms_project_sees)[1]
        dates = self._dates(holds)
        data = self._document(dates, is_marked=True)
        return Written(data, (*self._recast.notes(), *self._limits_of_the_format(dates), *differences))

    def _unexplained_starts(self) -> set[str]:
        """MS Project lets a link put a task before the project's start, and its status date holds nothing."""
        project, plan = self._project, self._plan
        linked = {link.successor for link in self._links}
        driven = {link.successor for link in self._links if link_slack(project, plan, link) <= 0}

        def starts_at(activity: Activity, time: Number) -> bool:
            worked, minute = project.working.hours(activity).timetable.worked, project.calendar.minute
            return bool(worked(minute(time)) == worked(minute(plan.start(activity.id))))

        def is_explained(activity: Activity) -> bool:
            if activity.late:
                return project.rules.late_pushes_successors
            if activity.id in driven or any(c.kind.holds_back for c in activity.constraints):
                return True
            if activity.earliest_start is not None:
                return project.calendar.opening(activity.earliest_start) == project.calendar.opening(
                    plan.start(activity.id)
                )
            return activity.id not in linked and starts_at(activity, self._start)

        return {a.id for a in project.activities if a.state is State.WAITING and not is_explained(a)}

    def _as_ms_project_sees(self, holds: Holds) -> Project:
        dates = {key: each._replace(marks={}) for key, each in self._dates(holds).items()}
        return read_xml(self._document(dates, is_marked=False), ReadOptions()).project

    def _dates(self, holds: Holds) -> dict[str, TaskDates]:
        project, plan = self._project, self._plan
        return {
            a.id: task_dates(
                a,
                project.calendar,
                plan.start(a.id) if a.id in holds.dates and a.state is State.WAITING else None,
                self._end_of_float(a),
            )
            for a in project.activities
        }

    def _end_of_float(self, activity: Activity) -> Number | None:
        """Where no link ends it, but a drop in a level, or a resource link that could not be written."""
        own = self._floats and self._floats.activities[activity.id]
        if not own or own.total_float is None or own.float_cause is None:
            return None
        reason, other = own.float_cause.reason, own.float_cause.activity
        is_unlinked = reason is Reason.RESOURCE_LINK and (activity.id, other) not in self._between
        if reason is Reason.LEVEL or is_unlinked:
            return slipped_finish(self._project, self._plan, activity.id, own.total_float)
        return None

    def _document(self, dates: dict[str, TaskDates], *, is_marked: bool) -> bytes:
        project, recast = self._project, self._recast
        root = self._properties(is_marked)
        definitions = SubElement(root, "ExtendedAttributes")
        for alias, (field_id, field_name) in FIELDS.items():
            add(definitions, "ExtendedAttribute", FieldID=field_id, FieldName=field_name, Alias=alias)
        write_calendars(SubElement(root, "Calendars"), recast, self._calendar_uids)
        self._tasks.write(SubElement(root, "Tasks"), dates)
        write_resources(
            SubElement(root, "Resources"), recast, usage(project, self._plan), len(self._calendar_uids)
        )
        self._tasks.write_assignments(SubElement(root, "Assignments"))
        if is_marked:
            indent(root)
        text = tostring(root, encoding="unicode")
        return f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n{text}\n'.encode()

    def _properties(self, is_marked: bool) -> Element:
        project, calendar = self._project, self._project.calendar
        shifts, today = calendar.usual_shifts, project.replan_from
        assert calendar.start
        first_work = datetime.combine(calendar.start, time_of_day(shifts[0][0]))
        constraints = [each for activity in project.activities for each in activity.constraints]
        return fill(
            Element("Project", xmlns=codes.NAMESPACE),
            SaveVersion=14,
            Name=project.name[:255] or None,
            Title=project.name[:512] or None,
            Category=rules_mark(project) if is_marked and not project.is_plain else None,
            ScheduleFromStart=1,
            StartDate=calendar.opening(self._start)
            if project.has_moments
            else min(first_work, calendar.opening(0)),
            FinishDate=calendar.closing(self._plan.duration),
            CurrencyCode="USD",
            CalendarUID=1,
            DefaultStartTime=time_of_day(shifts[0][0]),
            DefaultFinishTime=time_of_day(shifts[-1][1]),
            MinutesPerDay=round(calendar.hours_per_day * 60),
            MinutesPerWeek=round(calendar.hours_per_day * 60 * len(calendar.working_days)),
            DaysPerMonth=20,
            DurationFormat=codes.UNIT_FORMATS[calendar.unit],
            HonorConstraints=int(any(each.overrules_links for each in constraints)) if constraints else None,
            MultipleCriticalPaths=1 if project.rules.open_ends_are_critical else None,
            StatusDate=None if today is None else calendar.opening(today),
            NewTasksAreManual=0,
        )

    def _limits_of_the_format(self, dates: dict[str, TaskDates]) -> list[str]:
        project, own = self._project, set(self._project.links)
        cases = {
            "MS Project's as late as possible would push successors, so a date holds": [
                a.id for a in project.activities if a.late and dates[a.id].date is not None
            ],
            "MS Project allows one link between two tasks, so only the tightest is written into": [
                link.successor
                for link in self._links
                if own & set(self._between[link.predecessor, link.successor]) - {link}
            ],
            "MS Project allows one constraint on a task, so it does not see a target of": [
                key for key, each in dates.items() if not each.is_whole
            ],
            "As in MS Project, the duration is the time worked and the time left together, for": [
                a.id for a in project.activities if self._tasks.has_another_duration(a)
            ],
            "Priorities are whole numbers within 500 of the usual one, so the nearest is written for": [
                a.id for a in project.activities if a.priority not in range(-500, 501)
            ],
            "MS Project has no level-of-effort activities. Left out": [
                each.id for each in project.levels_of_effort
            ],
        }
        notes = cases_noted(cases)
        if project.finish_by is not None:
            notes.append(
                "MS Project has no must-finish date for a project, so its floats count from the finish."
            )
        return notes + modes_noted(project) + fields_left_out(project, _WRITTEN)
