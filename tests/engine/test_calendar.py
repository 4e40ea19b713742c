import pickle
from datetime import date
from fractions import Fraction

import pytest

from engine import Activity, Calendar, InputError, Project, Resource
from engine.model.redate import with_calendar


def march(day):
    """In 2027 the 1st is a Monday."""
    return date(2027, 3, day)


WEEK = Calendar(march(1))


def test_four_days_from_monday_end_on_thursday():
    assert (WEEK.start_date(0), WEEK.finish_date(4), WEEK.start_date(4)) == (march(1), march(4), march(5))
    assert (WEEK.finish_date(5), WEEK.start_date(5)) == (march(5), march(8))
    assert WEEK.start_date(Fraction(9, 2)) == WEEK.finish_date(Fraction(9, 2)) == march(5)


def test_dates_become_times():
    assert [WEEK.start_time(march(day)) for day in (1, 5, 6, 7, 8)] == [0, 4, 5, 5, 5]
    assert [WEEK.finish_time(march(day)) for day in (1, 5, 6, 8)] == [1, 5, 5, 6]
    assert (WEEK.start_time(date(2027, 2, 26)), WEEK.finish_time(date(2027, 2, 26))) == (-1, 0)


def test_holidays_a_six_day_week_and_a_start_on_a_day_off():
    calendar = Calendar(march(7), working_days=range(6), holidays=(march(9),))
    assert [calendar.start_date(time).day for time in range(6)] == [8, 10, 11, 12, 13, 15]
    assert pickle.loads(pickle.dumps(calendar)) == calendar


def test_hours_and_weeks():
    hours, weeks = Calendar(march(1), "hours", hours_per_day=7.5), Calendar(march(1), "weeks")
    assert (hours.finish_date(15), hours.finish_date(16), hours.start_time(march(8))) == (
        march(2),
        march(3),
        37.5,
    )
    assert (weeks.finish_date(2), weeks.start_time(march(9))) == (march(12), Fraction(6, 5))
    assert (hours.length_text(1), weeks.length_text(Fraction(5, 2))) == ("1 hour", "2.5 weeks")


def test_a_milestone_closes_a_day_unless_an_imposed_start_holds_it():
    project = Project([Activity("Done", 0), Activity("Permit", 0, earliest_start=5)], calendar=WEEK)
    assert project.dates("Done", 5, 5) == (march(5), march(5))
    assert project.dates("Permit", 5, 5) == (march(8), march(8))
    assert project.dates("Done", 0, 0) == (march(1), march(1))


@pytest.mark.parametrize(
    "action",
    [lambda: Calendar(working_days=()), lambda: Calendar().start_date(1), lambda: WEEK.start_date(10**8)],
)
def test_impossible_calendars_and_dates(action):
    with pytest.raises(InputError):
        action()


def test_dates_stay_when_the_calendar_changes():
    crew = Resource("Crew", [(0, 1), (1, 2), (10, 3)])
    project = Project([Activity("A", 1, earliest_start=5, latest_finish=10)], [], [crew], WEEK)
    later = Calendar(march(3), holidays=(march(10),))
    moved = with_calendar(project, later)
    # The 8th is working day 3 from the 3rd, and with the 10th off the 12th closes day 7.
    assert (moved.activity("A").earliest_start, moved.activity("A").latest_finish) == (3, 7)
    assert moved.resource("Crew").steps == ((0, 2), (7, 3))
    assert with_calendar(project, later, keep_dates=False).activities == project.activities
