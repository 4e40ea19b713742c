"""What follows when one activity starts late or takes longer."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from heapq import heappop, heappush

import numpy as np

from engine.check import verified
from engine.errors import Fault, InputError
from engine.exact import Number, exact, show
from engine.floats.model import Floats
from engine.model import Plan, Project, State
from engine.solvers.priority.schemes import in_order
from engine.timing.moves import slipped_start
from engine.timing.network import Arc, Network
from engine.timing.scaling import to_instance


@dataclass(frozen=True)
class Slip:
    project: Project
    """With the delay as an imposed start, and the longer duration: what to optimise again."""
    plan: Plan | None
    """Keeps every link and level, but may miss imposed finishes. None if some work finds no room at all."""
    moved: Mapping[str, Number]
    """How much later each activity that moves now starts."""


def slip(
    project: Project, plan: Plan, floats: Floats, activity_id: str, *, delay: Number = 0, longer: Number = 0
) -> Slip:
    """Pushes work along the logic and resource links, and then later still where a level would be passed."""
    delay, longer = exact(delay), exact(longer)
    if plan.has_pauses:
        raise InputError(
            Fault("A plan with pauses has no resource links to slip along.", "Use another solver.")
        )
    if min(delay, longer) < 0:
        raise InputError(Fault(f"The slip is {show(min(delay, longer))}.", "Give 0 or more."))
    activity = project.activity(activity_id)
    if activity.state is State.DONE:
        raise InputError(Fault("Finished work never moves.", "Choose other work.", activity_id))
    start, changed = (
        slipped_start(project, plan, activity_id, delay),
        replace(activity, duration=activity.duration + longer),
    )
    if activity.state is State.RUNNING:
        changed = replace(
            changed,
            remaining=activity.duration_left + longer,
            resume_from=start if delay else activity.resume_from,
        )
    elif delay:
        changed = replace(changed, earliest_start=start)
    slipped = project.with_activities([changed])
    instance = to_instance(slipped, map(plan.resume, plan.segments))
    index, network = instance.index, instance.network
    running = instance.remaining.running
    pairs = ((index[link.predecessor], index[link.successor]) for link in floats.resource_links)
    hand_overs = [Arc(before, after) for before, after in pairs if after not in running]
    linked = network.changed(network.duration, network.arcs + hand_overs)
    planned, source = instance.starts(plan).tolist(), index[activity_id]
    pushed = _pushed(linked, planned, source, max(int(instance.release[source]) - planned[source], 0))
    release = np.maximum(pushed, instance.release)
    release[running] = instance.early_start[running]
    starts = in_order(replace(instance, network=linked, release=release), instance.order_by(pushed))
    if starts is None:
        return Slip(slipped, None, {})
    after = verified(slipped, instance.plan(starts), allow_late=True)
    later = (
        (key, instance.slack(n, planned[n], starts[n])) for key, n in index.items() if key in plan.segments
    )
    moved = {key: periods for key, periods in later if periods}
    return Slip(slipped, after, moved)


def _pushed(network: Network, planned: list[int], source: int, delay: int) -> list[int]:
    """Each activity moves once, so a loop of logic and resource links cannot push for ever."""
    starts: dict[int, int] = {}
    queue = [(-delay, source)]
    while queue:
        push, activity = heappop(queue)
        if activity not in starts:
            starts[activity] = planned[activity] - push
            for arc in network.out_of[activity]:
                if (shortfall := network.pushed(arc, starts[activity]) - planned[arc.after]) > 0:
                    heappush(queue, (-shortfall, arc.after))
    return [starts.get(activity, start) for activity, start in enumerate(planned)]
