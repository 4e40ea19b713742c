"""What every method shares while it works: the clock, and the best plan and bound so far."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

from engine.check import InvalidPlanError, verified
from engine.exact import Number, exact, ratio
from engine.model import Plan
from engine.solvers.clock import Clock
from engine.solvers.features import SUPPORTED, Feature
from engine.solvers.options import Options
from engine.solvers.result import Progress, Result, Status
from engine.timing.instance import Instance, Ints


@dataclass(frozen=True)
class Found:
    """A plan that keeps every link and level. It is valid when its lateness is 0."""

    lateness: int
    duration: Number
    starts: Ints | None
    plan: Callable[[], Plan]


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
        return self.infeasible or self.duration == self.bound

    def offer(self, starts: Ints) -> bool:
        """Keeps `starts` if it misses the imposed dates by less, or by as little and ends sooner."""
        kept, instance = starts.copy(), self.instance
        found = Found(instance.lateness(kept), instance.finish(kept), kept, lambda: instance.plan(kept))
        return self._keep(found)

    def offer_plan(self, plan: Plan) -> bool:
        """For a valid plan that need not fall on whole ticks."""
        return self._keep(Found(0, ratio(plan.duration, self.instance.tick), None, lambda: plan))

    def raise_bound(self, bound: Number) -> None:
        """`bound` must be proven: no valid plan is shorter."""
        with self._lock:
            if bound > self.bound:
                self.bound = bound
                self._report()

    def result(self) -> Result:
        with self._lock:
            return self._snapshot()()

    def _keep(self, found: Found) -> bool:
        with self._lock:
            if self.found and (self.found.lateness, self.found.duration) <= (found.lateness, found.duration):
                return False
            self.found = found
            self._report()
            return True

    def _report(self) -> None:
        if self._on_progress:
            duration, tick = self.duration, self.instance.tick
            self._on_progress(
                Progress(
                    duration=None if duration is None else exact(duration * tick),
                    lower_bound=exact(self.bound * tick),
                    seconds=self.seconds,
                    preparing=self.is_preparing,
                    result=self._snapshot(),
                )
            )

    def _snapshot(self) -> Callable[[], Result]:
        """Building and checking a plan takes time, so it waits until somebody asks."""
        found, project, method = self.found, self.instance.project, self.options.method
        bound = exact(self.bound * self.instance.tick)
        planless = Result(
            project=project,
            method=method,
            status=Status.INFEASIBLE if self.infeasible else Status.UNKNOWN,
            plan=None,
            lower_bound=None if self.infeasible else bound,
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
            if found.lateness:
                return replace(planless, closest_plan=plan)
            if planless.status is Status.INFEASIBLE or plan.duration < bound:
                raise InvalidPlanError("A valid plan contradicts what was claimed as proven.")
            return replace(
                planless, plan=plan, status=Status.OPTIMAL if plan.duration == bound else Status.FEASIBLE
            )

        return build
