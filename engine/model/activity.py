"""Activities, and the links between them."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from enum import StrEnum
from typing import Self

from engine.errors import Fault, InputError
from engine.exact import Number, exact, ratio
from engine.model.frozen import FrozenMap
from engine.model.modes import CrewRange, Mode, amounts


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
    "work",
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
    spending: Mapping[str, Number] = field(default_factory=FrozenMap)
    """What it takes from each budget, once."""
    cost: Number = 0
    """The fixed cost, without the resources' rates."""
    modes: Sequence[Mode] = ()
    """The ways to do it, of which a plan chooses one. Change them with `with_modes`."""
    mode: str = ""
    """The mode that it is in: `duration`, `demands`, `spending` and `cost` are that mode's, and a change to
    them changes that mode. If none is named, it takes the first. Begun work keeps it."""
    work: Number | None = None
    """In resource-periods, where the modes come from a crew range."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "modes", tuple(self.modes))
        if self.modes and not self.mode:
            object.__setattr__(self, "mode", self.modes[0].name)
            for name in ("duration", "demands", "spending", "cost"):
                object.__setattr__(self, name, getattr(self.modes[0], name))
        object.__setattr__(self, "demands", amounts(self.demands))
        object.__setattr__(self, "spending", amounts(self.spending))
        object.__setattr__(self, "cost", exact(self.cost))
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
        if self.modes:
            own = self.own_mode
            object.__setattr__(self, "modes", tuple(own if m.name == own.name else m for m in self.modes))

    @property
    def own_mode(self) -> Mode:
        return Mode(self.mode, self.duration, self.demands, self.spending, self.cost)

    @property
    def open_modes(self) -> Sequence[Mode]:
        """Those that a plan may choose: never none, and only its own once it has begun."""
        return self.modes if self.modes and self.state is State.WAITING else (self.own_mode,)

    def demand_range(self, resource: str) -> tuple[Number, Number]:
        """The least and the most that its remaining work may need, by its open modes."""
        if not self.modes or self.state is not State.WAITING:
            return (self.demands.get(resource, 0) if self.duration_left else 0,) * 2
        amounts = [mode.demands.get(resource, 0) if mode.duration else 0 for mode in self.modes]
        return min(amounts), max(amounts)

    @property
    def crew_range(self) -> CrewRange | None:
        """The range that gives exactly its modes, if there is one."""
        if self.work is None or not self.modes:
            return None
        first, last = self.modes[0], self.modes[-1]
        for name, least in first.demands.items():
            crew = CrewRange(name, self.work, least, last.demands.get(name, 0))
            is_whole = least.denominator == 1 and crew.most - least + 1 == len(self.modes)
            if is_whole and crew.modes(first) == self.modes:
                return crew
        return None

    def in_mode(self, name: str) -> Self:
        """Its estimates stretch with its duration."""
        if name == self.mode:
            return self
        for mode in self.modes:
            if mode.name == name:
                return self._as(mode, self.modes, self.work)
        remedy = f"Its modes are: {', '.join(m.name for m in self.modes)}." if self.modes else "It has none."
        raise InputError(Fault(f'It has no mode named "{name}".', remedy, self.id))

    def with_modes(self, modes: Sequence[Mode], chosen: str = "") -> Self:
        """In the `chosen` mode, else the one it is in, else the first. With none it stays as it now is."""
        if not modes:
            return replace(self, modes=(), mode="", work=None)
        named = {mode.name: mode for mode in modes}
        return self._as(named.get(chosen or self.mode, modes[0]), modes, self.work)

    def with_crew_range(self, crew: CrewRange) -> Self:
        """In the mode of its present crew if that is in the range, and else of the smallest."""
        modes = crew.modes(self.own_mode, self.id)
        present = (mode for mode in modes if mode.demands[crew.resource] == self.demands.get(crew.resource))
        return self._as(next(present, modes[0]), modes, crew.work)

    def _as(self, mode: Mode, modes: Sequence[Mode], work: Number | None) -> Self:
        stretch = ratio(mode.duration, self.duration) if self.duration else 1
        return replace(
            self,
            duration=mode.duration,
            demands=mode.demands,
            spending=mode.spending,
            cost=mode.cost,
            optimistic=self.optimistic and self.optimistic * stretch,
            pessimistic=self.pessimistic and self.pessimistic * stretch,
            modes=modes,
            mode=mode.name,
            work=work,
        )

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
