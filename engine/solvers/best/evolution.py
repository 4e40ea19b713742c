"""One population, bred by any number of threads for one stretch of the budget."""

import threading
from datetime import date
from functools import cache

import numpy as np

from engine.compiling.random import new_rng
from engine.model import Activity, Project, Resource
from engine.model.calendar import Calendar
from engine.solvers.kernels.passes import schedule
from engine.solvers.kernels.population import (
    Objective,
    Plans,
    Worker,
    admit,
    admit_new,
    empty_plans,
    evolve,
    justify,
    new_worker,
)
from engine.solvers.kernels.sides import mirror_time, new_sides
from engine.solvers.options import Options
from engine.solvers.run import Run
from engine.timing.instance import NEVER, Instance, Ints
from engine.timing.scaling import to_instance

_FIRST_SPACING = 0.5
"""As a share of the distance between two random plans."""


def worker_for(instance: Instance, seed: int, stream: int) -> Worker:
    return new_worker(new_sides(instance), new_rng(seed, stream))


class Evolution:
    """Plans must differ widely at first to be kept side by side, and by the end not at all.

    So the population explores for as long as the budget allows, and converges as it runs out.
    """

    def __init__(self, run: Run, size: int, begin: float, end: float) -> None:
        """`begin` and `end` are shares of the budget."""
        self._run, self._begin, self.end = run, begin, end
        self._instance = instance = run.searched
        deadline = np.minimum(instance.deadline, instance.horizon)
        self._objective = Objective(
            deadline,
            instance.target[: instance.size * instance.has_targets],
            mirror_time(instance),
            instance.late_start,
        )
        self._plans = empty_plans(size, instance.size)
        self._lock = threading.Lock()
        self._best_cost = NEVER
        self._spread: float | None = None

    def breed(self, worker: Worker, children: int, share_spent: float) -> int:
        """Works on a copy, so that threads wait for each other only to merge. Returns the number bred."""
        with self._lock:
            cost, starts, is_new, near = self._plans
            own = Plans(cost.copy(), starts.copy(), np.zeros_like(is_new), near.copy())
            spacing = self._spacing(share_spent)
        if self._spread is None:
            children = min(children, int((own.cost == NEVER).sum()))
        evolve(worker, self._objective, own, children, spacing)
        with self._lock:
            admit_new(self._plans, own, spacing)
            self._offer_best()
        return children

    def adopt(self, worker: Worker, keys: Ints) -> None:
        """Adds the plan that takes activities in the order of `keys`, such as another plan's starts."""
        worker.order[:] = self._run.instance.order_by(keys.tolist())
        cost = justify(worker, self._objective)
        with self._lock:
            admit(self._plans, worker.forward.starts, cost, 0)
            self._offer_best()

    def _spacing(self, share_spent: float) -> int:
        if self._spread is None and self._plans.cost.max() < NEVER:
            self._spread = float(np.abs(np.diff(self._plans.starts, axis=0)).sum(axis=1).mean())
        left = min(max((self.end - share_spent) / (self.end - self._begin), 0), 1)
        return int(_FIRST_SPACING * (self._spread or 0) * left**1.3)

    def _offer_best(self) -> None:
        best = self._plans.cost.argmin()
        if self._plans.cost[best] < self._best_cost:
            self._best_cost, starts = self._plans.cost[best], self._plans.starts[best]
            if self._instance.finish(starts) <= self._instance.horizon:
                self._run.offer(starts)


@cache
def compile_kernels(on_grid: bool, is_linear: bool = True) -> None:
    """Compiles them, or loads them from the cache, by a trial on a tiny project of the same kind."""
    calendar = "" if is_linear else "Mon-Sat"
    activities = [
        Activity("A", 1, {"Crew": 1}, calendar=calendar),
        Activity("B", 1 if on_grid else 999, {"Crew": 1}),
    ]
    instance = to_instance(Project(activities, (), [Resource("Crew", 1)], Calendar(date(2027, 3, 1))))
    run = Run(instance, Options(), [])
    evolution, worker = Evolution(run, 2, 0, 1), worker_for(run.searched, 0, 0)
    evolution.adopt(worker, instance.late_start)
    evolution.breed(worker, 1, 0)
    schedule(worker.backward, worker.turned, 0)
