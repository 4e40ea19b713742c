"""Costs and budgets in words."""

from engine import Project
from engine.exact import money
from engine.model.modes import is_cost


def spending_sentence(project: Project) -> str:
    """Of a project in its chosen modes. Empty without costs or budgets."""
    cost_limit = next((b.total for b in project.budgets if is_cost(b.name)), None)
    budgets = [
        f"{money(project.spent[b.name])}{'' if b.total is None else f' of {money(b.total)}'} {b.name}"
        for b in project.budgets
        if not is_cost(b.name)
    ]
    within = "" if cost_limit is None else f" of a budget of {money(cost_limit)}"
    parts = [f"costs {money(project.total_cost)}{within}"] * project.has_costs
    parts += [f"spends {', '.join(budgets)}"] * bool(budgets)
    return f"It {' and '.join(parts)}." if parts else ""
