"""When each activity is worked."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Self, TypeAlias

from engine.exact import Number, exact
from engine.model.frozen import FrozenMap
from engine.model.project import Project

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
