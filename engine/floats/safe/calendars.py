"""Floats with several calendars. A slip can grow or shrink along a link, so each link is asked afresh."""

from collections import defaultdict
from collections.abc import Container, Iterable
from heapq import heapify, heappop, heappush

from engine.floats.safe.network import FloatNetwork
from engine.timing.calendars import CalendarNetwork
from engine.timing.instance import NEVER, Instance, Ints
from engine.timing.network import Arc


class CalendarFloatNetwork(FloatNetwork):
    """A float is the ticks from a start to its late start, time off included."""

    def __init__(self, instance: Instance, starts: Ints) -> None:
        assert isinstance(instance.network, CalendarNetwork)
        self._network = instance.network
        self._logic: dict[tuple[int, int], list[Arc]] = defaultdict(list)
        for arc in instance.network.arcs:
            self._logic[arc.before, arc.after].append(arc)
        super().__init__(instance, starts)

    def late_finish(self, activity: int) -> int:
        return int(self._network.finish(activity, self.start[activity] + self.total_float[activity]))

    def allowed(self, before: int, after: int, its_float: int) -> int:
        late = self.start[after] + its_float
        latest: int = min(self._network.held(arc, late) for arc in self._arcs(before, after))
        return max(latest - self.start[before], 0)

    def spread(
        self, sources: Iterable[int], among: Container[int] | None = None, most_steps: int = NEVER
    ) -> list[int]:
        floats, cut = self.total_float, list[int]()
        # The last activities go first, so that few are cut twice.
        queue = [(-source, floats[source]) for source in sources]
        heapify(queue)
        while queue and len(cut) < most_steps:
            turn, its_float = heappop(queue)
            for before in self.slack_from[-turn] if its_float == floats[-turn] else ():
                is_open = floats[before] and (among is None or before in among)
                if is_open and (allowed := self.allowed(before, -turn, its_float)) < floats[before]:
                    floats[before] = allowed
                    heappush(queue, (-before, allowed))
                    cut.append(before)
        return cut

    def inherited(self, before: int, after: int) -> int:
        arcs = self._arcs(before, after)
        if any(map(self._network.is_strict, arcs)):
            return self.earlier[before] | 1 << before
        return self.earlier[before] if any(arc.lag >= 0 and not arc.to_finish for arc in arcs) else 0

    def _arcs(self, before: int, after: int) -> list[Arc]:
        logic = self._logic.get((before, after), [])
        return [*logic, Arc(before, after)] if (before, after) in self.resource_links else logic
