"""How the dashboard and the command line put a selection into words."""

import math

from engine.exact import money
from engine.portfolio import Priority, Selection
from engine.portfolio.result import SelectionProgress, Tree
from engine.solvers.result import Status

PRIORITY_NAMES = {
    Priority.PROFIT: "Greatest profit",
    Priority.DURATION: "Shortest duration",
    Priority.PROFIT_PER_RESOURCE: "Profit per resource",
    Priority.NONE: "None",
}


def count_text(count: int) -> str:
    """An unpruned tree can have more nodes than a float can count."""
    return f"{count:,}" if count < 10**12 else f"about 10^{round(math.log10(count))}"


def certainty(selection: Selection) -> str:
    if selection.status is Status.OPTIMAL:
        return "proven greatest"
    if selection.profit is None or selection.upper_bound is None:
        return "no selection exists" if selection.status is Status.INFEASIBLE else "no selection was found"
    return f"none can earn more than {money(selection.upper_bound)}"


def progress_line(progress: SelectionProgress) -> str:
    best = "No selection yet" if progress.profit is None else f"Best so far {money(progress.profit)}"
    return f"{best}; none can earn more than {money(progress.upper_bound)}."


def placement_sentence(tree: Tree) -> str:
    exact, heuristic = tree.exact_placements, tree.heuristic_placements
    if not heuristic:
        return "Every project was placed exactly, for its earliest finish."
    return f"Projects were placed heuristically {heuristic:,} times, and exactly {exact:,} times."
