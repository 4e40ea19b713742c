"""Costs and budgets in words."""

from engine import Project
from engine.exact import exact, money
from engine.model.modes import COST, is_cost
from engine.progress import Baseline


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
    return f"The plan {' and '.join(parts)}." if parts else ""


def spending_names(project: Project) -> list[str]:
    """What its activities spend: the cost first, if they have any, and each other budget."""
    return [*[COST] * project.has_costs, *(b.name for b in project.budgets if not is_cost(b.name))]


def against_the_baseline(project: Project, baseline: Baseline | None, name: str) -> str:
    """Empty where the baseline has no such spending."""
    if baseline is None or name not in spending_names(baseline.project):
        return ""
    now, then = (sum(each.spends(a, name) for a in each.activities) for each in (project, baseline.project))
    amount = money(exact(max(now - then, then - now))) + ("" if is_cost(name) else f" {name}")
    difference = "the same as" if now == then else f"{amount} {'more' if now > then else 'less'} than"
    return f"That is {difference} in the baseline."
