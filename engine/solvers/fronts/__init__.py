"""Method `fronts`: the shortest plan when activities may pause (Sroka and Radziszewska-Zielina, 2016)."""

from engine.errors import Fault, InputError
from engine.exact import spell
from engine.model import LinkType, Project
from engine.solvers.clock import unless_stopped
from engine.solvers.run import Run


def refusals(project: Project) -> list[Fault]:
    """The links that this method cannot take. It applies when there are none."""
    return [
        Fault(
            f"Its {link.type} link from {link.predecessor}"
            f"{f', with a lag of {spell(link.lag)},' if link.lag else ''} cannot be planned with pauses.",
            'The method "fronts" takes finish-to-start links with a lag of 0 or more; '
            '"best" and "enumeration" take every link.',
            link.successor,
        )
        for link in project.links
        if link.type is not LinkType.FS or link.lag < 0
    ]


def search(run: Run) -> None:
    if faults := refusals(run.instance.project):
        raise InputError(faults)
    with run.preparing():
        from engine.solvers.fronts import driver

        unless_stopped(driver.compile_kernels, run.stop)
    driver.work(run)
