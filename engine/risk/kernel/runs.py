"""Plays a block of runs, and traces the chain that sets each one's end."""

from engine.compiling.decorators import lean, pasted
from engine.risk.kernel.arrays import PAUSED, REORDERED, Outcome, Site, State
from engine.risk.kernel.links import BY_ITS_CALL, BY_ITS_WORK, BY_THE_PLAN, call_by, first_start, ready_by
from engine.risk.kernel.placing import place
from engine.timing.instance import NEVER, Ints

_MOST_PASSES = 40


@lean
def play(
    site: Site, state: State, orders: Ints, durations: Ints, outcome: Outcome, learns_holds: bool
) -> int:
    """Gives the latest time that it looked at, or -1 if `state` has too little room.

    `orders` has the plan's order, and then one that puts every predecessor first, for runs in which the
    plan's order and the links cannot both be kept.
    """
    times, reach = state.times, 0
    for run in range(len(durations)):
        duration = durations[run]
        for choice in range(2):
            is_settled, pauses, causes = _play_in_order(site, state, orders[choice], duration, learns_holds)
            if pauses >= len(state.pauses) or causes >= len(state.causes):
                return -1
            outcome.events[run] = PAUSED * (pauses > 0) + REORDERED * choice
            if is_settled:
                break
        end = 0
        for activity in range(len(times)):
            own = times[activity]
            outcome.finishes[run, activity] = own.finish
            end = max(end, own.finish * site.nodes[activity].is_work)
            if own.called < NEVER:
                reach = max(reach, own.expected, own.finish if own.finish < NEVER else 0)
        outcome.ends[run] = end
        if end < NEVER:
            _trace(site, state, duration, end, outcome.critical)
    return reach


@pasted
def _play_in_order(
    site: Site, state: State, order: Ints, duration: Ints, learns_holds: bool
) -> tuple[bool, int, int]:
    """Again, until the links from activities that are played after their successors are kept too."""
    times, pauses, causes = state.times, 0, 0
    for position in range(len(order)):
        own = times[order[position]]
        own.position, own.ready_from, own.marks = position, 0, 0
    backward = 0
    for number in range(len(site.arcs)):
        backward += times[site.arcs[number].before].position > times[site.arcs[number].after].position
    for _ in range(min(backward + 1, _MOST_PASSES)):
        for number in range(len(state.queues)):
            queue = state.queues[number]
            queue.head = queue.tail = site.resources[number].first_holder
            queue.used, queue.last_called = 0, -1
        pauses = causes = 0
        for activity in order:
            own = times[activity]
            own.first_pause, own.end_pause, own.first_cause, own.end_cause = pauses, pauses, causes, causes
            place(site, state, activity, duration[activity], learns_holds)
            pauses, causes = own.end_pause, own.end_cause
        is_settled = True
        for number in range(len(site.arcs) if backward else 0):
            arc = site.arcs[number]
            own, before = times[arc.after], times[arc.before]
            if before.position > own.position and own.finish < NEVER:
                ready = NEVER if before.finish == NEVER else ready_by(site, times, arc, duration[arc.after])
                if ready > own.start:
                    own.ready_from, is_settled = max(own.ready_from, ready), False
        if is_settled:
            return True, pauses, causes
    return False, pauses, causes


@pasted
def _trace(site: Site, state: State, duration: Ints, end: int, critical: Ints) -> None:
    """Follows every tie. An activity that is only waited for to be called passes the chain on, uncounted."""
    times, top = state.times, 0
    for activity in range(len(times)):
        if times[activity].finish == end and site.nodes[activity].is_work:
            top = _visit(state, top, activity, BY_ITS_WORK)
    while top:
        top -= 1
        activity, how = state.stack[top] >> 2, state.stack[top] & 3
        node, own = site.nodes[activity], times[activity]
        if how == BY_ITS_WORK:
            critical[activity] += 1
            if own.ready <= own.called:
                top = _visit(state, top, activity, BY_ITS_CALL)
        for number in range(node.first_arc, node.end_arc):
            arc = site.arcs[number]
            if how == BY_ITS_CALL:
                call, reason = call_by(site, times, arc)
                top = _visit(state, top, arc.before, reason if call == own.called else BY_THE_PLAN)
            elif ready_by(site, times, arc, duration[activity]) >= max(own.ready, own.called):
                top = _visit(state, top, arc.before, BY_ITS_WORK)
        if how == BY_ITS_CALL or own.end_pause > own.first_pause:
            for number in range(own.first_cause, own.end_cause):
                top = _visit(state, top, state.causes[number], BY_ITS_WORK)
        for number in range(node.first_use, node.end_use if how == BY_ITS_CALL else 0):
            last = state.turn_after[number]
            if last >= 0 and first_start(site, node, times[last].called) == own.called:
                top = _visit(state, top, last, BY_ITS_CALL)


@pasted
def _visit(state: State, top: int, activity: int, how: int) -> int:
    if how == BY_THE_PLAN or state.times[activity].marks & how:
        return top
    state.times[activity].marks |= how
    state.stack[top] = activity << 2 | how
    return top + 1
