"""The one meaning of a time limit, a fixed effort and Stop, for every search."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeVar

from engine.solvers.options import Options

Value = TypeVar("Value")

EFFORT_IN_A_SECOND = 100_000
"""The effort that counts as one second of search, and as one of CP-SAT's deterministic seconds."""
_SECONDS_BETWEEN_POLLS = 0.05


@dataclass(frozen=True, kw_only=True)
class Limits:
    """What one call of CP-SAT may use."""

    seconds: float = math.inf
    work: float = math.inf
    """In CP-SAT's deterministic seconds, which give the same answer on every run with one worker."""
    workers: int = 1
    seed: int = 0
    from_below: bool = False
    """Refutes one value of the objective after another, which raises the bound but finds few plans."""
    finds_edges: bool = False
    """Reasons on energy at every node. That pays on some projects, and costs on others."""
    interrupted: Callable[[], bool] = lambda: False
    uses_linear_bounds: bool = False
    """Whether a single worker keeps the linear relaxation, which pays where there are budgets."""


@dataclass(frozen=True, kw_only=True)
class ClockReading:
    seconds: float
    preparing: bool
    """True while the search is loaded or compiled, which the time limit does not count."""
    made_at: float = field(default_factory=time.perf_counter, compare=False, repr=False)

    @property
    def seconds_now(self) -> float:
        """For a progress bar, which should move between reports too."""
        return self.seconds if self.preparing else self.seconds + time.perf_counter() - self.made_at


class Clock:
    """The budget is the fixed effort if there is one, and else the time limit. Its parts are shares of 1.

    A search adds its work to `effort_spent`, and ends when `is_over`.
    """

    def __init__(
        self,
        options: Options,
        stop: threading.Event | None = None,
        ends_early: Callable[[], bool] = lambda: False,
    ) -> None:
        self.options = options
        self.stop = stop or threading.Event()
        self.effort_spent = 0.0
        # Threads would make a fixed effort depend on their timing.
        self.cores = 1 if options.effort else options.cores
        self._ends_early = ends_early
        self._began = time.perf_counter()
        self._paused_at: float | None = None

    @property
    def seconds(self) -> float:
        return (self._paused_at or time.perf_counter()) - self._began

    @property
    def seconds_left(self) -> float:
        """Infinite when the budget is a fixed effort."""
        return math.inf if self.options.effort else self.options.time_limit - self.seconds

    @property
    def spent(self) -> float:
        if self.options.effort:
            return self.effort_spent / self.options.effort
        return min(self.share_of(self.seconds), 1)

    @property
    def is_preparing(self) -> bool:
        return self._paused_at is not None

    def is_over(self, share: float = 1) -> bool:
        return self.stop.is_set() or self.spent >= share or self._ends_early()

    def share_of(self, seconds: float) -> float:
        """The share of the budget that is about as much as `seconds` of search."""
        effort = self.options.effort
        whole = effort / EFFORT_IN_A_SECOND if effort else self.options.time_limit
        return seconds / whole if whole else 1

    def grant(
        self, share: float = 1, workers: int = 1, interrupted: Callable[[], bool] = lambda: False
    ) -> Limits:
        """Limits for CP-SAT. A fixed effort is charged for the whole share, and only Stop interrupts it."""
        options, share = self.options, max(min(share, 1 - self.spent), 0)
        if options.effort:
            self.effort_spent += share * options.effort
            work = share * options.effort / EFFORT_IN_A_SECOND
            return Limits(work=work, seed=options.seed, interrupted=self.stop.is_set)
        return Limits(
            seconds=share * options.time_limit,
            workers=workers,
            seed=options.seed,
            interrupted=lambda: self.stop.is_set() or interrupted(),
        )

    @contextmanager
    def preparing(self) -> Iterator[None]:
        """Pauses the clock, for importing and compiling."""
        self._paused_at = time.perf_counter()
        self._report()
        try:
            yield
        finally:
            self._began += time.perf_counter() - self._paused_at
            self._paused_at = None
            self._report()

    def _report(self) -> None:
        """For a search that tells of its progress."""


def unless_stopped(task: Callable[[], Value], stop: threading.Event) -> Value | None:
    """Waits for something that cannot be interrupted, such as compiling. On Stop it is left to end alone."""
    outcome: Future[Value] = Future()

    def work() -> None:
        try:
            outcome.set_result(task())
        except Exception as error:
            outcome.set_exception(error)

    if stop.is_set():
        return None
    threading.Thread(target=work, name="crewline-compile", daemon=True).start()
    while not wait([outcome], _SECONDS_BETWEEN_POLLS).done:
        if stop.is_set():
            return None
    return outcome.result()
