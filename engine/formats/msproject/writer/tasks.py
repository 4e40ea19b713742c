"""Tasks with their outline, links, progress and assignments."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple
from xml.etree.ElementTree import Element

from engine.exact import Number, ratio
from engine.formats.export.recast import Recast, fixed_cost
from engine.formats.msproject import codes
from engine.formats.msproject.marks import FIELDS, OWN_MODE
from engine.formats.msproject.writer.constraints import TaskDates
from engine.formats.msproject.writer.elements import add, fill, units
from engine.model import Activity, Link, Plan, State
from engine.model.calendar import Calendar, TimeUnit
from engine.model.calendar.moment import datetime_of
from engine.model.calendar.working import ELAPSED
from engine.timing.calendars import lagged

_TYPE_CODES = {kind: code for code, kind in codes.LINK_TYPES.items()}
_ELAPSED_FORMATS = {TimeUnit.HOURS: "6", TimeUnit.DAYS: "8", TimeUnit.WEEKS: "10"}
_FIXED_DURATION, _CONTOURED, _REMAINING_WORK, _IN_DAYS, _IN_PERCENT = 1, 8, 1, 2, 19
_HIGHEST_PRIORITY = 1000


class _Progress(NamedTuple):
    """In hours. MS Project makes the duration the sum of the two."""

    done: Number
    left: Number
    stop: datetime | None = None
    resume: datetime | None = None


class Tasks:
    def __init__(
        self, recast: Recast, plan: Plan, links: list[Link], calendar_uids: Mapping[str, int]
    ) -> None:
        self._recast, self._project, self._plan = recast, recast.project, plan
        self._calendar, self._calendar_uids = recast.project.calendar, calendar_uids
        self._rows = list(self._outline())
        self._uids = {row.id: uid for uid, row in enumerate(self._rows, 1) if isinstance(row, Activity)}
        self._links: dict[str, list[Link]] = defaultdict(list)
        for link in links:
            self._links[link.successor].append(link)

    def write(self, parent: Element, dates: Mapping[str, TaskDates]) -> None:
        numbers: list[int] = []
        for uid, row in enumerate(self._rows, 1):
            depth = len(row.group) + 1 if isinstance(row, Activity) else len(row)
            numbers = [*numbers, 0][:depth]
            numbers[-1] += 1
            name = row.name if isinstance(row, Activity) else row[-1]
            task = add(
                parent, "Task", UID=uid, ID=uid, Name=name, Active=1, Manual=0, Type=_FIXED_DURATION, IsNull=0
            )
            fill(task, OutlineNumber=".".join(map(str, numbers)), OutlineLevel=depth)
            if isinstance(row, Activity):
                self._write_activity(task, row, dates[row.id])
            else:
                inside = list(self._inside(uid, row))
                start, finish = min(map(self._plan.start, inside)), max(map(self._plan.finish, inside))
                length = codes.spell_hours(self._hours_between(self._calendar, start, finish))
                fill(
                    task,
                    **self._span(start, finish),
                    Duration=length,
                    DurationFormat=self._format(""),
                    Summary=1,
                )

    def write_assignments(self, parent: Element) -> None:
        resource_uids = {resource.name: str(uid) for uid, resource in enumerate(self._project.resources, 1)}
        for activity in self._project.activities:
            needs = [(resource_uids[name], amount) for name, amount in activity.demands.items()]
            is_paused = len(self._plan.segments[activity.id]) > 1
            for resource_uid, amount in needs or ([(codes.NO_RESOURCE, 1)] if is_paused else []):
                ends = {"TaskUID": self._uids[activity.id], "ResourceUID": resource_uid}
                self._write_assignment(
                    add(parent, "Assignment", UID=len(parent) + 1, **ends), activity, amount, len(parent)
                )

    def has_another_duration(self, activity: Activity) -> bool:
        done, left, *_ = self._progress(activity)
        return done + left != self._recast.hours(activity, activity.duration)

    def _outline(self) -> Iterator[Activity | tuple[str, ...]]:
        """The activities in their order, each after the summary rows that it opens."""
        last: tuple[str, ...] = ()
        for activity in self._project.activities:
            paths = (activity.group[:depth] for depth in range(1, len(activity.group) + 1))
            yield from (path for path in paths if path != last[: len(path)])
            yield activity
            last = activity.group

    def _inside(self, first: int, path: tuple[str, ...]) -> Iterator[str]:
        for index in range(first, len(self._rows)):
            if isinstance(row := self._rows[index], Activity):
                if row.group[: len(path)] != path:
                    return
                yield row.id

    def _format(self, calendar: str) -> str:
        return (_ELAPSED_FORMATS if calendar == ELAPSED else codes.UNIT_FORMATS)[self._calendar.unit]

    def _span(self, start: Number, finish: Number) -> dict[str, datetime]:
        return {"Start": self._calendar.opening(start), "Finish": self._calendar.closing(finish)}

    def _hours_between(self, calendar: Calendar, start: Number, finish: Number) -> Number:
        worked, minute = calendar.hours.timetable.worked, self._calendar.minute
        return ratio(worked(minute(finish)) - worked(minute(start)), 60)

    def _progress(self, activity: Activity) -> _Progress:
        whole, left = (
            self._recast.hours(activity, each) for each in (activity.duration, activity.duration_left)
        )
        if activity.state is not State.RUNNING:
            return _Progress(whole - left, left)
        calendar, today = self._recast.calendar_of[activity.id], self._project.replan_from
        start, resume = self._plan.start(activity.id), self._plan.resume(activity.id)
        done = self._hours_between(calendar, start, resume)
        done = min(done, whole - left if today is None else self._hours_between(calendar, start, today))
        done = max(done, 0)
        stop = lagged(calendar.hours.timetable, self._calendar.minute(start), done * 60)
        return _Progress(done, left, datetime_of(stop), self._calendar.opening(resume))

    def _actual_dates(self, activity: Activity, span: Mapping[str, datetime]) -> dict[str, datetime | None]:
        return {
            "ActualStart": None if activity.state is State.WAITING else span["Start"],
            "ActualFinish": span["Finish"] if activity.state is State.DONE else None,
        }

    def _write_activity(self, task: Element, activity: Activity, dates: TaskDates) -> None:
        key, calendar = activity.id, self._recast.calendar_of[activity.id].name
        span, (done, left, stop, resume) = (
            self._span(self._plan.start(key), self._plan.finish(key)),
            self._progress(activity),
        )
        priority = min(max(codes.USUAL_PRIORITY + round(activity.priority), 0), _HIGHEST_PRIORITY)
        percent = min(round(100 * done / (done + left)), 99) if done else 0
        # The task's calendar already has its resources' hours in it.
        is_timed = any(r.calendar or r.away for r in map(self._project.resource, activity.demands))
        has_calendar = calendar != ELAPSED and (calendar != self._calendar.name or is_timed)
        fill(
            task,
            Priority=priority if activity.priority else None,
            **span,
            Duration=codes.spell_hours(done + left),
            DurationFormat=self._format(calendar),
            Stop=stop,
            Resume=resume,
            EffortDriven=0,
            Estimated=0,
            Milestone=int(activity.is_milestone),
            Summary=0,
            FixedCost=_cents(fixed_cost(activity)),
            PercentComplete=100 if activity.state is State.DONE else percent,
            Cost=_cents(self._project.cost_of(activity)),
            **self._actual_dates(activity, span),
            ActualDuration=codes.spell_hours(done),
            RemainingDuration=codes.spell_hours(left),
            ConstraintType=dates.kind,
            CalendarUID=self._calendar_uids[calendar] if has_calendar else None,
            ConstraintDate=dates.date,
            Deadline=dates.deadline,
            IgnoreResourceCalendar=1 if has_calendar else None,
        )
        for link in self._links[key]:
            ends = {"PredecessorUID": self._uids[link.predecessor], "Type": _TYPE_CODES[link.type]}
            add(task, "PredecessorLink", **ends, CrossProject=0, **self._lag(link))
        for alias, value in ({codes.OWN_ID: key} | dates.marks | {OWN_MODE: activity.mode}).items():
            if value:
                add(task, "ExtendedAttribute", FieldID=FIELDS[alias][0], Value=value)

    def _lag(self, link: Link) -> dict[str, object]:
        recast, before = self._recast, self._project.activity(link.predecessor)
        counted_on = recast.calendar_of[link.successor]
        if link.lag and recast.own_lag_calendar(link) == ELAPSED:
            counted_on = self._project.working.calendar(ELAPSED)
        elif counted_on.name == ELAPSED:
            counted_on = self._calendar
        hours = recast.lag_hours(link, counted_on)
        if link.percent and link.percent.denominator == 1 and not self.has_another_duration(before):
            is_alike = ELAPSED not in (counted_on.name, before.calendar)
            if is_alike and hours * 100 == link.percent * recast.hours(before, before.duration):
                return {"LinkLag": link.percent, "LagFormat": _IN_PERCENT}
        return {
            "LinkLag": round(hours * codes.LAG_UNITS_PER_HOUR),
            "LagFormat": self._format(counted_on.name),
        }

    def _write_assignment(self, element: Element, activity: Activity, amount: Number, uid: int) -> None:
        spans, (done, left, stop, resume) = self._plan.segments[activity.id], self._progress(activity)
        span, work = self._span(spans[0][0], spans[-1][1]), codes.spell_hours((done + left) * amount)
        actual = self._actual_dates(activity, span)
        fill(
            element,
            ActualFinish=actual["ActualFinish"],
            ActualStart=actual["ActualStart"],
            ActualWork=codes.spell_hours(done * amount),
            Finish=span["Finish"],
            RegularWork=work,
            RemainingWork=codes.spell_hours(left * amount),
            Start=span["Start"],
            Stop=stop,
            Resume=resume,
            Units=units(amount),
            Work=work,
            WorkContour=_CONTOURED if len(spans) > 1 else 0,
        )
        # MS Project keeps a split task as spells of work with spells of none between them.
        edges = [edge for each in spans for edge in each] if len(spans) > 1 else []
        for index, (begin, end) in enumerate(pairwise(edges)):
            hours = 0 if index % 2 else self._hours_between(self._recast.calendar_of[activity.id], begin, end)
            spell, value = self._span(begin, end), codes.spell_hours(hours * amount)
            add(element, "TimephasedData", Type=_REMAINING_WORK, UID=uid, **spell, Unit=_IN_DAYS, Value=value)


def _cents(cost: Number) -> str | None:
    return units(cost * 100) if cost else None
