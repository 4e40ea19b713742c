"""Links and dates that keep a plan in place when another tool schedules it with resources ignored."""

from collections.abc import Callable
from dataclasses import dataclass, field

import networkx as nx

from engine.errors import InputError
from engine.floats import Floats
from engine.formats.draft.tasks import listed
from engine.formats.export import activities
from engine.model import Activity, Link, LinkType, Plan, Project, State
from engine.model.calendar.moment import minute_of
from engine.timing.cpm import CriticalPath, critical_path
from engine.timing.timetable import UNBROKEN

_MOST_TRIALS = 3


@dataclass
class Holds:
    links: list[Link] = field(default_factory=list)
    dates: set[str] = field(default_factory=set)
    """The activities whose remaining work is held to its start in the plan."""


def resource_links(project: Project, plan: Plan, floats: Floats) -> list[Link]:
    """As finish-to-start links, without those that the project has, or that would close a loop."""
    known = {(k.predecessor, k.successor) for k in project.links if k.type is LinkType.FS and not k.lag}
    bound = {link.successor for link in project.links if link.type[1] == "F"}
    bound |= {a.id for a in project.activities if any(each.kind.is_finish for each in a.constraints)}

    def is_kept(before: str, after: str) -> bool:
        """A finish that is bound to a time off may be passed on as the next working minute."""
        passed_on = project.calendar.minute(plan.finish(before))
        if before in bound and project.has_moments:
            timetable = project.working.hours(project.activity(before)).timetable
            passed_on = timetable.opening(timetable.worked(passed_on))
        return passed_on <= project.calendar.minute(plan.resume(after))

    pairs = [
        (before, after)
        for before, after in dict.fromkeys((k.predecessor, k.successor) for k in floats.resource_links)
        if (before, after) not in known
        and State.DONE not in (project.activity(before).state, project.activity(after).state)
        and is_kept(before, after)
    ]
    spanning = (link for each in project.levels_of_effort for link in each.links)
    graph: nx.DiGraph[str] = nx.DiGraph(
        [*pairs, *((k.predecessor, k.successor) for k in (*project.links, *spanning))]
    )
    knot = {
        key: number for number, keys in enumerate(nx.strongly_connected_components(graph)) for key in keys
    }
    return [Link(before, after) for before, after in pairs if knot[before] != knot[after]]


def settle(
    project: Project, plan: Plan, holds: Holds, as_read: Callable[[Holds], Project]
) -> tuple[CriticalPath | None, list[str]]:
    """Adds to `holds` until the file, `as_read` with them, gives the plan's dates. Notes any that differ."""
    for trial in range(1, _MOST_TRIALS + 1):
        try:
            path = critical_path(as_read(holds))
        except InputError as error:
            return None, [f"The file could not be read back to check its dates. {error.faults[0]}"]
        shifts = _shifts(project, plan, path)
        early = {key for key, shift in shifts.items() if shift < 0}
        loose = (early | {key for key in shifts if _can_be_held_sooner(project.activity(key))}) - holds.dates
        if not loose or trial == _MOST_TRIALS:
            break
        # At first only where the trouble begins: the others may follow by their links.
        first = {key for key in loose if loose.isdisjoint(path.drivers.get(key, ()))}
        holds.dates |= first if trial == 1 else loose
    if not shifts:
        return path, []
    return path, [f"Rescheduling changes the dates of {activities(len(shifts))}: {listed(list(shifts))}."]


def overrules_links(activity: Activity) -> bool:
    """Such an activity is held by a mandatory date, and any other by a start-on-or-after date."""
    return any(each.overrules_links and each.kind.is_target for each in activity.constraints)


def _can_be_held_sooner(activity: Activity) -> bool:
    return activity.state is State.WAITING and (activity.late or overrules_links(activity))


def _shifts(project: Project, plan: Plan, path: CriticalPath) -> dict[str, int]:
    """For the unfinished activities whose dates differ, by how many working minutes."""
    shifts, minute = {}, project.calendar.minute
    for activity in project.activities:
        key = activity.id
        if activity.state is State.DONE:
            continue
        if (times := path.times.get(key)) is None:
            shifts[key] = 0
            continue
        worked = project.working.hours(activity).timetable.worked
        finish = minute_of(path.project.datetimes(key, times.early_start, times.early_finish)[1])
        if activity.milestone:
            worked = UNBROKEN.worked
        if shift := int(worked(finish) - worked(minute(plan.finish(key)))):
            shifts[key] = shift
    return shifts
