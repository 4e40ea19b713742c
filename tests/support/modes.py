"""Seeded random modes for any project, and every choice of them."""

import random
from dataclasses import replace
from itertools import product

from engine import Budget, Mode


def with_random_modes(project, seed, *, choosing=3, budgets=("Money",), shortest=1):
    """The totals lie between a little under the least and the most that can be spent."""
    rng, changed = random.Random(seed), []
    names = [resource.name for resource in project.resources]
    for activity in rng.sample(project.activities, choosing):
        modes = [
            Mode(
                name,
                rng.randint(shortest, 4),
                {resource: rng.choice([0, 1, 2, 3, 4]) for resource in names},
                {budget: rng.randint(0, 6) for budget in budgets},
            )
            for name in "abc"[: rng.choice([2, 2, 3])]
        ]
        changed.append(activity.with_modes(modes))
    totals = []
    for budget in budgets:
        least, most = (
            sum(pick(m.spending.get(budget, 0) for m in a.open_modes) for a in changed) for pick in (min, max)
        )
        totals.append(Budget(budget, rng.randint(max(least - 1, 0), most + 1)))
    return replace(project, budgets=totals).with_activities(changed)


def every_choice(project, *, within_budgets=True):
    """Each as a project without modes, and what it spends."""
    for modes in product(*(activity.open_modes for activity in project.activities)):
        spent = {b.name: sum(mode.spending.get(b.name, 0) for mode in modes) for b in project.budgets}
        if not within_budgets or all(spent[b.name] <= b.total for b in project.budgets):
            activities = [
                replace(a, duration=m.duration, demands=m.demands, spending={}, modes=(), mode="")
                for a, m in zip(project.activities, modes, strict=True)
            ]
            yield replace(project, activities=activities, budgets=()), spent
