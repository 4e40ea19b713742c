"""The solvers that Crewline is measured beside. Each gives (plan or None, whether it is proven shortest)."""

import pyjobshop

from engine import Plan, Project
from engine.solvers.proofs.cpsat import OPTIMAL, Limits, PlanModel
from engine.timing.instance import Ints
from engine.timing.scaling import to_instance


def by_pyjobshop(project: Project, seconds: float, workers: int) -> tuple[Plan | None, bool]:
    """For plain benchmark projects: whole numbers, constant levels and finish-to-start links."""
    model = pyjobshop.Model()
    resources = [model.add_renewable(int(resource.steps[0].level)) for resource in project.resources]
    tasks = {activity.id: model.add_task() for activity in project.activities}
    for activity in project.activities:
        demands = [int(activity.demands.get(resource.name, 0)) for resource in project.resources]
        model.add_mode(tasks[activity.id], resources, int(activity.duration), demands)
    for link in project.links:
        model.add_end_before_start(tasks[link.predecessor], tasks[link.successor])
    result = model.solve(time_limit=seconds, display=False, num_workers=workers)
    starts = {key: task.start for key, task in zip(tasks, result.best.tasks, strict=False)}
    return (
        Plan.from_starts(project, starts) if starts else None
    ), result.status == pyjobshop.SolveStatus.OPTIMAL


def by_cpsat_alone(project: Project, seconds: float, workers: int) -> tuple[Plan | None, bool]:
    instance = to_instance(project)
    plans, found = PlanModel(instance, instance.horizon), list[Ints]()
    plans.model.minimize(plans.finish)
    status = plans.solve(Limits(seconds=seconds, workers=workers), found.append)
    return (instance.plan(found[-1]) if found else None), status == OPTIMAL
