"""Primavera's budgeted costs: assignments, expenses and prices."""

from collections import defaultdict
from datetime import datetime

from engine.exact import Number, ratio
from engine.formats.draft.calendars import CalendarBook
from engine.formats.draft.costs import money_in, set_cost
from engine.formats.draft.tasks import Notes, Task
from engine.formats.primavera.records import Tables


def read_costs(
    tables: Tables,
    tasks: dict[str, Task],
    names: dict[str, str],
    today: datetime | None,
    book: CalendarBook,
    notes: Notes,
) -> dict[str, Number]:
    """Sets each task's fixed cost, and returns the rates by name. `names` has the resources' by key."""
    totals, covered, priced = defaultdict[Task, Number](int), defaultdict(set), set()
    for each in (*tables["TASKRSRC"], *tables["PROJCOST"]):
        if (task := tasks.get(each["task_id"])) is None:
            continue
        cost, name = money_in(each["target_cost"], notes), names.get(each["rsrc_id"])
        if task.is_dropped:
            notes.leave_out("{} on level-of-effort and WBS summary activities", "cost", count=bool(cost))
            continue
        totals[task] += cost
        if name and each["target_cost"]:
            covered[task].add(name)
        if name and each["cost_qty_link_flag"] != "N" and (cost or not each["target_cost"]):
            priced.add(each["rsrc_id"])
    rates: dict[str, Number] = {}
    prices = [each for each in tables["RSRCRATE"] if each["rsrc_id"] in priced]
    for price in sorted(prices, key=lambda each: each.moment("start_date") or datetime.min):
        name, since = names[price["rsrc_id"]], price.moment("start_date")
        if name not in rates or (since and today and since <= today):
            rates[name] = ratio(max(money_in(price["cost_per_qty"], notes), 0), book.periods(1))
    for task, total in totals.items():
        set_cost(task, total, covered[task], rates)
    return rates
