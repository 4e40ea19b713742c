"""Who does what in `best`, and when: the search runs throughout, and CP-SAT takes turns on some cores."""

import math
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from engine.model import Plan
from engine.solvers.best.evolution import Evolution, worker_for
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
_MOST_ACTIVITIES_TO_PROVE = 1000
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
        # Squeezing and windows need a backward pass that mirrors the forward one exactly.
        if not self._run.instance.network.is_linear or self._run.instance.has_targets:
            for phase_end in (0.25, 0.7, 1):
                self._prove_and_search(phase_end)
        elif self._run.instance.size < _FEWEST_ACTIVITIES_TO_SQUEEZE:
            for phase_end in (0.25, 0.7, 0.95):
                self._prove_and_search(phase_end)
            self._solve_windows()
            self._search(self._worker, 1)
        else:
            self._prove_and_search(0.25)
            squeezer = Squeezer(self._run, self._worker.forward, self._worker.backward)
            while not self._is_over():
                if not self._squeeze(squeezer):
                    self._prove_and_search(self._run.spent + 2 * _SHARE_FOR_A_SQUEEZE)

    def _prove_and_search(self, until: float) -> None:
        self._prove(self._share_for_proof() * (min(until, 1) - self._run.spent))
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

    def _share_for_proof(self) -> float:
        """A proof is likely for a small project or a narrow gap, and needed when no valid plan is known."""
        run, size = self._run, self._run.instance.size
        if run.duration is None:
            share = 0.8
        elif size > _MOST_ACTIVITIES_TO_PROVE:
            share = 0
        elif size <= 45:
            share = 1
        else:
            gap = run.duration / max(run.bound, 1) - 1 if run.is_least_late else 1
            share = 0.6 if gap <= 0.03 or (size <= 70 and gap <= 0.15) else 0.25 if gap <= 0.06 else 0.03
        return share if self._run.cores > 1 else share * 0.6

    def _prove(self, share: float) -> None:
        """Begins again whenever the search finds a shorter plan, since that makes the proof easier."""
        run, until = self._run, self._run.spent + share
        while not self._is_over() and self._run.spent < until - 1e-9:
            before, self._is_proving = run.found, True
            prove(run, until - self._run.spent, self._provers)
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
