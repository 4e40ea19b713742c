"""From estimates, spreads and named risks to the durations of a block of runs."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from engine.errors import Fault, InputError
from engine.exact import Number, ratio, spell
from engine.model import Activity, Project, State
from engine.model.uncertainty import Distribution, Effect, Risk, Spread

Floats: TypeAlias = NDArray[np.float64]

_PERT_WEIGHT = 4


class Estimate(NamedTuple):
    """Of the work that is left."""

    low: Number
    likely: Number
    high: Number


class Drawn(NamedTuple):
    durations: Floats
    """Run by activity, in the project's order."""
    is_high: NDArray[np.bool_]
    """Run by source: which uncertain activities drew more than their mean, then which risks struck."""


class Sampler:
    """Draws by activity and not by plan, so that two plans of a project meet the same luck."""

    def __init__(self, project: Project) -> None:
        self.uncertainty = uncertainty = project.uncertainty
        named = _Names(project)
        if faults := [
            *estimate_faults(project.activities),
            *unknown_names(project, (*uncertainty.spreads, *uncertainty.risks)),
        ]:
            raise InputError(faults)
        spreads: dict[int, Spread] = {}
        for spread in sorted(uncertainty.spreads, key=lambda spread: bool(spread.activities)):
            spreads |= dict.fromkeys(named.numbers(spread.activities), spread)
        self.estimates = [_estimate(each, spreads.get(n)) for n, each in enumerate(project.activities)]
        low, self.likely, high = np.array(self.estimates, float).T
        self.uncertain = np.flatnonzero(low < high)
        self._low, self._width = low[self.uncertain], (high - low)[self.uncertain]
        self._peak = (self.likely[self.uncertain] - self._low) / self._width
        self._hit = [np.array(named.hit_by(risk.activities), np.int64) for risk in uncertainty.risks]

    @property
    def is_certain(self) -> bool:
        return not len(self.uncertain) and not any(
            risk.probability and len(hit) for risk, hit in zip(self.uncertainty.risks, self._hit, strict=True)
        )

    def draw(self, runs: int, seed: Sequence[int]) -> Drawn:
        """Risks draw apart from the activities and each other, so that adding one changes no other draw."""
        durations, risks = np.tile(self.likely, (runs, 1)), self.uncertainty.risks
        shares, mean = self._shares(np.random.default_rng([*seed, 0]), runs)
        durations[:, self.uncertain] = self._low + shares * self._width
        struck = np.zeros((runs, len(risks)), bool)
        for number in sorted(range(len(risks)), key=lambda n: risks[n].effect is Effect.ADDS):
            risk, hit = risks[number], self._hit[number]
            chance, size = np.random.default_rng([*seed, 1 + number]).random((runs, 2)).T
            struck[:, number] = chance < float(risk.probability)
            amount = float(risk.low) + size * float(risk.high - risk.low)
            if risk.effect is Effect.ADDS:
                durations[:, hit] += np.where(struck[:, number], amount, 0)[:, None]
            else:
                durations[:, hit] *= np.where(struck[:, number], amount, 1)[:, None]
        return Drawn(durations, np.hstack([shares > mean, struck]))

    def _shares(self, rng: np.random.Generator, runs: int) -> tuple[Floats, Floats | float]:
        """How far each duration lies from its least to its greatest, and the mean of that."""
        peak, shape = self._peak, (runs, len(self._peak))
        match self.uncertainty.distribution:
            case Distribution.TRIANGULAR:
                return rng.triangular(0, peak, 1, shape), (1 + peak) / 3
            case Distribution.PERT:
                below, above = 1 + _PERT_WEIGHT * peak, 1 + _PERT_WEIGHT * (1 - peak)
                return rng.beta(below, above, shape), below / (below + above)
        return rng.random(shape), 0.5


def _estimate(activity: Activity, spread: Spread | None) -> Estimate:
    """Running work is as uncertain, in proportion, as the whole was."""
    left, low, high = activity.duration_left, activity.optimistic, activity.pessimistic
    if activity.state is State.DONE:
        return Estimate(0, 0, 0)
    if low is None and high is None:
        return Estimate(left * spread.low, left, left * spread.high) if spread else Estimate(left, left, left)
    share = ratio(left, activity.duration) if activity.duration else 1
    return Estimate(
        left if low is None else low * share, left, left if high is None else max(high * share, left)
    )


def estimate_faults(activities: Sequence[Activity]) -> Iterator[Fault]:
    for activity in activities:
        three = [
            each
            for each in (activity.optimistic, activity.duration, activity.pessimistic)
            if each is not None
        ]
        if three != sorted(three) and activity.state is not State.DONE:
            problem = f"The estimates {', '.join(map(spell, three))} are out of order."
            yield Fault(problem, "The duration lies from the optimistic to the pessimistic one.", activity.id)


def unknown_names(project: Project, parts: Iterable[Spread | Risk]) -> Iterator[Fault]:
    """In spreads and risks. They outlive an activity that is deleted, and are then mended by hand."""
    known = {name for activity in project.activities for name in (activity.id, *activity.group)}
    for part in parts:
        user = (
            f'risk "{part.name}"'
            if isinstance(part, Risk)
            else f"spread {spell(part.low)}..{spell(part.high)}"
        )
        for name in part.activities:
            if name not in known:
                yield Fault(
                    f'The {user} names "{name}", which is no activity or group.', "Correct or remove it."
                )


class _Names:
    """The activities that an id or the name of a group stands for. An id goes first."""

    def __init__(self, project: Project) -> None:
        self._project, members = project, defaultdict(list)
        for number, activity in enumerate(project.activities):
            for group in set(activity.group):
                members[group].append(number)
        self._numbers = members | {activity.id: [n] for n, activity in enumerate(project.activities)}

    def numbers(self, names: Sequence[str]) -> list[int]:
        everything = range(len(self._project.activities))
        return sorted({n for name in names for n in self._numbers[name]} if names else everything)

    def hit_by(self, names: Sequence[str]) -> list[int]:
        """Unfinished work, and a milestone only if it is named itself."""
        activities = self._project.activities
        return [
            n
            for n in self.numbers(names)
            if activities[n].duration_left
            or (activities[n].id in names and activities[n].state is not State.DONE)
        ]
