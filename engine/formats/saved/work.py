"""Everything that a project file holds."""

from dataclasses import dataclass
from functools import cached_property

from engine.model import Project, State
from engine.progress.baseline import Baseline
from engine.solvers.result import Result
from engine.timing.modes.building import with_dates_in_reach


@dataclass(frozen=True)
class Scenario:
    """A named variant of the project."""

    name: str
    project: Project
    result: Result | None = None


@dataclass(frozen=True)
class SavedWork:
    project: Project
    result: Result | None = None
    """The latest result, which may date from before an edit."""
    scenarios: tuple[Scenario, ...] = ()
    baseline: Baseline | None = None

    @cached_property
    def is_solved(self) -> bool:
        """Whether `result` is for the project as it now stands."""
        return self.result is not None and is_result_of(self.result, self.project)


def is_result_of(result: Result, project: Project) -> bool:
    planned = result.project
    if project.has_modes:
        # Waiting work is planned in any of its modes, whichever it is in here.
        own = {a.id: a for a in project.activities if a.state is State.WAITING}
        chosen = {
            key: name
            for key, name in planned.chosen_modes.items()
            if key in own and any(mode.name == name for mode in own[key].modes)
        }
        project = project.in_modes(chosen)
    return planned == project or planned == with_dates_in_reach(project)[0]
