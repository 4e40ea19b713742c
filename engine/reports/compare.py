"""The same project solved several ways: by each method, and with and without each enumeration switch."""

import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace

from engine.errors import Fault
from engine.model import Project
from engine.solvers import solve
from engine.solvers.clock import unless_stopped
from engine.solvers.features import refusals
from engine.solvers.options import Method, Options, Switches
from engine.solvers.result import Result

METHODS = (Method.PRIORITY, Method.BEST, Method.ENUMERATION, Method.FRONTS)
SWITCHES = tuple(field.name for field in fields(Switches))


@dataclass(frozen=True)
class Entry:
    """A method's result, or the reasons why it does not apply."""

    method: Method
    result: Result | None
    refusals: tuple[Fault, ...] = ()


@dataclass(frozen=True)
class Trial:
    """Two enumerations that differ in one switch."""

    switch: str
    on: Result
    off: Result
    seconds_on: float
    seconds_off: float
    """Processor time, which other work on the machine disturbs less than it does the clock."""


def compare_methods(
    project: Project, options: Options | None = None, *, stop: threading.Event | None = None
) -> Iterator[Entry]:
    """One after another, each with the whole time limit and with no help from the others."""
    for method in METHODS:
        if stop and stop.is_set():
            return
        if faults := refusals(project, method):
            yield Entry(method, None, tuple(faults))
        else:
            yield Entry(
                method, solve(project, options, method=method, start_from=(), known_bound=0, stop=stop)
            )


def compare_switches(
    project: Project, options: Options | None = None, *, stop: threading.Event | None = None
) -> Iterator[Trial]:
    """Flips each switch in turn, with the others as in `options`."""
    from engine.solvers.enumeration.searcher import compile_kernels

    unless_stopped(compile_kernels, stop or threading.Event())
    options = replace(options or Options(), method=Method.ENUMERATION)

    def timed(switches: Switches) -> tuple[Result, float]:
        began = time.thread_time()
        return solve(project, options, switches=switches, stop=stop), time.thread_time() - began

    as_set = timed(options.switches)
    for switch in SWITCHES:
        is_on = getattr(options.switches, switch)
        flipped = timed(replace(options.switches, **{switch: not is_on}))
        if stop and stop.is_set():
            return
        (on, seconds_on), (off, seconds_off) = (as_set, flipped) if is_on else (flipped, as_set)
        yield Trial(switch, on, off, seconds_on, seconds_off)
