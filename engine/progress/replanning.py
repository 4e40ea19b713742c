"""Planning again: what the new plan stays near, and whether it should replace the last."""

from dataclasses import replace

from engine.exact import Number
from engine.formats.saved.work import is_result_of
from engine.model import Activity, Project
from engine.model.calendar.moment import working_time
from engine.progress.baseline import Baseline
from engine.solvers.options import Method, Options
from engine.solvers.result import Result, Status
from engine.solvers.warnings import missed_targets


def staying_near(
    project: Project, options: Options, last: Result | None, baseline: Baseline | None = None
) -> Options:
    """Near the baseline if that is followed, and else near the last plan.

    Until work has begun or a baseline is kept, nobody relies on a date. An edit then keeps only the order
    of work, and everything still starts as early as it can.
    """
    is_live, near = project.has_progress or baseline is not None, None
    if last and (plan := last.plan or last.closest_plan):
        near = Baseline("", last.project, plan).plan_for(project, by_dates=is_live)
        options = replace(options, start_from=options.start_from or (near,))
    if baseline and baseline.is_followed:
        return replace(options, stay_near=baseline.plan_for(project))
    if last is None or near is None:
        return options
    # Whoever changes an activity's own dates wants it to move.
    before = {activity.id: _own_dates(activity) for activity in last.project.activities}
    kept = (a.id for a in project.activities if before.get(a.id) == _own_dates(a))
    near = replace(near, segments={key: near.segments[key] for key in kept})
    is_same = is_result_of(last, replace(project, name=last.project.name))
    return replace(options, stay_near=near, closes_gaps=not (is_live or is_same))


def better_result(last: Result | None, new: Result) -> Result:
    """`new`, unless `last` is for the same project and no worse. It then gains what `new` has proven."""
    if last is None or not _are_rivals(last, new):
        return new
    bound = max(each for each in (last.lower_bound, new.lower_bound, 0) if each is not None)
    # Method `best` began from the last plan, so a tie is that plan, or one nearer to the baseline.
    wins = new.plan and (
        _rank(new) < _rank(last) or (_rank(new) == _rank(last) and new.method is Method.BEST)
    )
    winner = new if wins else last
    if winner.duration is None or winner.status is Status.OPTIMAL or bound == winner.lower_bound:
        return winner
    if _rank(winner)[0] or (new.plan and _rank(last)[0] != _rank(new)[0]):
        return winner  # A bound may hold only for plans that miss their targets by as much.
    status = Status.OPTIMAL if winner.duration <= bound else Status.FEASIBLE
    reason = (last if wins else new).bound_reason
    return replace(winner, lower_bound=min(bound, winner.duration), status=status, bound_reason=reason)


def is_better(new: Result, last: Result | None) -> bool:
    return last is None or not _are_rivals(last, new) or bool(new.plan and _rank(new) < _rank(last))


def _are_rivals(last: Result, new: Result) -> bool:
    """A plan that may pause answers another question, so it is never weighed against one that may not."""
    is_same_question = (last.method is Method.FRONTS) == (new.method is Method.FRONTS)
    return last.plan is not None and is_same_question and is_result_of(last, new.project)


def _rank(result: Result) -> tuple[Number, Number]:
    assert result.plan
    return sum(missed_targets(result.project, result.plan).values()), result.plan.duration


def _own_dates(activity: Activity) -> tuple[object, ...]:
    times = (activity.earliest_start, *(each.time for each in activity.constraints))
    return activity.late, *(None if time is None else working_time(time) for time in times)
