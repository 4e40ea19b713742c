"""Who does what, and when: the search runs throughout, and CP-SAT takes turns on some cores."""

import math
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from engine.solvers.clock import Clock
from engine.solvers.modes.best.evolution import Breeding, Evolution, Thread
from engine.solvers.modes.best.proof import prove
from engine.solvers.modes.goal import Goal

_SECONDS_IN_A_BATCH = 0.004
_SPRINT_SECONDS = (0.03, 0.5, 12.0, 240.0)
"""Short searches that go first, so that a good plan comes early however long the time limit is."""
_MOST_FOR_A_SPRINT = 0.08
_MOST_MODES_TO_PROVE = 3000


class ParallelSearch:
    def __init__(self, goal: Goal, clock: Clock, until: float) -> None:
        self._goal, self._clock, self._until = goal, clock, until
        self._breeding, modal = Breeding(goal), goal.problem.modal
        self._dismissed, self._turning, self._is_proving = threading.Event(), threading.Lock(), False
        self._provers = max(1, clock.cores // 2)
        self._plans_a_second = (7e6 if modal.modes.network.is_linear else 1.5e6) / (
            modal.size + len(modal.arcs) / 6
        )
        self._begin = begin = min(clock.spent, until - 1e-9)
        sprints = map(clock.share_of, _SPRINT_SECONDS)
        self._ends = [begin + share for share in sprints if share <= _MOST_FOR_A_SPRINT * (until - begin)]
        self._ends.append(until)
        self._evolution = self._next_evolution()

    def work(self) -> None:
        cores = self._clock.cores
        with ThreadPoolExecutor(cores, thread_name_prefix="crewline-search") as threads:
            searches = [threads.submit(self._help, stream) for stream in range(1, cores)]
            try:
                self._lead()
            finally:
                self._dismissed.set()
            for search in searches:
                search.result()

    def _lead(self) -> None:
        thread, whole = self._breeding.thread(self._clock.options.seed, 0), self._until - self._begin
        for part in (0.05, 0.3, 0.7, 1):
            end = self._begin + part * whole
            if part > 0.05:
                self._prove(self._share_for_proof(is_first=part <= 0.3) * (end - self._clock.spent))
            while not self._is_over() and self._clock.spent < end:
                self._breed(thread)

    def _help(self, stream: int) -> None:
        thread = self._breeding.thread(self._clock.options.seed, stream)
        while not self._is_over():
            if stream < self._provers and self._is_proving:
                self._dismissed.wait(0.01)
            else:
                self._breed(thread)

    def _is_over(self) -> bool:
        return self._goal.is_reached or self._clock.is_over(self._until) or self._dismissed.is_set()

    def _breed(self, thread: Thread) -> None:
        clock = self._clock
        with self._turning:
            if clock.spent >= self._evolution.end and len(self._ends) > 1:
                del self._ends[0]
                self._evolution = self._next_evolution()
        children, began = math.ceil(self._plans_a_second * _SECONDS_IN_A_BATCH), time.perf_counter()
        bred = self._evolution.breed(thread, children, clock.spent)
        clock.effort_spent += bred
        if bred == children and not clock.options.effort:
            self._plans_a_second += 0.2 * (bred / (time.perf_counter() - began) - self._plans_a_second)

    def _next_evolution(self) -> Evolution:
        clock, end = self._clock, self._ends[0]
        begin = min(clock.spent, end - 1e-9)
        whole = clock.options.effort or clock.options.time_limit * self._plans_a_second * clock.cores
        size = np.clip(0.17 * math.sqrt(whole * (end - begin)), 4, 500)
        return Evolution(self._breeding, int(size), begin, end)

    def _share_for_proof(self, *, is_first: bool) -> float:
        """A proof is likely for a small project or a narrow gap, and needed when no valid plan is known."""
        goal, modal = self._goal, self._goal.problem.modal
        if goal.valid is None:
            share = 0.8
        elif len(modal.owners) > _MOST_MODES_TO_PROVE:
            share = 0
        elif modal.size <= 35:
            share = 1
        else:
            value = goal.value(goal.valid)
            gap = 1 - goal.bound / max(value, 1) if goal.is_least_late else 1
            share = 0.6 if gap <= 0.05 or value - goal.bound <= 1 else 0.3 if is_first else 0
        return share if self._clock.cores > 1 else share * 0.6

    def _prove(self, share: float) -> None:
        """Begins again whenever the search finds a better plan, since that makes the proof easier."""
        goal, clock, until = self._goal, self._clock, self._clock.spent + share
        while not self._is_over() and clock.spent < until - 1e-9:
            before, self._is_proving = goal.best, True
            prove(goal, clock, until - clock.spent, self._provers)
            self._is_proving = False
            if goal.best is before:
                return
