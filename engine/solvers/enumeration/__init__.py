"""Method `enumeration`: finish times, tried in turn (Eldosouky, 1992, after Talbot and Patterson)."""

from engine.solvers.clock import unless_stopped
from engine.solvers.priority import first_answer
from engine.solvers.run import Run
from engine.timing.instance import NEVER


def search(run: Run) -> None:
    """`Options.effort` counts nodes."""
    first_answer(run)
    run.nodes = 0
    if run.infeasible or run.is_over():
        return
    switches = run.options.switches
    with run.preparing():
        from engine.solvers.enumeration.searcher import RECORDED_NODES, Searcher, compile_kernels

        unless_stopped(compile_kernels, run.stop)
    if run.stop.is_set():
        return
    searcher = Searcher(run.instance, switches)

    def is_done() -> bool:
        return searcher.exhausted or (switches.stop_at_bound and searcher.limit < run.bound)

    def search_to(last_node: int) -> None:
        for starts in searcher.plans(last_node, lambda: is_done() or run.is_over()):
            run.nodes = searcher.nodes
            run.offer(starts)

    bound = searcher.sharpen(int(run.bound), run.is_over)
    run.infeasible = bound > run.instance.horizon
    if not run.infeasible:
        run.raise_bound(bound)
        # The recorded part runs from the horizon down, as in the paper. Only then does the rule's plan count.
        most_nodes = run.options.effort or NEVER
        search_to(min(most_nodes, RECORDED_NODES))
        if run.duration is not None:
            searcher.limit = int(run.duration) - 1
        search_to(most_nodes)
    run.nodes = searcher.nodes
    run.details = searcher.record(finished=run.infeasible or is_done())
    if searcher.exhausted:
        if run.duration is None:
            run.infeasible = True
        else:
            run.raise_bound(run.duration)
