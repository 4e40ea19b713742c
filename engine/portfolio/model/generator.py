"""Random portfolios by the distributions of Sajadi and Pourdehghan's Table 3."""

import math
import random

from engine.errors import Fault, InputError
from engine.model import Activity, Link, Resource
from engine.portfolio.model import LONGEST_HORIZON, Candidate, Mode, Portfolio, ProfitTable


def random_portfolio(
    projects: int = 4,
    modes: int = 2,
    activities: int = 3,
    resources: int = 1,
    decline: float = 0.2,
    seed: int = 0,
) -> Portfolio:
    """`activities` is the most in a project, and `decline` the largest share of profit lost in a period.

    The paper leaves the links open. Here an activity has on average at most one and a half predecessors.
    """
    if min(projects, modes, activities, resources) < 1 or not 0 <= decline <= 1:
        raise InputError(
            Fault(
                "The generator's settings are out of range.",
                "Give counts of 1 or more, and a decline from 0 to 1.",
            )
        )
    if 7 * projects * activities > LONGEST_HORIZON:
        raise InputError(Fault("The horizon would be too long.", "Ask for fewer projects or activities."))
    chance = random.Random(seed)
    horizon = chance.randint(3 * projects * activities, 7 * projects * activities)
    names = [f"R{number + 1}" for number in range(resources)]

    def candidate(name: str) -> Candidate:
        ids = [f"T{number + 1}" for number in range(math.ceil(chance.uniform(0.7 * activities, activities)))]
        links = [
            Link(before, after)
            for earlier, after in enumerate(ids)
            for before in ids[:earlier]
            if chance.random() < min(0.4, 1.5 / earlier)
        ]
        ways = [
            Mode(
                str(mode + 1),
                [
                    Activity(key, chance.randint(1, 7), {each: chance.randint(1, 10) for each in names})
                    for key in ids
                ],
                links,
            )
            for mode in range(modes)
        ]
        profits = [chance.uniform(horizon / 2, horizon)]
        while len(profits) < horizon:
            profits.append(chance.uniform((1 - decline) * profits[-1] - decline, profits[-1]))
        return Candidate(name, ways, ProfitTable([math.ceil(profit) for profit in profits]))

    return Portfolio(
        [candidate(f"P{number + 1}") for number in range(projects)],
        [Resource(name, [(time, chance.randint(10, 15)) for time in range(horizon)]) for name in names],
        horizon,
        name=f"Random portfolio {seed}",
        description=f"Generated with a decline of at most {decline:.0%} a period, from seed {seed}.",
    )
