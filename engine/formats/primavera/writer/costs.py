"""Prices and expenses, for a new XER. One that is written into keeps its own."""

from engine.formats.export.recast import Recast, fixed_cost
from engine.formats.primavera.writer.cells import number
from engine.formats.primavera.writer.rows import Rows
from engine.model import State


def write_costs(rows: Rows, recast: Recast) -> None:
    project = recast.project
    for resource in (each for each in project.resources if each.rate):
        key = rows.id_of("RSRC", resource.name)
        rates = [row for row in rows.document.rows("RSRCRATE") if row["rsrc_id"] == key]
        first = {"rsrc_id": key, "start_date": f"{project.calendar.start} 00:00"}
        for row in rates or [rows.add("RSRCRATE", resource.name, first)]:
            row.update({"cost_per_qty": number(recast.hourly_rate(resource))})
    for count, activity in enumerate(project.activities if project.has_costs else (), 1):
        for name, amount in activity.demands.items():
            resource = project.resource(name)
            whole, left = (
                resource.rate * amount * each for each in (activity.duration, activity.duration_left)
            )
            costs = {"target_cost": whole, "remain_cost": left, "act_reg_cost": whole - min(left, whole)}
            costs["cost_per_qty"] = recast.hourly_rate(resource)
            rows.found["TASKRSRC"][activity.id, name][0].update(
                {field: number(cost) for field, cost in costs.items()}
            )
        if cost := fixed_cost(activity):
            is_done = activity.state is State.DONE
            owner = {"proj_id": rows.id_of("PROJECT", None), "task_id": rows.id_of("TASK", activity.id)}
            rows.document.add(
                "PROJCOST",
                {
                    "cost_item_id": str(count),
                    **owner,
                    "cost_name": "Fixed cost",
                    "act_cost": number(cost * is_done),
                    "cost_per_qty": number(cost),
                    "remain_cost": number(cost * (not is_done)),
                    "target_cost": number(cost),
                    "cost_load_type": "CL_Uniform",
                    "auto_compute_act_flag": "N",
                    "target_qty": "1",
                },
            )
