"""Who does what in `best`: the enumeration gives a start, prices a bound, annealing the profit, and CP-SAT
the proof."""

import math
import threading
from concurrent.futures import ThreadPoolExecutor

from engine.portfolio.best.annealing import Annealer
from engine.portfolio.best.exact_model import examine_musts, prove
from engine.portfolio.best.pricing import ResourcePricing
from engine.portfolio.enumeration import Enumeration
from engine.portfolio.result import Selection
from engine.portfolio.run import SelectionRun

_ENUMERATION_SHARE = 0.03
_ACTIVITIES_IN_A_BATCH = 50_000
_SMALL_COOLING, _LARGE_COOLING = (0.3, 0.02), (0.12, 0.015)
"""The shares of moves for the worse that are accepted at the start and at the end of a cooling."""
_MOST_ACTIVITIES_TO_PROVE = 80
_MOST_ACTIVITIES_TO_MODEL = 3000


class ParallelSearch:
    def __init__(self, run: SelectionRun) -> None:
        """Compiles the kernels, or loads them from the cache."""
        self.run, self.scaled = run, run.scaled
        self.size = self.scaled.most_activities
        self.is_small = self.size <= _MOST_ACTIVITIES_TO_PROVE
        searchers = min(run.cores, 2) if self.is_small else run.cores
        self.annealers = [Annealer(self.scaled, run.options.seed, stream) for stream in range(searchers)]
        self.annealers[0].anneal(0, 0.0)
        self.pricing = ResourcePricing(self.scaled)
        self.enumeration: Enumeration | None = None
        self.ended = threading.Event()

    def work(self, enumeration: Enumeration, improve_on: Selection | None) -> None:
        run, scaled, effort = self.run, self.scaled, self.run.options.effort
        if improve_on is None:
            self.enumeration = enumeration
            enumeration.search_until(
                lambda: self._is_over(_ENUMERATION_SHARE), effort and math.ceil(effort * _ENUMERATION_SHARE)
            )
        start = run.best or scaled.nothing_chosen()
        if improve_on is not None:
            start = scaled.from_choices(improve_on.choices)
            if (start.modes[scaled.data.must] >= 0).all():
                run.offer(start)
        self.pricing = ResourcePricing(scaled)
        for missing_at in (0, scaled.data.horizon):
            self.annealers[0].adopt(start, missing_at)
            self._offer(self.annealers[0])
        for annealer in self.annealers:
            annealer.adopt(run.best or start)
        with ThreadPoolExecutor(run.cores, thread_name_prefix="crewline-search") as threads:
            searches = [threads.submit(self._search, annealer, 1) for annealer in self.annealers[1:]]
            try:
                self._lead(is_fresh=improve_on is None)
            finally:
                self.ended.set()
            for search in searches:
                search.result()
        if run.infeasible and not run.conflict:
            examine_musts(run)

    def _lead(self, *, is_fresh: bool) -> None:
        run, annealer = self.run, self.annealers[0]
        self.pricing.settle(lambda: self._is_over(0.3))
        run.lower_the_bound(self.pricing.bound)
        if is_fresh and not self.is_small:
            annealer.adopt(self.pricing.suggestion())
        self._cool(annealer, min(100 * self.size, 5000), 0.4)
        if run.best is None and not run.stop.is_set() and (selection := examine_musts(run)):
            run.offer(selection)
            annealer.adopt(selection)
        if self.is_small:
            self._prove(1 if run.cores > 1 else 0.7)
        elif self.scaled.instance.size <= _MOST_ACTIVITIES_TO_MODEL:
            self._search(annealer, 0.7)
            if run.value is not None and run.bound - run.value < 0.03 * abs(run.bound):
                self._prove(1 if run.cores > 1 else 0.85)
        self._search(annealer, 1)

    def _is_over(self, share: float = 1) -> bool:
        return self.run.is_proven or self.run.is_over(share) or self.ended.is_set()

    def _search(self, annealer: Annealer, until: float) -> None:
        """A small portfolio gains most from fresh starts. A large one needs all the time for one cooling."""
        moves = 500 * self.size
        while self.is_small and not self._is_over(until):
            self._cool(annealer, moves, until)
            if annealer is self.annealers[-1]:
                self._enumerate(moves, until)
            moves += moves // 2
        for stage in (0.4, 0.7, 1):
            if not self._is_over(min(stage, until)):
                self._cool(annealer, math.inf, min(stage, until))
                if (best := self.run.best) and annealer.best_value < self.scaled.value_of(best):
                    annealer.adopt(best)

    def _enumerate(self, nodes: int, until: float) -> None:
        """Once its tree is complete, no run of the enumeration can beat the best selection."""
        if self.enumeration and not (self.enumeration.is_complete or self._is_over(until)):
            self.enumeration.search_until(lambda: self._is_over(until), self.enumeration.nodes + nodes)
            self.run.effort_spent += nodes

    def _cool(self, annealer: Annealer, moves: float, until: float) -> None:
        batch, made = max(1, min(_ACTIVITIES_IN_A_BATCH // self.size, 1000)), 0
        hottest, coldest = _SMALL_COOLING if self.is_small else _LARGE_COOLING
        while made < moves and not self._is_over(until):
            progress = max(made / moves, self.run.spent)
            annealer.anneal(batch, hottest * (coldest / hottest) ** progress)
            made += batch
            self.run.effort_spent += batch
            self._offer(annealer)

    def _offer(self, annealer: Annealer) -> None:
        if annealer.best_value > (-math.inf if self.run.value is None else self.run.value):
            self.run.offer(annealer.best)

    def _prove(self, until: float) -> None:
        run = self.run
        if not self._is_over(until):
            limits = run.grant(until - run.spent, max(run.cores - 1, 1), lambda: self._is_over(until))
            prove(run, self.pricing.latest_to_beat(run.value), limits)
