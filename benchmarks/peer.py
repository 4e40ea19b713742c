"""The solvers that Crewline is measured beside. Each gives (plan or None, whether it is proven shortest)."""

import pyjobshop

from engine import Plan, Project
from engine.solvers.proofs.cpsat import OPTIMAL, Limits, PlanModel
from engine.timing.instance import Ints
from engine.timing.scaling import to_instance


def by_pyjobshop(project: Project, seconds: float, workers: int) -> tuple[Plan | None, bool]:
    """For plain benchmark projects: whole numbers, constant levels, finish-to-start links, and modes."""
    model = pyjobshop.Model()
    resources = [model.add_renewable(int(resource.steps[0].level)) for resource in project.resources]
    tasks = {activity.id: model.add_task() for activity in project.activities}
    budgets = [model.add_consumable(int(budget.total or 0)) for budget in project.budgets]
    modes = [(activity.id, mode) for activity in project.activities for mode in activity.open_modes]
    for key, mode in modes:
        demands = [int(mode.demands.get(resource.name, 0)) for resource in project.resources]
        demands += [int(mode.spending.get(budget.name, 0)) for budget in project.budgets]
        model.add_mode(tasks[key], [*resources, *budgets], int(mode.duration), demands)
    for link in project.links:
        model.add_end_before_start(tasks[link.predecessor], tasks[link.successor])
    result = model.solve(time_limit=seconds, display=False, num_workers=workers)
    starts = {key: task.start for key, task in zip(tasks, result.best.tasks, strict=False)}
    chosen = {modes[task.mode][0]: modes[task.mode][1].name for task in result.best.tasks}
    plan = Plan.from_starts(project.in_modes(chosen), starts) if starts else None
    return plan, result.status == pyjobshop.SolveStatus.OPTIMAL


def by_cpsat_alone(project: Project, seconds: float, workers: int) -> tuple[Plan | None, bool]:
    instance = to_instance(project)
    plans, found = PlanModel(instance, instance.horizon), list[Ints]()
    plans.model.minimize(plans.finish)
    status = plans.solve(Limits(seconds=seconds, workers=workers), found.append)
    return (instance.plan(found[-1]) if found else None), status == OPTIMAL
