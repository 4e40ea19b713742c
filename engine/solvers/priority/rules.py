"""Priority rules. Each gives every activity a rank, and the lowest rank goes first."""

import numpy as np

from engine.solvers.options import Rule
from engine.timing.instance import Instance, Ints


def ranks(instance: Instance, rule: Rule) -> Ints:
    """A higher priority goes first. Ties go to the earlier late start, then to the first listed."""
    priority = np.array([-float(activity.priority) for activity in instance.remaining.owners])
    order = np.lexsort((instance.late_start, _keys(instance, rule), priority))
    return np.argsort(order)


def _keys(instance: Instance, rule: Rule) -> Ints:
    match rule:
        case Rule.LEAST_FLOAT:
            return instance.late_start - instance.early_start
        case Rule.LATE_START:
            return instance.late_start
        case Rule.LATE_FINISH:
            return instance.finishes(instance.late_start)
        case Rule.LONGEST_FIRST:
            return -instance.duration
        case Rule.MOST_SUCCESSORS:
            return -_successor_counts(instance)
        case Rule.GREATEST_DEMAND:
            # Shares of the highest level, since people and cranes cannot be added up.
            shares = instance.demand / np.maximum(instance.level.max(axis=0), 1)
            return np.unique(-instance.duration * shares.sum(axis=1), return_inverse=True)[1]


def _successor_counts(instance: Instance) -> Ints:
    """Direct and indirect successors alike."""
    reached = [0] * instance.size
    for activity in reversed(instance.network.order):
        for arc in instance.network.out_of[activity]:
            reached[activity] |= reached[arc.after] | 1 << arc.after
    return np.array([bits.bit_count() for bits in reached], np.int64)
