"""Plays a plan many times. Runs go in blocks of a fixed size, so the answer is the same on any cores."""

import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from engine.errors import Fault, InputError
from engine.model import Plan, Project
from engine.risk.draws import Floats, Sampler
from engine.risk.forecast import Band, Driver, Forecast, rank
from engine.risk.kernel.arrays import PAUSED, REORDERED
from engine.risk.player import Player
from engine.solvers.options import available_cores
from engine.timing.instance import NEVER, Ints

MOST_RUNS = 1_000_000
REPORTED, SEARCHED = 0, 1
"""Streams of draws. A plan is never chosen on the draws by which it is reported."""
_CELLS_IN_A_BLOCK = 2**17
_MOST_RUNS_IN_A_BLOCK = 500
_CELLS_FOR_BANDS = 2**21
_MOST_RUNS_FOR_BANDS = 4000

OnProgress = Callable[[float], object]


@dataclass(frozen=True, kw_only=True)
class Sampling:
    runs: int = 10_000
    seed: int = 0
    workers: int | None = None
    """Cores to use; all of them by default."""

    def __post_init__(self) -> None:
        if not 1 <= self.runs <= MOST_RUNS:
            raise InputError(
                Fault(f"The number of runs (--runs) is {self.runs:,}.", f"Give 1 to {MOST_RUNS:,}.")
            )
        if self.workers is not None and self.workers < 1:
            raise InputError(Fault(f"The number of workers is {self.workers}.", "Give 1 or more."))


def simulate(
    project: Project,
    plan: Plan,
    sampling: Sampling | None = None,
    *,
    on_progress: OnProgress | None = None,
    stop: threading.Event | None = None,
) -> Forecast:
    """Give it a result's project and plan. `on_progress` gets the share done. Stop keeps its runs."""
    sampling, player = sampling or Sampling(), Player(project, plan)
    sampler = Sampler(player.project)
    tally = _Tally(player, sampler)
    for block in _blocks(player, sampler, sampling, stop or threading.Event()):
        tally.add(block)
        if on_progress:
            on_progress(tally.runs / sampling.runs)
    return tally.forecast()


class _Block(NamedTuple):
    ends: Ints
    finishes: Ints
    events: Ints
    critical: Ints
    high_runs: Ints
    """By source of uncertainty, the finished runs in which it was high."""
    high_total: Floats
    """And by how much those runs outlasted the plan, summed."""


def _blocks(player: Player, sampler: Sampler, sampling: Sampling, stop: threading.Event) -> Iterator[_Block]:
    size = min(_CELLS_IN_A_BLOCK // len(player.project.activities) + 1, _MOST_RUNS_IN_A_BLOCK)

    def play(first: int) -> _Block:
        drawn = sampler.draw(min(size, sampling.runs - first), (sampling.seed % 2**64, REPORTED, first))
        # With nothing uncertain, one run stands for them all.
        copies = len(drawn.durations) if sampler.is_certain else 1
        outcome = player.play(player.in_steps(drawn.durations[::copies]))
        finishes, ends, events = (each.repeat(copies, axis=0) for each in outcome[:3])
        critical = outcome.critical * copies
        is_high = drawn.is_high[ends < NEVER]
        late = player.periods(ends[ends < NEVER]) - float(player.plan.duration)
        return _Block(
            ends, finishes, events, critical, is_high.sum(axis=0), (is_high * late[:, None]).sum(axis=0)
        )

    cores, under_way = sampling.workers or available_cores(), deque[Future[_Block]]()
    with ThreadPoolExecutor(cores, "crewline-risk") as pool:
        for first in range(0, sampling.runs, size):
            if first and stop.is_set():
                break
            under_way.append(pool.submit(play, first))
            if len(under_way) > cores + 1:
                yield under_way.popleft().result()
        while under_way:
            yield under_way.popleft().result()


class _Tally:
    """It keeps one number for each run and a few for each activity, and for the bands the first runs."""

    def __init__(self, player: Player, sampler: Sampler) -> None:
        self._player, self._sampler, self.runs = player, sampler, 0
        size, sources = player.instance.size, len(sampler.uncertain) + len(sampler.uncertainty.risks)
        self._ends, self._kept = list[Ints](), list[Ints]()
        self._most_kept = min(_CELLS_FOR_BANDS // size, _MOST_RUNS_FOR_BANDS)
        self._critical, self._stuck = np.zeros(size, np.int64), np.zeros(size, np.int64)
        self._high_runs, self._high_total = np.zeros(sources, np.int64), np.zeros(sources)
        self._paused = self._reordered = 0
        self._limits = player.limits()
        self._on_time = np.zeros(len(self._limits), np.int64)

    def add(self, block: _Block) -> None:
        if self.runs < self._most_kept:
            self._kept.append(block.finishes)
        self.runs += len(block.ends)
        self._ends.append(block.ends)
        self._critical += block.critical
        self._high_runs += block.high_runs
        self._high_total += block.high_total
        self._paused += int(np.count_nonzero(block.events & PAUSED))
        self._reordered += int(np.count_nonzero(block.events & REORDERED))
        self._on_time += (block.finishes[:, list(self._limits)] <= list(self._limits.values())).sum(axis=0)
        order = self._player.order
        np.add.at(
            self._stuck, order[(block.finishes[block.ends >= NEVER][:, order] >= NEVER).argmax(axis=1)], 1
        )

    def forecast(self) -> Forecast:
        player, ends = self._player, np.concatenate(self._ends)
        remaining, finishes = player.instance.remaining, np.sort(player.periods(ends))
        critical = {activity.id: int(self._critical[node]) / self.runs for node, activity in remaining.work}
        met = zip(self._limits, self._on_time.tolist(), strict=True)
        return Forecast(
            player=player,
            ends=ends,
            finishes=finishes,
            is_certain=self._sampler.is_certain,
            criticality={
                activity.id: critical.get(activity.id, 0.0) for activity in player.project.activities
            },
            drivers=self._drivers(finishes[np.isfinite(finishes)]),
            bands=self._bands(),
            on_time={remaining.owners[node].id: runs / self.runs for node, runs in met},
            stuck={remaining.owners[node].id: int(self._stuck[node]) for node in np.flatnonzero(self._stuck)},
            paused=self._paused,
            reordered=self._reordered,
        )

    def _bands(self) -> dict[str, Band]:
        kept = np.concatenate(self._kept)
        kept.sort(axis=0)
        rows = kept[[rank(percent, len(kept)) for percent in (10, 50, 80, 90)]].T.tolist()
        work = self._player.instance.remaining.work
        return {activity.id: Band(*map(self._player.time, rows[node])) for node, activity in work}

    def _drivers(self, finishes: Floats) -> tuple[Driver, ...]:
        project, plan_end = self._player.project, float(self._player.plan.duration)
        activities = [project.activities[number] for number in self._sampler.uncertain.tolist()]
        names = [*((a.name, a.id) for a in activities), *((r.name, None) for r in project.uncertainty.risks)]
        if not names or not len(finishes) or finishes[0] == finishes[-1]:
            return ()
        # Among many activities, some would pass a test at 95% by luck alone.
        noise = NormalDist().inv_cdf(1 - 0.025 / len(names)) * float(finishes.std())
        runs, total, drivers = len(finishes), float((finishes - plan_end).sum()), []
        for name, count, late in zip(names, self._high_runs.tolist(), self._high_total.tolist(), strict=True):
            if 0 < count < runs:
                low, high = (total - late) / (runs - count), late / count
                if abs(high - low) > noise * (1 / count + 1 / (runs - count)) ** 0.5:
                    drivers.append(Driver(*name, plan_end + low, plan_end + high))
        return tuple(sorted(drivers, key=lambda driver: -abs(driver.high - driver.low)))
