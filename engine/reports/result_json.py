"""A result as the JSON object that `crewline solve --json` prints."""

from collections.abc import Iterable
from typing import Any

from engine.exact import Number, plain, plain_or_none
from engine.floats import Floats, floats_of
from engine.model import Activity, Plan, Project
from engine.solvers.result import Result, Status

FLOAT_KEYS = ("total_float", "free_float", "phantom_float", "two_pass_float", "cpm_float")


def result_json(result: Result, floats: Floats | None = None, warnings: Iterable[str] = ()) -> dict[str, Any]:
    """`warnings`, such as a reader's, come before the result's own."""
    project, plan = result.project, result.plan
    report: dict[str, Any] = {
        "status": str(result.status),
        "duration": plain_or_none(result.duration),
        "lower_bound": plain_or_none(result.lower_bound),
        "seconds": round(result.seconds, 3),
        "method": str(result.method),
        "unit": str(project.calendar.unit),
        "warnings": [*warnings, *result.warnings],
        "activities": [],
        "resource_links": [],
    }
    if result.bound_reason:
        report["bound_reason"] = result.bound_reason
    if result.nodes is not None:
        report["nodes"] = result.nodes
    if result.status is Status.INFEASIBLE:
        report["conflict"] = list(result.conflict)
    if plan and project.calendar.start:
        last = max(
            project.datetimes(key, plan.start(key), plan.finish(key))[1]
            for key in plan.segments
            if plan.finish(key) == plan.duration
        )
        report |= {
            "finish_date": project.calendar.finish_date(plan.duration).isoformat(),
            "finish_at": last.isoformat(),
        }
    if plan and project.budgets:
        report["spent"] = {name: plain(amount) for name, amount in project.spent.items()}
    if plan and project.has_costs:
        report["cost"] = plain(project.total_cost)
    if plan:
        floats = floats or floats_of(result)
        report["activities"] = [
            activity_json(project, plan, activity)
            | {
                key: plain_or_none(getattr(floats.activities[activity.id], key))
                for key in (*FLOAT_KEYS, "shared_float")
            }
            for activity in project.activities
        ]
        report["resource_links"] = [
            {"from": link.predecessor, "to": link.successor, "resource": link.resource}
            for link in floats.resource_links
        ]
        report["critical_path"] = list(floats.critical_path)
    if closest := result.closest_plan:
        late = missed_dates(project, closest)
        report["closest_plan"] = {
            "duration": plain(closest.duration),
            "activities": [
                activity_json(project, closest, activity) | {"late_by": plain(late.get(activity.id, 0))}
                for activity in project.activities
            ],
        }
    return report


def missed_dates(project: Project, plan: Plan) -> dict[str, Number]:
    """For each activity in the plan that passes its imposed finish, by how much."""
    return {
        activity.id: plan.finish(activity.id) - activity.latest_finish
        for activity in project.activities
        if activity.id in plan.segments
        and activity.latest_finish is not None
        and activity.actual_finish is None
        and plan.finish(activity.id) > activity.latest_finish
    }


def activity_json(project: Project, plan: Plan, activity: Activity) -> dict[str, Any]:
    start, finish = plan.start(activity.id), plan.finish(activity.id)
    entry = {
        "id": activity.id,
        "name": activity.name,
        "start": plain(start),
        "finish": plain(finish),
        "segments": [[plain(begin), plain(end)] for begin, end in plan.segments[activity.id]],
    }
    entry["state"] = str(activity.state)
    entry |= {"mode": activity.mode} if activity.modes else {}
    entry |= {"cost": plain(project.cost_of(activity))} if project.has_costs else {}
    if project.calendar.start:
        first, last = project.datetimes(activity.id, start, finish)
        entry |= {"start_at": first.isoformat(), "finish_at": last.isoformat()}
        first_day, last_day = project.dates(activity.id, start, finish)
        entry |= {"start_date": first_day.isoformat(), "finish_date": last_day.isoformat()}
    if activity.id in plan.resumes:
        resume = plan.resume(activity.id)
        entry |= {"resume": plain(resume)}
        entry |= {"resume_at": project.calendar.opening(resume).isoformat()} if project.calendar.start else {}
    return entry
