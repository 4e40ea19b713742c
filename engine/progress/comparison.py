"""A plan beside its baseline: what slipped, by how much, and why the finish moved."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from engine.exact import Number, exact
from engine.floats import Floats
from engine.model import Plan, Project, State
from engine.model.calendar.moment import working_time
from engine.progress.baseline import Baseline
from engine.progress.causes import Causes, Part, Why


@dataclass(frozen=True, slots=True)
class Slip:
    start: Number
    finish: Number


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """Amounts are working periods of the project's calendar, and positive for later."""

    project: Project
    plan: Plan
    baseline: Baseline
    then: Plan
    """The baseline's plan, in the project's times."""
    slip: Number
    """Of the finish."""
    parts: tuple[Part, ...]
    """In the order of the chain. Their amounts add up to `slip`."""
    chain: tuple[str, ...]
    slips: Mapping[str, Slip]
    """For each activity that is in both."""
    added: tuple[str, ...]
    removed: tuple[str, ...]

    @cached_property
    def by_cause(self) -> dict[Why, Number]:
        """The parts, summed. The largest delay comes first."""
        sums: dict[Why, Number] = defaultdict(int)
        for part in self.parts:
            sums[part.why] += part.amount
        return {why: exact(sums[why]) for why in sorted(sums, key=lambda why: -sums[why]) if sums[why]}

    @cached_property
    def moves(self) -> dict[str, Number]:
        """How far each activity that has yet to begin has moved, if at all."""
        waiting = (a.id for a in self.project.activities if a.state is State.WAITING and a.id in self.slips)
        return {key: max(start, -start) for key in waiting if (start := self.slips[key].start)}


def compare(project: Project, plan: Plan, floats: Floats, baseline: Baseline) -> Comparison:
    """Activities are matched by id, and compared by date where both projects have a start date."""
    then = baseline.plan_for(project)
    causes = Causes(project, plan, floats, baseline.project, then)

    def between(earlier: Number, later: Number) -> Number:
        return exact(working_time(later) - working_time(earlier))

    return Comparison(
        project=project,
        plan=plan,
        baseline=baseline,
        then=then,
        slip=between(then.duration, plan.duration),
        parts=causes.parts(),
        chain=causes.path,
        slips={
            key: Slip(between(then.start(key), plan.start(key)), between(then.finish(key), plan.finish(key)))
            for key in (activity.id for activity in project.activities)
            if key in then.segments
        },
        added=tuple(activity.id for activity in project.activities if activity.id not in then.segments),
        removed=tuple(key for key in then.segments if key not in plan.segments),
    )
