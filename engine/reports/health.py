"""The 14 points by which the US Defense Contract Management Agency assesses a schedule.

docs/risk.md has the limits and their sources. Floats here are those of the links alone.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from engine.model import Activity, LinkType, Plan, Project, State
from engine.model.calendar import TimeUnit
from engine.timing.cpm import CriticalPath, critical_path

_MANY_DAYS = 44
_TEST_DAYS = 600
_LEAST_SHARE_CARRIED = 0.9
"""Of the test's delay. Calendars and leads may absorb a little of it."""
_LEAST_INDEX = 0.95
_NO_DATE, _NO_BASELINE = "It needs a replan date.", "It needs a baseline and a replan date."


class Verdict(StrEnum):
    PASSED = "passed"
    FLAGGED = "flagged"
    NOT_ASSESSED = "not assessed"


@dataclass(frozen=True)
class Check:
    name: str
    limit: str
    verdict: Verdict
    found: str
    value: float | None = None
    """A share, or an index."""
    activities: tuple[str, ...] = ()
    """For a link, its successor."""


def health_check(project: Project, plan: Plan, baseline: Plan | None = None) -> tuple[Check, ...]:
    """In the agency's order. It counts unfinished work, without milestones, and the links into it."""
    path, days = critical_path(project), project.calendar.days
    work = [a for a in project.activities if a.state is not State.DONE and not a.is_milestone]
    ids, times = {activity.id for activity in work}, path.times
    links = [link for link in project.links if link.successor in ids]
    last, open_ends = _ends(project, path)

    def of_work(name: str, percent: int, what: str, found: Iterable[Activity]) -> Check:
        return _share(name, percent, [each.id for each in found], len(work), f"activities {what}")

    def of_links(name: str, percent: int, what: str, found: Iterable[str]) -> Check:
        return _share(name, percent, list(found), len(links), f"links {what}")

    def is_behind(activity: Activity) -> bool:
        own, latest = times[activity.id], activity.latest_finish
        return own.total_float < 0 or (latest is not None and latest < own.early_finish)

    dated = (a for a in work if a.latest_finish is not None or any(c.kind.is_target for c in a.constraints))
    idle = [a for a in work if not (a.demands or a.cost)]
    slack = (a for a in work if days(times[a.id].total_float) > _MANY_DAYS)
    other_types = (link.successor for link in links if link.type is not LinkType.FS)
    missed, executed = _against_baseline(project, plan, baseline)
    return (
        of_work("Logic", 5, "lack a predecessor or a successor", (a for a in work if a.id in open_ends)),
        of_links("Leads", 0, "have a negative lag", (link.successor for link in links if link.lag < 0)),
        of_links("Lags", 5, "have a lag", (link.successor for link in links if link.lag > 0)),
        of_links("Link types", 10, "are not finish-to-start", other_types),
        of_work("Hard constraints", 5, "have a date that they may not pass", dated),
        of_work("High float", 5, f"have over {_MANY_DAYS} working days of float", slack),
        of_work("Negative float", 0, "have negative float", filter(is_behind, work)),
        of_work(
            "High duration",
            5,
            f"last over {_MANY_DAYS} working days",
            (a for a in work if days(a.duration) > _MANY_DAYS),
        ),
        _invalid_dates(project),
        of_work("Resources", 0, "have no resource or cost", idle)
        if len(idle) < len(work)
        else Check("Resources", "none", Verdict.NOT_ASSESSED, "No activity has a resource or a cost."),
        missed,
        _critical_path_test(project, path, work, last),
        _length_index(project, plan, baseline, last),
        executed,
    )


def _share(name: str, percent: int, found: Sequence[str], among: int, what: str) -> Check:
    limit = f"at most {percent}%" if percent else "none"
    if not among:
        return Check(name, limit, Verdict.NOT_ASSESSED, f"There are no {what.split()[0]} to count.")
    verdict = Verdict.FLAGGED if 100 * len(found) > percent * among else Verdict.PASSED
    text = f"{len(found):,} of {among:,} {what}."
    return Check(name, limit, verdict, text, len(found) / among, tuple(dict.fromkeys(found)))


def _index(name: str, value: float, text: str, activities: Iterable[str] = ()) -> Check:
    verdict = Verdict.PASSED if value >= _LEAST_INDEX else Verdict.FLAGGED
    return Check(name, f"at least {_LEAST_INDEX}", verdict, f"{value:.3f}: {text}", value, tuple(activities))


def _ends(project: Project, path: CriticalPath) -> tuple[Activity, set[str]]:
    """The last activity, and the open ends but the first and the last. Milestones are preferred as those."""
    led, leading = {k.successor for k in project.links}, {k.predecessor for k in project.links}
    starts = [a for a in project.activities if a.id not in led]
    finishes = [a for a in project.activities if a.id not in leading]
    first = min(starts, key=lambda a: (path.times[a.id].early_start, not a.is_milestone))
    last = max(finishes, key=lambda a: (path.times[a.id].early_finish, a.is_milestone))
    return last, {a.id for a in starts if a is not first} | {a.id for a in finishes if a is not last}


def _invalid_dates(project: Project) -> Check:
    """The other half of this point, forecasts before the replan date, cannot arise in a plan."""
    if (today := project.replan_from) is None:
        return Check("Invalid dates", "none", Verdict.NOT_ASSESSED, _NO_DATE)
    ahead = [
        activity.id
        for activity in project.activities
        if any(time is not None and time > today for time in (activity.actual_start, activity.actual_finish))
    ]
    what = "activities have an actual date after the replan date"
    return _share("Invalid dates", 0, ahead, len(project.activities), what)


def _critical_path_test(
    project: Project, path: CriticalPath, work: Sequence[Activity], last: Activity
) -> Check:
    name, limit, times = "Critical path test", "the delay carries through", path.times
    if not work:
        return Check(name, limit, Verdict.NOT_ASSESSED, "No work remains.")
    tested = min(work, key=lambda a: (times[a.id].total_float, times[a.id].early_start))
    delay = project.calendar.periods(_TEST_DAYS, TimeUnit.DAYS)
    if tested.state is State.RUNNING:
        longer = replace(tested, remaining=tested.duration_left + delay)
    else:
        longer = replace(tested, duration=tested.duration + delay)
    after = critical_path(project.with_activities([longer])).times
    own, carried = (after[a.id].early_finish - times[a.id].early_finish for a in (tested, last))
    verdict = Verdict.PASSED if carried >= _LEAST_SHARE_CARRIED * own else Verdict.FLAGGED
    moved = round(project.calendar.days(carried))
    text = f"With {_TEST_DAYS} days added to {tested.name}, the last activity, {last.name}, moves by {moved}."
    return Check(name, limit, verdict, text, None, (tested.id,))


def _length_index(project: Project, plan: Plan, baseline: Plan | None, last: Activity) -> Check:
    name, today = "Critical path length index", project.replan_from or 0
    targets = (c.time for c in last.constraints if c.kind.is_target)
    dates = (project.finish_by, last.latest_finish, *targets, baseline.duration if baseline else None)
    due = next((date for date in dates if date is not None), None)
    if due is None or plan.duration - today <= 0:
        reason = "It needs a baseline or a date to finish by." if due is None else "No work remains."
        return Check(name, f"at least {_LEAST_INDEX}", Verdict.NOT_ASSESSED, reason)
    text = project.calendar.length_text
    found = f"the plan needs {text(plan.duration - today)}, and has {text(due - today)}."
    return _index(name, float((due - today) / (plan.duration - today)), found, [last.id])


def _against_baseline(project: Project, plan: Plan, baseline: Plan | None) -> tuple[Check, Check]:
    missed, executed, today = "Missed activities", "Baseline execution index", project.replan_from
    unknown = Check(executed, f"at least {_LEAST_INDEX}", Verdict.NOT_ASSESSED, _NO_BASELINE)
    if baseline is None or today is None:
        return Check(missed, "at most 5%", Verdict.NOT_ASSESSED, _NO_BASELINE), unknown
    work = [activity for activity in project.activities if not activity.is_milestone]
    due = [a for a in work if a.id in baseline.segments and baseline.finish(a.id) <= today]
    late = [a.id for a in due if plan.finish(a.id) > baseline.finish(a.id)]
    check = _share(missed, 5, late, len(due), "activities due by now end later than in the baseline")
    expected = [*due, *(a for a in work if a.id not in baseline.segments)]
    if not due:
        return check, replace(unknown, found="Nothing was due by the replan date.")
    done = sum(activity.state is State.DONE for activity in work)
    text = f"{done:,} finished, against {len(expected):,} due or not in the baseline."
    undone = (a.id for a in expected if a.state is not State.DONE)
    return check, _index(executed, done / len(expected), text, undone)
