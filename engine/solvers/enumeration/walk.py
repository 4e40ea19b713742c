"""The paper's procedure: give each activity in turn its earliest feasible finish, and backtrack."""

from typing import NamedTuple

from engine.compiling.decorators import lean, pasted
from engine.solvers.enumeration.dominance import Cuts, could_start_sooner, is_cut
from engine.solvers.enumeration.lookahead import Windows, narrow
from engine.solvers.enumeration.network import Network
from engine.solvers.enumeration.profile import Profile, change, step_at
from engine.solvers.enumeration.record import Outcome
from engine.timing.instance import NEVER, Ints

DEPTH, NODES, TESTS = range(3)


class Walk(NamedTuple):
    """All that the search remembers, so that it can be left and taken up again."""

    counters: Ints
    """`DEPTH`, which is -1 once the tree is exhausted, `NODES` and `TESTS`."""
    start: Ints
    """Of each placed activity, and at the current depth the next start to try."""
    earliest: Ints
    """What the links and the imposed start allow."""
    node: Ints
    """The number of each placed activity's node."""
    tree: Ints
    """Rows of parent, depth, start, latest start, outcome and blocking resource."""


@lean
def advance(
    walk: Walk, network: Network, profile: Profile, windows: Windows, cuts: Cuts, limit: int, last_node: int
) -> bool:
    """Looks for a plan that ends by `limit`, and leaves it in `walk.start`.

    Empty `cuts` mean no extra pruning.
    """
    size, depth = len(walk.start), walk.counters[DEPTH]
    pruning = len(cuts.seen) > 0
    # After a better plan, go back to the first activity that its tighter bounds rule out.
    for activity in range(depth):
        if walk.start[activity] + network.tail[activity] > limit:
            while depth > activity:
                depth -= 1
                _hold(walk, network, profile, depth, +1)
            break

    while 0 <= depth < size and walk.counters[NODES] < last_node:
        start = walk.start[depth]
        latest = min(network.latest[depth], limit - network.tail[depth])
        resource, following = -1, start + 1
        if start > latest:
            outcome, following = Outcome.BOUND.value, NEVER
        else:
            resource, following = _shortage(walk, network, profile, depth)
            outcome = Outcome.BLOCKED.value if resource >= 0 else Outcome.PLACED.value
        if outcome == Outcome.PLACED.value:
            if pruning and start < windows.early[depth, depth]:
                outcome, following = Outcome.NO_ROOM.value, windows.early[depth, depth]
            elif pruning and start > windows.late[depth, depth]:
                outcome, following = Outcome.NO_ROOM.value, NEVER
            elif pruning and start > walk.earliest[depth] and _uses_nothing(network, depth):
                outcome, following = Outcome.NEEDLESS_WAIT.value, NEVER
            else:
                _hold(walk, network, profile, depth, -1)
                if depth == size - 1:
                    outcome = Outcome.IMPROVED.value
                elif pruning:
                    outcome = _prune(walk, network, profile, windows, cuts, depth, limit)
                    if outcome != Outcome.PLACED.value:
                        _hold(walk, network, profile, depth, +1)

        walk.node[depth] = node = walk.counters[NODES]
        walk.counters[NODES] += 1
        if node < len(walk.tree):
            row = walk.tree[node]
            row[0], row[1], row[2] = walk.node[depth - 1] if depth else -1, depth, start
            row[3], row[4], row[5] = latest, outcome, resource

        if outcome <= Outcome.IMPROVED.value:
            depth += 1
            if depth < size:
                walk.start[depth] = walk.earliest[depth] = _earliest(walk, network, depth)
        elif following < NEVER:
            walk.start[depth] = following
        else:
            depth -= 1
            if depth >= 0:
                _hold(walk, network, profile, depth, +1)
                walk.start[depth] += 1
    walk.counters[DEPTH] = depth
    found: bool = depth == size
    return found


@pasted
def _earliest(walk: Walk, network: Network, activity: int) -> int:
    """The paper's equation 4, for any kind of link."""
    first, other, offset = network.predecessors
    earliest: int = network.release[activity]
    for arc in range(first[activity], first[activity + 1]):
        earliest = max(earliest, walk.start[other[arc]] + offset[arc])
    return earliest


@pasted
def _shortage(walk: Walk, network: Network, profile: Profile, activity: int) -> tuple[int, int]:
    """The first resource found short, or -1, and the next start that is worth a try."""
    start = walk.start[activity]
    last = step_at(profile, start + network.duration[activity] - 1)
    for need in range(network.first_need[activity], network.first_need[activity + 1]):
        resource, step = network.needed[need], last
        walk.counters[TESTS] += 1
        while step >= 0 and profile.time[step + 1] > start:
            if profile.free[step, resource] < network.demand[activity, resource]:
                while (
                    profile.time[step] < NEVER
                    and profile.free[step, resource] < network.demand[activity, resource]
                ):
                    step += 1
                return resource, profile.time[step]
            step -= 1
    return -1, start + 1


@pasted
def _uses_nothing(network: Network, activity: int) -> bool:
    nothing: bool = network.first_need[activity] == network.first_need[activity + 1]
    return nothing


@pasted
def _hold(walk: Walk, network: Network, profile: Profile, activity: int, sign: int) -> None:
    start = walk.start[activity]
    change(profile, network, activity, start, start + network.duration[activity], sign)


@pasted
def _prune(
    walk: Walk, network: Network, profile: Profile, windows: Windows, cuts: Cuts, depth: int, limit: int
) -> int:
    placed = depth + 1
    early, late = windows.early[placed], windows.late[placed]
    for activity in range(len(early)):
        early[activity], late[activity] = windows.early[depth, activity], windows.late[depth, activity]
    early[depth] = late[depth] = walk.start[depth]
    if not narrow(windows, network, profile, placed, limit):
        return Outcome.NO_ROOM.value
    if could_start_sooner(network, profile, walk.earliest, early, late, placed):
        return Outcome.NEEDLESS_WAIT.value
    if is_cut(cuts, network, early, placed):
        return Outcome.NETWORK_CUT.value
    return Outcome.PLACED.value
