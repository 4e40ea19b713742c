"""Activities, and the links between them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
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
