"""Why no choice of modes gives a plan, and the least budget that would."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.exact import Number, money, show
from engine.solvers.clock import Clock
from engine.solvers.modes.best import pursue
from engine.solvers.modes.goal import Goal
from engine.solvers.modes.problem import Problem, spending_of
from engine.solvers.modes.rule import apply_rule
from engine.solvers.options import Options
from engine.solvers.priority.profile import ResourceProfile
from engine.timing.instance import NEVER

_MOST_NAMED = 6
_LEAST_SECONDS = 1.0
_SHARE_FOR_ONE_QUESTION = 0.3


def explain(problem: Problem, clock: Clock) -> tuple[str, ...]:
    """For a problem that is proven to have no plan, with all its modes."""
    options = clock.options
    if not options.effort:
        options = replace(options, time_limit=max(clock.seconds_left, _LEAST_SECONDS))
    asking = _Asking(Clock(options, clock.stop))
    return tuple(_hopeless(problem)) or tuple(_budgets(problem, asking)) or tuple(_dates(problem, asking))


def closest(problem: Problem, options: Options, clock: Clock) -> Goal:
    """The plan that misses the imposed finishes by least, found by making them targets."""
    modes = problem.modal.modes
    modes = replace(modes, target=modes.deadline, deadline=np.full(modes.size, NEVER))
    goal = Goal(replace(problem, modal=replace(problem.modal, modes=modes)))
    goal.bound_without_search()
    if not goal.is_impossible:
        apply_rule(goal, options)
        pursue(goal, clock, min(clock.spent + _SHARE_FOR_ONE_QUESTION, 1))
    return goal


class _Asking:
    def __init__(self, clock: Clock) -> None:
        self._clock = clock

    @property
    def is_over(self) -> bool:
        return self._clock.is_over()

    def cheapest(self, problem: Problem) -> Goal:
        clock, goal = self._clock, Goal(problem, problem.modal.modes.horizon)
        goal.bound_without_search()
        if not goal.is_impossible:
            apply_rule(goal, clock.options)
        if not self.is_over:
            pursue(goal, clock, clock.spent + (1 - clock.spent) * _SHARE_FOR_ONE_QUESTION)
        return goal

    def is_impossible(self, problem: Problem) -> bool:
        return self.cheapest(replace(problem, saving=lambda activity: 0)).is_impossible


def _hopeless(problem: Problem) -> Iterator[str]:
    modal, profile = problem.modal, ResourceProfile(problem.modal.modes)
    for own in modal.of_node:
        if all(profile.earliest_fit(mode, 0) == NEVER for mode in own):
            needs = [_need(problem, mode) for mode in own[:_MOST_NAMED]]
            how = "in any of its modes" if len(own) > 1 else "at any time"
            yield f"{modal.owners[own[0]].name} does not fit the levels {how}: {'; '.join(needs)}."


def _need(problem: Problem, mode: int) -> str:
    project, owner = problem.modal.project, problem.modal.owners[mode]
    subject, length = f'"{owner.mode}"' if owner.mode else "it", project.calendar.length_text(owner.duration)
    limited = {name: project.resource(name).steps for name in owner.demands if project.resource(name).steps}
    for name, steps in limited.items():
        if owner.demands[name] > (highest := max(step.level for step in steps)):
            need = f"{show(owner.demands[name])} {name}"
            return f"{subject} needs {need}, but the level is never above {show(highest)}"
    amounts = " and ".join(f"{show(owner.demands[name])} {name}" for name in limited)
    return f"{subject} needs {amounts} for {length}, which the levels never allow for so long"


def _budgets(problem: Problem, asking: _Asking) -> Iterator[str]:
    """Each budget that would do if it alone were raised; failing that, all of them together."""
    project, totals = problem.modal.project, problem.totals

    def least(name: str, others: dict[str, Number]) -> Goal:
        return asking.cheapest(Problem(problem.modal, others, spending_of(project, name)).reduced())

    def spent(goal: Goal, name: str) -> Number:
        assert goal.best
        return project.in_modes(goal.problem.modal.names(goal.best.choice)).spent[name]

    for_any = " for any choice of modes" if project.has_modes else ""
    alone = {name: least(name, {k: v for k, v in totals.items() if k != name}) for name in totals}
    for name, goal in alone.items():
        if goal.best:
            proof = "" if goal.is_reached and goal.problem.can_prove else " found"
            beside = ", with the other budgets as they are," if len(totals) > 1 else ""
            yield (
                f"The budget of {money(totals[name])} {name} is too small{for_any}. "
                f"The least{proof} that would do{beside} is {money(spent(goal, name))}."
            )
    if len(totals) > 1 and not any(goal.best for goal in alone.values()):
        raised: dict[str, Number] = {}
        for name, total in totals.items():
            if not (goal := least(name, raised)).best:
                return
            raised[name] = max(total, spent(goal, name))
        listed = ", ".join(f"{money(total)} {name}" for name, total in raised.items())
        yield f"The budgets are too small, and raising only one is not enough. These would do: {listed}."


def _dates(problem: Problem, asking: _Asking) -> Iterator[str]:
    """Each condition in turn is dropped, on proof that the rest still conflict."""
    modal, modes, project = problem.modal, problem.modal.modes, problem.modal.project
    kept: list[tuple[str, str | int]] = [
        *(("budget", name) for name in problem.totals),
        *(("level", name) for name in dict.fromkeys(modes.resources)),
        *(("date", node) for node in np.flatnonzero(modal.least(modes.deadline) < NEVER).tolist()),
    ]
    for condition in list(kept):
        rest = set(kept) - {condition}
        dated = [mode for mode, node in enumerate(modal.node.tolist()) if ("date", node) in rest]
        columns = [column for column, name in enumerate(modes.resources) if ("level", name) in rest]
        fewer = replace(modal, modes=modes.with_only(dated, list(range(modes.size)), columns))
        totals = {name: total for name, total in problem.totals.items() if ("budget", name) in rest}
        if not asking.is_over and asking.is_impossible(replace(problem, modal=fewer, totals=totals)):
            kept.remove(condition)
    yield "No choice of modes allows all of the following."
    for kind, subject in reversed(kept):
        if isinstance(subject, int):
            owner = modal.nodes.owners[subject]
            assert owner.latest_finish is not None
            yield f"{owner.name} must finish by {project.calendar.finish_text(owner.latest_finish)}."
        elif kind == "budget":
            yield f"The budget is {money(problem.totals[subject])} {subject}."
        else:
            levels = [show(step.level) for step in project.resource(subject).steps[:_MOST_NAMED]]
            yield f"{subject} is limited to {', then '.join(levels)}."
