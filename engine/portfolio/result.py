"""What a selection gives back, and the enumeration's settings and record."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from engine.exact import Number, exact
from engine.model import Plan, Project
from engine.portfolio.model import Portfolio, joined_id
from engine.solvers.clock import ClockReading
from engine.solvers.options import Method
from engine.solvers.result import Status


class Priority(StrEnum):
    """The order in which the enumeration tries projects and their modes."""

    PROFIT = "profit"
    DURATION = "duration"
    PROFIT_PER_RESOURCE = "profit-per-resource"
    NONE = "none"


class Fathoming(StrEnum):
    FR1 = "FR1"
    """A project and mode that earns nothing here is not tried again below this node."""
    FR2 = "FR2"
    """Nor wherever no more is left of any resource than where it earned nothing."""
    FR3 = "FR3"
    """An earlier node had as much profit, as much left of every resource, and all the same options."""
    FR4 = "FR4"
    """An earlier node had as much profit and as much left, with the same projects."""
    BOUND = "bound"
    """Not in the paper: even the most that each remaining project could earn would not beat the best node."""


@dataclass(frozen=True, slots=True)
class Choice:
    project: str
    mode: str
    plan: Plan
    profit: Number

    @property
    def finish(self) -> Number:
        return self.plan.duration


@dataclass(frozen=True, slots=True)
class Branch:
    """One step of the enumeration: a project and mode tried after the node `parent`. The root is node 0."""

    node: int | None
    """None where FR1 or FR2 cut the branch before it became a node."""
    parent: int
    project: str
    mode: str
    finish: Number | None
    """None if it does not fit, or if FR2 spared the trial."""
    profit: Number
    total: Number
    cut: Fathoming | None = None
    because_of: int | None = None
    """The earlier node that the cut rests on."""


@dataclass(frozen=True, kw_only=True)
class Tree:
    """The enumeration's record. Only its first `branches` are kept, and always the `best_path`."""

    nodes: int
    unpruned_nodes: int
    complete: bool
    cuts: Mapping[Fathoming, int]
    exact_placements: int
    heuristic_placements: int
    branches: tuple[Branch, ...]
    branch_count: int
    best_path: tuple[Branch, ...]


@dataclass(frozen=True, kw_only=True)
class Selection:
    portfolio: Portfolio
    method: Method
    status: Status
    """`optimal` and `infeasible` are proven: the greatest profit, and must-do projects that cannot fit."""
    choices: tuple[Choice, ...]
    """In order of finish."""
    upper_bound: Number | None
    """No selection earns more. None only when the status is `infeasible`."""
    seconds: float
    warnings: tuple[str, ...] = ()
    conflict: tuple[str, ...] = ()
    tree: Tree | None = field(default=None, repr=False)
    """For `best`, of the enumeration that it starts from."""

    @property
    def profit(self) -> Number | None:
        found = self.status in (Status.OPTIMAL, Status.FEASIBLE)
        return exact(sum(choice.profit for choice in self.choices)) if found else None

    @property
    def left_out(self) -> list[str]:
        chosen = {choice.project for choice in self.choices}
        return [candidate.id for candidate in self.portfolio.candidates if candidate.id not in chosen]

    def as_project(self) -> tuple[Project, Plan]:
        """The chosen projects, of which there must be some, as one project with its plan."""
        modes = [(c.project, self.portfolio.candidate(c.project).mode(c.mode)) for c in self.choices]
        segments = {
            joined_id(choice.project, choice.mode, key): spans
            for choice in self.choices
            for key, spans in choice.plan.segments.items()
        }
        return self.portfolio.as_project(modes), Plan(segments)


@dataclass(frozen=True, kw_only=True)
class SelectionProgress(ClockReading):
    """Sent from the solver's threads on each better profit or bound."""

    profit: Number | None
    upper_bound: Number
