"""When each activity is worked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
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
    """A span runs on through its activity's time off. Begun work is listed from its actual start."""
    resumes: Mapping[str, Number] = field(default_factory=FrozenMap)
    """For running work, when what remains begins."""
    modes: Mapping[str, str] = field(default_factory=FrozenMap)
    """The chosen modes. An activity that is not listed is in the mode that its project has it in."""

    def __post_init__(self) -> None:
        segments = FrozenMap(
            (activity_id, tuple((exact(start), exact(finish)) for start, finish in spans))
            for activity_id, spans in self.segments.items()
        )
        object.__setattr__(self, "segments", segments)
        object.__setattr__(self, "resumes", FrozenMap(self.resumes))
        object.__setattr__(self, "modes", FrozenMap(self.modes))

    @classmethod
    def from_starts(cls, project: Project, starts: Mapping[str, Number]) -> Self:
        """Each activity runs its whole duration on its own calendar; progress is not looked at."""
        if not project.has_moments:
            return cls(
                {a.id: ((starts[a.id], starts[a.id] + a.duration),) for a in project.activities},
                modes=project.chosen_modes,
            )
        calendar, working, segments = project.calendar, project.working, {}
        for activity in project.activities:
            start = finish = calendar.minute(starts[activity.id])
            if activity.duration:
                timetable = working.hours(activity).timetable
                done, work = timetable.worked(start), activity.duration * working.period(activity.calendar)
                start, finish = timetable.opening(done), timetable.closing(done + work)
            segments[activity.id] = ((calendar.moment_at(start), calendar.moment_at(finish)),)
        return cls(segments, modes=project.chosen_modes)

    def resume(self, activity_id: str) -> Number:
        """When its remaining work begins: its start, unless it is running."""
        return self.resumes.get(activity_id, self.start(activity_id))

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
