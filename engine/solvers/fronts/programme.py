"""Solves the linear programme of one partial order of events, within a budget."""

from dataclasses import dataclass

from engine.exact import Number, ratio
from engine.solvers.clock import Clock
from engine.solvers.fronts.network import Flags, Network
from engine.solvers.fronts.simplex import SOLVED, STUCK, UNFINISHED, Basis, improve

_FIRST_PENALTY = 16
_STEPS_AT_A_TIME = 2**20
_MOST_STEPS_AT_A_TIME = 2**25
_STEPS_OF_A_CALL = 10_000
_STEPS_IN_A_PLAN = 2000
"""The steps that count as an effort of 1."""


class UnsolvedError(Exception):
    """The budget ran out, or the programme is beyond the solver."""


@dataclass(frozen=True)
class Solution:
    duration: Number
    """No plan in this order is shorter."""
    basis: Basis

    def fronts(self) -> tuple[Flags, list[int]]:
        """Those in use, and their lengths times `scale`."""
        used = (self.basis.table[:, 0] > 0) & (self.basis.cost == 0)
        return self.basis.fronts[used], self.basis.table[used, 0].tolist()

    @property
    def scale(self) -> int:
        return int(self.basis.scale[0])


def solve_programme(
    network: Network, before: Flags, start: Basis, cutoff: Number, clock: Clock
) -> Solution | None:
    """None proves that no plan in this order is shorter than `cutoff`."""
    basis = Basis(*(part.copy() for part in start))  # type: ignore[arg-type]
    penalty, at_a_time = _FIRST_PENALTY, _STEPS_AT_A_TIME
    while not clock.is_over():
        status, steps = improve(basis, before, network.demand, network.level, penalty, at_a_time)
        clock.effort_spent += (steps + _STEPS_OF_A_CALL) / _STEPS_IN_A_PLAN
        if status == SOLVED:
            lengths = basis.table[:, 0]
            idle, barred = int(lengths[basis.cost < 0].sum()), sum(lengths[basis.cost > 0].tolist())
            # Barred fronts at a price only relax the programme, so this is a bound whatever the penalty.
            duration = network.stage_times[-1] + ratio(penalty * barred - idle, int(basis.scale[0]))
            if duration >= cutoff:
                return None
            if not barred:
                return Solution(duration, basis)
            penalty *= 16
        elif status == STUCK and at_a_time < _MOST_STEPS_AT_A_TIME:
            at_a_time *= 2
        elif status != UNFINISHED:
            break
    raise UnsolvedError
