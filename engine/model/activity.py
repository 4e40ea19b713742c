"""Activities, and the links between them."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from enum import StrEnum

from engine.exact import Number, exact
from engine.model.frozen import FrozenMap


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
    calendar: str = ""
    """The calendar that the lag counts on, such as "Elapsed". Without one, the project's rules say which."""
    percent: Number | None = None
    """Makes the lag this share of the predecessor's duration. The project keeps `lag` in step."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "type", LinkType(self.type))
        object.__setattr__(self, "lag", exact(self.lag))
        if self.percent is not None:
            object.__setattr__(self, "percent", exact(self.percent))

    def offset(self, predecessor_duration: Number, successor_duration: Number) -> Number:
        """The link as `successor's start >= predecessor's start + offset`, on one calendar, unpaused."""
        after = predecessor_duration if self.type[0] == "F" else 0
        return after + self.lag - (successor_duration if self.type[1] == "F" else 0)


class ConstraintKind(StrEnum):
    """A "from" holds work back. A "by" is a target, which a plan may miss. "On" is both."""

    START_FROM = "start_from"
    START_BY = "start_by"
    START_ON = "start_on"
    FINISH_FROM = "finish_from"
    FINISH_BY = "finish_by"
    FINISH_ON = "finish_on"

    @property
    def is_finish(self) -> bool:
        return self.startswith("finish")

    @property
    def holds_back(self) -> bool:
        return not self.endswith("by")

    @property
    def is_target(self) -> bool:
        return not self.endswith("from")


@dataclass(frozen=True, slots=True)
class Constraint:
    """A date constraint as desktop tools keep them."""

    kind: ConstraintKind
    time: Number
    overrules_links: bool = False
    """Mandatory: where the links alone would push the activity past this target, they give way."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "kind", ConstraintKind(self.kind))
        object.__setattr__(self, "time", exact(self.time))


class MilestoneKind(StrEnum):
    START = "start"
    """It sits at the next working minute of its calendar."""
    FINISH = "finish"
    """It may also sit at the end of a span of work."""


class WorksWhen(StrEnum):
    ALL_RESOURCES = "all_resources"
    """When its own calendar and those of all its resources do."""
    OWN_CALENDAR = "own_calendar"
    """Whatever its resources' calendars say. Their days away still count."""
    ANY_RESOURCE = "any_resource"
    """Resource-dependent: when any of its resources does, whatever its own calendar says."""
    OWN_AND_ANY_RESOURCE = "own_and_any_resource"


class State(StrEnum):
    WAITING = "waiting"
    RUNNING = "running"
    DONE = "done"


_OPTIONAL_NUMBERS = (
    "earliest_start",
    "latest_finish",
    "actual_start",
    "actual_finish",
    "remaining",
    "resume_from",
    "optimistic",
    "pessimistic",
)


@dataclass(frozen=True, slots=True)
class Activity:
    """Holds `demands` while it works. A milestone has duration 0 and so holds nothing.

    `name` defaults to the id. `group` is the path of summary rows above the activity, outermost first.
    """

    id: str
    duration: Number
    demands: Mapping[str, Number] = field(default_factory=FrozenMap)
    name: str = ""
    earliest_start: Number | None = None
    latest_finish: Number | None = None
    group: tuple[str, ...] = ()
    _: KW_ONLY
    calendar: str = ""
    """Blank for the project's; a week such as "Mon-Sat"; "Elapsed"; or a name in `Project.calendars`."""
    works_when: WorksWhen = WorksWhen.ALL_RESOURCES
    milestone: MilestoneKind | None = None
    """Without a kind or a calendar, a milestone sits just where its links put it."""
    constraints: Sequence[Constraint] = ()
    late: bool = False
    """As late as possible."""
    delay: Number = 0
    """A desktop tool's levelling delay, in elapsed periods after the first start that the links allow."""
    priority: Number = 0
    """Higher goes first."""
    actual_start: Number | None = None
    actual_finish: Number | None = None
    remaining: Number | None = None
    """The duration left of running work; all of it if None."""
    resume_from: Number | None = None
    """What remains of running work waits for this time."""
    optimistic: Number | None = None
    pessimistic: Number | None = None
    """Durations around `duration`, which is the most likely."""

    def __post_init__(self) -> None:
        amounts = ((resource, exact(amount)) for resource, amount in self.demands.items())
        object.__setattr__(self, "demands", FrozenMap(pair for pair in amounts if pair[1]))
        object.__setattr__(self, "duration", exact(self.duration))
        object.__setattr__(self, "name", self.name or self.id)
        object.__setattr__(self, "group", tuple(self.group))
        object.__setattr__(self, "constraints", tuple(self.constraints))
        object.__setattr__(self, "delay", exact(self.delay))
        object.__setattr__(self, "priority", exact(self.priority))
        if type(self.works_when) is not WorksWhen or self.milestone:
            object.__setattr__(self, "works_when", WorksWhen(self.works_when))
            object.__setattr__(self, "milestone", self.milestone and MilestoneKind(self.milestone))
        for name in _OPTIONAL_NUMBERS:
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, exact(value))

    @property
    def is_milestone(self) -> bool:
        return self.duration == 0

    @property
    def state(self) -> State:
        if self.actual_finish is not None:
            return State.DONE
        return State.WAITING if self.actual_start is None else State.RUNNING

    @property
    def duration_left(self) -> Number:
        if self.actual_finish is not None:
            return 0
        return self.duration if self.actual_start is None or self.remaining is None else self.remaining

    @property
    def is_plain(self) -> bool:
        """Whether its times follow from its duration and imposed dates alone."""
        is_special = self.calendar or self.constraints or self.late or self.delay
        return not is_special and self.actual_start is None and self.actual_finish is None


@dataclass(frozen=True, slots=True)
class LevelOfEffort:
    """Work such as supervision, which only spans the activities that it is linked to, and moves nothing."""

    id: str
    name: str = ""
    group: tuple[str, ...] = ()
    links: tuple[Link, ...] = ()
    """With this at one end. Without any, it spans the activities in its `group`."""
