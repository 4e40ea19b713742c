"""Costs from desktop files: each activity costs what the file says."""

from fractions import Fraction

from tests.support.desktop import primavera, task
from tests.support.files import element, msproject, project_in, warned, xml_task


def test_primavera_prices_become_rates_and_the_rest_a_fixed_cost():
    prices = [("2020-01-01", 20), ("2027-01-01", 30), ("2028-01-01", 40)]
    reading = primavera(
        [task("A", 16), task("B"), task("Guard", task_type="TT_LOE")],
        RSRC=[
            {"rsrc_id": 1, "rsrc_name": "Masons"},
            {"rsrc_id": 2, "rsrc_name": "Sand", "rsrc_type": "RT_Mat"},
        ],
        RSRCRATE=[{"rsrc_id": 1, "start_date": since, "cost_per_qty": price} for since, price in prices],
        TASKRSRC=[
            {"task_id": "A", "rsrc_id": 1, "target_qty_per_hr": 2, "target_cost": 960},
            {"task_id": "A", "rsrc_id": 2, "target_qty": 5, "target_cost": "100,50"},
        ],
        PROJCOST=[
            {"task_id": key, "target_cost": cost} for key, cost in [("A", 7), ("B", "much"), ("Guard", 9)]
        ],
    )
    project = reading.project
    # Two masons for two days at 8 × 30 a day make 960.
    assert (project.resource("Masons").rate, project.activity("A").cost) == (240, Fraction("107.5"))
    assert project.total_cost == Fraction("1067.5")
    assert warned(reading, "1 cost or rate that cannot be read")
    assert warned(reading, "1 cost on level-of-effort")


def test_ms_project_keeps_costs_in_cents_and_rates_by_the_hour():
    tasks = [xml_task(1, 16, FixedCost=5000, Cost=90000), xml_task(2, FixedCost=5000)]
    resources = [
        element("Resource", UID=1, Name="Masons", StandardRate=50),
        element("Resource", UID=2, Name="Sand", Type=0),
    ]
    pairs = [(101, 1), (102, 1), (102, 2)]
    assignments = [element("Assignment", TaskUID=uid, ResourceUID=its, Cost=2500) for uid, its in pairs]
    project = project_in(msproject(tasks, resources, assignments))
    assert [(a.cost, project.cost_of(a)) for a in project.activities] == [(100, 900), (75, 475)]
