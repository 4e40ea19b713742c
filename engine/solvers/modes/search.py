"""Plans a project with modes: first the shortest plan, and then the cheapest that is as short."""

import threading
from collections.abc import Callable
from dataclasses import replace
from functools import cache

from engine.check import check
from engine.model import Plan, Project
from engine.solvers.best.steady import staying_near
from engine.solvers.modes.best import pursue
from engine.solvers.modes.conflict import closest, explain
from engine.solvers.modes.goal import Goal, Solution, plan_of
from engine.solvers.modes.problem import Problem, totals_of, usual_saving
from engine.solvers.modes.rule import apply_rule, save_in_float
from engine.solvers.options import Method, Options
from engine.solvers.result import Progress, Result
from engine.solvers.run import Found, Run
from engine.timing.modes import ModalInstance
from engine.timing.modes.building import to_modal_instance
from engine.timing.scaling import to_instance

_SHARE_FOR_SAVING = _SHARE_FOR_STAYING_NEAR = 0.1


def solve_with_modes(
    project: Project,
    options: Options,
    warnings: list[str],
    on_progress: Callable[[Progress], None] | None,
    stop: threading.Event | None,
) -> Result:
    modal = to_modal_instance(project, heeds_targets=not options.ignore_targets)
    whole = Problem(modal, totals_of(project), usual_saving(project, options.stay_near))
    problem = whole.reduced(_given_plans(options))
    run, goal = ModalRun(problem, options, warnings, on_progress, stop), Goal(problem)
    goal.on_change = lambda: run.follow(goal)
    run.prove_at_once(goal)
    if not goal.is_impossible:
        _search(run, goal)
    run.follow(goal)
    if run.infeasible:
        run.conflict = explain(whole if whole.can_prove else run.relaxed, run)
        if options.method is Method.BEST and (late := closest(whole, options, run).best):
            run.keep(whole.modal, late._replace(lateness=max(late.tardiness, 1), tardiness=0))
    elif run.duration is None and options.method is Method.PRIORITY:
        run.warnings.append(
            "The priority rule finds no modes that keep the budgets, levels and imposed finishes. "
            'A plan may still exist: try the method "best".'
        )
    result = run.result()
    return (
        _near_the_earlier_plan(result, run) if options.stay_near and options.method is Method.BEST else result
    )


def _given_plans(options: Options) -> list[Plan]:
    return [*options.start_from, *filter(None, [options.stay_near])]


def _near_the_earlier_plan(result: Result, run: Run) -> Result:
    """In the modes that were chosen."""
    if result.plan is None:
        return result
    options, instance = run.options, to_instance(result.project, heeds_targets=not run.options.ignore_targets)
    left = max(1 - run.spent, 0)
    effort = options.effort and max(round(left * options.effort), 1)
    steady = Run(
        instance, replace(options, time_limit=left * options.time_limit, effort=effort), [], stop=run.stop
    )
    with staying_near(steady):
        steady.offer_if_it_fits(instance.starts(result.plan))
    if (
        steady.found
        and steady.duration is not None
        and steady.duration <= instance.ticks(result.plan.duration)
    ):
        plan = replace(steady.found.plan(), modes=result.plan.modes)
        assert run.found
        run.found = replace(run.found, plan=lambda: plan)
    return run.result()


def _search(run: "ModalRun", goal: Goal) -> None:
    options, problem = run.options, goal.problem
    is_best = options.method is Method.BEST
    for plan in _given_plans(options) if is_best else ():
        goal.offer_plan(plan)
    apply_rule(goal, options, run.is_over if is_best else lambda: False)
    can_save = bool(problem.spend[:, -1].any())
    until = 1 - _SHARE_FOR_STAYING_NEAR * bool(options.stay_near)
    if is_best:
        goal.raise_bound(run.instance.ticks(options.known_bound, round_up=True))
        pursue(goal, run, until - _SHARE_FOR_SAVING * can_save)
    run.follow(goal)
    if (shortest := goal.valid) and shortest.spent:
        saving = Goal(problem, shortest.finish, shortest.tardiness)
        saving.offer(shortest.choice, shortest.starts)
        save_in_float(saving)
        if is_best and not run.is_over(until):
            pursue(saving, run, min(run.spent + _SHARE_FOR_SAVING, until))
        assert saving.best
        goal.offer(saving.best.choice, saving.best.starts)


class ModalRun(Run):
    """Its instance is that of all modes, which serves only for the ticks."""

    def __init__(
        self,
        problem: Problem,
        options: Options,
        warnings: list[str],
        on_progress: Callable[[Progress], None] | None,
        stop: threading.Event | None,
    ) -> None:
        super().__init__(problem.modal.modes, options, warnings, on_progress, stop)
        self._can_prove, self._followed = problem.can_prove, list[Solution]()
        self.relaxed = problem if self._can_prove else problem.relaxed()

    def prove_at_once(self, goal: Goal) -> None:
        goal.bound_without_search()
        if not self._can_prove:
            (goal := Goal(self.relaxed)).bound_without_search()
        self._take_proofs(goal)

    def follow(self, goal: Goal) -> None:
        if goal.best and not any(goal.best is each for each in self._followed):
            self._followed = [goal.best]
            self.keep(goal.problem.modal, goal.best)
        if self._can_prove:
            self._take_proofs(goal)

    def keep(self, modal: ModalInstance, solution: Solution) -> None:
        """Unlike `offer`, it also takes a plan that is only as good, since that spends less."""

        @cache
        def plan() -> Plan:
            made = plan_of(modal, solution)
            assert made
            return made

        found = Found(solution.lateness, solution.tardiness, solution.finish, None, plan)
        if modal.doubtful:
            if not (made := plan_of(modal, solution)):
                return
            lateness, finish = (
                len(check(modal.project, made)),
                self.instance.ticks(made.duration, round_up=True),
            )
            found = replace(found, lateness=lateness, duration=finish, plan=lambda: made)
        with self._lock:
            if not self.found or found.rank <= self.found.rank:
                self.found = found
                self._report()

    def _take_proofs(self, goal: Goal) -> None:
        self.infeasible, self.least_tardiness = goal.is_impossible, goal.enough_tardiness
        self.raise_bound(goal.bound)
