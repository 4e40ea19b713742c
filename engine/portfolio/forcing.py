"""What it costs to take a project that the best selection leaves out."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass, replace

from engine.exact import Number, exact
from engine.portfolio.model import Decision
from engine.portfolio.result import Selection
from engine.portfolio.selecting import select
from engine.solvers.options import Method, Options
from engine.solvers.result import Status


@dataclass(frozen=True)
class Forced:
    project: str
    selection: Selection
    """The best found with this project as a must."""

    def loss(self, base: Selection) -> Number | None:
        """None without a selection that holds the project."""
        forced = self.selection.profit
        return None if forced is None or base.profit is None else exact(base.profit - forced)

    def is_exact(self, base: Selection) -> bool:
        return base.status is self.selection.status is Status.OPTIMAL


def force_each(base: Selection, options: Options, stop: threading.Event | None = None) -> Iterator[Forced]:
    """Selects again for each project left out. The time limit is for all of them together."""
    projects, seconds = base.left_out, options.time_limit
    for number, project in enumerate(projects):
        if stop and stop.is_set():
            return
        share = replace(options, method=Method.BEST, time_limit=max(seconds, 0) / (len(projects) - number))
        portfolio = base.portfolio.with_decisions({project: Decision.MUST_DO})
        forced = select(portfolio, share, improve_on=base, stop=stop)
        seconds -= forced.seconds
        yield Forced(project, forced)


def improved(base: Selection, forced: Forced) -> Selection:
    """A selection that was not proven can be beaten by a variant, whose choices then replace its own."""
    loss = forced.loss(base)
    if loss is None or loss >= 0 or base.portfolio.candidate(forced.project).decision is Decision.LEAVE_OUT:
        return base
    return replace(base, choices=forced.selection.choices)
