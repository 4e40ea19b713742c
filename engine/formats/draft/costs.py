"""A desktop file's money, as a rate for each resource and a fixed cost for each activity."""

from collections.abc import Iterable, Mapping

from engine.exact import Number, exact, ratio
from engine.formats.draft.tasks import Notes, Task
from engine.model.validation import LARGEST_SUM


def money_in(text: str, notes: Notes) -> Number:
    """No date depends on it, so an amount that cannot be read does not keep the file from opening."""
    if not text.strip("0.,"):
        return 0
    try:
        amount = exact(text.replace(",", "."))
    except ValueError:
        amount = LARGEST_SUM
    if -LARGEST_SUM < amount < LARGEST_SUM:
        return amount
    notes.leave_out("{} that cannot be read", "cost or rate", "costs and rates")
    return 0


def set_cost(task: Task, total: Number, covered: Iterable[str], rates: Mapping[str, Number]) -> None:
    """The fixed cost is what the rates of the `covered` resources leave of the file's total, to the cent."""
    by_rates = task.duration * sum(rates.get(name, 0) * task.demands.get(name, 0) for name in covered)
    task.cost = ratio(round((total - by_rates) * 100), 100)
