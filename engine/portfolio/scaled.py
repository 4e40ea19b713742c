"""A portfolio in integers: every mode of every project that may be chosen, within one `Instance`."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.exact import Number, common_step, exact, ratio
from engine.model import Plan
from engine.portfolio.model import Candidate, Decision, Mode, Portfolio, joined_id
from engine.portfolio.result import Choice
from engine.solvers.proofs.bounds import earliest_starts, supply_time
from engine.timing.instance import NEVER, Instance, Ints
from engine.timing.scaling import to_instance

LEFT_OUT = -1
"""In place of a project's mode."""

_MOST_PROFIT_UNITS = 2**44


class PortfolioData(NamedTuple):
    """What the kernels read. Projects, modes and activities are each numbered across the portfolio."""

    first_mode: Ints
    """A project's modes run from its entry up to the next."""
    first_activity: Ints
    owner: Ints
    """Each mode's project."""
    soonest: Ints
    """No mode finishes before this, even alone; `NEVER` for one that cannot fit."""
    must: NDArray[np.bool_]
    rises: NDArray[np.bool_]
    """Whether finishing later can pay."""
    value: Ints
    """Project by period, in profit units. Column 0 repeats column 1."""
    period: int
    horizon: int
    duration: Ints
    earliest: Ints
    deadline: Ints
    tail: Ints


class ScaledSelection(NamedTuple):
    """A mode or `LEFT_OUT` for each project, and starts that count only for the modes chosen."""

    modes: Ints
    starts: Ints


@dataclass(frozen=True, eq=False)
class ScaledPortfolio:
    portfolio: Portfolio
    candidates: tuple[Candidate, ...]
    modes: tuple[Mode, ...]
    instance: Instance
    data: PortfolioData
    unit: Number
    """The profit that counts as 1."""
    is_rounded: bool
    """Whether profits had to be rounded up to whole units."""

    @property
    def most_activities(self) -> int:
        """In any one selection."""
        return sum(max(len(mode.activities) for mode in each.modes) for each in self.candidates)

    def activities(self, mode: int) -> slice:
        return slice(self.data.first_activity[mode], self.data.first_activity[mode + 1])

    def modes_of(self, project: int) -> list[int]:
        """Those that may fit."""
        first, end = self.data.first_mode[project : project + 2]
        return [mode for mode in range(first, end) if self.data.soonest[mode] < NEVER]

    def names(self, mode: int) -> tuple[str, str]:
        return self.candidates[self.data.owner[mode]].id, self.modes[mode].id

    def period_of(self, finish: int) -> int:
        return -(-int(finish) // self.data.period)

    def value_of(self, selection: ScaledSelection) -> int:
        finishes = self.instance.finishes(selection.starts)
        return sum(
            int(self.data.value[project, self.period_of(finishes[self.activities(mode)].max())])
            for project, mode in enumerate(selection.modes)
            if mode != LEFT_OUT
        )

    def best_alone(self, project: int) -> int:
        """The most that the project can add. For one that must be done, it may be below 0."""
        row = self.data.value[project]
        values = [int(row[self.period_of(self.data.soonest[m]) :].max()) for m in self.modes_of(project)]
        return max(values, default=0) if self.data.must[project] else max([0, *values])

    def choices(self, selection: ScaledSelection) -> tuple[Choice, ...]:
        whole, choices = self.instance.plan(selection.starts).segments, []
        for mode in selection.modes[selection.modes != LEFT_OUT]:
            project, name = self.names(mode)
            plan = Plan({a.id: whole[joined_id(project, name, a.id)] for a in self.modes[mode].activities})
            choices.append(Choice(project, name, plan, self.portfolio.profit(project, plan.duration)))
        return tuple(sorted(choices, key=lambda choice: choice.finish))

    def from_choices(self, choices: tuple[Choice, ...]) -> ScaledSelection:
        """From choices that were made for this portfolio, or for one with other must-do marks."""
        selection = self.nothing_chosen()
        number = {self.names(mode): mode for mode in range(len(self.modes))}
        for choice in choices:
            mode = number[choice.project, choice.mode]
            selection.modes[self.data.owner[mode]] = mode
            for key in choice.plan.segments:
                activity = self.instance.index[joined_id(choice.project, choice.mode, key)]
                selection.starts[activity] = self.instance.ticks(choice.plan.start(key))
        return selection

    def nothing_chosen(self) -> ScaledSelection:
        return ScaledSelection(
            np.full(len(self.candidates), LEFT_OUT, np.int64), np.zeros(self.instance.size, np.int64)
        )


def to_scaled(portfolio: Portfolio) -> ScaledPortfolio:
    """At least one project must not be left out."""
    candidates = tuple(each for each in portfolio.candidates if each.decision is not Decision.LEAVE_OUT)
    pairs = [(candidate.id, mode) for candidate in candidates for mode in candidate.modes]
    project = portfolio.as_project(pairs)
    # The instance keeps the order of the list wherever the links allow, so each mode stays together.
    instance = to_instance(project, [1, portfolio.horizon])
    horizon = instance.ticks(portfolio.horizon)
    # A single project has an unreachable date moved. Here the date stands, and rules its mode out.
    imposed = [project.activity(key).latest_finish for key in instance.ids]
    deadline = np.array([NEVER if time is None else instance.ticks(time) for time in imposed], np.int64)
    instance = replace(instance, deadline=deadline, horizon=max(instance.horizon, horizon))

    value, unit, is_rounded = _whole_profits(portfolio, candidates)
    must = np.array([candidate.decision is Decision.MUST_DO for candidate in candidates])
    first_mode = np.cumsum([0, *(len(candidate.modes) for candidate in candidates)], dtype=np.int64)
    first_activity = np.cumsum([0, *(len(mode.activities) for _, mode in pairs)], dtype=np.int64)
    earliest = earliest_starts(instance)
    data = PortfolioData(
        first_mode=first_mode,
        first_activity=first_activity,
        owner=np.repeat(np.arange(len(candidates), dtype=np.int64), np.diff(first_mode)),
        soonest=_soonest(instance, earliest, first_activity[:-1], horizon),
        must=must,
        rises=np.diff(np.where(must[:, None], value, np.maximum(value, 0))).max(axis=1) > 0,
        value=value,
        period=instance.ticks(1),
        horizon=horizon,
        duration=instance.duration,
        earliest=earliest,
        deadline=np.minimum(deadline, horizon),
        tail=instance.tail,
    )
    return ScaledPortfolio(
        portfolio, candidates, tuple(mode for _, mode in pairs), instance, data, unit, is_rounded
    )


def _whole_profits(portfolio: Portfolio, candidates: tuple[Candidate, ...]) -> tuple[Ints, Number, bool]:
    rows = [portfolio.profits[candidate.id] for candidate in candidates]
    distinct = {profit for row in rows for profit in row}
    unit = common_step(distinct)
    most = sum(max(max(row), -min(row)) for row in rows)
    if is_rounded := ratio(most, unit) > _MOST_PROFIT_UNITS:
        unit = Fraction(1, 10**30)
        while most > unit * _MOST_PROFIT_UNITS:
            unit *= 10
    whole = {profit: -(-profit // unit) for profit in distinct}
    value = np.array([[whole[row[0]], *map(whole.__getitem__, row)] for row in rows], np.int64)
    return value, exact(unit), is_rounded


def _soonest(instance: Instance, earliest: Ints, first: Ints, horizon: int) -> Ints:
    """By the links, each activity's own room, and the work on each resource."""
    finish = instance.finishes(earliest)
    soonest = np.maximum.reduceat(np.where(finish > instance.deadline, NEVER, finish), first)
    begin = np.minimum(np.minimum.reduceat(earliest, first), horizon)
    for resource, demand in enumerate(instance.demand.T):
        work = np.add.reduceat(demand * instance.duration, first)
        soonest = np.maximum(soonest, supply_time(instance, resource, work, begin))
    return np.where(soonest > horizon, NEVER, soonest)
