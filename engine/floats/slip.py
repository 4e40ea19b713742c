"""What follows when one activity starts late or takes longer."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from heapq import heappop, heappush

from engine.check import verified
from engine.errors import Fault, InputError
from engine.exact import Number, exact, show
from engine.floats.model import Floats
from engine.model import Link, Plan, Project
from engine.solvers.priority.profile import ResourceProfile
from engine.timing.instance import NEVER, to_instance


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
    earliest_start = plan.start(activity_id) + delay if delay else activity.earliest_start
    slipped = project.with_activities(
        [replace(activity, duration=activity.duration + longer, earliest_start=earliest_start)]
    )
    hand_overs = [Link(link.predecessor, link.successor) for link in floats.resource_links]
    starts = _fitted(slipped, _pushed(slipped, plan, hand_overs, activity_id, delay), hand_overs)
    if starts is None:
        return Slip(slipped, None, {})
    moved = {key: start - plan.start(key) for key, start in starts.items() if start != plan.start(key)}
    return Slip(slipped, verified(slipped, Plan.from_starts(slipped, starts), allow_late=True), moved)


def _pushed(
    project: Project, plan: Plan, hand_overs: list[Link], source: str, delay: Number
) -> dict[str, Number]:
    offsets: dict[str, list[tuple[str, Number]]] = {activity.id: [] for activity in project.activities}
    for link in (*project.links, *hand_overs):
        durations = (project.activity(key).duration for key in (link.predecessor, link.successor))
        offsets[link.predecessor].append((link.successor, link.offset(*durations)))
    starts: dict[str, Number] = {}
    queue = [(-delay, source)]
    while queue:
        push, key = heappop(queue)
        if key not in starts:
            starts[key] = plan.start(key) - push
            for successor, offset in offsets[key]:
                if (shortfall := starts[key] + offset - plan.start(successor)) > 0:
                    heappush(queue, (-shortfall, successor))
    return {key: starts.get(key, plan.start(key)) for key in offsets}


def _fitted(project: Project, pushed: dict[str, Number], hand_overs: list[Link]) -> dict[str, Number] | None:
    """The serial scheme in the order of `pushed`, with nothing earlier. A valid plan stays as it is."""
    instance = to_instance(project, pushed.values())
    profile, index = ResourceProfile(instance), instance.index
    arcs = instance.predecessors.as_lists()
    start = [instance.ticks(pushed[key]) for key in instance.ids]
    order = instance.order_by(start)
    for link in hand_overs:
        arcs[index[link.successor]].append(
            (index[link.predecessor], int(instance.duration[index[link.predecessor]]))
        )
    for activity in order:
        earliest = max([start[activity], *(start[before] + offset for before, offset in arcs[activity])])
        start[activity] = profile.earliest_fit(activity, earliest)
        if start[activity] == NEVER:
            return None
        profile.take(activity, start[activity])
    return dict(zip(instance.ids, map(instance.time, start), strict=True))
