"""Candidate projects that compete for shared resources. Everything is frozen, like a `Project`."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from fractions import Fraction
from functools import cached_property
from typing import Self

from engine.errors import Fault, InputError
from engine.exact import Number, exact, spell
from engine.model import Activity, Link, Project, Resource
from engine.model.calendar import Calendar, TimeUnit
from engine.model.validation import MOST_ACTIVITIES, find_faults

LONGEST_HORIZON = 20_000
MOST_CANDIDATES = 500
LARGEST_PROFIT = 10**15
_WEEKS_IN_A_YEAR = 52
_ONE_CALENDAR = "A portfolio plans new work on one calendar: take that out, or plan the project by itself."


class Decision(StrEnum):
    OPEN = "open"
    MUST_DO = "must-do"
    LEAVE_OUT = "leave-out"


@dataclass(frozen=True)
class ProfitTable:
    """The profit of finishing at time 1, 2, 3 and so on."""

    values: Sequence[Number]

    def __post_init__(self) -> None:
        object.__setattr__(self, "values", tuple(map(exact, self.values)))

    def by_period(self, horizon: int) -> Sequence[Number]:
        return self.values[:horizon]


@dataclass(frozen=True)
class ProfitTerms:
    """`value` for finishing by `due`, less `loss` for each period after it. It can fall below 0."""

    value: Number
    due: Number
    loss: Number

    def __post_init__(self) -> None:
        for name in ("value", "due", "loss"):
            object.__setattr__(self, name, exact(getattr(self, name)))

    def by_period(self, horizon: int) -> Sequence[Number]:
        return [exact(self.value - self.loss * max(time - self.due, 0)) for time in range(1, horizon + 1)]


@dataclass(frozen=True)
class Mode:
    """One way to carry out a whole project."""

    id: str
    activities: Sequence[Activity]
    links: Sequence[Link] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "activities", tuple(self.activities))
        object.__setattr__(self, "links", tuple(self.links))


@dataclass(frozen=True)
class Candidate:
    id: str
    modes: Sequence[Mode]
    profit: ProfitTable | ProfitTerms
    decision: Decision = Decision.OPEN

    def __post_init__(self) -> None:
        object.__setattr__(self, "modes", tuple(self.modes))
        object.__setattr__(self, "decision", Decision(self.decision))

    def mode(self, mode_id: str) -> Mode:
        return {mode.id: mode for mode in self.modes}[mode_id]


@dataclass(frozen=True)
class Portfolio:
    """A valid portfolio: building one raises `InputError` with every fault found."""

    candidates: Sequence[Candidate]
    resources: Sequence[Resource]
    horizon: int
    """No chosen project may finish later."""
    calendar: Calendar = field(default_factory=Calendar)
    discount_rate: Number = 0
    """Percent for a year of 52 working weeks. Discounted profits are rounded to hundredths."""
    name: str = ""
    description: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "candidates", tuple(self.candidates))
        object.__setattr__(self, "resources", tuple(self.resources))
        object.__setattr__(self, "discount_rate", exact(self.discount_rate))
        if faults := list(_size_faults(self)) or list(dict.fromkeys(_faults(self))):
            raise InputError(faults)

    def candidate(self, project_id: str) -> Candidate:
        for candidate in self.candidates:
            if candidate.id == project_id:
                return candidate
        known = ", ".join(candidate.id for candidate in self.candidates)
        raise InputError(Fault(f'The portfolio has no project "{project_id}".', f"It has: {known}."))

    def profit(self, project_id: str, finish: Number) -> Number:
        """Discounted. A finish within a period earns what the end of that period does."""
        return self.profits[project_id][max(math.ceil(finish), 1) - 1]

    @cached_property
    def profits(self) -> Mapping[str, Sequence[Number]]:
        """For each project, the discounted profit of finishing at 1 up to the horizon."""
        tables = {candidate.id: candidate.profit.by_period(self.horizon) for candidate in self.candidates}
        if not self.discount_rate:
            return tables
        year = float(self.calendar.periods(_WEEKS_IN_A_YEAR, TimeUnit.WEEKS))
        factors = [float(1 + self.discount_rate / 100) ** (-t / year) for t in range(1, self.horizon + 1)]
        return {
            key: [exact(Fraction(round(100 * p * f), 100)) for p, f in zip(table, factors, strict=True)]
            for key, table in tables.items()
        }

    def with_decisions(self, decisions: Mapping[str, Decision]) -> Self:
        changed = {key: replace(self.candidate(key), decision=value) for key, value in decisions.items()}
        return replace(self, candidates=[changed.get(each.id, each) for each in self.candidates])

    def frame(self) -> Project:
        """What the projects share, as a project with one milestone, for code that works on projects."""
        return Project([Activity("any", 0)], [], self.resources, self.calendar, self.name, self.description)

    def as_project(self, modes: Sequence[tuple[str, Mode]]) -> Project:
        """These (project id, mode) pairs as one network, grouped by project, with ids from `joined_id`."""
        activities = [
            replace(each, id=joined_id(key, mode.id, each.id), group=(key, *each.group))
            for key, mode in modes
            for each in mode.activities
        ]
        links = [
            replace(
                link,
                predecessor=joined_id(key, mode.id, link.predecessor),
                successor=joined_id(key, mode.id, link.successor),
            )
            for key, mode in modes
            for link in mode.links
        ]
        return Project(activities, links, self.resources, self.calendar, self.name)


def joined_id(project_id: str, mode_id: str, activity_id: str) -> str:
    """Such as "P1/2/A". A slash within a part is escaped, so no two activities share one."""
    parts = (project_id, mode_id, activity_id)
    return "/".join(part.replace("\\", "\\\\").replace("/", "\\/") for part in parts)


def in_mode(fault: Fault, project_id: str, mode_id: str) -> Fault:
    return replace(fault, problem=f"In project {project_id}, mode {mode_id}: {fault.problem}")


def _size_faults(portfolio: Portfolio) -> Iterator[Fault]:
    horizon, candidates = portfolio.horizon, portfolio.candidates
    if type(horizon) is not int or not 1 <= horizon <= LONGEST_HORIZON:
        yield Fault(f"The horizon is {horizon}.", f"Give a whole number from 1 to {LONGEST_HORIZON:,}.")
    activities = sum(len(mode.activities) for candidate in candidates for mode in candidate.modes)
    for things, count, most in (
        ("projects", len(candidates), MOST_CANDIDATES),
        ("activities in all its modes", activities, MOST_ACTIVITIES),
    ):
        if count > most:
            yield Fault(f"The portfolio has {count:,} {things}; the limit is {most:,}.", "Leave some out.")


def _faults(portfolio: Portfolio) -> Iterator[Fault]:
    if not portfolio.candidates:
        yield Fault("The portfolio has no projects.", "Add at least one.")
    if not 0 <= portfolio.discount_rate <= 1000:
        yield Fault(f"The discount rate is {spell(portfolio.discount_rate)}%.", "Give 0 to 1000.")
    shared = find_faults([Activity("any", 0)], [], portfolio.resources)
    yield from shared
    yield from _id_faults([candidate.id for candidate in portfolio.candidates], "project", "")
    for candidate in portfolio.candidates:
        if not candidate.modes:
            yield Fault(f"Project {candidate.id} has no activities.", "Add some, or remove the project.")
        yield from _id_faults([mode.id for mode in candidate.modes], "mode", f" of {candidate.id}")
        yield from _profit_faults(candidate, portfolio.horizon)
        for mode in candidate.modes:
            faults = find_faults(mode.activities, mode.links, portfolio.resources)
            faults += _unplannable(mode)
            yield from (in_mode(fault, candidate.id, mode.id) for fault in faults if fault not in shared)
    for resource in portfolio.resources:
        if resource.calendar or resource.away:
            yield Fault(f"{resource.name} has a calendar of its own or days away.", _ONE_CALENDAR)


def _unplannable(mode: Mode) -> list[Fault]:
    ids = [each.id for each in mode.activities if not each.is_plain]
    ids += [link.successor for link in mode.links if link.calendar]
    return [Fault("It has a calendar, a constraint or progress.", _ONE_CALENDAR, key) for key in ids]


def _id_faults(ids: list[str], thing: str, owner: str) -> Iterator[Fault]:
    for key, count in Counter(ids).items():
        if not isinstance(key, str) or not key.strip():
            yield Fault(f"A {thing}{owner} has no name.", "Give it one, as text.")
        elif count > 1:
            yield Fault(f'{count} {thing}s{owner} are named "{key}".', "Give each its own name.")


def _profit_faults(candidate: Candidate, horizon: int) -> Iterator[Fault]:
    profit = candidate.profit
    if isinstance(profit, ProfitTable) and len(profit.values) < horizon:
        yield Fault(
            f"The profit table of {candidate.id} ends at {len(profit.values)}, before the horizon {horizon}.",
            "Give a profit for every time up to the horizon, or shorten the horizon.",
        )
    if isinstance(profit, ProfitTerms) and profit.loss < 0:
        yield Fault(f"The loss per period of {candidate.id} is {spell(profit.loss)}.", "Give 0 or more.")
    numbers = profit.values if isinstance(profit, ProfitTable) else (profit.value, profit.due, profit.loss)
    if not all(-LARGEST_PROFIT <= number <= LARGEST_PROFIT for number in numbers):
        yield Fault(f"A profit of {candidate.id} is beyond {LARGEST_PROFIT:,}.", "Count in a larger unit.")
