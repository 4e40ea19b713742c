"""Method `priority`: one pass of one rule. It is the instant answer, and how desktop tools level."""

from engine.solvers.options import Rule, Scheme
from engine.solvers.priority.rules import ranks
from engine.solvers.priority.schemes import parallel, serial
from engine.solvers.proofs.bounds import simple_bound
from engine.solvers.run import Run
from engine.timing.instance import NEVER, Instance, Ints


def priority_starts(
    instance: Instance, rule: Rule = Rule.LEAST_FLOAT, scheme: Scheme = Scheme.PARALLEL
) -> Ints | None:
    return (parallel if scheme is Scheme.PARALLEL else serial)(instance, ranks(instance, rule))


def first_answer(run: Run) -> None:
    """Gives `run` the rule's plan and the bound that needs no search."""
    bound = simple_bound(run.instance.rounded_down or run.instance)
    if bound.ticks == NEVER:
        run.infeasible = True
    else:
        run.raise_bound(*bound)
    starts = priority_starts(run.instance, run.options.rule, run.options.scheme)
    if starts is not None:
        run.offer(starts)


def search(run: Run) -> None:
    first_answer(run)
    if run.duration is None and not run.infeasible:
        failure = (
            "misses an imposed finish"
            if run.found
            else "leaves an activity with no room before a level falls"
        )
        run.warnings.append(f'The priority rule {failure}. A plan may still exist: try the method "best".')
