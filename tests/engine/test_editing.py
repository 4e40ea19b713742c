from dataclasses import replace
from datetime import date
from fractions import Fraction

import pytest

from engine import Activity, Calendar, InputError, Link, Method, Project, Resource, critical_path
from engine.editing import calendars as editing
from engine.editing.simplified import is_simplified, simplified
from engine.formats.values.calendars import parse_shifts, shifts_text
from engine.solvers.features import refusals
from tests.support.calendars import START, calendar_project, day, desktop_project

JOB = Project([Activity("A", 10, {"Crew": 1})], [], [Resource("Crew", 1)], Calendar(START, holidays=[day(2)]))


def last_day(project):
    return project.calendar.finish_date(critical_path(project).duration)


def on_yard():
    project = editing.with_changes(editing.with_new_calendar(JOB, "Yard"), "Yard", working_days=range(6))
    return project.with_activities([replace(project.activity("A"), calendar="Yard")])


@pytest.mark.parametrize("name", ["", "Yard"])
@pytest.mark.parametrize("number", [1, 2, 6])
def test_a_second_click_on_a_day_takes_the_first_back(name, number):
    project = on_yard()
    works = editing.is_worked(project.working.calendar(name), day(number))
    once = editing.with_days(project, name, [day(number)], worked=not works)
    assert bool(once.working.calendar(name).hours.on(day(number).toordinal() - 1)) != works
    assert editing.with_days(once, name, [day(number)], worked=works) == project


def test_renaming_keeps_the_dates_and_deleting_goes_back_to_the_projects_calendar():
    project = editing.with_changes(editing.with_new_calendar(on_yard(), "Shed"), "Shed", base="Yard")
    # Five days in the first week, which has a holiday, and five in the second.
    assert last_day(project) == date(2027, 3, 12)
    renamed = editing.with_calendar_renamed(project, "Yard", "Works")
    assert (last_day(renamed), renamed.calendars[1].base) == (date(2027, 3, 12), "Works")
    deleted = editing.without_calendar(renamed, "Works")
    assert last_day(deleted) == date(2027, 3, 15)
    assert deleted.working.calendar("Shed").holidays == (day(2),)
    with pytest.raises(InputError, match='named "Shed"'):
        editing.with_calendar_renamed(project, "Yard", "Shed")


def test_a_saturday_within_a_shutdown_stays_off():
    closed = editing.with_days(JOB, "", [day(4), day(7)], worked=False)
    calendar = editing.with_weekday_worked(closed, editing.SATURDAY).calendar
    assert [editing.is_worked(calendar, day(n)) for n in (5, 12)] == [False, True]


def test_in_weeks_saturdays_leave_the_work_as_it_is():
    project = Project(
        [Activity("A", 3), Activity("B", 1)], [Link("A", "B", lag=2)], [], Calendar(START, "weeks")
    )
    saturdays = editing.with_weekday_worked(project, editing.SATURDAY)
    # Thirty days of work are six weeks of five days, or five of six.
    assert (last_day(project), last_day(saturdays)) == (day(39), day(33))
    assert saturdays.activity("A").duration == Fraction(5, 2)


def test_shifts_as_typed():
    assert parse_shifts("8-12; 22:30-6") == ((480, 720), (1350, 1800))
    assert shifts_text(parse_shifts("0-24")) == "00:00-24:00"
    for text in ("8", "25-26", "8:60-9"):
        with pytest.raises(InputError, match="not a shift"):
            parse_shifts(text)


@pytest.mark.parametrize("method", [Method.ENUMERATION, Method.FRONTS])
def test_the_published_methods_take_every_simplified_copy(method):
    for project in (*map(desktop_project, range(25)), calendar_project(1, progress=True)):
        copy = simplified(project, finish_to_start=method is Method.FRONTS)
        assert copy.is_plain and is_simplified(copy) and not refusals(copy, method)


def test_a_simplified_copy_counts_elapsed_time_in_working_days():
    project = replace(JOB, activities=[Activity("A", 7, calendar="Elapsed"), Activity("B", 1)])
    copy = simplified(replace(project, links=[Link("A", "B", lag=10, calendar="Elapsed")]))
    assert (copy.activity("A").duration, copy.links[0].lag) == (5, 8)
