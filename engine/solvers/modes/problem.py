"""What the searches over modes work on: the modes worth trying, and what each spends in whole units."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from engine.exact import Number, common_step, exact, ratio
from engine.model import Activity, Plan, Project
from engine.model.modes import COST
from engine.solvers.priority.profile import ResourceProfile
from engine.timing.calendars import CalendarNetwork
from engine.timing.instance import NEVER, Ints
from engine.timing.modes import ModalInstance

_MOST_UNITS = 2**48

Spends = Callable[[Activity], Number]


class Account(NamedTuple):
    """One budget, counted above the least that any choice of modes spends."""

    least: Number
    unit: Number
    extra: Ints
    """By mode."""
    is_rounded: bool
    """Whether amounts had to be rounded up, so that nothing about it can be proven."""

    def amount(self, units: int) -> Number:
        return exact(self.least + int(units) * self.unit)

    def units(self, amount: Number) -> int:
        return min((amount - self.least) // self.unit, NEVER)


@dataclass(frozen=True, eq=False)
class Problem:
    modal: ModalInstance
    totals: Mapping[str, Number]
    """The budgets that bind."""
    saving: Spends
    """What to spend least of, among equally good plans. Its account comes last."""
    most_to_spend: Number | None = None
    """A limit on that."""

    @cached_property
    def accounts(self) -> list[Account]:
        ways = [*(spending_of(self.modal.project, name) for name in self.totals), self.saving]
        return [_account(self.modal, spends) for spends in ways]

    @cached_property
    def spend(self) -> Ints:
        """Mode by account."""
        return np.column_stack([account.extra for account in self.accounts])

    @cached_property
    def allowance(self) -> Ints:
        """Negative where even the cheapest modes spend too much."""
        pairs = zip(self.accounts, [*self.totals.values(), self.most_to_spend], strict=True)
        return np.array([NEVER if total is None else max(a.units(total), -1) for a, total in pairs], np.int64)

    @cached_property
    def earliest(self) -> Ints:
        """For each mode, within the levels were it alone. `NEVER` where it cannot be used."""
        return _earliest(self.modal)

    @property
    def can_prove(self) -> bool:
        binding = [a for a, most in zip(self.accounts, self.allowance, strict=True) if most < NEVER]
        is_rounded = self.modal.modes.rounded_down or any(account.is_rounded for account in binding)
        return not (is_rounded or self.modal.doubtful)

    def relaxed(self) -> Self:
        """Without whatever keeps it from proofs."""
        pairs = zip(self.totals.items(), self.accounts, strict=False)
        totals = {name: total for (name, total), account in pairs if not account.is_rounded}
        return replace(self, modal=self.modal.relaxed(), totals=totals, most_to_spend=None)

    def reduced(self, plans: Iterable[Plan] = ()) -> Self:
        """Without the modes that cannot fit, cannot be afforded or are dominated (Sprecher and others, 1997).

        Those that `plans` use are not dropped as dominated. A node is never left without a mode.
        """
        modal, problem = self.modal, self
        in_use = {pair for plan in plans for pair in plan.modes.items()}
        is_in_use = np.array([(owner.id, owner.mode) in in_use for owner in modal.owners])
        if self.can_prove:
            problem = problem._with(self.earliest < NEVER, ~_dominated(modal, self.spend) | is_in_use)
            problem = problem._with(np.asarray((problem.spend <= problem.allowance).all(axis=1)))
        return problem

    def _with(self, is_usable: np.ndarray, is_wanted: np.ndarray | bool = True) -> Self:
        is_kept = is_usable & is_wanted
        is_kept |= ~self.modal.most(is_kept)[self.modal.node]
        return self if is_kept.all() else replace(self, modal=self.modal.keeping(np.flatnonzero(is_kept)))


def spending_of(project: Project, budget: str) -> Spends:
    return lambda activity: project.spends(activity, budget)


def totals_of(project: Project, without: str = "") -> dict[str, Number]:
    return {b.name: b.total for b in project.budgets if b.total is not None and b.name != without}


def usual_saving(project: Project, earlier: Plan | None = None) -> Spends:
    """The cost; without costs the one budget; and without budgets, changes of mode."""
    if project.has_costs or len(project.budgets) == 1:
        return spending_of(project, COST if project.has_costs else project.budgets[0].name)
    if project.budgets:
        return lambda activity: 0
    usual = project.chosen_modes | dict(earlier.modes if earlier else {})
    return lambda activity: int(activity.mode != usual.get(activity.id, ""))


def _account(modal: ModalInstance, spends: Spends) -> Account:
    hidden, nodes = modal.nodes.hidden, modal.node.tolist()
    amounts = [
        0 if node in hidden else spends(owner) for node, owner in zip(nodes, modal.owners, strict=True)
    ]
    least = [min(amounts[mode] for mode in modes) for modes in modal.of_node]
    extra = [amount - least[node] for node, amount in zip(nodes, amounts, strict=True)]
    planned = {activity.id for _, activity in modal.nodes.work}
    finished = sum(spends(activity) for activity in modal.project.activities if activity.id not in planned)
    unit = common_step(set(extra))
    if is_rounded := sum(extra) > unit * _MOST_UNITS:
        unit = ratio(sum(extra), _MOST_UNITS)
    units = np.array([-(-amount // unit) for amount in extra], np.int64)
    return Account(exact(finished + sum(least)), unit, units, is_rounded)


def _earliest(modal: ModalInstance) -> Ints:
    modes, profile = modal.modes, ResourceProfile(modal.modes)

    def fit(mode: int, start: int) -> int:
        start = profile.earliest_fit(mode, start)
        return start if start < NEVER and modes.network.finish(mode, start) <= modes.deadline[mode] else NEVER

    return modal.earliest(fit)


def _dominated(modal: ModalInstance, spend: Ints) -> np.ndarray:
    """Another mode can take its place at the same start, and needs no more of anything."""
    modes, network, is_dominated = modal.modes, modal.modes.network, np.zeros(len(spend), bool)
    needs = np.column_stack([modes.duration, modes.release, -modes.deadline, modes.demand, spend])
    calendar = network.calendar if isinstance(network, CalendarNetwork) else np.zeros(len(spend), np.int64)
    kind = np.column_stack([calendar, modes.duration == 0, modes.target])
    for node, own in enumerate(modal.of_node):
        if len(own) == 1:
            continue
        mine, is_alike = needs[own], (kind[own][:, None] == kind[own]).all(axis=2)
        if any(modal.arcs[n].to_finish for n in modal.into[node]) or modal.lags.keys() & modal.out_of[node]:
            is_alike &= mine[:, None, 0] == mine[:, 0]
        is_no_worse = is_alike & (mine[:, None] <= mine).all(axis=2)
        # Of equal modes, the first stays.
        is_dominated[own] = (is_no_worse & (~is_no_worse.T | np.triu(is_alike, 1))).any(axis=0)
    return is_dominated
