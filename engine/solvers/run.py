"""What every method shares while it works: the clock, and the best plan and bound so far."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property

from engine.check import InvalidPlanError, verified
from engine.exact import Number, ratio
from engine.model import Plan
from engine.solvers.clock import Clock
from engine.solvers.features import SUPPORTED, Feature
from engine.solvers.options import Options
from engine.solvers.priority.schemes import final_plan, fits, shifted_left
from engine.solvers.proofs.bounds import Because
from engine.solvers.result import Progress, Result, Status
from engine.solvers.warnings import plan_warnings
from engine.timing.instance import Instance, Ints

_ROOM_TO_SEARCH = 1.5


@dataclass(frozen=True)
class Found:
    """A plan that keeps every link and level. It is valid when its lateness is 0."""

    lateness: int
    tardiness: int
    """By how much it misses targets, which counts before its duration."""
    duration: Number
    starts: Ints | None
    plan: Callable[[], Plan]

    @property
    def rank(self) -> tuple[int, int, Number]:
        return self.lateness, self.tardiness, self.duration


class Run(Clock):
    """Safe to use from several threads. Durations and bounds here are in ticks."""

    def __init__(
        self,
        instance: Instance,
        options: Options,
        warnings: list[str],
        on_progress: Callable[[Progress], None] | None = None,
        stop: threading.Event | None = None,
    ) -> None:
        super().__init__(options, stop)
        self.instance = instance
        self.warnings = warnings
        self.found: Found | None = None
        self.bound: Number = 0
        self._reason = Because.LINKS, ""
        self.least_tardiness = 0
        self.conflict: tuple[str, ...] = ()
        self.infeasible = False
        self.nodes: int | None = None
        self.details: object = None
        self._on_progress = on_progress
        self._lock = threading.RLock()

    @property
    def duration(self) -> Number | None:
        """Of the best valid plan."""
        return self.found.duration if self.found and not self.found.lateness else None

    @property
    def is_proven(self) -> bool:
        return self.infeasible or (self.duration == self.bound and self.is_least_late)

    @property
    def is_least_late(self) -> bool:
        return self.found is not None and self.found.tardiness <= self.least_tardiness

    @cached_property
    def searched(self) -> Instance:
        """For the compiled search, whose cost grows with the weeks of calendar that it has to spell out."""
        instance, duration = self.instance, self.duration
        if instance.network.is_linear or duration is None:
            return instance
        return replace(
            instance,
            horizon=min(
                max(int(duration * _ROOM_TO_SEARCH), int(instance.release.max())) + 1, instance.horizon
            ),
        )

    def offer(self, starts: Ints) -> bool:
        """Keeps `starts` if it misses the imposed dates by less, or by as little and ends sooner."""
        kept, instance = starts.copy(), self.instance
        found = Found(
            instance.lateness(kept),
            instance.tardiness(kept),
            instance.finish(kept),
            kept,
            lambda: final_plan(instance, kept),
        )
        return self._keep(found)

    def offer_if_it_fits(self, starts: Ints, *, is_checked: bool = False) -> bool:
        """For a plan from elsewhere, whose needless gaps are closed first.

        The checker allows a little more than the instance does, and so does the instance rounded down.
        """
        instance = self.instance
        is_sure = not instance.rounded_down and (is_checked or instance.project.is_plain)
        return (is_sure or fits(instance, starts)) and self.offer(shifted_left(instance, starts))

    def offer_plan(self, plan: Plan) -> bool:
        """For a valid plan that need not fall on whole ticks."""
        return self._keep(Found(0, 0, ratio(plan.duration, self.instance.tick), None, lambda: plan))

    def exchange(self, instance: Instance, starts: Ints) -> None:
        """Takes a valid plan that is no worse, in the ticks of `instance`, which may be finer."""
        size = ratio(self.instance.tick, instance.tick)
        tardiness, duration = -(-instance.tardiness(starts) // size), ratio(instance.finish(starts), size)
        with self._lock:
            own = starts if size == 1 else None
            self.found = Found(0, tardiness, duration, own, lambda: final_plan(instance, starts))
            self._report()

    def raise_bound(self, bound: Number, because: Because = Because.SEARCH, resource: str = "") -> None:
        """`bound` must be proven: no valid plan is shorter."""
        with self._lock:
            if (bound := min(bound, self.instance.exact_until + 1)) > self.bound:
                self.bound, self._reason = bound, (because, resource)
                self._report()

    def result(self) -> Result:
        with self._lock:
            return self._snapshot()()

    def _keep(self, found: Found) -> bool:
        with self._lock:
            if self.found and self.found.rank <= found.rank:
                return False
            self.found = found
            self._report()
            return True

    def _report(self) -> None:
        if self._on_progress:
            duration = self.duration
            self._on_progress(
                Progress(
                    duration=None if duration is None else self.instance.time(duration),
                    lower_bound=self.instance.time(self.bound),
                    seconds=self.seconds,
                    preparing=self.is_preparing,
                    result=self._snapshot(),
                )
            )

    def _snapshot(self) -> Callable[[], Result]:
        """Building and checking a plan takes time, so it waits until somebody asks."""
        found, project, method = self.found, self.instance.project, self.options.method
        ticks, bound = self.bound, self.instance.time(self.bound)
        is_least_late = self.is_least_late and not self.options.ignore_targets
        because, resource = self._reason
        planless = Result(
            project=project,
            method=method,
            status=Status.INFEASIBLE if self.infeasible else Status.UNKNOWN,
            plan=None,
            lower_bound=None if self.infeasible else bound,
            bound_reason=""
            if self.infeasible
            else because.format(length=project.calendar.length_text(bound), resource=resource),
            seconds=self.seconds,
            warnings=tuple(self.warnings),
            conflict=self.conflict,
            nodes=self.nodes,
            details=self.details,
        )

        @cache
        def build() -> Result:
            if found is None:
                return planless
            pauses = Feature.PAUSES in SUPPORTED[method]
            plan = verified(project, found.plan(), allow_pauses=pauses, allow_late=found.lateness > 0)
            planned = project.in_modes(plan.modes)
            if found.lateness:
                return replace(planless, project=planned, closest_plan=plan)
            if planless.status is Status.INFEASIBLE or found.duration < ticks:
                raise InvalidPlanError("A valid plan contradicts what was claimed as proven.")
            # The plan's finish may be a milestone after a break, or work that is already done.
            is_shortest = found.duration == ticks or plan.duration <= bound
            return replace(
                planless,
                project=planned,
                plan=plan,
                lower_bound=plan.duration if is_shortest else bound,
                status=Status.OPTIMAL if is_shortest else Status.FEASIBLE,
                warnings=(*planless.warnings, *plan_warnings(planned, plan, is_least_late)),
            )

        return build
