"""What is known about the price of each finish: the plans found, and the proven bounds on cost."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from operator import mul

from engine.check import verified
from engine.errors import Fault, InputError
from engine.exact import Number, common_step, exact, show
from engine.model import Plan, Project
from engine.model.validation import LARGEST_NUMBER
from engine.solvers.priority.schemes import shifted_left
from engine.timing.cpm import critical_path
from engine.timing.instance import Ints
from engine.timing.modes.building import to_modal_instance, with_dates_in_reach
from engine.timing.scaling import to_instance
from engine.timing.usage import usage
from engine.whatif.axis import replaced_levels
from engine.whatif.pricing.level_model import LevelModel
from engine.whatif.sweeps import ample_level
from engine.whatif.use import Use, resources_in_use

_LARGEST_WEIGHT = 2**53


@dataclass(frozen=True)
class PricedPlan:
    levels: tuple[int, ...]
    weight: int
    """The price of the levels, in whole steps."""
    finish: int
    plan: Plan


class Frontier:
    """Times are in ticks. `levels` always lists the resources in `chosen`."""

    def __init__(self, project: Project, prices: Mapping[str, Number], held: Collection[str]) -> None:
        self.prices = _checked_prices(project, prices, held)
        self.project, moved_dates = with_dates_in_reach(project)
        self.held = [resource for resource in project.resources if resource.name in held]
        free = [resource.name for resource in project.resources if resource.name not in held]
        self.warnings = (*replaced_levels(project, free), *moved_dates)
        self.relaxed = self.project.with_levels({name: ample_level(project, name) for name in free})
        early = critical_path(self.relaxed).early_plan()
        # Finished work may end last, and off the ticks.
        modal = to_modal_instance(self.relaxed, heeds_targets=False) if project.has_modes else None
        instance = modal.modes if modal else to_instance(self.relaxed, [early.duration], heeds_targets=False)
        self.instance = instance
        in_use = resources_in_use(project)
        self.chosen = [name for name in free if name in in_use]
        self.ample = tuple(ample_level(project, name) for name in self.chosen)
        self.present = tuple(
            math.ceil(max((step.level for step in project.resource(name).steps), default=ample))
            for name, ample in zip(self.chosen, self.ample, strict=True)
        )
        self._price_step = common_step({self.prices[name] for name in self.chosen})
        self.weights = [self.prices[name] // self._price_step for name in self.chosen]
        if self.weight(self.ample) >= _LARGEST_WEIGHT:
            raise InputError(Fault("The prices are too far apart to compare exactly.", "Use fewer digits."))
        running = [
            Use(project, early, name).running_peak if project.has_progress else 0 for name in self.chosen
        ]
        self.model = LevelModel(instance, self.chosen, self.weights, running, modal=modal)
        self.shortest = max(instance.finish(instance.early_start), instance.ticks(early.duration))
        """By the links and imposed starts alone."""
        if modal:
            done = (early.finish(a.id) for a in project.activities if a.actual_finish is not None)
            soonest = int(modal.least(instance.finishes(modal.earliest()) * instance.is_work).max())
            self.shortest = max([soonest, *map(instance.ticks, done)])
        self.horizon = max(instance.horizon, self.shortest)
        self.plans: list[PricedPlan] = []
        """From the soonest to the cheapest: each ends later and costs less than the one before."""
        self._idle = dict.fromkeys(set(free) - set(self.chosen), 0)
        self._bounds: dict[int, float] = {}

    def weight(self, levels: Sequence[int]) -> int:
        return sum(map(mul, levels, self.weights))

    def cost(self, weight: int) -> Number:
        """Held resources are paid for too, at their highest level."""
        held = sum(self.prices[name] * level for name, level in self._held_levels().items())
        return exact(weight * self._price_step + held)

    def named(self, levels: Sequence[int]) -> dict[str, Number]:
        known = {**self._held_levels(), **self._idle, **dict(zip(self.chosen, levels, strict=True))}
        return {r.name: known[r.name] for r in self.project.resources if r.name in known}

    def project_at(self, levels: Sequence[int]) -> Project:
        return self.project.with_levels(self._idle | dict(zip(self.chosen, levels, strict=True)))

    def best(self, target: int) -> PricedPlan | None:
        return next((priced for priced in reversed(self.plans) if priced.finish <= target), None)

    def bound(self, target: int) -> float:
        """No plan that ends by `target` has a lower weight. Infinite when there is no such plan."""
        if target < self.shortest:
            return math.inf
        if target not in self._bounds:
            self._bounds[target] = self.weight(self.model.least_levels(target))
        return max(bound for later, bound in self._bounds.items() if later >= target)

    def is_settled(self, target: int) -> bool:
        best = self.best(target)
        return self.bound(target) >= (best.weight if best else math.inf)

    def raise_bound(self, target: int, weight: float) -> None:
        self._bounds[target] = max(self.bound(target), weight)

    def add(self, plan: Plan) -> None:
        use = usage(self.project, plan)
        levels = tuple(math.ceil(max(step.level for step in use[name])) for name in self.chosen)
        new = PricedPlan(levels, self.weight(levels), self.instance.ticks(plan.duration), plan)
        if not any(old.finish <= new.finish and old.weight <= new.weight for old in self.plans):
            verified(self.project_at(levels), plan)
            kept = [old for old in self.plans if old.finish < new.finish or old.weight < new.weight]
            self.plans = sorted([*kept, new], key=lambda priced: priced.finish)

    def add_starts(self, starts: Ints) -> None:
        """Adds a plan of CP-SAT's, with its needless gaps closed."""
        plan = self.instance.plan(starts)
        use = usage(self.project, plan)
        tight = to_instance(self.project_at([math.ceil(max(s.level for s in use[n])) for n in self.chosen]))
        self.add(tight.plan(shifted_left(tight, tight.starts(plan))))

    def _held_levels(self) -> dict[str, Number]:
        return {r.name: max(step.level for step in r.steps) for r in self.held if r.is_limited}


def _checked_prices(
    project: Project, prices: Mapping[str, Number], held: Collection[str]
) -> dict[str, Number]:
    faults: list[Fault] = []
    for name in dict.fromkeys([*prices, *held]):
        try:
            project.resource(name)
        except InputError as error:
            faults += error.faults
    exact_prices = {name: exact(price) for name, price in prices.items()}
    faults += [
        Fault(f"The price of {name} is {show(price)}.", f"Give 0 to {LARGEST_NUMBER:,}.")
        for name, price in exact_prices.items()
        if not 0 <= price <= LARGEST_NUMBER
    ]
    if faults:
        raise InputError(faults)
    return {resource.name: 1 for resource in project.resources} | exact_prices
