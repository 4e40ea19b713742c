"""What the methods share while they work: the clock, and the best selection and bound so far."""

import threading
from collections.abc import Callable
from dataclasses import replace

from engine.check import InvalidPlanError
from engine.exact import exact, spell
from engine.portfolio.check import check_selection
from engine.portfolio.result import Selection, SelectionProgress, Tree
from engine.portfolio.scaled import ScaledPortfolio, ScaledSelection
from engine.solvers.clock import Clock
from engine.solvers.options import Method, Options
from engine.solvers.result import Status


class SelectionRun(Clock):
    """Safe to use from several threads. Values and bounds here are in whole profit units."""

    def __init__(
        self,
        scaled: ScaledPortfolio,
        options: Options,
        on_progress: Callable[[SelectionProgress], None] | None = None,
        stop: threading.Event | None = None,
    ) -> None:
        super().__init__(options, stop)
        self.scaled = scaled
        self.warnings: list[str] = []
        self.conflict: tuple[str, ...] = ()
        self.infeasible = False
        self.tree: Tree | None = None
        self.best: ScaledSelection | None = None
        self.value: int | None = None
        self.bound = self.sum_of_best()
        self._on_progress = on_progress
        self._lock = threading.RLock()
        if not scaled.data.must.any():
            self.offer(scaled.nothing_chosen())

    @property
    def is_proven(self) -> bool:
        return self.infeasible or self.value == self.bound

    def sum_of_best(self) -> int:
        return sum(map(self.scaled.best_alone, range(len(self.scaled.candidates))))

    def offer(self, selection: ScaledSelection) -> None:
        """Keeps a copy of `selection`, which must be valid, if it earns the most so far."""
        value = self.scaled.value_of(selection)
        with self._lock:
            if self.value is None or value > self.value:
                self.best, self.value = (
                    ScaledSelection(selection.modes.copy(), selection.starts.copy()),
                    value,
                )
                self._report()

    def lower_the_bound(self, bound: int) -> None:
        """`bound` must be proven: no selection earns more."""
        with self._lock:
            if bound < self.bound:
                self.bound = bound
                self._report()

    def selection(self) -> Selection:
        scaled = self.scaled
        selection = Selection(
            portfolio=scaled.portfolio,
            method=self.options.method,
            status=Status.INFEASIBLE if self.infeasible else Status.UNKNOWN,
            choices=(),
            upper_bound=None if self.infeasible else exact(self.bound * scaled.unit),
            seconds=self.seconds,
            warnings=(*self.warnings, *self._rounding()),
            conflict=self.conflict,
            tree=self.tree,
        )
        if self.best is None or self.value is None:
            return selection
        if self.infeasible or self.value > self.bound:
            raise InvalidPlanError("A valid selection contradicts what was claimed as proven.")
        selection = replace(selection, status=Status.FEASIBLE, choices=scaled.choices(self.best))
        if broken := check_selection(selection):
            raise InvalidPlanError(" ".join(broken[:5]))
        if self.is_proven and self.options.method is Method.BEST:
            return replace(selection, status=Status.OPTIMAL, upper_bound=selection.profit)
        return selection

    def _rounding(self) -> list[str]:
        if not self.scaled.is_rounded:
            return []
        step = spell(self.scaled.unit)
        return [
            f"The profits have too many digits to compare exactly, so they were compared in steps of {step}."
        ]

    def _report(self) -> None:
        if self._on_progress:
            unit = self.scaled.unit
            self._on_progress(
                SelectionProgress(
                    profit=None if self.value is None else exact(self.value * unit),
                    upper_bound=exact(self.bound * unit),
                    seconds=self.seconds,
                    preparing=self.is_preparing,
                )
            )
