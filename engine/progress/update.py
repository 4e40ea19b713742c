"""The weekly update: move the replan date, take the plan's word for what was done, and correct the rest.

A `plan` here is the last one, in the project's own times: see `Baseline.plan_for`.
"""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import timedelta

from engine.errors import Fault, InputError
from engine.exact import Number, ratio, show
from engine.model import Activity, Plan, Project, State
from engine.model.calendar import TimeUnit
from engine.model.calendar.moment import working_time
from engine.timing.scale import Scale


@dataclass(frozen=True)
class Entry:
    """All that is known of one activity's progress. Without dates it has not started."""

    id: str
    actual_start: Number | None = None
    actual_finish: Number | None = None
    remaining: Number | None = None
    percent_complete: Number | None = None
    """Of the duration. It gives `remaining` where that is missing."""
    row: int | None = None
    """For messages."""


def with_replan_date(project: Project, time: Number) -> Project:
    """`time` is the first that is not yet worked. It may not move back past work that is recorded."""
    moved, calendar = replace(project, replan_from=time), project.calendar
    assert moved.replan_from is not None
    if working_time(moved.replan_from) < 0:
        problem = f"The replan date comes before the project's start, {calendar.start_text(0)}."
        raise InputError(Fault(problem, "Give a later date, or move the start."))
    # A desktop file may come with such dates, which must not keep the date from moving on.
    is_earlier = project.replan_from is None or moved.replan_from < project.replan_from
    if is_earlier and (faults := [f for a in moved.activities for f in list(_future_dates(moved, a))[:1]]):
        raise InputError(faults)
    return moved


def next_replan_date(project: Project) -> Number:
    """A week on. Where work is recorded without a replan date, the day after the last of it."""
    calendar, today = project.calendar, project.replan_from
    starts = [a.actual_start for a in project.activities if a.actual_start is not None]
    finishes = [a.actual_finish for a in project.activities if a.actual_finish is not None]
    if today is None and (starts or finishes):
        if calendar.start is None:
            return max(starts + finishes)
        return calendar.day_end(
            max([*map(calendar.start_date, starts), *map(calendar.finish_date, finishes)])
        )
    if calendar.start is None:
        return (today or 0) + calendar.periods(1, TimeUnit.WEEKS)
    return calendar.day_start(
        (calendar.start if today is None else calendar.start_date(today)) + timedelta(7)
    )


def due_work(project: Project, plan: Plan) -> dict[str, State]:
    """What `plan` has begun by the replan date, earliest first, with the state that it should be in."""
    today, due = project.replan_from, {}
    for activity in project.activities if today is not None else ():
        key = activity.id
        if today is None or key not in plan.segments:
            continue
        if plan.finish(key) <= today and (plan.start(key) < today or (today and not project.has_moments)):
            due[key] = State.DONE
        elif plan.start(key) < today or activity.state is State.RUNNING:
            due[key] = State.RUNNING
    return {key: due[key] for key in sorted(due, key=plan.start)}


def as_planned(project: Project, plan: Plan, except_for: Collection[str] = ()) -> Project:
    """Records that all went by `plan` up to the replan date. Actual dates that are there already stay."""
    scale, today, changed = Scale(project), project.replan_from, []
    for key, state in due_work(project, plan).items():
        activity = project.activity(key)
        if today is None or key in except_for or activity.state is State.DONE:
            continue
        activity = _in_planned_mode(activity, plan)
        start = plan.start(key) if activity.actual_start is None else activity.actual_start
        if state is State.DONE:
            finish = max(plan.finish(key), start)
            changed.append(replace(activity, actual_start=start, actual_finish=finish, remaining=None))
            continue
        table = scale.tables[scale.of_activity(activity)]
        (_, first_end), *later = plan.segments[key]
        left = sum(
            table.worked(scale.position(max(end, today))) - table.worked(scale.position(max(begin, today)))
            for begin, end in ((plan.resume(key), first_end), *later)
        )
        remaining = ratio(left, scale.length(1, activity.calendar))
        changed.append(replace(activity, actual_start=start, remaining=remaining))
    return project.with_activities(changed)


def with_entries(project: Project, entries: Iterable[Entry], plan: Plan | None = None) -> Project:
    """Each entry takes the place of its activity's progress. Raises `InputError` with every fault found.

    Work that begins does so in the mode that `plan` chose.
    """
    changed, faults, ids = [], list[Fault](), {activity.id for activity in project.activities}
    for entry in entries:
        if entry.id not in ids:
            faults.append(Fault("No activity has this id.", "Correct it.", entry.id, entry.row))
            continue
        old, remaining = project.activity(entry.id), entry.remaining
        old = _in_planned_mode(old, plan) if plan else old
        if remaining is None and entry.percent_complete is not None:
            remaining = ratio(old.duration * (100 - entry.percent_complete), 100)
        start, finish = entry.actual_start, entry.actual_finish
        is_running = start is not None and finish is None
        new = replace(
            old,
            actual_start=None if start is None else project.point(start),
            actual_finish=None if finish is None else project.point(finish, True),
            remaining=remaining if is_running else None,
            resume_from=old.resume_from if is_running else None,
        )
        own = [*_entry_faults(project, entry, new), *_future_dates(project, new, old)]
        faults += [replace(fault, activity=entry.id, row=entry.row) for fault in own]
        changed.append(new)
    if faults:
        raise InputError(faults)
    return project.with_activities(changed)


def percent_complete(activity: Activity) -> Number:
    """Of its duration; 0 for work that has more left than it had at first."""
    if activity.state is State.DONE or not activity.duration:
        return 100 * (activity.state is State.DONE)
    return max(100 - ratio(100 * activity.duration_left, activity.duration), 0)


def _in_planned_mode(activity: Activity, plan: Plan) -> Activity:
    name = plan.modes.get(activity.id)
    is_open = activity.state is State.WAITING and any(mode.name == name for mode in activity.modes)
    return activity.in_mode(name) if name and is_open else activity


def _entry_faults(project: Project, entry: Entry, new: Activity) -> Iterator[Fault]:
    calendar, start, finish = project.calendar, new.actual_start, new.actual_finish
    remaining, percent = entry.remaining, entry.percent_complete
    if remaining is not None and remaining < 0:
        yield Fault(f"The remaining duration is {show(remaining)}.", "Give 0 or more.")
    elif percent is not None and not 0 <= percent <= 100:
        yield Fault(f"It is {show(percent)}% complete.", "Give 0 to 100.")
    elif finish is None and remaining is None and percent == 100:
        yield Fault("It is 100% complete, but has no actual finish.", "Give its last day of work.")
    elif finish is not None and (remaining or percent not in (None, 100)):
        yield Fault("It has an actual finish, and work remaining too.", "Clear one of them.")
    elif start is None and (remaining is not None or percent or (finish is not None and new.duration)):
        yield Fault("It has progress, but no actual start.", "Give its first day of work.")
    if start is None or finish is None:
        return
    # One date's start is the end of the date before, so equal times can be days in the wrong order.
    is_backwards = (
        calendar.start and new.duration and calendar.finish_date(finish) < calendar.start_date(start)
    )
    if finish < start or is_backwards:
        ends = calendar.finish_text(finish), calendar.start_text(start)
        problem = f"Its actual finish, {ends[0]}, comes before its actual start, {ends[1]}."
        yield Fault(problem, "Correct one of them.")


def _future_dates(project: Project, activity: Activity, old: Activity | None = None) -> Iterator[Fault]:
    """Those that `old` had too are let pass."""
    calendar, today = project.calendar, project.replan_from
    for name, text in (("start", calendar.start_text), ("finish", calendar.finish_text)):
        time = getattr(activity, f"actual_{name}")
        if None not in (today, time) and time > today and time != getattr(old, f"actual_{name}", None):
            assert today is not None
            limit = calendar.start_text(today)
            problem = f"Its actual {name}, {text(time)}, is not before the replan date, {limit}."
            yield Fault(problem, "The replan date is the first day not yet worked.", activity.id)
