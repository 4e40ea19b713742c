"""Searches the orders of work for the plan whose 80% date is soonest."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from engine.check import verified
from engine.exact import Number
from engine.risk.comparing import limited_resources, margin_between
from engine.risk.draws import Sampler
from engine.risk.forecast import SURE, Forecast
from engine.risk.player import Player
from engine.risk.simulation import SEARCHED, OnProgress, Sampling, simulate
from engine.solvers.clock import Clock
from engine.solvers.options import Options
from engine.timing.instance import Ints

_STAGES = (24, 96, 400, 1600)
"""A candidate is played this often, and goes on to the next stage only while it does well."""
_MOST_CELLS = 2**21
_CANDIDATES_ON_ONE_SET = 400
_MOST_IDLE = 60
"""For each activity: a search ends after this many candidates in a row without a gain."""
_EFFORT_OF_A_CANDIDATE = 100
_REACH = 12
"""The score is the mean finish over this many percent either side of the 80% date, which is less noisy."""


@dataclass(frozen=True)
class Safest:
    forecast: Forecast
    """Of the plan found, on draws that the search never saw."""
    gain: Number | None
    """How much sooner its 80% date is than the present plan's, on those draws. None if either is never."""
    margin: float | None
    is_better: bool
    """Whether the gain is beyond the sampling error."""
    candidates: int


def safest_plan(
    forecast: Forecast,
    sampling: Sampling,
    options: Options | None = None,
    *,
    on_progress: OnProgress | None = None,
    stop: threading.Event | None = None,
) -> Safest:
    """It keeps the modes and every imposed finish, and misses no target by more than the present plan does.

    `forecast` was made with `sampling`. Setting `stop` ends the search, and what it has is still judged.
    """
    clock, player = Clock(options or Options(), stop), forecast.player
    if forecast.is_certain or not limited_resources(forecast.project):
        return Safest(forecast, 0, 0, False, 0)
    sampler = Sampler(forecast.project)
    searches = [_Search(player, sampler, (sampling.seed % 2**64, SEARCHED, n)) for n in range(clock.cores)]
    with ThreadPoolExecutor(len(searches), "crewline-risk") as pool:
        found = list(pool.map(lambda search: search.run(clock, on_progress), searches))
    durations = searches[0].draw()
    best = min([player, *found], key=lambda each: _score(searches[0].ends(each, durations)))
    candidates = sum(search.candidates for search in searches)
    if best is player:
        return Safest(forecast, 0, 0, False, candidates)
    plan = verified(player.project, best.plan_of(best.starts))
    judged = simulate(player.project, plan, replace(sampling, runs=forecast.runs))
    before, after, margin = forecast.percentile(), judged.percentile(), margin_between(forecast, judged)
    if before is None or after is None:
        return Safest(judged, None, None, after is not None, candidates)
    return Safest(judged, before - after, margin, margin is not None and before - after > margin, candidates)


class _Search:
    """Moves one activity at a time in the order of turns. Its draws change often, lest it learn them."""

    def __init__(self, player: Player, sampler: Sampler, seed: tuple[int, ...]) -> None:
        self._best, self._sampler, self._seed, self._sets = player, sampler, seed, 0
        self._rng, self.candidates = np.random.default_rng(seed), 0
        self._runs = min(_STAGES[-1], _MOST_CELLS // player.instance.size)
        limits = player.limits()
        self._dated = list(limits)
        self._latest = np.maximum(
            np.array(list(limits.values()), np.int64), player.plan_finishes[self._dated]
        )
        self._never = 10 * max(player.plan_end, 1)

    def draw(self) -> Ints:
        self._sets += 1
        return self._best.in_steps(self._sampler.draw(self._runs, (*self._seed, self._sets)).durations)

    def ends(self, player: Player, durations: Ints) -> Ints:
        return np.minimum(player.play(durations).ends, self._never)

    def run(self, clock: Clock, on_progress: OnProgress | None) -> Player:
        gained_at, patience = 0, _MOST_IDLE * self._best.instance.size
        while not clock.is_over() and self.candidates - gained_at < patience:
            durations, seen = self.draw(), {self._best.starts.tobytes()}
            outcome = self._best.play(durations)
            ends, weights = np.minimum(outcome.ends, self._never), outcome.critical + 0.1 * self._runs
            for node in self._rng.choice(len(weights), _CANDIDATES_ON_ONE_SET, p=weights / weights.sum()):
                if clock.is_over():
                    break
                self.candidates += 1
                clock.effort_spent += _EFFORT_OF_A_CANDIDATE
                starts = self._best.starts_in_order(self._moved(int(node)))
                if starts is None or starts.tobytes() in seen:
                    continue
                seen.add(starts.tobytes())
                candidate = self._best.following(starts)
                if (better := self._race(candidate, durations, ends)) is not None:
                    self._best, ends, gained_at = candidate, better, self.candidates
                if on_progress:
                    on_progress(clock.spent)
        return self._best

    def _moved(self, node: int) -> Ints:
        """To a place between its predecessors and its successors, near ones being likelier."""
        order, network = self._best.order, self._best.instance.network
        place = np.argsort(order)
        first = max((place[arc.before] + 1 for arc in network.into[node]), default=0)
        last = min((place[arc.after] - 1 for arc in network.out_of[node]), default=len(order) - 1)
        share = self._rng.random() ** 2
        target = round(place[node] + share * (self._rng.choice([first, last]) - place[node]))
        return np.insert(np.delete(order, place[node]), target, node)

    def _race(self, candidate: Player, durations: Ints, rival: Ints) -> Ints | None:
        """Its ends, if it beats the rival's."""
        if not candidate.keeps_plan or (candidate.plan_finishes[self._dated] > self._latest).any():
            return None
        ends = np.zeros(0, np.int64)
        for runs in sorted({min(stage, self._runs) for stage in _STAGES}):
            ends = np.append(ends, self.ends(candidate, durations[len(ends) : runs]))
            change = (ends - rival[:runs]).astype(float)
            error = change.std() / runs**0.5
            if not change.any() or min(change.mean(), _score(ends) - _score(rival[:runs])) > error / 2:
                return None
        return ends if _score(ends) < _score(rival) - error else None


def _score(ends: Ints) -> float:
    return float(
        np.sort(ends)[len(ends) * (SURE - _REACH) // 100 : len(ends) * (SURE + _REACH) // 100].mean()
    )
