"""The dates and floats that P6 shows for a file until it is scheduled again."""

from engine.exact import ratio
from engine.formats.primavera.writer.cells import number, when
from engine.formats.primavera.writer.rows import Rows
from engine.model import Plan, Project, State
from engine.timing.cpm import CriticalPath
from engine.timing.spans import spans_of

_MOVED_TOO = ("restart_date", "reend_date", "target_start_date", "target_end_date")


def write_plan_dates(rows: Rows, project: Project, plan: Plan) -> int:
    """Returns how many expected finishes moved with their activities: P6 would resize these to them."""
    calendar, moved, expected = project.calendar, {}, 0
    for activity in project.activities:
        key, task = activity.id, rows.found["TASK"][activity.id][0]
        start, finish = when(calendar.opening(plan.resume(key))), when(calendar.closing(plan.finish(key)))
        cells = {"target_start_date": when(calendar.opening(plan.start(key))), "target_end_date": finish}
        if activity.state is not State.WAITING and task["target_start_date"]:
            cells = {}
        if activity.state is not State.DONE:
            cells |= {
                "early_start_date": start,
                "early_end_date": finish,
                "restart_date": start,
                "reend_date": finish,
            }
        has_moved = activity.state is not State.DONE and (task["restart_date"], task["reend_date"]) != (
            start,
            finish,
        )
        if has_moved and task["expect_end_date"] and task["reend_date"] != finish:
            cells["expect_end_date"], expected = finish, expected + 1
        if task["resume_date"] and not task["suspend_date"]:
            cells["suspend_date"] = min(
                task["resume_date"], rows.found["PROJECT"][None][0]["last_recalc_date"]
            )
        task.update(cells)
        if has_moved or activity.state is State.DONE:
            moved[task["task_id"]] = {name: cells[name] for name in _MOVED_TOO if name in cells}
    for assignment in rows.document.rows("TASKRSRC"):
        if not assignment["act_end_date"]:
            assignment.update(moved.get(assignment["task_id"], {}))
    for key, (begin, end) in spans_of(project, plan).items():
        if not (task := rows.found["TASK"][key][0])["act_start_date"]:
            span = when(calendar.opening(begin)), when(calendar.closing(end))
            task.update(dict(zip(("early_start_date", "early_end_date", *_MOVED_TOO), span * 3, strict=True)))
    rows.found["PROJECT"][None][0].update({"scd_end_date": when(calendar.closing(plan.duration))})
    return expected


def write_floats(rows: Rows, path: CriticalPath) -> None:
    """`path` is that of the file as it reads back."""
    project = path.project
    for activity in project.activities:
        if activity.state is State.DONE or not (found := rows.found["TASK"].get(activity.id)):
            continue
        times, period = path.times[activity.id], project.working.period(activity.calendar)
        start, finish = map(when, project.datetimes(activity.id, times.late_start, times.late_finish))
        found[0].update(
            {
                "late_start_date": start,
                "late_end_date": finish,
                "rem_late_start_date": start,
                "rem_late_end_date": finish,
                "total_float_hr_cnt": number(ratio(times.total_float * period, 60)),
                "free_float_hr_cnt": number(ratio(times.free_float * period, 60)),
            }
        )
