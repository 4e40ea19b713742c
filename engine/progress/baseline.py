"""An earlier plan, and its dates as times of the project as it now stands."""

from dataclasses import dataclass, replace

from engine.errors import Fault, InputError
from engine.exact import Number
from engine.model import Plan, Project, Span
from engine.model.calendar.moment import working_time


@dataclass(frozen=True)
class Baseline:
    name: str
    project: Project
    plan: Plan
    is_followed: bool = False
    """Whether the dashboard's new plans stay near this one, and not near the last plan."""

    def __post_init__(self) -> None:
        planned = {key for key, spans in self.plan.segments.items() if spans}
        if odd := sorted(planned.symmetric_difference(a.id for a in self.project.activities)):
            problem = "The baseline's plan and its project do not both have this activity."
            raise InputError(Fault(problem, "Open the baseline anew.", odd[0]))
        if self.project.source_file is not None:
            object.__setattr__(self, "project", replace(self.project, source_file=None))

    def shares_dates_with(self, project: Project) -> bool:
        """Otherwise the two can only be compared by the time from their starts."""
        return bool(self.project.calendar.start and project.calendar.start)

    def plan_for(self, project: Project, *, by_dates: bool = True) -> Plan:
        """The whole plan, with each date as a time on that project's calendar."""
        own, other = self.project.calendar, project.calendar
        if own == other and self.project.has_moments == project.has_moments:
            return self.plan
        by_dates = by_dates and self.shares_dates_with(project)

        def carried(time: Number, finish: bool) -> Number:
            if by_dates:
                return project.point(other.moment_at(own.minute(time, finish=finish)))
            return project.point(other.periods(working_time(time), own.unit), finish)

        def span(key: str, start: Number, finish: Number) -> Span:
            if start < finish:
                return carried(start, False), carried(finish, True)
            closes = not own.start or self.project.datetimes(key, start, finish)[0] == own.closing(finish)
            return carried(start, closes), carried(finish, closes)

        return Plan(
            {key: tuple(span(key, *each) for each in spans) for key, spans in self.plan.segments.items()},
            {key: carried(time, False) for key, time in self.plan.resumes.items()},
            self.plan.modes,
        )
