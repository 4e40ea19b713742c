"""CP-SAT on its own. A short solve gives it only a part of its time, which leaves easy points unproven."""

import threading

from engine.exact import Number
from engine.model import Plan, Project
from engine.solvers.clock import Clock
from engine.solvers.options import Options
from engine.solvers.priority.schemes import shifted_left
from engine.timing.instance import Ints
from engine.timing.scaling import to_instance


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
    status = shorter.solve(Clock(options, stop).grant(1, options.cores), found.append, bounds.append)
    plan = instance.plan(shifted_left(instance, found[-1])) if found else None
    return plan, instance.time(to_beat if status == INFEASIBLE else min(max(bounds), to_beat))
