"""Scales a project to an `Instance`."""

from collections.abc import Iterable, Sequence

import numpy as np

from engine.errors import Fault, InputError
from engine.exact import Number, common_step, spell
from engine.model import Project
from engine.timing.instance import NEVER, Instance, Ints
from engine.timing.network import network_of

_MOST_TICKS = 2**36
_MOST_TICKS_TIMES_UNITS = 2**58


def to_instance(project: Project, also_times: Iterable[Number] = ()) -> Instance:
    """`also_times` are further times, such as a plan's starts, that must fall on whole ticks."""
    ids, network = network_of(project)
    activities = [project.activity(activity_id) for activity_id in ids]
    used = {name for activity in activities if activity.duration for name in activity.demands}
    resources = [resource for resource in project.resources if resource.is_limited and resource.name in used]

    releases = [max(activity.earliest_start or 0, 0) for activity in activities]
    early = network.forward(releases)
    deadlines = {
        number: max(activity.latest_finish, network.finish(number, early[number]))
        for number, activity in enumerate(activities)
        if activity.latest_finish is not None
    }
    level_times = sorted({0, *(step.time for resource in resources for step in resource.steps)})
    lags = {arc.lag for arc in network.arcs}
    times = {*network.duration, *releases, *deadlines.values(), *level_times, *lags, *also_times}
    tick = common_step(times)

    # Once nothing more is released and no level changes, any tick in which neither an activity nor a
    # lag is running can be cut out of a plan.
    spans = (
        max([own, *map(network.offset, arcs)])
        for own, arcs in zip(network.duration, network.out_of, strict=True)
    )
    horizon = (max(*releases, level_times[-1]) + sum(spans)) // tick
    if max(horizon, max(times) // tick, -min(times) // tick) > _MOST_TICKS:
        raise InputError(_too_fine("Time", times))

    def in_ticks(values: Iterable[Number]) -> Ints:
        return np.array([value // tick for value in values], np.int64)

    if tick != 1:
        arcs = [arc._replace(lag=arc.lag // tick) for arc in network.arcs]
        network = network.changed([duration // tick for duration in network.duration], arcs)
    deadline = np.full(len(ids), NEVER, np.int64)
    deadline[list(deadlines)] = in_ticks(deadlines.values())

    needs: dict[str, dict[int, Number]] = {name: {} for name in used}
    for number, activity in enumerate(activities):
        if activity.duration:
            for name, amount in activity.demands.items():
                needs[name][number] = amount
    demand = np.zeros((len(ids), len(resources)), np.int64)
    level = np.zeros((len(level_times), len(resources)), np.int64)
    level_time = in_ticks(level_times)
    units = []
    for column, resource in enumerate(resources):
        amounts = needs[resource.name]
        unit = common_step(set(amounts.values()))
        # Demands add up to whole units, so a fraction of a unit in a level can never be used.
        levels = [step.level // unit for step in resource.steps]
        if max(sum(amounts.values()) // unit, *levels) * (horizon + 1) > _MOST_TICKS_TIMES_UNITS:
            raise InputError(_too_fine(resource.name, {*amounts.values(), *times}))
        demand[list(amounts), column] = [amount // unit for amount in amounts.values()]
        step_at = np.searchsorted(in_ticks(step.time for step in resource.steps), level_time, "right") - 1
        level[:, column] = np.array(levels)[step_at]
        units.append(unit)

    return Instance(
        project=project,
        tick=tick,
        ids=ids,
        network=network,
        release=in_ticks(releases),
        deadline=deadline,
        resources=tuple(resource.name for resource in resources),
        unit=tuple(units),
        demand=demand,
        level_time=level_time,
        level=level,
        horizon=horizon,
    )


def _too_fine(what: str, values: set[Number]) -> Fault:
    finest: Sequence[Number] = sorted(values, key=lambda value: (value.denominator, abs(value)))
    return Fault(
        f"{what} would have to be counted in too many steps to plan exactly, because of {spell(finest[-1])}.",
        "Use smaller numbers or fewer decimals, or write a repeating decimal as a fraction such as 1/3.",
    )
