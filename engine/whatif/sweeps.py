"""Duration against the level of one resource, or of two."""

import math
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product

from engine.errors import Fault, InputError
from engine.model import Project
from engine.model.validation import LARGEST_NUMBER
from engine.solvers.options import Options
from engine.solvers.result import Result
from engine.timing.cpm import critical_path
from engine.timing.modes.building import with_dates_in_reach
from engine.timing.usage import level_ranges
from engine.whatif.axis import Axis, replaced_levels, varied
from engine.whatif.points import Amounts, Point, Points
from engine.whatif.running.dispatch import Dispatcher, attempt, dispatching
from engine.whatif.running.pools import Pool
from engine.whatif.running.targets import for_the_finish
from engine.whatif.use import resources_in_use

MOST_POINTS = 1000
_MOST_CHOSEN_AMOUNTS = {1: 60, 2: 14}
"""On an axis with an open end, by the number of axes. A wider range is covered in even steps."""
_SHARE_FOR_RANGE = 0.08


@dataclass(frozen=True)
class Sweep:
    project: Project
    axes: tuple[Axis, ...]
    points: tuple[Point, ...]
    """In rising order of their amounts. Along an axis the duration never rises."""
    seconds: float
    warnings: tuple[str, ...]

    def result(self, point: Point) -> Result:
        """The point's plan, with a project that has its levels."""
        return point.result(varied(self.project, self.axes, point.amounts), self.seconds)

    @property
    def enough(self) -> Point | None:
        """The lowest point that is as short as any."""
        planned = (point for point in self.points if point.plan)
        return min(planned, key=lambda point: (point.duration, sum(point.amounts)), default=None)

    @property
    def knee(self) -> Point | None:
        """On one axis: the point farthest below the straight line from the first plan to `enough`."""
        last = self.enough
        if last is None or last.plan is None or len(self.axes) > 1:
            return None
        curve = {
            point.amounts[0]: (point.plan.duration, point)
            for point in self.points
            if point.plan and point.amounts <= last.amounts
        }
        low, high = min(curve), max(curve)
        longest, drop = curve[low][0], curve[low][0] - last.plan.duration
        # Both sides are multiplied by the line's width, which keeps the comparison exact.
        best = max(curve, key=lambda at: ((longest - curve[at][0]) * (high - low) - drop * (at - low), at))
        return curve[best][1]


def sweep(
    project: Project,
    axes: Sequence[Axis],
    options: Options | None = None,
    *,
    pool: Pool | None = None,
    on_progress: Callable[[Sweep], object] | None = None,
    stop: threading.Event | None = None,
) -> Sweep:
    """Solves every whole amount of one or two axes. The time limit or effort is for all of them together."""
    if len(axes) not in (1, 2) or len({axis.resource for axis in axes}) < len(axes):
        raise InputError(Fault("A sweep varies one resource, or two different ones."))
    project, moved_dates = with_dates_in_reach(project)
    options, set_aside = for_the_finish(project, options)
    warnings = (*_warnings(project, axes), *moved_dates, *set_aside)
    with dispatching(options, pool, stop) as dispatcher:
        ample = _solve_with_ample_levels(project, axes, dispatcher)
        ranges = [_amounts(project, axis, ample and ample[1], len(axes)) for axis in axes]
        if (count := math.prod(map(len, ranges))) > MOST_POINTS:
            raise InputError(Fault(f"That is {count:,} points; the limit is {MOST_POINTS:,}.", "Narrow it."))
        points = Points(project, axes, _coarse_to_fine(ranges), dispatcher)
        if ample:
            points.record(*ample)

        def so_far() -> Sweep:
            known = tuple(points.known[amounts] for amounts in product(*ranges))
            return Sweep(project, tuple(axes), known, dispatcher.seconds, warnings)

        points.solve(lambda: on_progress and on_progress(so_far()))
        return so_far()


def _warnings(project: Project, axes: Sequence[Axis]) -> list[str]:
    names = [project.resource(axis.resource).name for axis in axes]
    used = resources_in_use(project)
    unlimited = [r.name for r in project.resources if not r.is_limited and r.name in used - set(names)]
    return [
        *replaced_levels(project, [axis.resource for axis in axes if not (axis.added or axis.has_window)]),
        *(
            f"No activity needs {name}, so its level makes no difference."
            for name in names
            if name not in used
        ),
        *(f"No level is set for {name}, so it has no limit." for name in unlimited),
    ]


def _solve_with_ample_levels(
    project: Project, axes: Sequence[Axis], dispatcher: Dispatcher
) -> tuple[Amounts, Result] | None:
    """Shows where more stops helping, for the axes that leave it open."""
    if all(axis.high is not None for axis in axes):
        return None
    amounts = tuple(ample_level(project, axis.resource) if axis.high is None else axis.high for axis in axes)
    relaxed = varied(project, axes, amounts)
    dispatcher.warm_up_search(relaxed)
    options = dispatcher.allot(_SHARE_FOR_RANGE, among=1)
    return amounts, dispatcher.run_one(partial(attempt, relaxed, options, None))


def ample_level(project: Project, name: str) -> int:
    """Enough for all activities at once."""
    return min(
        math.ceil(sum(max(a.demands.get(name, 0), a.demand_range(name)[1]) for a in project.activities)),
        LARGEST_NUMBER,
    )


def _amounts(project: Project, axis: Axis, ample: Result | None, axis_count: int) -> Sequence[int]:
    low, high = axis.low, axis.high
    if low is not None and high is not None:
        return range(low, high + 1)
    if low is None:
        low = axis.nothing(project)
        if not axis.has_window:
            low += math.ceil(level_ranges(project)[axis.resource].smallest)
        low = min(low, 0) if axis.added else low
    if high is None:
        plan = (ample and ample.plan) or critical_path(project).early_plan()
        present = (
            0 if axis.added else max((s.level for s in project.resource(axis.resource).steps), default=0)
        )
        high = max(axis.need_of(project, plan), low + 1)
        # The present level belongs in the picture, unless it is far out on the flat.
        high = max(high, min(math.ceil(present), 2 * abs(high)))
    low = min(low, high)
    step = math.ceil((high - low + 1) / _MOST_CHOSEN_AMOUNTS[axis_count])
    return [*range(low, high, step), high]


def _coarse_to_fine(ranges: Sequence[Sequence[int]]) -> list[Amounts]:
    """The corners, then the middles, and so on: a flat stretch is settled by its two ends."""

    def depths(amounts: Sequence[int]) -> dict[int, int]:
        inner = {amounts[index]: -(index & -index) for index in range(1, len(amounts) - 1)}
        return inner | dict.fromkeys((amounts[0], amounts[-1]), -MOST_POINTS)

    depth = [depths(amounts) for amounts in ranges]
    ends = [tuple(amounts[end] for amounts in ranges) for end in (-1, 0)]
    rest = sorted(product(*ranges), key=lambda key: max(map(dict.__getitem__, depth, key)))
    return list(dict.fromkeys([*ends, *rest]))
