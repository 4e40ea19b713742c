"""One way to change one resource: set its level, or add to it, over the whole project or a window."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

from engine.errors import Fault, InputError
from engine.exact import Number, show
from engine.model import Plan, Project, Resource, Step
from engine.model.calendar.moment import working_time
from engine.model.dating import with_dated_steps
from engine.whatif.use import Use


@dataclass(frozen=True)
class Axis:
    resource: str
    low: int | None = None
    """By default the smallest workable amount."""
    high: int | None = None
    """By default the amount from which more stops helping."""
    added: bool = False
    """Whether an amount is added to the present levels, which stay 0 or more, or takes their place."""
    begin: Number = 0
    end: Number | None = None
    """Outside `begin` to `end` the present levels hold."""

    def __post_init__(self) -> None:
        faults = []
        if self.low is not None and self.high is not None and self.low > self.high:
            problem = f"The range of {self.resource} runs from {self.low} down to {self.high}."
            faults.append(Fault(problem, "Give the lower end first."))
        if not self.added and min(self.low or 0, self.high or 0) < 0:
            faults.append(Fault(f"The level of {self.resource} cannot be below 0."))
        if self.end is not None and self.end <= max(self.begin, 0):
            faults.append(self._empty_window)
        if faults:
            raise InputError(faults)
        object.__setattr__(self, "begin", max(self.begin, 0))

    @property
    def has_window(self) -> bool:
        return self.begin > 0 or self.end is not None

    def levels(self, project: Project, amount: Number) -> list[Step]:
        """The resource's levels with this amount."""
        steps: list[Step] = []
        for time, level, inside in self._pieces(project):
            if inside:
                level = max(level + amount, 0) if self.added else amount
            if not steps or steps[-1].level != level:
                steps.append(Step(time, level))
        return steps

    def need(self, project: Project, use: Sequence[Step]) -> int:
        """The least whole amount that carries `use` within the window."""
        pieces = self._pieces(project)
        needs = [self.nothing(project)]
        for time in {*(piece[0] for piece in pieces), *(step.time for step in use)}:
            _, level, inside = pieces[bisect_right(pieces, time, key=lambda piece: piece[0]) - 1]
            used = use[bisect_right(use, time, key=lambda step: step.time) - 1].level
            if inside and used:
                needs.append(math.ceil(used - level if self.added else used))
        return max(needs)

    def need_of(self, project: Project, plan: Plan) -> int:
        """The least whole amount that allows `plan`."""
        times = [time for time, _, _ in self._pieces(project)]
        return self.need(project, Use(project, plan, self.resource).needs(times))

    def nothing(self, project: Project) -> int:
        """The amount that leaves none of the resource in the window."""
        highest = max(level for _, level, inside in self._pieces(project) if inside)
        return -math.ceil(highest) if self.added else 0

    def present(self, project: Project) -> float:
        """The highest amount that gives no more than there is now, at any time."""
        if not project.resource(self.resource).is_limited:
            return math.inf
        return (
            0
            if self.added
            else math.floor(min(level for _, level, inside in self._pieces(project) if inside))
        )

    def text(self, amount: Number) -> str:
        """Such as "8 Workers" or "+2 Workers"."""
        if self.added and amount == 0:
            return f"the present {self.resource}"
        return f"{'+' if self.added and amount > 0 else ''}{show(amount)} {self.resource}"

    @property
    def _empty_window(self) -> Fault:
        problem = f"The window from time {show(self.begin)} to {show(self.end or 0)} holds no working time."
        return Fault(problem, "Let it end after it begins, and after the project's start.")

    def _pieces(self, project: Project) -> list[tuple[Number, Number, bool]]:
        """From each time on: the present level, and whether that is inside the window."""
        resource = project.resource(self.resource)
        if not resource.is_limited and (self.added or self.has_window):
            raise InputError(
                Fault(
                    f"{resource.name} has no limit, so there is no level to change in part.",
                    "Give it a level first.",
                )
            )
        first, begin = _step_time(project, 0), _step_time(project, self.begin)
        end = None if self.end is None else _step_time(project, self.end)
        if end is not None and end <= begin:
            raise InputError(self._empty_window)
        times = {first, begin, first if end is None else end, *(step.time for step in resource.steps)}
        return [
            (time, resource.level_at(time) or 0, begin <= time and (end is None or time < end))
            for time in sorted(times)
        ]


def _step_time(project: Project, time: Number) -> Number:
    """As the project would keep a change of level at that time."""
    if not project.has_moments:
        return working_time(time)
    return with_dated_steps(Resource("", [(time, 0)]), project.calendar).steps[0].time


def varied(project: Project, axes: Sequence[Axis], amounts: Sequence[Number]) -> Project:
    return project.with_levels(
        {axis.resource: axis.levels(project, amount) for axis, amount in zip(axes, amounts, strict=True)}
    )


def replaced_levels(project: Project, names: Sequence[str]) -> list[str]:
    """A warning for each resource whose changing level gives way to a constant one."""
    return [
        f"The level of {name} changes over time; here one level holds throughout."
        for name in names
        if len({step.level for step in project.resource(name).steps}) > 1
    ]
