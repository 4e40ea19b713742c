"""Any file as a baseline: with the dates that it holds, or else as it would be planned."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, time

from engine.errors import Fault, InputError
from engine.exact import Number, exact
from engine.formats import examine
from engine.formats.reading import (
    AmbiguousInputError,
    DateOrder,
    Examination,
    Grid,
    Reading,
    ReadOptions,
    Role,
    RowKind,
)
from engine.formats.values.dates import date_order, parse_date
from engine.model import Plan, Project, Span
from engine.progress.baseline import Baseline
from engine.progress.limits import raise_limits
from engine.solvers import solve
from engine.timing.cpm import critical_path

_MOST_PROJECTS = 20
_EFFORT_TO_PLAN = 20_000
"""Fixed, so that a file always gives the same baseline."""


def read_baseline(
    data: bytes, filename: str, present: Project, options: ReadOptions | None = None
) -> tuple[Baseline, list[str]]:
    """With warnings. What a table leaves out of start, calendars and levels is taken from `present`.

    `options` are those that `present` was read with, for a table that needs them too.
    """
    warnings: list[str] = []
    examined = _examined(data, filename, present, options or ReadOptions(), warnings)
    if examined.error:
        raise InputError([Fault(f"The baseline {filename} cannot be opened."), *examined.error.faults])
    reading = examined.result()
    project, result = reading.project, reading.saved and reading.saved.result
    if result and result.plan:
        project, plan = result.project, result.plan
    elif not (examined.grid or reading.saved) and project.calendar.start:
        plan = _as_stored(reading)
    elif examined.grid and (spans := _spans_in(examined.grid, project)):
        plan = Plan({**critical_path(project).early_plan().segments, **spans})
        if missing := len(project.activities) - len(spans):
            warnings.append(
                f"{filename} has no dates for {missing} of its activities, so their links set them."
            )
    else:
        project, plan = _planned(project, present)
        warnings.append(f"{filename} holds no plan, so it was planned to serve as the baseline.")
    baseline = Baseline(filename, project, plan)
    if not any(activity.id in plan.segments for activity in present.activities):
        problem = f"The baseline {filename} has no activity id in common with the project."
        raise InputError(Fault(problem, "Open an earlier version of the same schedule."))
    if (project.calendar.start is None) != (present.calendar.start is None):
        warnings.append(
            "Only one of the two has a start date, so they are compared by the time from their starts."
        )
    return baseline, warnings


def _examined(
    data: bytes, filename: str, present: Project, given: ReadOptions, warnings: list[str]
) -> Examination:
    options = ReadOptions(resources=[resource.name for resource in present.resources])
    alone = examine(data, filename, options)
    if isinstance(alone.error, AmbiguousInputError) and alone.error.option == "project":
        ids = {activity.id for activity in present.activities}

        def in_common(each: Examination) -> int:
            return sum(a.id in ids for a in each.reading.project.activities) if each.reading else -1

        choices = list(alone.error.choices)[:_MOST_PROJECTS]
        each = {key: examine(data, filename, replace(options, project=key)) for key in choices}
        chosen = max(each, key=lambda key: in_common(each[key]))
        warnings.append(
            f"Of the projects in {filename}, {chosen} is the first with most ids in common, and was taken."
        )
        return each[chosen]
    if alone.reading and (alone.reading.project.calendar.start or not alone.grid):
        return alone
    calendar = present.calendar
    options = replace(given, replan_from=None, away=(), project=None, start=calendar.start, resources=())
    examined = examine(
        data, filename, replace(options, calendars=given.calendars or tuple(present.calendars))
    )
    if examined.reading and calendar.start and examined.reading.project.calendar.unit == calendar.unit:
        project = replace(examined.reading.project, calendar=calendar)
        return examined._replace(reading=replace(examined.reading, project=project))
    return examined if examined.reading or not alone.reading else alone


def _as_stored(reading: Reading) -> Plan:
    """A desktop tool's own dates. Where the file has none, they are what the tool would work out."""
    project, stored = reading.project, reading.stored or reading.exported
    early = critical_path(project).early_plan()
    segments, resumes = dict(early.segments), dict(early.resumes)
    for key, dates in stored.dates.items() if stored else ():
        start, finish = (project.point(project.calendar.moment(each)) for each in (dates.start, dates.finish))
        if key in resumes:
            resumes[key], start = start, min(start, early.start(key))
        if key in segments and start <= finish:
            segments[key] = ((start, finish),)
    return Plan(segments, resumes)


def _spans_in(grid: Grid, project: Project) -> dict[str, tuple[Span, ...]]:
    """From the start and finish columns. An export's exact times go before its dates, if the two agree."""
    rows = [cells for number, cells in grid.rows if grid.kinds.get(number) is RowKind.ACTIVITY]

    def column(positions: Iterable[int]) -> list[str]:
        at = next(iter(positions), None)
        return [cells[at].strip() if at is not None and at < len(cells) else "" for cells in rows]

    def of_role(role: Role) -> list[str]:
        return column(each.position for each in grid.columns if each.role is role)

    def named(header: str) -> list[str]:
        return column(each.position for each in grid.columns if each.header.strip().lower() == header)

    ids = [activity.id for activity in project.activities]
    keys = ids if len(ids) == len(rows) and set(of_role(Role.ID)) != set(ids) else of_role(Role.ID)
    starts, finishes = of_role(Role.START), of_role(Role.FINISH)
    dated = _dated(project, dict(zip(keys, zip(starts, finishes, strict=True), strict=True)))
    timed: dict[str, Span] = {}
    for key, start, finish in zip(keys, named("start"), named("finish"), strict=True):
        with suppress(ValueError, KeyError):
            if -1 < exact(finish) - exact(start) - project.activity(key).duration < 1 or dated:
                timed[key] = project.point(exact(start)), project.point(exact(finish), True)
    is_export = len(timed) == len(ids) and not (dated and project.has_moments)
    agree = is_export and all(project.dates(k, *timed[k]) == project.dates(k, *dated[k]) for k in dated)
    return {key: (span,) for key, span in (timed if agree else dated).items()}


def _dated(project: Project, cells: Mapping[str, tuple[str, str]]) -> dict[str, Span]:
    calendar, spans, ids = project.calendar, dict[str, Span](), {a.id for a in project.activities}
    if calendar.start is None:
        return spans
    written = [cell for pair in cells.values() for cell in pair if cell]

    def fit(order: DateOrder) -> int:
        firsts = (parse_date(start, order) for start, _ in cells.values())
        return int(min((each.date() for each in firsts if each), default=None) == calendar.start)

    def point(when: datetime, finish: bool) -> Number:
        is_whole_day = finish and when.time() == time()
        return project.point(calendar.day_end(when.date()) if is_whole_day else calendar.moment(when))

    order = date_order(written, fit)
    early = critical_path(project).early_plan()
    for key, pair in cells.items():
        first, last = (parse_date(cell, order) for cell in pair)
        if key in ids and first and last and first <= last:
            start, finish = point(first, False), point(last, True)
            if project.activity(key).is_milestone:
                start = finish = start if early.start(key) == start else finish
            spans[key] = start, finish
    return spans


def _planned(project: Project, present: Project) -> tuple[Project, Plan]:
    theirs = {resource.name: resource for resource in present.resources}
    levels = {
        r.name: theirs[r.name].steps for r in project.resources if not r.is_limited and r.name in theirs
    }
    result = solve(raise_limits(project.with_levels(levels))[0], effort=_EFFORT_TO_PLAN)
    return result.project, result.plan or result.closest_plan or critical_path(result.project).early_plan()
