"""Invented Primavera projects that start on Monday 1 March 2027, and their dates."""

from engine import critical_path
from tests.support.files import reading_of, xer

OFFICE = (("08:00", "12:00"), ("13:00", "17:00"))
WEEKDAYS, SIX_DAYS = (2, 3, 4, 5, 6), (2, 3, 4, 5, 6, 7)
"""Sunday is 1."""
_FIRST_OF_MARCH = 46447


def calendar(key, days=WEEKDAYS, shifts=OFFICE, exceptions=None, **fields):
    """`exceptions` gives the shifts of some days of March."""

    def hours(own):
        return "".join(f"(0||{n}(s|{begin}|f|{end})())" for n, (begin, end) in enumerate(own))

    week = "".join(f"(0||{day}()({hours(shifts if day in days else ())}))" for day in range(1, 8))
    odd = "".join(
        f"(0||0(d|{_FIRST_OF_MARCH + day - 1})({hours(own)}))" for day, own in (exceptions or {}).items()
    )
    data = f"(0||CalendarData()((0||DaysOfWeek()({week}))(0||Exceptions()({odd}))))"
    return {"clndr_id": key, "clndr_name": f"Calendar {key}", "day_hr_cnt": 8, "clndr_data": data} | fields


def task(code, hours=8, **fields):
    usual = {"task_id": code, "proj_id": 1, "clndr_id": 1, "task_code": code, "task_type": "TT_Task"}
    return usual | {"status_code": "TK_NotStart", "target_drtn_hr_cnt": hours} | fields


def running(code, hours, left, since, **fields):
    return task(
        code, hours, status_code="TK_Active", remain_drtn_hr_cnt=left, act_start_date=march(since), **fields
    )


def done(code, since, until):
    return task(code, status_code="TK_Complete", act_start_date=march(since), act_end_date=march(until))


def link(before, after, kind="FS", hours=0):
    return {"pred_task_id": before, "task_id": after, "pred_type": f"PR_{kind}", "lag_hr_cnt": hours}


def march(when):
    """From a day and an hour, such as "5 17"."""
    day, hour = when.split()
    return f"2027-03-{int(day):02} {hour}:00"


def primavera(*parts, **more):
    return reading_of(primavera_text(*parts, **more), "shed.xer")


def primavera_text(tasks, links=(), calendars=(), data_date="1 08", settings=None, **tables):
    project = {"proj_id": 1, "proj_short_name": "SHED", "clndr_id": 1, "plan_start_date": march("1 08")}
    return xer(
        PROJECT=[project | {"last_recalc_date": march(data_date)}],
        SCHEDOPTIONS=[{"proj_id": 1} | (settings or {})],
        CALENDAR=[calendar(1), *calendars],
        TASK=tasks,
        TASKPRED=links,
        **tables,
    )


def early_dates(project):
    """Of what remains, such as "1 08 to 5 17"."""
    times = critical_path(project).times
    spans = {key: project.datetimes(key, own.early_start, own.early_finish) for key, own in times.items()}
    return {key: " to ".join(f"{when.day} {when:%H}" for when in span) for key, span in spans.items()}
