"""Who does what in `best`, and when: the search runs throughout, and CP-SAT takes turns on some cores."""

import math
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from engine.model import Plan
from engine.solvers.best.bounding import raise_bound
from engine.solvers.best.evolution import Evolution, worker_for
from engine.solvers.best.patience import Patience
from engine.solvers.best.proof import prove
from engine.solvers.best.squeeze import Squeezer
from engine.solvers.best.windows import Windows
from engine.solvers.kernels.population import Worker
from engine.solvers.run import Run
from engine.timing.instance import Instance, Ints

_SECONDS_IN_A_BATCH = 0.004
_SPRINT_SECONDS = (0.03, 0.6, 12.0, 240.0)
"""Short searches that go first, so that a good plan comes early however long the time limit is."""
_MOST_FOR_A_SPRINT = 0.08
_FIRST_SHARE_FOR_BOUNDS, _LAST_SHARE_FOR_BOUNDS = 0.06, 0.22
_SECONDS_FOR_THE_LAST_SHARE = 8
_LEAST_SECONDS_FOR_FRONTS = 0.5
_FEWEST_ACTIVITIES_TO_SQUEEZE = 750
_SHARE_FOR_A_SQUEEZE = 0.04


class ParallelSearch:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._worker = worker_for(run.searched, run.options.seed, 0)
        self._dismissed = threading.Event()
        self._is_proving = False
        self._turning = threading.Lock()
        self._provers = max(1, run.cores // 2)
        self._plans_a_second = _first_guess_at_speed(run.instance)
        sprints = [run.share_of(seconds) for seconds in _SPRINT_SECONDS]
        self._ends = [run.spent + share for share in sprints if share <= _MOST_FOR_A_SPRINT] + [1.0]
        self._evolution = self._next_evolution(self._worker)
        for plan in run.options.start_from:
            self._evolution.adopt(self._worker, self._order_of(plan))

    def work(self) -> None:
        cores = self._run.cores
        with ThreadPoolExecutor(cores, thread_name_prefix="crewline-search") as threads:
            searches = [threads.submit(self._help, stream) for stream in range(1, cores)]
            try:
                self._lead()
            finally:
                self._dismissed.set()
            for search in searches:
                search.result()

    def _lead(self) -> None:
        self._search(self._worker, min(self._ends[0], self._run.spent + 0.05))
        run = self._run
        raise_bound(run, self._share_for_bounds())
        # Squeezing and windows need a backward pass that mirrors the forward one exactly.
        can_pack = run.instance.network.is_linear and not run.instance.has_targets
        if run.instance.size < _FEWEST_ACTIVITIES_TO_SQUEEZE or not can_pack:
            self._prove_and_search(0.55)
            self._prove_and_search(0.95, finds_edges=True)
            if can_pack:
                self._solve_windows()
            self._search(self._worker, 1)
        else:
            self._prove_and_search(0.25)
            squeezer = Squeezer(self._run, self._worker.forward, self._worker.backward)
            while not self._is_over():
                if not self._squeeze(squeezer):
                    self._prove_and_search(self._run.spent + 2 * _SHARE_FOR_A_SQUEEZE)

    def _share_for_bounds(self) -> float:
        """The linear programme needs a second or two, which a short search cannot spare."""
        run = self._run
        if run.share_of(_LEAST_SECONDS_FOR_FRONTS) > 1 or run.is_over():
            return 0
        share = _LAST_SHARE_FOR_BOUNDS / max(run.share_of(_SECONDS_FOR_THE_LAST_SHARE), 1)
        return max(share, _FIRST_SHARE_FOR_BOUNDS) / (1 if run.cores > 1 else 2)

    def _prove_and_search(self, until: float, *, finds_edges: bool = False) -> None:
        if self._run.spent < until:
            self._prove(until, finds_edges)
        self._search(self._worker, until)

    def _squeeze(self, squeezer: Squeezer) -> bool:
        until, has_gained = self._run.spent + _SHARE_FOR_A_SQUEEZE, False
        while not self._is_over() and self._run.spent < until and self._run.duration is not None:
            has_gained |= squeezer.squeeze()
            self._run.effort_spent += 1
        return has_gained

    def _help(self, stream: int) -> None:
        worker = worker_for(self._run.searched, self._run.options.seed, stream)
        while not self._is_over():
            if stream < self._provers and self._is_proving:
                self._dismissed.wait(0.01)
            else:
                self._breed(worker)

    def _is_over(self) -> bool:
        return self._run.is_proven or self._run.is_over() or self._dismissed.is_set()

    def _search(self, worker: Worker, until: float) -> None:
        while not self._is_over() and self._run.spent < until:
            self._breed(worker)

    def _breed(self, worker: Worker) -> None:
        with self._turning:
            if self._run.spent >= self._evolution.end and len(self._ends) > 1:
                del self._ends[0]
                self._evolution = self._next_evolution(worker)
        children, began = math.ceil(self._plans_a_second * _SECONDS_IN_A_BATCH), time.perf_counter()
        bred = self._evolution.breed(worker, children, self._run.spent)
        self._run.effort_spent += bred
        if bred == children and not self._run.options.effort:
            self._plans_a_second += 0.2 * (bred / (time.perf_counter() - began) - self._plans_a_second)

    def _next_evolution(self, worker: Worker) -> Evolution:
        run = self._run
        begin, end = min(run.spent, self._ends[0] - 1e-9), self._ends[0]
        whole = run.options.effort or run.options.time_limit * self._plans_a_second * run.cores
        size = np.clip(0.14 * math.sqrt(whole * (end - begin)), 4, 500)
        evolution = Evolution(run, int(size), begin, end)
        if run.found and run.found.starts is not None:
            evolution.adopt(worker, run.found.starts)
        return evolution

    def _order_of(self, plan: Plan) -> Ints:
        instance = self._run.instance
        return np.array(
            [
                instance.ticks(plan.resume(key)) if key in plan.segments else late_start
                for key, late_start in zip(instance.ids, instance.late_start.tolist(), strict=True)
            ]
        )

    def _prove(self, until: float, finds_edges: bool) -> None:
        """It goes on while the bound rises. A fixed effort cannot watch for that, and gives a fixed share."""
        run, patience = self._run, Patience(self._run)
        if run.options.effort or run.cores == 1:
            until = run.spent + patience.share * (min(until, 1) - run.spent) * 1.5
        elif run.instance.size < _FEWEST_ACTIVITIES_TO_SQUEEZE:
            until = 1
        while (
            patience.share and not self._is_over() and run.spent < until - 1e-9 and not patience.has_run_out()
        ):
            before, self._is_proving = run.found, True
            prove(
                run,
                until - run.spent,
                self._provers,
                patience.has_run_out,
                from_below=True,
                finds_edges=finds_edges,
            )
            self._is_proving = False
            if run.found is before:
                return
            if run.found and run.found.starts is not None and not self._is_over():
                self._evolution.adopt(self._worker, run.found.starts)

    def _solve_windows(self) -> None:
        windows = Windows(self._run, self._worker.backward)
        while not self._is_over() and self._run.duration is not None:
            if (starts := windows.try_one(self._run.grant(0.01, interrupted=self._is_over))) is not None:
                self._evolution.adopt(self._worker, starts)


def _first_guess_at_speed(instance: Instance) -> float:
    """In plans a second."""
    if instance.network.is_linear:
        return 1e7 / (instance.size + len(instance.successors.other) / 6)
    return 2e6 / (instance.size + len(instance.network.arcs) / 6)
