"""One budget, shared out among many solves that run side by side."""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Generic, TypeVar

from engine.exact import Number
from engine.model import Plan, Project
from engine.solvers import solve
from engine.solvers.clock import Clock, unless_stopped
from engine.solvers.options import Method, Options
from engine.solvers.result import Progress, Result
from engine.solvers.run import Run
from engine.timing.scaling import to_instance
from engine.whatif.running.pools import Pool, Signal, local_pool, relayed

Answer = TypeVar("Answer")

_LANES_FOR_FIXED_EFFORT = 4
_SECONDS_BETWEEN_POLLS = 0.02


@dataclass(frozen=True)
class Task(Generic[Answer]):
    work: Callable[[threading.Event], Answer]
    """Takes its stop signal. It may run on another machine, so it must pickle."""
    record: Callable[[Answer], object]
    """Runs in the dispatching thread."""
    is_moot: Callable[[], bool] = lambda: False


class Dispatcher(Clock):
    """Budgets are shares: a task with a share of 0.1 occupies one of the lanes for a tenth of the whole.

    With a fixed effort, tasks go out in batches of a fixed size and are recorded in order, so the answer
    depends neither on timing nor on the number of cores.
    """

    def __init__(self, options: Options, pool: Pool, stop: threading.Event | None) -> None:
        super().__init__(replace(options, method=Method.BEST), stop)
        self.lanes = _LANES_FOR_FIXED_EFFORT if options.effort else pool.slots
        self._pool = pool
        self._tasks = 0

    def is_before(self, share: float = 1) -> bool:
        """Allotted shares may add up to a hair less than was meant."""
        return not self.is_over(share - 1e-9)

    def share_of_a_lane(self, seconds: float) -> float:
        return self.share_of(seconds) * (self.lanes if self.options.effort else 1)

    def allot(self, share: float, *, among: int | None = None, **settings: Any) -> Options:
        """Options for one task. With `among`, only that many tasks run at once, and they divide the cores."""
        options = self.options
        self._tasks += 1
        cores = min(max(self.lanes // among, 1), options.cores) if among else 1
        if options.effort:
            share /= min(among or self.lanes, self.lanes)
            self.effort_spent += share * options.effort
            settings["effort"] = max(round(share * options.effort), 1)
        else:
            settings["time_limit"] = max(min(share, 1 - self.spent), 0) * options.time_limit
        # The caller's bound is for the present levels only.
        settings = {"known_bound": 0} | settings
        return replace(options, workers=cores, seed=options.seed + self._tasks, **settings)

    def warm_up(self, work: Callable[[threading.Event], object]) -> None:
        """Runs `work` off the clock wherever tasks will run, so that compiling is over when they come."""
        if self.stop.is_set():
            return
        places = 1 if self._pool.new_signal is threading.Event else self._pool.slots
        with self.preparing():
            self.run(Task(partial(_warm_up, work), lambda _: None) for _ in range(places))

    def warm_up_search(self, project: Project) -> None:
        self.warm_up(partial(attempt, project, Options(time_limit=0, workers=1), None))

    def run(self, tasks: Iterable[Task[Any] | None]) -> None:
        """Draws a task only when a lane is free, so each can build on the answers so far.

        None in place of a task waits for an answer first.
        """
        running: dict[Future[Any], tuple[Task[Any], Signal | None]] = {}
        try:
            for task in tasks:
                if task:
                    signal = self._pool.new_signal() if self._pool.new_signal else None
                    running[self._pool.executor.submit(_perform, task.work, signal)] = task, signal
                if running and (not task or len(running) >= self.lanes):
                    self._collect(running)
            while running:
                self._collect(running)
        finally:
            for _, signal in running.values():
                if signal:
                    signal.set()

    def run_one(self, work: Callable[[threading.Event], Answer]) -> Answer:
        answers: list[Answer] = []
        self.run([Task(work, answers.append)])
        return answers[0]

    def _collect(self, running: dict[Future[Any], tuple[Task[Any], Signal | None]]) -> None:
        if self.options.effort:
            while running:
                self._record_one(running, [next(iter(running))])
        else:
            self._record_one(running, list(running))

    def _record_one(
        self, running: dict[Future[Any], tuple[Task[Any], Signal | None]], awaited: list[Future[Any]]
    ) -> None:
        while True:
            is_over = self.stop.is_set() if self.options.effort else not self.is_before()
            for task, signal in map(running.__getitem__, awaited):
                if signal and (is_over or task.is_moot()):
                    signal.set()
            if done := wait(awaited, _SECONDS_BETWEEN_POLLS, FIRST_COMPLETED).done:
                break
        future = done.pop()
        task, signal = running.pop(future)
        if signal:
            # A cluster's scheduler remembers an event for as long as it is set.
            signal.clear()
        answer = future.result()
        if not (self.options.effort and task.is_moot()):
            task.record(answer)


@contextmanager
def dispatching(
    options: Options | None, pool: Pool | None, stop: threading.Event | None
) -> Iterator[Dispatcher]:
    options = options or Options()
    with nullcontext(pool) if pool else local_pool(options.cores) as chosen:
        yield Dispatcher(options, chosen, stop)


def attempt(project: Project, options: Options, target: Number | None, stop: threading.Event) -> Result:
    """A solve. With a `target` it ends as soon as it is known whether a plan can finish by then."""

    def stop_when_decided(progress: Progress) -> None:
        assert target is not None
        if progress.lower_bound > target or (progress.duration is not None and progress.duration <= target):
            stop.set()

    return solve(project, options, stop=stop, on_progress=None if target is None else stop_when_decided)


def beat_or_prove(project: Project, plan: Plan, options: Options, stop: threading.Event) -> Result:
    """CP-SAT alone. A short solve gives it only a part of its time, which leaves easy points unproven."""
    from engine.solvers.best.proof import prove

    if project.has_modes:
        return solve(project, options, start_from=(plan,), stop=stop)
    instance = to_instance(project, heeds_targets=not options.ignore_targets)
    run = Run(instance, options, [], stop=stop)
    run.offer_if_it_fits(instance.starts(plan))
    run.raise_bound(instance.ticks(options.known_bound))
    prove(run, 1, run.cores)
    return run.result()


def _warm_up(work: Callable[[threading.Event], object], stop: threading.Event) -> None:
    unless_stopped(partial(work, stop), stop)


def _perform(work: Callable[[threading.Event], Answer], signal: Signal | None) -> Answer:
    with relayed(signal) as stop:
        return work(stop)
