"""From fronts and their lengths to a plan with few pauses."""

from dataclasses import dataclass
from heapq import nsmallest
from itertools import pairwise, product

from engine.exact import Number, ratio
from engine.model import Plan
from engine.solvers.fronts.network import Flags, Network, lags_before
from engine.solvers.fronts.orders import precedence
from engine.solvers.priority.profile import ResourceProfile
from engine.timing.instance import Instance

_ORDERS_TRIED = 20_000
_MOST_SWEEPS = 4


@dataclass(frozen=True)
class Layout:
    """For each activity its (start, finish) spans, in ticks times `scale`."""

    spans: list[list[tuple[int, int]]]
    scale: int = 1

    @property
    def duration(self) -> Number:
        return ratio(max(spans[-1][1] for spans in self.spans), self.scale)

    def plan(self, instance: Instance) -> Plan:
        unit = ratio(instance.tick, self.scale)
        return Plan(
            {
                key: tuple((start * unit, finish * unit) for start, finish in spans)
                for key, spans in zip(instance.ids, self.spans, strict=True)
            }
        )


def lay_out(
    instance: Instance, network: Network, before: Flags, fronts: Flags, lengths: list[int], scale: int
) -> Layout:
    """The fronts one after another. It must be possible to put them in order."""
    spans: list[list[tuple[int, int]]] = [[] for _ in range(instance.size)]
    now = 0
    for front in _sequence(precedence(before, fronts), fronts & network.demand.any(axis=1)):
        for member in fronts[front, : len(network.activities)].nonzero()[0]:
            own = spans[network.activities[member]]
            own.append((own.pop()[0] if own and own[-1][1] == now else now, now + lengths[front]))
        now += lengths[front]
    for activity, links in enumerate(lags_before(instance)):
        if not spans[activity]:
            pushes = (spans[earlier][-1][1] + lag * scale for earlier, lag in links)
            time = max([int(instance.release[activity]) * scale, *pushes])
            spans[activity] = [(time, time)]
    return Layout(spans, scale)


def _sequence(follows: Flags, fronts: Flags) -> tuple[int, ...]:
    """A beam search for the order that breaks off the fewest unfinished activities."""

    def bits(rows: Flags) -> list[int]:
        return [sum(1 << bit for bit in row.nonzero()[0].tolist()) for row in rows]

    count = len(fronts)
    awaited, members, appearances = bits(follows.T), bits(fronts), bits(fronts.T)
    listed = [row.nonzero()[0].tolist() for row in fronts]
    beam: list[tuple[int, int, tuple[int, ...]]] = [(0, 0, ())]
    for _ in range(count):
        longer: dict[tuple[int, int], tuple[int, int, tuple[int, ...]]] = {}
        for pauses, placed, sequence in beam:
            running = sum(1 << m for m in listed[sequence[-1]] if appearances[m] & ~placed) if sequence else 0
            for front in range(count):
                if not (placed >> front & 1 or awaited[front] & ~placed):
                    entry = pauses + (running & ~members[front]).bit_count(), placed | 1 << front
                    if (key := (entry[1], front)) not in longer or entry < longer[key][:2]:
                        longer[key] = (*entry, (*sequence, front))
        beam = nsmallest(1 + _ORDERS_TRIED // count**2, longer.values())
    return beam[0][2]


def with_fewer_pauses(instance: Instance, layout: Layout) -> Layout:
    """Moves one activity at a time into the fewest pieces, late and early by turns, until none is saved."""
    reducer = _PauseReducer(instance, layout)
    for _ in range(_MOST_SWEEPS):
        pieces = sum(map(len, reducer.spans))
        for activity in sorted(range(instance.size), key=lambda a: (-reducer.spans[a][-1][1], -a)):
            reducer.move(activity, early=False)
        for activity in sorted(range(instance.size), key=lambda a: reducer.spans[a][0][0]):
            reducer.move(activity, early=True)
        if sum(map(len, reducer.spans)) == pieces:
            break
    return Layout(reducer.spans, layout.scale)


class _PauseReducer(ResourceProfile):
    def __init__(self, instance: Instance, layout: Layout) -> None:
        super().__init__(instance)
        self.spans = list(layout.spans)
        self._instance, self._scale = instance, layout.scale
        self._end = max(spans[-1][1] for spans in layout.spans)
        self._before, self._after = lags_before(instance), instance.successors.as_lists()
        self._times = [[time * layout.scale for time in times] for times in self._times]
        for activity in range(instance.size):
            self._change_spans(activity, -1)

    def move(self, activity: int, *, early: bool) -> None:
        instance, scale, spans = self._instance, self._scale, self.spans
        duration = int(instance.duration[activity])
        pushes = (spans[other][-1][1] + lag * scale for other, lag in self._before[activity])
        pulls = (spans[other][0][0] - (offset - duration) * scale for other, offset in self._after[activity])
        opens = max([int(instance.release[activity]) * scale, *pushes])
        closes = min([int(instance.deadline[activity]) * scale, self._end, *pulls])
        if not duration:
            spans[activity] = [(opens, opens) if early else (closes, closes)]
            return
        self._change_spans(activity, +1)
        gaps = self._gaps(activity, opens, closes)
        left = duration * scale
        chosen = []
        while left:
            start, finish = gap = max(gaps if early else gaps[::-1], key=lambda g: min(g[1] - g[0], left))
            gaps.remove(gap)
            length = min(finish - start, left)
            chosen.append((start, start + length) if early else (finish - length, finish))
            left -= length
        spans[activity] = sorted(chosen)
        self._change_spans(activity, -1)

    def _change_spans(self, activity: int, sign: int) -> None:
        for (track, amount), (start, finish) in product(self._needs[activity], self.spans[activity]):
            for step in range(self._split(track, start), self._split(track, finish)):
                self._free[track][step] += sign * amount

    def _gaps(self, activity: int, begin: int, end: int) -> list[tuple[int, int]]:
        """The stretches from `begin` to `end` in which the activity has room."""
        shortages = sorted(
            span
            for track, amount in self._needs[activity]
            for span, free in zip(pairwise(self._times[track]), self._free[track], strict=True)
            if (free - amount) & self._spare != self._spare
        )
        gaps = []
        for start, finish in [*shortages, (end, end)]:
            if begin < min(start, end):
                gaps.append((begin, min(start, end)))
            begin = max(begin, finish)
        return gaps
