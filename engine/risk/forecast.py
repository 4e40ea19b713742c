"""What a simulation found, with its sampling error."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from engine.exact import Number
from engine.model import Plan, Project
from engine.risk.draws import Floats
from engine.risk.player import Player
from engine.timing.instance import NEVER, Ints

SURE = 80
"""The percentile that is promised."""
Z = 1.96
"""Every margin is half of a 95% confidence interval."""


class Driver(NamedTuple):
    """The mean finish when an activity drew less and more than its mean, or without and with a risk."""

    name: str
    activity: str | None
    low: float
    high: float


class Band(NamedTuple):
    """Percentiles of an activity's finish. None where too many runs leave it unfinished."""

    p10: Number | None
    p50: Number | None
    p80: Number | None
    p90: Number | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Forecast:
    """A run that cannot finish counts as later than any date."""

    player: Player = field(repr=False)
    ends: Ints = field(repr=False)
    """In the player's steps, in the order of the runs."""
    finishes: Floats = field(repr=False)
    """The project's, in periods, in rising order."""
    is_certain: bool
    criticality: Mapping[str, float]
    drivers: tuple[Driver, ...]
    """The strongest first, without those whose effect is within the sampling error."""
    bands: Mapping[str, Band]
    on_time: Mapping[str, float]
    """For each activity with a latest finish or a target, the share of runs that meet it."""
    stuck: Mapping[str, int]
    """The runs that cannot finish, by the first activity that finds no room."""
    paused: int
    """Runs in which some work had to pause for lack of room."""
    reordered: int
    """Runs in which the links and the plan's order could not both be kept."""

    @property
    def project(self) -> Project:
        return self.player.project

    @property
    def plan(self) -> Plan:
        return self.player.plan

    @property
    def runs(self) -> int:
        return len(self.ends)

    @property
    def unfinished(self) -> int:
        return int((self.ends >= NEVER).sum())

    @property
    def finished(self) -> Floats:
        return self.finishes[: self.runs - self.unfinished]

    @property
    def mean(self) -> float | None:
        """Of the runs that finish."""
        done = self.finished
        return float(done[0] + (done - done[0]).mean()) if len(done) else None

    @property
    def mean_margin(self) -> float | None:
        done = self.finished
        return Z * float((done - done[0]).std(ddof=1)) / math.sqrt(len(done)) if len(done) > 1 else None

    def percentile(self, percent: float = SURE) -> Number | None:
        """The soonest time by which that many runs end. None if too few finish at all."""
        place = rank(percent, self.runs)
        return self.player.end(int(np.partition(self.ends, place)[place]))

    def margin(self, percent: float = SURE) -> float | None:
        """From the order statistics that bracket the percentile. None if there are too few runs to say."""
        if self.is_certain:
            return 0
        middle = self.runs * percent / 100
        reach = Z * math.sqrt(middle * (1 - percent / 100))
        low, high = math.floor(middle - reach) - 1, math.ceil(middle + reach)
        if low < 0 or high >= len(self.finished):
            return None
        return float(self.finishes[high] - self.finishes[low]) / 2

    def chance(self, finish_by: Number | None = None) -> float:
        """The share of runs that end by then, or else by the plan's own finish."""
        last = self.player.plan_end if finish_by is None else self.player.steps_by(finish_by)
        return float((self.ends <= last).mean())

    def chance_margin(self, chance: float) -> float:
        """Wilson's (1927), which is not 0 when no run or every run is in time."""
        runs = self.runs
        width = Z * math.sqrt(chance * (1 - chance) / runs + (Z / runs) ** 2 / 4) / (1 + Z**2 / runs)
        return 0 if self.is_certain else width

    def buffer(self, percent: float = SURE) -> Number | None:
        """What to add to the plan to be that sure."""
        time = self.percentile(percent)
        return None if time is None else max(time - self.plan.duration, 0)


def rank(percent: float, runs: int) -> int:
    return min(max(math.ceil(percent * runs / 100) - 1, 0), runs - 1)
