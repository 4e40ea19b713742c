"""The two methods of selection, behind one `select`."""

import threading
from collections.abc import Callable, Collection
from dataclasses import replace
from importlib import import_module
from typing import Any

from engine.errors import Fault, InputError
from engine.portfolio.misfits import report_misfits
from engine.portfolio.model import Decision, Portfolio
from engine.portfolio.result import Fathoming, Priority, Selection, SelectionProgress
from engine.portfolio.run import SelectionRun
from engine.portfolio.scaled import to_scaled
from engine.solvers.clock import unless_stopped
from engine.solvers.options import Method, Options
from engine.solvers.result import Status


def select(
    portfolio: Portfolio,
    options: Options | None = None,
    *,
    priority: Priority = Priority.PROFIT,
    fathoming: Collection[Fathoming] = tuple(Fathoming),
    improve_on: Selection | None = None,
    on_progress: Callable[[SelectionProgress], None] | None = None,
    stop: threading.Event | None = None,
    **settings: Any,
) -> Selection:
    """The projects, modes and plan with the greatest profit. Setting `stop` ends the search early.

    Of `options`, the method and the budget count; `settings` are its fields, as a shorthand. `priority` and
    `fathoming` steer the enumeration. `improve_on` gives `best` a selection to start from, made for this
    portfolio or for one that differs only in what must be done.
    """
    options = replace(options or Options(), **settings)
    if options.method not in (Method.BEST, Method.ENUMERATION):
        raise InputError(
            Fault(f"The method {options.method} selects no projects.", "Use best or enumeration.")
        )
    if all(candidate.decision is Decision.LEAVE_OUT for candidate in portfolio.candidates):
        return Selection(
            portfolio=portfolio,
            method=options.method,
            status=Status.OPTIMAL if options.method is Method.BEST else Status.FEASIBLE,
            choices=(),
            upper_bound=0,
            seconds=0,
            warnings=('Every project is marked "leave out".',),
        )
    # A stop that is set beforehand asks for the first selection, and even that needs the kernels.
    gives_up = stop if stop and not stop.is_set() else threading.Event()
    run = SelectionRun(to_scaled(portfolio), options, on_progress, stop)
    with run.preparing():
        searches = unless_stopped(lambda: _compiled(run), gives_up)
    if searches is None:
        report_misfits(run)
        run.warnings.append("The search was stopped before it began.")
        return run.selection()
    enumeration, search = searches
    enumeration.start(Priority(priority), set(map(Fathoming, fathoming)))
    report_misfits(run)
    if not run.infeasible:
        if search:
            search.work(enumeration, improve_on)
        else:
            enumeration.work()
    return run.selection()


def _compiled(run: SelectionRun) -> tuple[Any, Any]:
    """Importing the methods only now keeps Numba and OR-Tools out of programs that just read a portfolio."""
    enumeration = import_module("engine.portfolio.enumeration").Enumeration(run)
    is_best = run.options.method is Method.BEST
    return enumeration, import_module("engine.portfolio.best").ParallelSearch(run) if is_best else None
