"""Partial orders of events: what is decided about one member's finish and another's start."""

from dataclasses import dataclass

import numpy as np

from engine.compiling.decorators import kernel, lean
from engine.solvers.fronts.network import Flags, Network
from engine.timing.instance import Ints


@dataclass(frozen=True)
class Order:
    before: Flags
    not_before: tuple[tuple[int, int], ...] = ()
    """Pairs in which the first member finishes after the second has started."""

    def decided(self, network: Network, pair: tuple[int, int], is_before: bool, end: int) -> "Order | None":
        """This order with one more pair decided, and all that follows. None if it contradicts itself."""
        before = self.before.copy()
        if is_before:
            _link(before, *pair)
        return Order(before, self.not_before if is_before else (*self.not_before, pair)).closed(network, end)

    def closed(self, network: Network, end: int) -> "Order | None":
        """Adds what follows for plans that finish by `end`."""
        before, length = self.before.copy(), network.length.copy()
        times = np.array(network.stage_times[:-1], np.int64)
        length[-1] = end - times[-1]
        if _close(before, np.array(self.not_before, np.int64).reshape(-1, 2), length, times):
            return Order(before, self.not_before)
        return None


def crossings(before: Flags, fronts: Flags, lengths: list[int], most: int) -> list[tuple[int, int]]:
    """Pairs to decide next, the most promising first. There are none when the fronts can be put in order.

    The paper's contrary fronts hold c with b, and a with d, where a precedes b and c precedes d. Either c
    finishes before b starts, or else a finishes before d starts: each choice bars one of the two fronts.
    """
    follows = precedence(before, fronts)
    tangled = np.ones(len(fronts), bool)
    while True:
        still = tangled & follows[tangled].any(axis=0) & follows[:, tangled].any(axis=1)
        if (still == tangled).all():
            break
        tangled = still
    if not tangled.any():
        return []
    members, earlier = fronts[tangled].astype(float), before.T.astype(float)
    together = members.T * np.array(lengths, float)[tangled] @ members
    score = np.minimum(together, (earlier @ together @ earlier).T)
    if not score.any():
        # A longer ring of fronts. Its shortest form always has a pair for which both choices add a link.
        score = together * ((earlier @ ~before @ earlier).T > 0)
    best = np.argsort(-score, axis=None, kind="stable")[: min(most, np.count_nonzero(score))]
    return [divmod(cell, len(before)) for cell in best.tolist()]


def precedence(before: Flags, fronts: Flags) -> Flags:
    """Front by front: whether the first holds a member that must finish before one of the second starts."""
    members = fronts.astype(float)
    follows: Flags = members @ before @ members.T > 0
    return follows


@lean
def _link(before: Flags, first: int, second: int) -> None:
    for earlier in range(len(before)):
        if (earlier == first or before[earlier, first]) and not before[earlier, second]:
            for later in range(len(before)):
                before[earlier, later] |= later == second or before[second, later]


@kernel
def _close(before: Flags, not_before: Ints, length: Ints, stage_times: Ints) -> bool:
    size = len(before)
    first_stage, end = size - len(stage_times), stage_times[-1] + length[-1]
    early, late = np.zeros(size, np.int64), np.full(size, end, np.int64)
    for stage in range(first_stage, size):
        early[stage] = stage_times[stage - first_stage]
        late[stage] = early[stage] + length[stage]
    changed = True
    while changed:
        changed = False
        for pair in range(len(not_before)):
            finishing, starting = not_before[pair, 0], not_before[pair, 1]
            if before[finishing, starting]:
                return False
            for first in range(size):
                if before[first, starting]:
                    for second in range(size):
                        if before[finishing, second] and not before[first, second]:
                            _link(before, first, second)
                            changed = True
        for first in range(size):
            if before[first, first]:
                return False
            for second in range(size):
                if before[first, second]:
                    pushed, pulled = early[first] + length[first], late[second] - length[second]
                    changed |= pushed > early[second] or pulled < late[first]
                    early[second], late[first] = max(early[second], pushed), min(late[first], pulled)
                elif late[first] <= early[second]:
                    _link(before, first, second)
                    changed = True
            if early[first] + length[first] > late[first]:
                return False
    return True
