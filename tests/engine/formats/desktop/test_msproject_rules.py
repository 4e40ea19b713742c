"""MS Project's rules, on dates worked out with a wall calendar: 1 March 2027 is a Monday."""

from fractions import Fraction

import pytest

from engine import critical_path
from tests.support.desktop import early_dates
from tests.support.files import element, msproject, project_in, reading_of, warned, xml_link, xml_task


def at(day, hour=8):
    return f"2027-03-{day:02}T{hour:02}:00:00"


def week(**worked):
    days = ("sun", "mon", "tue", "wed", "thu", "fri", "sat")
    own = (element("WeekDay", DayType=days.index(day) + 1, DayWorking=value) for day, value in worked.items())
    return element("WeekDays", *own)


def period(first, last):
    return element("TimePeriod", FromDate=at(first, 0), ToDate=at(last, 23))


def holiday(day):
    return element("Exceptions", element("Exception", period(day, day), Type=1, DayWorking=0))


def with_calendars(text, *calendars):
    return text.replace("</Calendars>", "".join(calendars) + "</Calendars>")


def staffed(task, *uids):
    """Ann works Saturdays but not Tuesday 2 March. Bob has no Mondays. The yard has no Wednesdays."""
    people = [
        element("Resource", UID=1, Name="Ann", CalendarUID=2),
        element("Resource", UID=2, Name="Bob", CalendarUID=3),
    ]
    assignments = [element("Assignment", TaskUID=101, ResourceUID=uid) for uid in uids]
    return with_calendars(
        msproject([task], people, assignments, calendar=[holiday(4)]),
        element("Calendar", week(sat=1), holiday(2), UID=2, Name="Ann", BaseCalendarUID=1),
        element("Calendar", week(mon=0), UID=3, Name="Bob", BaseCalendarUID=1),
        element("Calendar", week(wed=0), UID=4, Name="Yard", BaseCalendarUID=-1),
    )


@pytest.mark.parametrize(
    ("people", "fields", "dates"),
    [
        ((), {}, "1 08 to 5 17"),
        ((1,), {}, "1 08 to 6 17"),
        ((2,), {}, "2 08 to 9 17"),
        ((1, 2), {}, "1 08 to 5 17"),
        ((1,), {"CalendarUID": 4}, "1 08 to 9 17"),
        ((1,), {"CalendarUID": 4, "IgnoreResourceCalendar": 1}, "1 08 to 5 17"),
    ],
)
def test_a_task_works_when_its_resources_do(people, fields, dates):
    # Thursday 4 March is the project's holiday, which Ann and Bob inherit.
    project = project_in(staffed(xml_task(1, 32, **fields), *people))
    assert early_dates(project) == {"1": dates}
    assert len(project.calendars) == len(people) + ("CalendarUID" in fields)


def test_a_work_week_changes_its_days_and_gives_way_to_an_exception():
    weeks = element("WorkWeeks", element("WorkWeek", period(1, 7), week(mon=0, sat=1, sun=1)))
    project = project_in(msproject([xml_task(1, 48)], calendar=[holiday(7), weeks]))
    assert early_dates(project) == {"1": "2 08 to 8 17"}


def test_elapsed_durations_lags_and_levelling_delays_count_clock_time():
    tasks = [
        xml_task(1, 40),
        xml_task(2, 48, xml_link(1), DurationFormat=8),
        xml_task(3, 8, xml_link(1, 1, 3 * 14400, 8)),
        xml_task(4, 8, xml_link(1), LevelingDelay=2 * 14400),
        xml_task(5, 24, xml_link(1, 1, 4800), DurationFormat=8),
    ]
    dates = early_dates(project_in(msproject(tasks)))
    assert [dates[key] for key in "2345"] == [
        "5 17 to 7 17",
        "9 08 to 9 17",
        "10 08 to 10 17",
        "8 17 to 9 17",
    ]


@pytest.mark.parametrize(("honoured", "dates"), [(1, "2 08 to 2 17"), (0, "8 08 to 8 17")])
def test_honoured_constraints_overrule_links(honoured, dates):
    tasks = [xml_task(1, 40), xml_task(2, 8, xml_link(1), ConstraintType=2, ConstraintDate=at(2))]
    assert early_dates(project_in(msproject(tasks, HonorConstraints=honoured)))["2"] == dates


def test_as_late_as_possible_pushes_successors():
    tasks = [xml_task(1, ConstraintType=1), xml_task(2, 8, xml_link(1)), xml_task(3, 40)]
    assert [early_dates(project_in(msproject(tasks)))[key] for key in "12"] == [
        "4 08 to 4 17",
        "5 08 to 5 17",
    ]


def test_manual_tasks_keep_their_dates_against_links_and_the_projects_start():
    tasks = [
        xml_task(1, 40),
        xml_task(2, 8, xml_link(1), Manual=1, Start=at(10)),
        xml_task(3, 8, xml_link(2), Manual=1, Start=at(16)),
        xml_task(4, 8, Manual=1, Start=at(2)),
    ]
    dates = early_dates(project_in(msproject(tasks, StartDate=at(8))))
    assert list(dates.values()) == ["8 08 to 12 17", "10 08 to 10 17", "16 08 to 16 17", "2 08 to 2 17"]


def test_the_status_date_moves_nothing_and_what_remains_runs_from_resume():
    tasks = [
        xml_task(1, ActualStart=at(1), ActualFinish=at(2, 17), PercentComplete=100),
        xml_task(2, 8, xml_link(1, 1, 4800)),
        xml_task(3, 40, ActualStart=at(1), Resume=at(9), RemainingDuration="PT16H0M0S"),
        xml_task(4, 32, Start=at(2), PercentComplete=25),
    ]
    reading = reading_of(msproject(tasks, StatusDate=at(19)))
    assert [early_dates(reading.project)[key] for key in "234"] == [
        "4 08 to 4 17",
        "9 08 to 10 17",
        "3 08 to 5 17",
    ]
    assert warned(reading, "status date (Fri 19 Mar 2027) moves nothing")


def test_running_work_limits_the_float_of_its_unfinished_predecessor():
    started = xml_task(2, 40, xml_link(1), ActualStart=at(3), Resume=at(4), RemainingDuration="PT32H0M0S")
    assert critical_path(project_in(msproject([xml_task(1), started]))).times["1"].total_float == 2


def test_links_pass_through_a_chain_of_inactive_tasks():
    tasks = [
        xml_task(1, 16),
        *(xml_task(n, 80, xml_link(n - 1), Active=0) for n in (2, 3)),
        xml_task(4, 8, xml_link(3)),
    ]
    assert early_dates(project_in(msproject(tasks))) == {"1": "1 08 to 2 17", "4": "3 08 to 3 17"}


@pytest.mark.parametrize(
    ("fields", "demand", "is_short"),
    [
        ({"Units": 1, "Work": "PT72H0M0S"}, 3, False),
        ({"Units": 2, "Work": "PT8H0M0S"}, Fraction(1, 3), False),
        ({"Units": 2, "Work": "PT24H0M0S"}, 2, False),
        ({"Units": 2, "Work": "PT24H0M0S", "PeakUnits": 1}, 1, False),
        ({"Units": "0.33", "Work": "PT7H55M12S"}, Fraction(33, 100), False),
        ({"Units": 2, "Work": "PT16H0M0S", "Finish": at(1, 17)}, 2, True),
    ],
)
def test_the_demand_follows_from_the_work(fields, demand, is_short):
    masons = element("Resource", UID=1, Name="Masons", MaxUnits=9)
    assignment = element("Assignment", TaskUID=101, ResourceUID=1, **fields)
    reading = reading_of(msproject([xml_task(1, 24, Finish=at(3, 17), Priority=700)], [masons], [assignment]))
    activity = reading.project.activity("1")
    assert (activity.demands, activity.priority) == ({"Masons": demand}, 200)
    assert warned(reading, "held throughout") == is_short


def test_tasks_that_share_an_id_open():
    assert [a.id for a in project_in(msproject([xml_task(1), xml_task(1, UID=7)])).activities] == [
        "1/101",
        "1/7",
    ]
