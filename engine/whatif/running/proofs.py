"""CP-SAT on its own. A short solve gives it only a part of its time, which leaves easy points unproven."""

from __future__ import annotations

import threading
from typing import TYPE_CHECKING

from engine.exact import Number
from engine.model import Plan, Project
from engine.solvers.options import Options
from engine.solvers.priority.schemes import shifted_left
from engine.timing.instance import Ints, to_instance
from engine.whatif.running.dispatch import PLANS_IN_A_SECOND

if TYPE_CHECKING:
    from engine.solvers.proofs.cpsat import Limits


def limits_of(options: Options, stop: threading.Event) -> Limits:
    from engine.solvers.proofs.cpsat import Limits

    if options.effort:
        return Limits(work=options.effort / PLANS_IN_A_SECOND, seed=options.seed, interrupted=stop.is_set)
    return Limits(
        seconds=options.time_limit, workers=options.cores, seed=options.seed, interrupted=stop.is_set
    )


def beat_or_prove(
    project: Project, duration: Number, options: Options, stop: threading.Event
) -> tuple[Plan | None, Number]:
    """A plan shorter than `duration`, if one is found, and a proven lower bound."""
    from engine.solvers.proofs.cpsat import INFEASIBLE, PlanModel

    instance = to_instance(project)
    to_beat = -instance.ticks(-duration)
    shorter = PlanModel(instance, to_beat - 1)
    shorter.model.add(shorter.finish >= instance.ticks(options.known_bound))
    shorter.model.minimize(shorter.finish)
    found: list[Ints] = []
    bounds = [0]
    status = shorter.solve(limits_of(options, stop), found.append, bounds.append)
    plan = instance.plan(shifted_left(instance, found[-1])) if found else None
    return plan, instance.time(to_beat if status == INFEASIBLE else min(max(bounds), to_beat))
