"""Sentences on what cannot be done: modes that never fit, and must-do projects that are at odds."""

from collections.abc import Sequence

from engine.exact import show
from engine.portfolio.run import SelectionRun
from engine.portfolio.scaled import ScaledPortfolio
from engine.solvers.warnings import unlimited_warnings
from engine.timing.instance import NEVER


def report_misfits(run: SelectionRun) -> None:
    """Warns of each mode that can never fit. A must-do project with no other mode is a conflict."""
    scaled, data = run.scaled, run.scaled.data
    run.warnings += unlimited_warnings(scaled.instance.project)
    for project, candidate in enumerate(scaled.candidates):
        modes = range(data.first_mode[project], data.first_mode[project + 1])
        reasons = [_never_fits(scaled, mode) for mode in modes if data.soonest[mode] == NEVER]
        if data.must[project] and len(reasons) == len(modes):
            run.infeasible = True
            run.conflict += (f'{candidate.id} is marked "must do", but none of its modes fits.', *reasons)
        else:
            run.warnings += reasons


def musts_at_odds(scaled: ScaledPortfolio, projects: Sequence[int]) -> tuple[str, ...]:
    *others, last = (scaled.candidates[project].id for project in projects)
    portfolio = scaled.portfolio
    subject = f'{", ".join(others)} and {last} are marked "must do", but cannot all' if others else ""
    subject = subject or f'{last} is marked "must do", but cannot'
    dates = any(
        (scaled.instance.deadline[scaled.activities(m)] < NEVER).any()
        for p in projects
        for m in scaled.modes_of(p)
    )
    return (
        f"{subject} finish by the horizon, {portfolio.calendar.finish_text(portfolio.horizon)},"
        f"{' and keep the imposed dates' if dates else ''} with these levels of "
        f"{', '.join(scaled.instance.resources)}.",
        "Raise a level, lengthen the horizon, or take a mark off.",
    )


def _never_fits(scaled: ScaledPortfolio, mode: int) -> str:
    project, name = scaled.names(mode)
    return f"{project} can never fit in mode {name}: {_obstacle(scaled, mode)}."


def _obstacle(scaled: ScaledPortfolio, mode: int) -> str:
    portfolio, instance, data = scaled.portfolio, scaled.instance, scaled.data
    calendar, horizon = portfolio.calendar, portfolio.calendar.finish_text(portfolio.horizon)
    for resource in portfolio.resources:
        levels = [step.level for step in resource.steps if step.time < portfolio.horizon]
        for activity in scaled.modes[mode].activities:
            need = activity.demands.get(resource.name, 0)
            if levels and activity.duration and need > max(levels):
                return (
                    f"{activity.name} needs {show(need)} {resource.name}, "
                    f"and there are never more than {show(max(levels))}"
                )
    own = scaled.activities(mode)
    finishes = instance.finishes(data.earliest)[own]
    for key, finish in zip(instance.ids[own], finishes.tolist(), strict=True):
        activity = instance.project.activity(key)
        if finish >= NEVER:
            return f"the levels are never high enough for long enough to do {activity.name}"
        if activity.latest_finish is not None and instance.time(finish) > activity.latest_finish:
            latest = calendar.finish_text(activity.latest_finish)
            return f"{activity.name} cannot be done by its latest finish, {latest}"
    if finishes.max() > data.horizon:
        soonest = calendar.finish_text(instance.time(finishes.max()))
        return f"it cannot finish before {soonest}, and the horizon is {horizon}"
    dates = ", and keep its imposed dates" if (instance.deadline[own] < NEVER).any() else ""
    return f"even with every resource to itself, it cannot finish by the horizon, {horizon}{dates}"
