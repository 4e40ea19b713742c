"""A project as the cells of Primavera's tables. Durations and lags are in hours."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from datetime import date, datetime
from typing import Any, TypeAlias

from engine.exact import Number
from engine.formats.export.recast import Recast
from engine.formats.values.dates import SERIAL_DAY_ZERO
from engine.model import (
    Activity,
    ConstraintKind,
    FloatType,
    LagCalendar,
    Link,
    MilestoneKind,
    OutOfSequence,
    State,
    WorksWhen,
)
from engine.model.calendar import Calendar
from engine.model.calendar.hours import Shifts, minutes_in
from engine.model.calendar.moment import DAY

Cells: TypeAlias = dict[str, str]
Ids: TypeAlias = Callable[[str, object], str]
"""The id that a table gives to an activity's id, a name, a group or a link."""

CONSTRAINT_CELLS = ("cstr_type", "cstr_date", "cstr_type2", "cstr_date2")
CONSTRAINTS = {
    ConstraintKind.START_FROM: "CS_MSOA",
    ConstraintKind.START_BY: "CS_MSOB",
    ConstraintKind.START_ON: "CS_MSO",
    ConstraintKind.FINISH_FROM: "CS_MEOA",
    ConstraintKind.FINISH_BY: "CS_MEOB",
    ConstraintKind.FINISH_ON: "CS_MEO",
}
_MANDATORY = {ConstraintKind.START_ON: "CS_MANDSTART", ConstraintKind.FINISH_ON: "CS_MANDFIN"}
_STATUS = {State.WAITING: "TK_NotStart", State.RUNNING: "TK_Active", State.DONE: "TK_Complete"}
_FLOAT_TYPES = {FloatType.SMALLER: "FT_Min", FloatType.START: "FT_SS", FloatType.FINISH: "FT_FF"}
_LAG_CALENDARS = {
    LagCalendar.PROJECT: "rcal_ProjDefault",
    LagCalendar.PREDECESSOR: "rcal_Predecessor",
    LagCalendar.SUCCESSOR: "rcal_Successor",
    LagCalendar.ELAPSED: "rcal_24Hour",
}
PRIORITIES = {2: "PT_Top", 1: "PT_High", 0: "PT_Normal", -1: "PT_Low", -2: "PT_Lowest"}


def number(value: Number) -> str:
    """With the 15 digits from which a third is read back as a third."""
    text = f"{float(value):.15g}"
    return f"{float(value):.20f}".rstrip("0").rstrip(".") if "e" in text else text


def when(moment: datetime) -> str:
    return moment.isoformat(" ", "minutes")


def flag(is_set: bool) -> str:
    return "Y" if is_set else "N"


class ProjectCells:
    def __init__(self, recast: Recast, ids: Ids) -> None:
        self._recast, self._project, self._ids = recast, recast.project, ids
        self._own = {"proj_id": ids("PROJECT", None)}

    def tables(self) -> dict[str, Mapping[Any, Cells]]:
        """For each table, its rows by the keys that `Ids` takes."""
        project, recast = self._project, self._recast
        return {
            "PROJECT": {None: self._project_row()},
            "CALENDAR": {self._calendar_key(each): self._calendar(each) for each in recast.calendars},
            "SCHEDOPTIONS": {None: self._options()},
            "PROJWBS": dict(self._breakdown()),
            "RSRC": {
                each.name: {
                    "rsrc_name": each.name,
                    "clndr_id": self._calendar_id(recast.resource_calendar(each)),
                }
                for each in project.resources
            },
            "TASK": {each.id: self._task(each) for each in project.activities}
            | dict(self._levels_of_effort()),
            "TASKPRED": dict(self._links()),
            "TASKRSRC": dict(self._assignments()),
        }

    def constraints(self, activity: Activity) -> list[tuple[str, str]]:
        """Types and dates, the weightiest first. Primavera has room for two."""
        found = [
            (
                (c.overrules_links and _MANDATORY.get(c.kind)) or CONSTRAINTS[c.kind],
                self._date(c.time, c.kind.is_finish),
            )
            for c in sorted(activity.constraints, key=lambda c: not c.kind.endswith("on"))
        ]
        if activity.earliest_start is not None:
            kind = "CS_MEOA" if self._type(activity) == "TT_FinMile" else "CS_MSOA"
            found.append((kind, self._date(activity.earliest_start)))
        if activity.latest_finish is not None:
            kind = "CS_MSOB" if self._type(activity) == "TT_Mile" else "CS_MEOB"
            found.append((kind, self._date(activity.latest_finish, finish=True)))
        return [("CS_ALAP", "")] * activity.late + found

    def link(self, link: Link, lag_hours: Number) -> Cells:
        return self._own | {
            "task_id": self._ids("TASK", link.successor),
            "pred_task_id": self._ids("TASK", link.predecessor),
            "pred_proj_id": self._own["proj_id"],
            "pred_type": f"PR_{link.type}",
            "lag_hr_cnt": number(lag_hours),
        }

    def _calendar_key(self, calendar: Calendar) -> str:
        return "" if calendar.name == self._project.calendar.name else calendar.name

    def _calendar_id(self, calendar: Calendar) -> str:
        return self._ids("CALENDAR", self._calendar_key(calendar))

    def _date(self, time: Number | None, finish: bool = False) -> str:
        calendar = self._project.calendar
        return "" if time is None else when(calendar.closing(time) if finish else calendar.opening(time))

    def _project_row(self) -> Cells:
        project, plan = self._project, self._recast.plan
        assert project.calendar.start
        start: Number = project.calendar.day_start(project.calendar.start) if project.has_moments else 0
        start = start if project.planned_start is None else project.planned_start
        today = project.replan_from
        if today is None and plan and project.has_progress:
            left = (plan.resume(a.id) for a in project.activities if a.state is not State.DONE)
            today = min(left, default=plan.duration)
        return {
            "clndr_id": self._ids("CALENDAR", ""),
            "plan_start_date": self._date(start),
            "last_recalc_date": self._date(start if today is None else today),
            "plan_end_date": self._date(project.finish_by, finish=True),
        }

    def _options(self) -> Cells:
        rules = self._project.rules
        return self._own | {
            "sched_open_critical_flag": flag(rules.open_ends_are_critical),
            "sched_lag_early_start_flag": flag(rules.lag_from_remaining_start),
            "sched_retained_logic": flag(rules.out_of_sequence is OutOfSequence.RETAINED_LOGIC),
            "sched_progress_override": flag(rules.out_of_sequence is not OutOfSequence.RETAINED_LOGIC),
            "sched_float_type": _FLOAT_TYPES[rules.float_type],
            "sched_calendar_on_relationship_lag": _LAG_CALENDARS[self._recast.lag_rule],
        }

    def _calendar(self, calendar: Calendar) -> Cells:
        hours = calendar.hours
        week = [_node(str(day + 1), "", _shifts(hours.week[day - 1])) for day in range(7)]
        odd = [
            _node(str(n), f"d|{(date.fromordinal(day + 1) - SERIAL_DAY_ZERO.date()).days}", _shifts(shifts))
            for n, (day, shifts) in enumerate(hours.exceptions)
        ]
        parts = [
            _node("DaysOfWeek", "", week),
            _node("VIEW", "ShowTotal|N", []),
            _node("Exceptions", "", odd),
        ]
        return {
            "base_clndr_id": "",
            "day_hr_cnt": number(calendar.hours_per_day),
            "week_hr_cnt": f"{float(sum(map(minutes_in, hours.week))) / 60:g}",
            "clndr_data": _node("CalendarData", "", parts),
        }

    def _breakdown(self) -> Iterator[tuple[tuple[str, ...], Cells]]:
        project = self._project
        yield (), self._own | {"wbs_name": project.name or "Project", "proj_node_flag": "Y"}
        groups = dict.fromkeys(
            [a.group for a in project.activities] + [e.group for e in project.levels_of_effort]
        )
        for path in dict.fromkeys(group[:depth] for group in groups for depth in range(1, len(group) + 1)):
            yield (
                path,
                self._own
                | {
                    "wbs_name": path[-1],
                    "parent_wbs_id": self._ids("PROJWBS", path[:-1]),
                    "proj_node_flag": "N",
                },
            )

    def _type(self, activity: Activity) -> str:
        if not activity.is_milestone:
            is_dependent = self._recast.follows_resources and activity.works_when is WorksWhen.ANY_RESOURCE
            return "TT_Rsrc" if is_dependent else "TT_Task"
        kind, plan, calendar = activity.milestone, self._recast.plan, self._recast.calendar_of[activity.id]
        if kind is None and plan:
            minute, timetable = calendar.minute(plan.start(activity.id)), calendar.hours.timetable
            closes = timetable.closing(timetable.worked(minute)) == minute
            kind = MilestoneKind.FINISH if closes else MilestoneKind.START
        return "TT_Mile" if kind is MilestoneKind.START else "TT_FinMile"

    def _task(self, activity: Activity) -> Cells:
        recast, ids = self._recast, self._ids
        slots = [cell for pair in self.constraints(activity) for cell in pair] + [""] * 4
        start = activity.actual_finish if activity.actual_start is None else activity.actual_start
        if start is not None and activity.actual_start is None and recast.plan:
            start = recast.plan.start(activity.id)
        return self._own | {
            "wbs_id": ids("PROJWBS", activity.group),
            "clndr_id": self._calendar_id(recast.calendar_of[activity.id]),
            "task_code": activity.id,
            "task_name": activity.name,
            "task_type": self._type(activity),
            "status_code": _STATUS[activity.state],
            "phys_complete_pct": "100" if activity.state is State.DONE else "0",
            "target_drtn_hr_cnt": number(recast.hours(activity, activity.duration)),
            "remain_drtn_hr_cnt": number(recast.hours(activity, activity.duration_left)),
            "act_start_date": self._date(start),
            "act_end_date": self._date(activity.actual_finish, finish=True),
            "resume_date": self._date(activity.resume_from),
            "priority_type": PRIORITIES[max(-2, min(round(activity.priority), 2))],
            **dict(zip(CONSTRAINT_CELLS, slots, strict=False)),
        }

    def _levels_of_effort(self) -> Iterator[tuple[str, Cells]]:
        for each in self._project.levels_of_effort:
            yield (
                each.id,
                self._own
                | {
                    "wbs_id": self._ids("PROJWBS", each.group),
                    "clndr_id": self._ids("CALENDAR", ""),
                    "task_code": each.id,
                    "task_name": each.name or each.id,
                    "task_type": "TT_LOE" if each.links else "TT_WBS",
                },
            )

    def _links(self) -> Iterator[tuple[object, Cells]]:
        project, alike = self._project, defaultdict(list)
        for link in project.links:
            alike[link.predecessor, link.successor, f"PR_{link.type}"].append(link)
        for key, links in alike.items():
            link = self._recast.tightest(links)
            yield key, self.link(link, self._recast.lag_hours(link))
        known = {each.id for each in project.activities} | {each.id for each in project.levels_of_effort}
        for link in (link for each in project.levels_of_effort for link in each.links):
            if {link.predecessor, link.successor} <= known:
                hours = self._recast.hours(Activity("any", 0, calendar=link.calendar), link.lag)
                yield (link.predecessor, link.successor, f"PR_{link.type}"), self.link(link, hours)

    def _assignments(self) -> Iterator[tuple[object, Cells]]:
        for activity in self._project.activities:
            whole, left = (
                self._recast.hours(activity, each) for each in (activity.duration, activity.duration_left)
            )
            for name, amount in activity.demands.items():
                yield (
                    (activity.id, name),
                    self._own
                    | {
                        "task_id": self._ids("TASK", activity.id),
                        "rsrc_id": self._ids("RSRC", name),
                        "target_qty": number(whole * amount),
                        "remain_qty": number(left * amount),
                        "target_qty_per_hr": number(amount),
                        "remain_qty_per_hr": number(amount),
                    },
                )


def _node(name: str, attributes: str, children: list[str]) -> str:
    return f"(0||{name}({attributes})({''.join(children)}))"


def _shifts(shifts: Shifts) -> list[str]:
    def clock(minute: Number) -> str:
        return "{:02}:{:02}".format(*divmod(round(minute) % DAY, 60))

    return [_node(str(n), f"s|{clock(begin)}|f|{clock(end)}", []) for n, (begin, end) in enumerate(shifts)]
