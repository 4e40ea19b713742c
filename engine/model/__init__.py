"""The project and its plan. Everything is frozen; a what-if is a changed copy."""

from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple, Self, TypeAlias

from engine.errors import Fault, InputError
from engine.exact import Number, exact
from engine.model.calendar import Calendar
from engine.model.frozen import FrozenMap
from engine.model.validation import find_faults


class LinkType(StrEnum):
    FS = "FS"
    SS = "SS"
    FF = "FF"
    SF = "SF"


@dataclass(frozen=True, slots=True)
class Link:
    """The successor's start or finish comes at least `lag` after the predecessor's finish or start."""

    predecessor: str
    successor: str
    type: LinkType = LinkType.FS
    lag: Number = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "type", LinkType(self.type))
        object.__setattr__(self, "lag", exact(self.lag))

    def offset(self, predecessor_duration: Number, successor_duration: Number) -> Number:
        """The link as `successor's start >= predecessor's start + offset`, for work that does not pause."""
        after = predecessor_duration if self.type[0] == "F" else 0
        return after + self.lag - (successor_duration if self.type[1] == "F" else 0)


@dataclass(frozen=True, slots=True)
class Activity:
    """Holds `demands` from its start up to its finish. A milestone has duration 0 and so holds nothing.

    `name` defaults to the id. `group` is the path of summary rows above the activity, outermost first.
    """

    id: str
    duration: Number
    demands: Mapping[str, Number] = field(default_factory=FrozenMap)
    name: str = ""
    earliest_start: Number | None = None
    latest_finish: Number | None = None
    group: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        amounts = ((resource, exact(amount)) for resource, amount in self.demands.items())
        object.__setattr__(self, "demands", FrozenMap(pair for pair in amounts if pair[1]))
        object.__setattr__(self, "duration", exact(self.duration))
        object.__setattr__(self, "name", self.name or self.id)
        object.__setattr__(self, "group", tuple(self.group))
        for imposed in ("earliest_start", "latest_finish"):
            if (time := getattr(self, imposed)) is not None:
                object.__setattr__(self, imposed, exact(time))

    @property
    def is_milestone(self) -> bool:
        return self.duration == 0


class Step(NamedTuple):
    """A resource's level from `time` until the next step."""

    time: Number
    level: Number


Levels: TypeAlias = Number | Sequence[tuple[Number, Number]] | None
"""One level throughout, (time, level) steps beginning at time 0, or None for no limit."""


@dataclass(frozen=True, slots=True, init=False)
class Resource:
    """`steps` is empty for a resource with no limit, whose use is only reported."""

    name: str
    steps: tuple[Step, ...]

    def __init__(self, name: str, steps: Levels = None) -> None:
        pairs = () if steps is None else steps if isinstance(steps, Sequence) else [(0, steps)]
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "steps", tuple(Step(exact(time), exact(level)) for time, level in pairs))

    @property
    def is_limited(self) -> bool:
        return bool(self.steps)

    def level_at(self, time: Number) -> Number | None:
        if not self.steps:
            return None
        return self.steps[max(bisect_right(self.steps, time, key=lambda step: step.time) - 1, 0)].level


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


Span: TypeAlias = tuple[Number, Number]


@dataclass(frozen=True)
class Plan:
    """For each activity, the (start, finish) spans in which it is worked: one, unless it pauses."""

    segments: Mapping[str, tuple[Span, ...]]

    def __post_init__(self) -> None:
        segments = FrozenMap(
            (activity_id, tuple((exact(start), exact(finish)) for start, finish in spans))
            for activity_id, spans in self.segments.items()
        )
        object.__setattr__(self, "segments", segments)

    @classmethod
    def from_starts(cls, project: Project, starts: Mapping[str, Number]) -> Self:
        return cls({a.id: ((starts[a.id], starts[a.id] + a.duration),) for a in project.activities})

    def start(self, activity_id: str) -> Number:
        return self.segments[activity_id][0][0]

    def finish(self, activity_id: str) -> Number:
        return self.segments[activity_id][-1][1]

    @cached_property
    def duration(self) -> Number:
        return max((spans[-1][1] for spans in self.segments.values()), default=0)

    @cached_property
    def has_pauses(self) -> bool:
        return any(len(spans) > 1 for spans in self.segments.values())
