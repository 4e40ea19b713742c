"""A project whose activities have modes, in whole ticks. A choice of modes makes it an `Instance`."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

import numpy as np

from engine.model import Activity, Project
from engine.timing.instance import NEVER, Instance, Ints
from engine.timing.network import Arc
from engine.timing.remaining import Remaining


@dataclass(frozen=True, eq=False)
class ModalInstance:
    """Modes are numbered node by node, the shortest first. A choice gives each node the number of one."""

    modes: Instance
    """Each mode as an activity of its own, without links."""
    owners: Sequence[Activity]
    """For each mode, its activity in that mode."""
    node: Ints
    nodes: Remaining
    """What remains of the project, in any one choice."""
    arcs: Sequence[Arc]
    """Between nodes. Where a lag depends on the predecessor's mode, the longest."""
    lags: Mapping[int, Mapping[str, int]]
    """For such an arc, the lag by the name of that mode."""
    doubtful: frozenset[int]
    """Nodes whose links depend on the choice, as at a mandatory date. With any, a plan is only a guide."""

    @property
    def project(self) -> Project:
        return self.modes.project

    @property
    def size(self) -> int:
        return len(self.nodes.owners)

    @cached_property
    def first(self) -> Ints:
        return np.searchsorted(self.node, np.arange(self.size + 1))

    @cached_property
    def of_node(self) -> list[range]:
        return [range(begin, end) for begin, end in pairwise(self.first.tolist())]

    @cached_property
    def into(self) -> list[list[int]]:
        """The numbers of the arcs into each node."""
        return self._rows(1)

    @cached_property
    def out_of(self) -> list[list[int]]:
        return self._rows(0)

    def least(self, values: Any) -> Any:
        """For each node, the least of its modes' values."""
        return np.minimum.reduceat(values, self.first[:-1])

    def most(self, values: Any) -> Any:
        return np.maximum.reduceat(values, self.first[:-1])

    def choice_by(self, scores: Any) -> Ints:
        """The mode with the lowest score at each node."""
        lowest = np.flatnonzero(scores == self.least(scores)[self.node])
        return lowest[np.searchsorted(lowest, self.first[:-1])]

    def names(self, choice: Ints) -> dict[str, str]:
        chosen = (self.owners[mode] for node, mode in enumerate(choice) if node not in self.nodes.hidden)
        return self.project.chosen_modes | {owner.id: owner.mode for owner in chosen if owner.modes}

    def between(self, number: int, before: int, after: int) -> Arc:
        """That arc, from one mode to another."""
        arc = self.arcs[number]
        lag = self.lags[number][self.owners[before].mode] if number in self.lags else arc.lag
        return Arc(before, after, arc.from_finish, arc.to_finish, lag, arc.calendar)

    def fixed(self, choice: Ints) -> Instance:
        chosen, arcs = choice.tolist(), list(self.arcs)
        for number, by_name in self.lags.items():
            arcs[number] = arcs[number]._replace(lag=by_name[self.owners[chosen[arcs[number].before]].mode])
        return replace(_rows_of(self.modes, choice, arcs), remaining=self.nodes, ids=self._ids)

    def keeping(self, kept: Ints) -> Self:
        """With only these modes, in ascending order, of which each node must have one."""
        modes = _rows_of(self.modes, kept, [])
        modes = replace(
            modes,
            supply=self.modes.supply and _rows_of(self.modes.supply, kept, []),
            rounded_down=self.modes.rounded_down and _rows_of(self.modes.rounded_down, kept, []),
        )
        return replace(self, modes=modes, owners=[self.owners[mode] for mode in kept], node=self.node[kept])

    def relaxed(self) -> Self:
        """Without all that is doubtful or rounded up, so that its bounds and proofs hold."""
        modes = self.modes.rounded_down or self.modes
        if not self.doubtful:
            return self if modes is self.modes else replace(self, modes=modes)
        is_doubtful = np.isin(self.node, list(self.doubtful))
        modes = replace(modes, release=np.where(is_doubtful, modes.first_starts, modes.release))
        kept = [number for number, arc in enumerate(self.arcs) if arc.after not in self.doubtful]
        lags = {new: self.lags[old] for new, old in enumerate(kept) if old in self.lags}
        return replace(self, modes=modes, arcs=[self.arcs[n] for n in kept], lags=lags, doubtful=frozenset())

    def earliest(self, fit: Callable[[int, int], int] = lambda mode, start: start) -> Ints:
        """No choice starts a mode sooner. `fit` may move a start later, or to `NEVER`."""
        network, starts = self.modes.network, self.modes.release.tolist()
        first_to: list[tuple[list[int], list[int], list[int]]] = []
        for node, modes in enumerate(self.of_node):
            for mode in modes:
                for number in self.into[node]:
                    arc = self.arcs[number]
                    others = first_to[arc.before][2 if number in self.lags else arc.from_finish]
                    pushes = (network.pushed(self.between(number, m, mode), starts[m]) for m in others)
                    starts[mode] = max(starts[mode], min(pushes, default=NEVER))
                starts[mode] = fit(mode, starts[mode]) if starts[mode] < NEVER else NEVER
            possible = [mode for mode in modes if starts[mode] < NEVER]
            by_finish = sorted(possible, key=lambda mode: network.finish(mode, starts[mode]))
            first_to.append((sorted(possible, key=starts.__getitem__)[:1], by_finish[:1], possible))
        return np.array(starts, np.int64)

    def latest(self, finish: int) -> Ints:
        """No choice that keeps the imposed finishes and ends by `finish` starts a mode later."""
        network = self.modes.network
        ends = np.where(self.modes.is_work, finish, max(finish, self.modes.horizon))
        starts = self.modes.starts_by(np.minimum(self.modes.deadline, ends)).tolist()
        for node in reversed(range(self.size)):
            for number in self.out_of[node]:
                after = self.of_node[self.arcs[number].after]
                others = after if self.arcs[number].to_finish else [max(after, key=starts.__getitem__)]
                for mode in self.of_node[node]:
                    holds = (network.held(self.between(number, mode, m), starts[m]) for m in others)
                    starts[mode] = min(starts[mode], max(holds))
        return np.array(starts, np.int64)

    def window(self, node: int, mode: int, choice: Sequence[int], starts: Sequence[int]) -> tuple[int, int]:
        """The first and the last start that its links and its release allow, while all other work stays."""
        network, first, last = self.modes.network, int(self.modes.release[mode]), NEVER
        for number in self.into[node]:
            other = self.arcs[number].before
            first = max(first, network.pushed(self.between(number, choice[other], mode), starts[other]))
        for number in self.out_of[node]:
            other = self.arcs[number].after
            last = min(last, network.held(self.between(number, mode, choice[other]), starts[other]))
        return first, last

    @cached_property
    def _ids(self) -> tuple[str, ...]:
        return self.nodes.ids

    def _rows(self, end: int) -> list[list[int]]:
        rows: list[list[int]] = [[] for _ in range(self.size)]
        for number, arc in enumerate(self.arcs):
            rows[arc[end]].append(number)
        return rows


def _rows_of(instance: Instance, rows: Ints, arcs: list[Arc]) -> Instance:
    return replace(
        instance,
        ids=tuple(instance.ids[row] for row in rows.tolist()),
        network=instance.network.changed(instance.duration[rows].tolist(), arcs, rows.tolist()),
        release=instance.release[rows],
        deadline=instance.deadline[rows],
        target=instance.target[rows],
        demand=instance.demand[rows],
        supply=None,
        rounded_down=None,
    )
