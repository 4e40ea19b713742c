"""Why no plan exists: a set of dates and resources that cannot all hold, with none to spare."""

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from engine.exact import show
from engine.model import Activity, Project, Resource
from engine.solvers.options import Rule, Scheme
from engine.solvers.priority import priority_starts
from engine.solvers.priority.profile import ResourceProfile
from engine.solvers.proofs.bounds import lower_bound
from engine.solvers.run import Run
from engine.timing.instance import NEVER, Instance

_MOST_NAMED = 6
_WORK_FOR_ONE_TEST = 5.0


class Condition(NamedTuple):
    kind: Literal["deadline", "release", "resource"]
    number: int


Verdict: TypeAlias = Callable[[Instance], bool | None]
"""True on proof that the instance has no plan, False if it has one, and None if undecided."""


def explain(run: Run, seconds: float, with_pauses: Verdict | None = None) -> tuple[str, ...]:
    """For a project that is proven infeasible. Narrowing the set down takes at most about `seconds`.

    Where activities may pause, `with_pauses` decides which sets conflict.
    """
    if hopeless := _hopeless_activities(run.instance, may_pause=with_pauses is not None):
        return hopeless
    instance = run.instance
    # Narrowing keeps early entries rather than late ones, and one date explains more than several levels.
    conditions = [
        *(Condition("deadline", int(a)) for a in (instance.deadline < NEVER).nonzero()[0]),
        *(Condition("release", int(a)) for a in (instance.release > instance.first_starts).nonzero()[0]),
        *(Condition("resource", column) for column in _first_columns(instance)),
    ]
    narrowing = _Narrowing(run, seconds, with_pauses)
    at_odds = narrowing.needed([], conditions, test_kept=False)
    if not narrowing.certain:
        run.warnings.append(
            "There was no time to narrow the conflict down fully: some of it may be harmless."
        )
    return _sentences(instance, at_odds)


class _Narrowing:
    """QuickXplain (Junker, 2004). A condition is dropped only on proof that the rest still conflict."""

    def __init__(self, run: Run, seconds: float, with_pauses: Verdict | None) -> None:
        self._run = run
        self._with_pauses = with_pauses
        self._end = run.seconds + seconds
        self.certain = True

    def needed(self, kept: list[Condition], doubtful: list[Condition], *, test_kept: bool) -> list[Condition]:
        if test_kept and self._conflicts(kept):
            return []
        if len(doubtful) <= 1:
            return doubtful
        first, second = doubtful[: len(doubtful) // 2], doubtful[len(doubtful) // 2 :]
        from_second = self.needed(kept + first, second, test_kept=True)
        return self.needed(kept + from_second, first, test_kept=bool(from_second)) + from_second

    def _conflicts(self, conditions: list[Condition]) -> bool:
        run = self._run
        if run.stop.is_set() or run.seconds > self._end:
            self.certain = False
            return False
        instance = _only(run.instance.rounded_down or run.instance, conditions)
        if self._with_pauses:
            verdict = self._with_pauses(instance)
            self.certain &= verdict is not None
            return bool(verdict)
        if lower_bound(instance) == NEVER:
            return True
        starts = priority_starts(instance, Rule.LATE_FINISH, Scheme.SERIAL)
        if starts is not None and not instance.lateness(starts):
            return False
        with run.preparing():
            from engine.solvers.proofs.cpsat import INFEASIBLE, UNKNOWN, Limits, PlanModel
        limits = Limits(
            seconds=(self._end - run.seconds) / 2, work=_WORK_FOR_ONE_TEST, interrupted=run.stop.is_set
        )
        status = PlanModel(instance, instance.horizon).solve(limits)
        self.certain &= status != UNKNOWN
        return status == INFEASIBLE


def _only(instance: Instance, conditions: list[Condition]) -> Instance:
    def numbers(kind: str) -> list[int]:
        return [condition.number for condition in conditions if condition.kind == kind]

    names = {instance.resources[column] for column in numbers("resource")}
    columns = [column for column, name in enumerate(instance.resources) if name in names]
    return instance.with_only(numbers("deadline"), numbers("release"), columns)


def _first_columns(instance: Instance) -> list[int]:
    """One for each resource."""
    return [instance.resources.index(name) for name in dict.fromkeys(instance.resources)]


def _hopeless_activities(instance: Instance, *, may_pause: bool) -> tuple[str, ...]:
    """Activities that one resource's level can never carry, whatever the links and dates."""
    project, sentences = instance.project, []
    for number in _first_columns(instance):
        name, alone = instance.resources[number], _only(instance, [Condition("resource", number)])
        profile = ResourceProfile(alone)
        highest = max(step.level for step in project.resource(name).steps)
        for index in np.flatnonzero(alone.demand.any(axis=1)).tolist():
            if profile.earliest_fit(index, 0) == NEVER:
                activity = project.activity(instance.ids[index])
                amount, length = activity.demands[name], project.calendar.length_text(activity.duration_left)
                if may_pause and amount <= highest:
                    continue
                but = (
                    f"is never above {show(highest)}"
                    if amount > highest
                    else "never stays that high for so long"
                )
                sentences.append(
                    f"{activity.name} needs {show(amount)} {name} for {length}, but the level {but}."
                )
    return tuple(sentences)


def _sentences(instance: Instance, conditions: list[Condition]) -> tuple[str, ...]:
    project, calendar, release = instance.project, instance.project.calendar, instance.release
    pressed = _with_ancestors(instance, [number for kind, number in conditions if kind == "deadline"])
    sentences = []
    for kind, number in conditions:
        if kind == "resource":
            # Work that needs more than the final level is pressed for time too.
            demand = _only(instance, [Condition(kind, number)]).demand.max(axis=1)
            users = (pressed & (demand > 0)) | (demand > instance.level[-1, number])
            activities = [project.activity(instance.ids[user]) for user in users.nonzero()[0]]
            sentences.append(
                _resource_sentence(project, project.resource(instance.resources[number]), activities)
            )
            continue
        name = instance.remaining.owners[number].name
        if kind == "deadline":
            sentences.append(
                f"{name} must finish by {calendar.finish_text(instance.time(instance.deadline[number]))}."
            )
        else:
            sentences.append(
                f"{name} may not start before {calendar.start_text(instance.start_time(release[number]))}."
            )
    return tuple(sentences)


def _with_ancestors(instance: Instance, activities: list[int]) -> np.ndarray:
    marked = np.zeros(instance.size, bool)
    marked[activities] = True
    for activity in reversed(instance.network.order):
        if marked[activity]:
            marked[[arc.before for arc in instance.network.into[activity]]] = True
    return marked


def _resource_sentence(project: Project, resource: Resource, users: Sequence[Activity]) -> str:
    first, *later = resource.steps
    changes = [f"{show(step.level)} from {project.calendar.start_text(step.time)}" for step in later]
    text = f"{resource.name} is limited to {', then '.join([show(first.level), *changes[:_MOST_NAMED]])}"
    if len(changes) > _MOST_NAMED:
        text += ", and so on"
    needs = [
        f"{user.name} ({show(user.demands[resource.name])} for {project.calendar.length_text(user.duration)})"
        for user in sorted(users, key=lambda user: -user.demands[resource.name] * user.duration)
    ]
    if len(needs) > _MOST_NAMED:
        needs[_MOST_NAMED:] = [f"{len(needs) - _MOST_NAMED} more"]
    if not needs:
        return f"{text}."
    listed = needs[0] if len(needs) == 1 else f"{', '.join(needs[:-1])} and {needs[-1]}"
    return f"{text}, and is needed by {listed}."
