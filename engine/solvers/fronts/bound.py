"""A lower bound that needs no search and holds when activities may pause."""

from engine.exact import Number, ratio
from engine.timing.instance import NEVER, Instance


def simple_bound(instance: Instance) -> Number:
    """The critical path, or the time by which a resource has supplied all its work. `NEVER` if none can."""
    if (instance.demand > instance.level.max(axis=0)).any():
        return NEVER
    bound: Number = int((instance.release + instance.tail).max())
    begins: list[int] = instance.level_time.tolist()
    for work, levels in zip((instance.duration @ instance.demand).tolist(), instance.level.T, strict=True):
        for begin, end, level in zip(begins, [*begins[1:], NEVER], levels.tolist(), strict=True):
            if work <= level * (end - begin):
                bound = max(bound, begin + ratio(work, level))
                break
            work -= level * (end - begin)
        else:
            return NEVER
    return bound if bound <= instance.horizon else NEVER
