"""What the kernel reads and writes. Times are whole steps, each a tiny part of a tick."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from engine.solvers.kernels.calendars import Timetables
from engine.timing.instance import Ints

Records: TypeAlias = NDArray[Any]
Record: TypeAlias = Any


def _record(*fields: str) -> np.dtype[Any]:
    return np.dtype([(name, np.int64) for name in fields], align=True)


NODE = _record(
    "planned",  # Its duration in the plan.
    "plan_start",
    "release",
    "finish_from",
    "calendar",
    "delay_calendar",  # On which the delay of a milestone counts.
    "may_close",
    "is_work",  # Not a hidden node.
    "carries_on",  # Running work, which waits for no resource.
    "may_pause",  # Some resource of it is not steady.
    "first_arc",
    "end_arc",
    "first_out",
    "end_out",
    "first_use",
    "end_use",
)
ARC = _record("before", "after", "from_finish", "to_finish", "lag", "calendar")
USE = _record("resource", "need")
RESOURCE = _record(
    "is_steady",  # It has one level and its users one calendar, so what fits once fits to its end.
    "first_step",
    "end_step",
    "first_holder",
)
STEP = _record("time", "level", "least_to_come")

TIMES = _record(
    "position",  # In the order of play.
    "called",  # When it takes its resources.
    "expected",  # Its finish as forecast then.
    "ready",  # When its links let the work begin.
    "ready_from",  # What a link from an activity that is played later was found to ask.
    "waits_for",
    "retries",
    "start",
    "finish",
    "first_pause",
    "end_pause",
    "first_cause",
    "end_cause",
    "marks",
)
QUEUE = _record("head", "tail", "used", "last_called")
HOLDER = _record("node", "need", "finish")
PAUSE = _record("begin", "end")


class Site(NamedTuple):
    """A project and its plan."""

    nodes: Records
    arcs: Records
    outgoing: Ints
    """The numbers of the arcs, by predecessor."""
    uses: Records
    resources: Records
    steps: Records
    tables: Timetables
    is_linear: bool


class State(NamedTuple):
    """One run. Each thread has its own."""

    times: Records
    queues: Records
    """For each resource, its part of `holders`, which is in the order of their finishes."""
    holders: Records
    pauses: Records
    causes: Ints
    """The activities that handed a resource over."""
    found: Records
    """For each use, its resource's queue as the activity found it."""
    order: Ints
    stack: Ints


class Outcome(NamedTuple):
    """Of a block of runs."""

    finishes: Ints
    """Run by node; `NEVER` for work that could not be finished."""
    ends: Ints
    events: Ints
    """For each run, a sum of `PAUSED` and `REORDERED`."""
    critical: Ints
    """For each node, the runs in which it is on the chain that sets the end."""


PAUSED, REORDERED = 1, 2


def new_state(site: Site, most_pauses: int) -> State:
    size, uses = len(site.nodes), len(site.uses)
    return State(
        np.zeros(size, TIMES),
        np.zeros(len(site.resources), QUEUE),
        np.zeros(uses, HOLDER),
        np.zeros(most_pauses, PAUSE),
        np.zeros(uses + most_pauses, np.int64),
        np.zeros(uses, QUEUE),
        np.zeros(size, np.int64),
        np.zeros(2 * size, np.int64),
    )
