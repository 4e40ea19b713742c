"""Method `fronts`: the shortest plan when activities may pause (Sroka and Radziszewska-Zielina, 2016)."""

from engine.solvers.clock import unless_stopped
from engine.solvers.run import Run


def search(run: Run) -> None:
    with run.preparing():
        from engine.solvers.fronts import driver

        unless_stopped(driver.compile_kernels, run.stop)
    driver.work(run)
