"""A project as desktop tools keep it: dated, with one calendar for each activity and one rule for lags."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from functools import cached_property

from engine.exact import Number, ratio
from engine.formats.export import activities
from engine.formats.reading import counted
from engine.model import Activity, LagCalendar, Link, Plan, Project, Resource, State, WorksWhen
from engine.model.calendar import Calendar
from engine.model.calendar.hours import Hours
from engine.model.calendar.moment import minute_of
from engine.model.calendar.working import ELAPSED
from engine.model.modes import is_cost
from engine.timing.moves import lag_counted_on, link_slack


def dated(project: Project, plan: Plan) -> tuple[Project, Plan]:
    """The project with a start date, today if need be, and the plan with moments for its times."""
    if project.has_moments:
        return project, plan
    calendar = replace(project.calendar, start=project.calendar.start or date.today())
    if project.calendar.start is None:
        project = replace(project, calendar=calendar)

    def moments(key: str, start: Number, finish: Number) -> tuple[Number, Number]:
        if start == finish:
            opens = project.datetimes(key, start, finish)[0] == calendar.opening(start)
            return (calendar.moment_at(calendar.minute(start, finish=not opens)),) * 2
        return calendar.moment_at(calendar.minute(start)), calendar.moment_at(
            calendar.minute(finish, finish=True)
        )

    segments = {key: tuple(moments(key, *span) for span in spans) for key, spans in plan.segments.items()}
    resumes = {key: calendar.moment_at(calendar.minute(time)) for key, time in plan.resumes.items()}
    return project, replace(plan, segments=segments, resumes=resumes)


def fixed_cost(activity: Activity) -> Number:
    return activity.cost + sum(amount for name, amount in activity.spending.items() if is_cost(name))


class Recast:
    """`project` and `plan` are `dated`. Without a plan, no lag is counted again."""

    def __init__(
        self,
        project: Project,
        plan: Plan | None,
        lag_rule: LagCalendar,
        *,
        follows_resources: bool = False,
        keeps_instants: bool = False,
        default_calendar: str = "",
    ) -> None:
        self.project, self.plan, self.lag_rule = project, plan, lag_rule
        self.follows_resources = follows_resources
        """Whether the tool itself gives a resource-dependent activity its resources' hours."""
        self._keeps_instants = keeps_instants
        """Whether the tool lets a milestone lie outside its calendar's hours."""
        self._default_calendar = default_calendar if default_calendar in project.working.names else ""
        """The one that the tool takes for the project's."""
        self._working = project.working
        self._derived: dict[tuple[Hours, Number], Calendar] = {}
        self._recounted: set[Link] = set()

    @cached_property
    def calendars(self) -> list[Calendar]:
        """All that are defined or in use, the project's first, with nothing left to inherit."""
        named = [self._working.calendar(name) for name in self._working.names]
        used = [*self.calendar_of.values(), *map(self.resource_calendar, self.project.resources)]
        return list({calendar.name: calendar for calendar in (*named, *used)}.values())

    @cached_property
    def calendar_of(self) -> dict[str, Calendar]:
        return {activity.id: self._calendar(activity) for activity in self.project.activities}

    def resource_calendar(self, resource: Resource) -> Calendar:
        """With its days away as holidays."""
        own = self._working.calendar(resource.calendar)
        if not resource.away:
            return own
        days = (
            day for first, last in resource.away for day in range(first.toordinal() - 1, last.toordinal())
        )
        return self._with_hours(
            own,
            Hours.of(own.hours.week, dict(own.hours.exceptions) | dict.fromkeys(days, ())),
            [resource.name],
        )

    def hours(self, activity: Activity, length: Number) -> Number:
        return ratio(length * self._working.period(activity.calendar), 60)

    def hourly_rate(self, resource: Resource) -> Number:
        return ratio(resource.rate * 60, self._working.period(""))

    def own_lag_calendar(self, link: Link) -> str:
        return self._working.lag_calendar(
            link, *map(self.project.activity, (link.predecessor, link.successor))
        )

    def lag_hours(self, link: Link, counted_on: Calendar | None = None) -> Number:
        """On the calendar that the tool counts it on."""
        if not link.lag:
            return 0
        name, counted_on = self.own_lag_calendar(link), counted_on or self._lag_calendar(link)
        if self.plan is None or self._working.calendar(name).hours == counted_on.hours:
            return ratio(link.lag * self._working.period(name), 60)
        self._recounted.add(link)
        return ratio(lag_counted_on(self.project, self.plan, link, counted_on), 60)

    def tightest(self, links: list[Link]) -> Link:
        """Of links that the tool can keep only one of."""
        if (plan := self.plan) is None or len(links) == 1:
            return max(links, key=lambda link: link.lag)
        return min(links, key=lambda link: link_slack(self.project, plan, link))

    def notes(self) -> list[str]:
        """Once every lag has been asked for."""
        own = self._working.calendar
        moved = sum(self.calendar_of[a.id].name != own(a.calendar).name for a in self.project.activities)
        notes = []
        if moved:
            notes.append(
                f"An added calendar gives {activities(moved)} the hours of this plan. "
                "A later change to a resource's calendar will not move them."
            )
        if self._recounted:
            notes.append(
                f"The tool counts {counted(len(self._recounted), 'lag')} on another calendar. "
                "Each is written as the working time that it covers in this plan."
            )
        return notes

    def _calendar(self, activity: Activity) -> Calendar:
        own = self._working.calendar(activity.calendar)
        if activity.is_milestone and not self._keeps_instants and self._is_outside_its_hours(activity, own):
            return self._working.calendar(ELAPSED)
        if self.follows_resources and activity.works_when is WorksWhen.ANY_RESOURCE:
            return own
        hours = self._working.hours(activity)
        return own if hours == own.hours else self._with_hours(own, hours, activity.demands)

    def _is_outside_its_hours(self, milestone: Activity, calendar: Calendar) -> bool:
        # P6 itself leaves its milestones on a mandatory date.
        is_fixed = milestone.milestone and any(each.overrules_links for each in milestone.constraints)
        if self.plan is None or milestone.state is not State.WAITING or is_fixed:
            return False
        minute = calendar.minute(self.plan.start(milestone.id))
        is_first = calendar.start is not None and minute == minute_of(calendar.start)
        return bool(calendar.hours.timetable.settled(minute) != minute) and not is_first

    def _with_hours(self, own: Calendar, hours: Hours, resources: Iterable[str]) -> Calendar:
        if (key := (hours, own.hours_per_day)) not in self._derived:
            limiting = [r.name for r in map(self.project.resource, resources) if r.calendar or r.away]
            name = f"{own.name or 'Project'} with {', '.join(limiting)}"[:45]
            taken = {*self._working.names, *(calendar.name for calendar in self._derived.values())}
            numbered = (f"{name} {number}" for number in range(2, len(taken) + 3))
            odd = [(date.fromordinal(day + 1), shifts) for day, shifts in hours.exceptions]
            self._derived[key] = replace(
                own,
                name=next(each for each in (name, *numbered) if each not in taken),
                working_days=tuple(day for day in range(7) if hours.week[day]),
                shifts=hours.week,
                holidays=tuple(day for day, shifts in odd if not shifts),
                special_days=tuple((day, shifts) for day, shifts in odd if shifts),
            )
        return self._derived[key]

    def _lag_calendar(self, link: Link) -> Calendar:
        match self.lag_rule:
            case LagCalendar.PREDECESSOR:
                return self.calendar_of[link.predecessor]
            case LagCalendar.SUCCESSOR:
                return self.calendar_of[link.successor]
        return self._working.calendar(
            ELAPSED if self.lag_rule is LagCalendar.ELAPSED else self._default_calendar
        )
