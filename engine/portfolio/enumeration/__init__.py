"""Implicit enumeration of (project, mode) sequences (Sajadi and Pourdehghan, after Chen and Askin, 2009).

Each project is placed for its own earliest finish and never moved, so the best node need not be the optimum.
"""

import math
from collections.abc import Callable, Collection, Iterable

import numpy as np

from engine.exact import Number, exact
from engine.portfolio.enumeration import branching as columns
from engine.portfolio.enumeration.branching import (
    BEST_DEPTH,
    BEST_SCORE,
    DEPTH,
    NODES,
    NONE,
    Memory,
    SearchState,
    advance,
)
from engine.portfolio.enumeration.placing import TRIALS, new_placement, place_mode, save
from engine.portfolio.result import Branch, Fathoming, Priority, Tree
from engine.portfolio.run import SelectionRun
from engine.timing.instance import NEVER, Ints

_BRANCHES_KEPT = 2000
_MOST_NODES_REMEMBERED = 2**18
_WORDS_OF_MEMORY = 2**24
_TRIALS_IN_A_BATCH = 100_000


def unpruned_nodes(mode_counts: Iterable[int]) -> int:
    """Every order of every set of projects, in every mode."""
    sets_by_size = [1]
    for count in mode_counts:
        sets_by_size = [a + count * b for a, b in zip([*sets_by_size, 0], [0, *sets_by_size], strict=True)]
    return sum(sets * math.factorial(size) for size, sets in enumerate(sets_by_size)) - 1


class Enumeration:
    def __init__(self, run: SelectionRun) -> None:
        """Compiles the kernels, or loads them from the cache."""
        self.run, self.scaled, self.data = run, run.scaled, run.scaled.data
        # Each must-do project scores a bonus that outweighs all profit.
        self.bonus = 2 * int(np.abs(self.data.value).max(axis=1).sum()) + 1
        self.placement = new_placement(self.scaled)
        self.all_free = np.zeros_like(self.placement.saved[0])
        save(self.placement.profile, self.all_free)
        self.state = self._new_state(np.arange(len(self.scaled.modes), dtype=np.int64), ())
        advance(self.placement, self.state, 0, 0)
        self._place_alone(0)
        self.notes: list[str] = []

    @property
    def is_complete(self) -> bool:
        return bool(self.state.counts[DEPTH] < 0)

    @property
    def nodes(self) -> int:
        return int(self.state.counts[NODES])

    def start(self, priority: Priority, fathoming: set[Fathoming]) -> None:
        """Places each mode alone, which gives the priorities and sharpens `soonest`."""
        data, alone = self.data, self.data.soonest.copy()
        for mode in range(len(alone)):
            if self.run.is_over():
                break
            alone[mode], is_exact = self._place_alone(mode)
            if is_exact:
                data.soonest[mode] = alone[mode]
        self.run.lower_the_bound(self.run.sum_of_best())
        if rising := [self.scaled.candidates[project].id for project in data.rises.nonzero()[0]]:
            fathoming = fathoming & {Fathoming.BOUND}
            self.notes.append(
                f"The profit of {', '.join(rising)} rises with time. The enumeration delays no project on "
                "purpose, and FR1 to FR4 are off, since they need profits that never rise. "
                "The method best takes rising profits into account."
            )
        self.state = self._new_state(self._by_priority(priority, alone), fathoming)

    def work(self) -> None:
        """The method on its own."""
        run = self.run
        self.search_until(run.is_over, run.options.effort)
        run.warnings += self.notes
        if not self.is_complete:
            run.warnings.append(f"The enumeration was stopped after {self.nodes:,} nodes, before its end.")
        if run.best is None:
            from engine.portfolio.best.exact_model import examine_musts

            examine_musts(run)
        if run.best is None and not run.infeasible:
            run.warnings.append(
                'The enumeration found no sequence with every "must do" project in it. Try the method best, '
                "which lets projects interleave."
            )

    def search_until(self, is_over: Callable[[], bool], most_nodes: int | None) -> None:
        """The rule `bound` also cuts what cannot beat a selection that was found in another way."""
        counts, most_nodes = self.state.counts, min(most_nodes or NEVER, NEVER)
        while not self.is_complete and self.nodes < most_nodes:
            if (value := self.run.value) is not None:
                counts[BEST_SCORE] = max(counts[BEST_SCORE], value + self.bonus * self.data.must.sum())
            to_beat = counts[BEST_SCORE]
            advance(
                self.placement, self.state, most_nodes, self.placement.counts[TRIALS] + _TRIALS_IN_A_BATCH
            )
            if counts[BEST_SCORE] > to_beat:
                self._offer_best()
            if is_over():
                break
        self.run.tree = self._tree()

    def _offer_best(self) -> None:
        selection, path = self.scaled.nothing_chosen(), self._best_path()
        modes = path[path[:, columns.FINISH] < NEVER, columns.MODE]
        selection.modes[self.data.owner[modes]] = modes
        selection.starts[:] = self.state.starts[columns.BEST]
        if self.data.must[self.data.owner[modes]].sum() == self.data.must.sum():
            self.run.offer(selection)

    def _best_path(self) -> Ints:
        return self.state.path[columns.BEST, 1 : 1 + self.state.counts[BEST_DEPTH], : columns.BECAUSE_OF + 1]

    def _by_priority(self, priority: Priority, alone: Ints) -> Ints:
        """Projects by their best mode, and their modes likewise. Those that must be done come first."""
        data, instance = self.data, self.scaled.instance
        profit = data.value[data.owner, -(-np.minimum(alone, data.horizon) // data.period)]
        # Shares of the highest level, since people and cranes cannot be added up.
        shares = (instance.demand / np.maximum(instance.level.max(axis=0), 1)).sum(axis=1)
        work = np.add.reduceat(shares * data.duration, data.first_activity[:-1])
        keys = {
            Priority.PROFIT: -profit,
            Priority.DURATION: alone,
            Priority.PROFIT_PER_RESOURCE: -profit / np.maximum(work, 1e-9),
        }
        key = np.where(alone < NEVER, keys[priority], np.inf) if priority in keys else np.zeros(len(alone))
        of_project = np.minimum.reduceat(key, data.first_mode[:-1])[data.owner]
        return np.lexsort((key, data.owner, of_project, ~data.must[data.owner])).astype(np.int64)

    def _new_state(self, order: Ints, fathoming: Collection[Fathoming]) -> SearchState:
        data, width = self.data, len(self.all_free)
        depths, words = len(self.scaled.candidates) + 2, len(order) // 64 + 1
        room = max(min(_MOST_NODES_REMEMBERED, _WORDS_OF_MEMORY // width), 1) if fathoming else 1

        def zeros(*shape: int) -> Ints:
            return np.zeros(shape, np.int64)

        scores = data.value + self.bonus * data.must[:, None]
        from_then_on = np.maximum.accumulate(scores[:, ::-1], axis=1)[:, ::-1]
        alone = from_then_on[data.owner, -(-np.minimum(data.soonest, data.horizon) // data.period)]
        state = SearchState(
            counts=zeros(BEST_SCORE + 1),
            switches=np.array([rule in fathoming for rule in Fathoming]),
            modes=np.column_stack(
                [order, data.owner, data.first_activity[:-1], data.first_activity[1:], data.soonest]
            ),
            scores=np.ascontiguousarray(np.dstack([scores, from_then_on])),
            bounds=np.tile(alone * (data.soonest < NEVER), (depths, 1)),
            period=data.period,
            path=zeros(2, depths, columns.SLOT + 1),
            starts=zeros(2, self.scaled.instance.size),
            sets=zeros(depths, columns.FAILED + 1, words),
            left=zeros(depths, width),
            branches=zeros(_BRANCHES_KEPT, columns.BECAUSE_OF + 1),
            memory=Memory(
                zeros(room, columns.COVERING + 1), zeros(room, columns.FAILED + 1, words), zeros(room, width)
            ),
        )
        state.left[0] = state.memory.left[0] = self.all_free
        np.bitwise_or.at(state.sets[0, columns.ELIGIBLE], order >> 6, 1 << (order & 63))
        state.memory.sets[0], state.counts[columns.REMEMBERED] = state.sets[0], 1
        return state

    def _place_alone(self, mode: int) -> tuple[int, bool]:
        own = self.scaled.activities(mode)
        return place_mode(self.placement, own.start, own.stop, self.data.soonest[mode], self.all_free)

    def _tree(self) -> Tree:
        counts = self.state.counts.tolist()
        totals: dict[int, Number] = {0: 0}

        def branch(row: list[int]) -> Branch:
            node, parent, mode, ticks, _, cut, because_of = row
            project, name = self.scaled.names(mode)
            finish = None if ticks == NEVER else self.scaled.instance.time(ticks)
            profit = 0 if finish is None else self.scaled.portfolio.profit(project, finish)
            totals[node] = total = exact(totals[parent] + profit)
            rule = None if cut == NONE else list(Fathoming)[cut]
            earlier = None if because_of == NONE else because_of
            return Branch(
                None if node == NONE else node, parent, project, name, finish, profit, total, rule, earlier
            )

        return Tree(
            nodes=counts[NODES],
            unpruned_nodes=unpruned_nodes(len(candidate.modes) for candidate in self.scaled.candidates),
            complete=self.is_complete,
            cuts=dict(zip(Fathoming, counts, strict=False)),
            exact_placements=counts[columns.EXACT],
            heuristic_placements=counts[columns.HEURISTIC],
            branches=tuple(map(branch, self.state.branches[: counts[columns.BRANCHES]].tolist())),
            branch_count=counts[columns.BRANCHES],
            best_path=tuple(map(branch, self._best_path().tolist())),
        )
