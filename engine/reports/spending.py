"""When a plan spends its money: the running total over time."""

from collections import defaultdict
from itertools import pairwise
from typing import TypeAlias

from engine.exact import Number, exact, ratio
from engine.model import Plan, Project, State
from engine.model.calendar.moment import working_time
from engine.model.modes import COST
from engine.solvers.priority.schemes import shifted_right
from engine.timing.scaling import to_instance

Curve: TypeAlias = list[tuple[Number, Number]]
"""(working time, spent by then), joined by straight lines. A milestone's cost is a jump."""


def spending_curve(project: Project, plan: Plan, budget: str = COST) -> Curve:
    """Each activity spends evenly from its start to its finish, except while it pauses."""
    project = project.in_modes(plan.modes)
    jump, slope = defaultdict[Number, Number](int, {0: 0}), defaultdict[Number, Number](int)
    jump[working_time(plan.duration)] += 0
    for activity in project.activities:
        amount = project.spends(activity, budget)
        spans = (
            [tuple(map(working_time, span)) for span in plan.segments.get(activity.id, ())] if amount else []
        )
        if length := sum(finish - start for start, finish in spans):
            for start, finish in spans:
                slope[start] += ratio(amount, length)
                slope[finish] -= ratio(amount, length)
        elif spans:
            jump[spans[-1][1]] += amount
    times = sorted({*jump, *slope})
    curve: Curve = []
    spent: Number = 0
    rate: Number = 0
    for before, time in pairwise([times[0], *times]):
        spent = exact(spent + rate * (time - before))
        curve += [(time, spent), (time, spent + jump[time])] if jump[time] else [(time, spent)]
        spent, rate = spent + jump[time], rate + slope[time]
    return curve


def latest_plan(project: Project, plan: Plan) -> Plan:
    """With waiting work as late as the links, the levels and the plan's finish allow. It must not pause."""
    project = project.in_modes(plan.modes)
    waiting = [activity.id for activity in project.activities if activity.state is State.WAITING]
    instance = to_instance(project, [plan.start(key) for key in waiting])
    owners, starts = instance.remaining.owners, instance.starts(plan)
    movable = {
        node for node, owner in enumerate(owners) if owner.state is State.WAITING
    } | instance.remaining.hidden
    return instance.plan(shifted_right(instance, starts, instance.finish(starts), movable))
