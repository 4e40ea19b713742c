"""The project. It is frozen, so a what-if is a changed copy."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Self

from engine.errors import Fault, InputError
from engine.exact import Number
from engine.model.activity import Activity, Link
from engine.model.calendar import Calendar
from engine.model.resource import Levels, Resource
from engine.model.validation import find_faults


@dataclass(frozen=True)
class Project:
    """A valid network: building one raises `InputError` with every fault found."""

    activities: Sequence[Activity]
    links: Sequence[Link] = ()
    resources: Sequence[Resource] = ()
    calendar: Calendar = field(default_factory=Calendar)
    name: str = ""
    description: str = ""

    def __post_init__(self) -> None:
        for part in ("activities", "links", "resources"):
            object.__setattr__(self, part, tuple(getattr(self, part)))
        if faults := find_faults(self.activities, self.links, self.resources):
            raise InputError(faults)

    def activity(self, activity_id: str) -> Activity:
        return self._activities_by_id[activity_id]

    def resource(self, name: str) -> Resource:
        for resource in self.resources:
            if resource.name == name:
                return resource
        known = ", ".join(resource.name for resource in self.resources)
        remedy = f"Its resources are: {known}." if known else "It has no resources."
        raise InputError(Fault(f'The project has no resource named "{name}".', remedy))

    def with_levels(self, levels: Mapping[str, Levels]) -> Self:
        """A copy with new levels for the named resources: `project.with_levels({"Crew": 9})`."""
        changed = {self.resource(name).name: Resource(name, steps) for name, steps in levels.items()}
        return replace(self, resources=[changed.get(resource.name, resource) for resource in self.resources])

    def without_limits(self) -> Self:
        return replace(self, resources=[Resource(resource.name) for resource in self.resources])

    def with_activities(self, changed: Iterable[Activity]) -> Self:
        """A copy in which these activities take the place of those with the same ids."""
        by_id = {self.activity(activity.id).id: activity for activity in changed}
        return replace(self, activities=[by_id.get(activity.id, activity) for activity in self.activities])

    def dates(self, activity_id: str, start: Number, finish: Number) -> tuple[date, date]:
        """Start and finish dates. A milestone closes the day before it, unless an imposed start holds it."""
        if start < finish:
            return self.calendar.start_date(start), self.calendar.finish_date(finish)
        held = self.activity(activity_id).earliest_start == start
        day = self.calendar.start_date(start) if held else self.calendar.finish_date(finish)
        return day, day

    @cached_property
    def _activities_by_id(self) -> dict[str, Activity]:
        return {activity.id: activity for activity in self.activities}
