"""One module per method, behind one `solve`."""

import threading
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from typing import Any

from engine.errors import InputError
from engine.model import Project
from engine.solvers.features import refusals
from engine.solvers.options import Options
from engine.solvers.proofs.conflict import explain
from engine.solvers.result import Progress, Result
from engine.solvers.run import Run
from engine.solvers.warnings import unlimited_warnings
from engine.timing.modes.building import with_dates_in_reach
from engine.timing.scaling import to_instance

_LEAST_SECONDS_TO_EXPLAIN = 0.1


def solve(
    project: Project,
    options: Options | None = None,
    *,
    ignore_resources: bool = False,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    **settings: Any,
) -> Result:
    """Plans `project`. Setting `stop` ends the search early, with the best plan so far.

    `settings` are fields of `Options`, as a shorthand: `solve(project, time_limit=2)`.
    """
    options = replace(options or Options(), **settings)
    # Each method is the module of its name, with a `search(run)`. Importing it only now keeps
    # Numba and OR-Tools out of the runs that need neither.
    method = import_module(f"{__name__}.{options.method}")
    unlimited = [] if ignore_resources else unlimited_warnings(project)
    reachable, moved_dates = with_dates_in_reach(project.without_limits() if ignore_resources else project)
    if faults := refusals(reachable, options.method):
        raise InputError(faults)
    if reachable.has_modes or reachable.is_overspent:
        from engine.solvers.modes.search import solve_with_modes

        return solve_with_modes(reachable, options, unlimited + moved_dates, on_progress, stop)
    run = Run(
        to_instance(reachable, heeds_targets=not options.ignore_targets),
        options,
        unlimited + moved_dates,
        on_progress,
        stop,
    )
    method.search(run)
    if run.infeasible and not run.conflict:
        run.conflict = explain(run, max(run.seconds_left, _LEAST_SECONDS_TO_EXPLAIN))
    return run.result()
