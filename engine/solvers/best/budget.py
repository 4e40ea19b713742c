"""The time limit or the fixed effort, as shares from 0 to 1."""

from collections.abc import Callable

from engine.solvers.proofs.cpsat import Limits
from engine.solvers.run import Run

_PLANS_IN_A_DETERMINISTIC_SECOND = 100_000
"""Converts a fixed effort to CP-SAT's measure of work."""


class Budget:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._effort = run.options.effort
        self.plans_tried = 0.0
        # Threads would make a fixed effort depend on their timing.
        self.cores = 1 if self._effort else run.options.cores

    @property
    def spent(self) -> float:
        if self._effort:
            return self.plans_tried / self._effort
        limit = self._run.options.time_limit
        return self._run.seconds / limit if limit else 1

    @property
    def is_over(self) -> bool:
        return self._run.is_proven or self._run.stop.is_set() or self.spent >= 1

    def share_of(self, seconds: float) -> float:
        """The share of the budget that is about as much as `seconds` of search."""
        whole = (
            self._effort / _PLANS_IN_A_DETERMINISTIC_SECOND if self._effort else self._run.options.time_limit
        )
        return seconds / whole if whole else 1

    def grant(
        self, share: float, workers: int = 1, interrupted: Callable[[], bool] = lambda: False
    ) -> Limits:
        """Limits for CP-SAT. A fixed effort is charged for the whole share."""
        run, share = self._run, max(min(share, 1 - self.spent), 0)
        if self._effort:
            self.plans_tried += share * self._effort
            work = share * self._effort / _PLANS_IN_A_DETERMINISTIC_SECOND
            return Limits(work=work, seed=run.options.seed, interrupted=run.stop.is_set)
        return Limits(
            seconds=share * run.options.time_limit,
            workers=workers,
            seed=run.options.seed,
            interrupted=lambda: run.stop.is_set() or interrupted(),
        )
