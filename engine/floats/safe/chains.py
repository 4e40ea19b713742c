"""The most of one resource that a set of activities could need at once.

Each unit passes along a chain of activities that can never overlap. By Dilworth's theorem the fewest
units that serve them all equals the heaviest set that could run together.
"""

from engine.floats.safe.network import FloatNetwork, members


class Chains:
    def __init__(self, network: FloatNetwork, resource: int) -> None:
        self._network = network
        self._resource = resource
        self.width = 0
        """The units that the present chains use: never less than what could be needed at once."""
        self.holders: dict[int, int] = {}
        """Where chains end: the units that each activity has not passed on."""
        self._present = 0
        self.heads: dict[int, int] = {}
        """Where chains begin: the units that each activity has not been passed."""
        self._passed_to: dict[int, dict[int, int]] = {}
        self._passed_from: dict[int, dict[int, int]] = {}

    def __len__(self) -> int:
        return len(self._passed_to)

    def add(self, activity: int) -> None:
        need = self._network.needs[activity][self._resource]
        self._present |= 1 << activity
        self._passed_to[activity], self._passed_from[activity] = {}, {}
        self.holders[activity] = self.heads[activity] = need
        self.width += need
        self.take_over(activity)

    def take_over(self, activity: int) -> None:
        """Continues, through `activity`, the chains that end in work before it."""
        earlier = self._network.earlier[activity]
        for holder in [holder for holder in reversed(self.holders) if earlier >> holder & 1]:
            if activity not in self.heads:
                return
            self._pass(holder, activity, min(self.holders[holder], self.heads[activity]))

    def remove(self, activity: int) -> None:
        if activity in self._passed_to:
            for before, units in list(self._passed_from[activity].items()):
                self._pass(before, activity, -units)
            for after, units in list(self._passed_to[activity].items()):
                self._pass(activity, after, -units)
            self.width -= self.holders.pop(activity)
            self._present ^= 1 << activity
            del self.heads[activity], self._passed_to[activity], self._passed_from[activity]

    def overload(self, level: int) -> list[int]:
        """Activities with no order known among them that together need more than `level`; [] if none."""
        earlier = self._network.earlier
        while self.width > level:
            # A breadth-first search for a way to re-route the chains so that two of them join.
            wanted_by: dict[int, int] = {}
            gives_up: dict[int, int | None] = dict.fromkeys(self.heads)
            takers, unseen, holder = list(gives_up), self._present, None
            for taker in takers:
                givers = earlier[taker] & unseen
                unseen ^= givers
                for giver in members(givers):
                    wanted_by[giver] = taker
                    if giver in self.holders:
                        holder = giver
                        break
                    for other in self._passed_to[giver]:
                        if other not in gives_up:
                            gives_up[other] = giver
                            takers.append(other)
                if holder is not None:
                    break
            if holder is None:
                return [taker for taker in takers if taker not in wanted_by]
            self._reroute(holder, wanted_by, gives_up)
        return []

    def _reroute(self, holder: int, wanted_by: dict[int, int], gives_up: dict[int, int | None]) -> None:
        gained, lost = [(holder, wanted_by[holder])], []
        while (giver := gives_up[gained[-1][1]]) is not None:
            lost.append((giver, gained[-1][1]))
            gained.append((giver, wanted_by[giver]))
        units = min(
            self.holders[holder], self.heads[gained[-1][1]], *(self._passed_to[a][b] for a, b in lost)
        )
        for before, after in lost:
            self._pass(before, after, -units)
        for before, after in gained:
            self._pass(before, after, units)

    def _pass(self, before: int, after: int, units: int) -> None:
        self.width -= units
        for counts, key, change in (
            (self._passed_to[before], after, units),
            (self._passed_from[after], before, units),
            (self.holders, before, -units),
            (self.heads, after, -units),
        ):
            if count := counts.get(key, 0) + change:
                counts[key] = count
            else:
                del counts[key]
