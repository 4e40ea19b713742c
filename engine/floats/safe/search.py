"""Finds safe floats directly, for a project with one calendar."""

import sys
from collections.abc import Callable, Iterable, Mapping
from functools import cache

import numpy as np

from engine.compiling.cache import is_precompiled
from engine.floats.safe.boxes import Rows, raise_floats
from engine.floats.safe.network import FloatNetwork
from engine.timing.instance import NEVER, Ints

NEVER_PLAIN = 200
"""Up to this size, the first plan on screen does not wait for a compiler. The floats are the same."""
_PERIODS_IN_A_DURATION = 6


def search_floats(network: FloatNetwork) -> dict[int, int]:
    """Lowers the network's floats to safe ones. Returns the resource that stops each, where one does."""
    instance, size = network.instance, network.instance.size
    if not instance.resources:
        return {}
    users: list[dict[int, int]] = [{} for _ in instance.resources]
    for activity in network.by_start:
        for resource, amount in network.needs[activity].items():
            users[resource][activity] = amount
    levels = []
    for column in instance.level.T:
        changes = np.append(True, column[1:] != column[:-1])
        levels.append(
            dict(zip(instance.level_time[changes].tolist(), column[changes].tolist(), strict=True))
            | {NEVER: 0}
        )
    is_ready = size > NEVER_PLAIN or ("numba" in sys.modules and is_precompiled())
    start, finish = np.array(network.start, np.int64), np.array(network.finish, np.int64)
    floats, stopped_by = (compiled() if is_ready else raise_floats)(
        start,
        finish,
        np.array(network.total_float, np.int64),
        _rows(network.slack_to),
        _rows(network.needs),
        _rows(users),
        _rows(levels),
        np.lexsort((-np.arange(size), -start, -finish)),
        max(int(instance.duration.mean() / _PERIODS_IN_A_DURATION), 1),
    )
    network.total_float[:] = floats.tolist()
    return {activity: resource for activity, resource in enumerate(stopped_by.tolist()) if resource >= 0}


@cache
def compiled() -> Callable[..., tuple[Ints, Ints]]:
    from engine.compiling.decorators import kernel

    return kernel(raise_floats)


def _rows(rows: Iterable[Mapping[int, int]]) -> Rows:
    first, keys, values = [0], list[int](), list[int]()
    for row in rows:
        keys += row
        values += row.values()
        first.append(len(keys))
    return Rows(*(np.array(each, np.int64) for each in (first, keys, values)))
