"""Questions about the finish set targets aside: with targets first, more of a resource could end later."""

from dataclasses import replace

from engine.exact import Number
from engine.model import Project
from engine.solvers.options import Options
from engine.timing.building import remaining_of

_SET_ASIDE = "Target dates are set aside here: each plan is the shortest, and may miss them."


def for_the_finish(project: Project, options: Options | None) -> tuple[Options, tuple[str, ...]]:
    """With the warning that says so. A bound that the caller knows holds only among the least late plans."""
    options = options or Options()
    if remaining_of(project).target:
        return replace(options, ignore_targets=True, known_bound=0), (_SET_ASIDE,)
    return options, ()


def bound_on_what_remains(project: Project, bound: Number) -> Number:
    """A finish that finished work sets says nothing of the rest."""
    is_set_by_done = any(a.actual_finish is not None and a.actual_finish >= bound for a in project.activities)
    return 0 if is_set_by_done else bound
