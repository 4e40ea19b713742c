from dataclasses import replace
from datetime import date, datetime

import pytest

from engine import Activity, Calendar, InputError, Project, Resource
from engine.formats import ReadOptions, read_bytes
from engine.formats.values.calendars import parse_away, parse_calendar, parse_spans, spans_text
from engine.formats.values.levels import apply_capacities, levels_text, parse_time, time_text

MONDAY = date(2027, 3, 1)
TABLE = b"id,duration,predecessors,Crew\nA,3,,2\nB,4,A,1\n"


def march(day):
    return date(2027, 3, day)


def read(**options):
    return read_bytes(TABLE, "job.csv", ReadOptions(**{"start": MONDAY} | options))


def test_a_calendar_has_its_week_days_off_and_extra_days():
    yard = parse_calendar("Yard=Mon-Sat,-2027-03-19..2027-03-23,+2027-03-28,+2027-03-20")
    assert (yard.name, yard.working_days) == ("Yard", (0, 1, 2, 3, 4, 5))
    assert yard.holidays == tuple(map(march, (19, 21, 22, 23)))
    assert [day for day, _ in yard.special_days] == [march(20), march(28)]


@pytest.mark.parametrize(
    ("parse", "text", "words"),
    [
        (parse_calendar, "Mon-Sat", "not a calendar with its name"),
        (parse_calendar, "Yard=-2027-03-19", "no working time"),
        (parse_calendar, "Yard=Mon-Sam", '"Mon-Sam" is not a week'),
        (parse_calendar, "Yard=Mon-Sat,2027-03-19", "a day off"),
        (parse_calendar, "Yard=Mon-Sat,-2027-02-30", '"2027-02-30" is not a date'),
        (parse_calendar, "Yard=Mon-Sat,-2027-03-01..7027-03-01", "Check the years"),
        (parse_away, "Crew=2027-03-12..2027-03-10", "ends before it begins"),
        (parse_away, "Crew=", "not a resource with its days away"),
        (parse_away, "Crew=03/04/2027", "cannot be told apart"),
    ],
)
def test_bad_text_is_refused_with_its_cause(parse, text, words):
    with pytest.raises(InputError, match=words):
        parse(text)


def test_absences_and_the_replan_date_are_applied_to_the_file():
    project = read(away=parse_away("crew=2027-03-10..2027-03-12,2027-03-16"), replan_from=march(6)).project
    away = project.resource("Crew").away
    assert away == ((march(10), march(12)), (march(16), march(16)))
    assert tuple(parse_spans(spans_text(away))) == away
    assert project.calendar.opening(project.replan_from) == datetime(2027, 3, 6)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"away": parse_away("Crane=2027-03-10")}, 'no resource named "Crane"'),
        ({"away": parse_away("Crew=2027-03-10"), "start": None}, "start date"),
        ({"replan_from": march(3), "start": None}, "start date"),
        ({"calendars": [parse_calendar("Elapsed=Mon-Sat")]}, "cannot be named"),
    ],
)
def test_options_that_do_not_fit_the_file_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        read(**options)


def test_the_projects_own_calendar_can_be_given_and_an_unused_one_is_noted():
    own = read(calendars=[parse_calendar("Project=Mon-Sat,-2027-03-02")]).project
    assert own.is_plain
    assert own.calendar == Calendar(MONDAY, working_days=(0, 1, 2, 3, 4, 5), holidays=(march(2),))
    assert '"Yard"' in read(calendars=[parse_calendar("Yard=Mon-Sat")]).warnings[-1]


def test_a_level_that_changes_on_a_saturday_keeps_its_date_where_somebody_works_then():
    plain = Project([Activity("A", 3, {"Crew": 1})], resources=[Resource("Crew")], calendar=Calendar(MONDAY))
    saturdays = plain.with_activities([replace(plain.activity("A"), calendar="Mon-Sat")])
    text = "7,4@2027-03-06,5@2027-03-08,2@2027-03-09T13:00"
    assert levels_text(apply_capacities(saturdays, [f"Crew={text}"]).resource("Crew")) == text
    assert levels_text(apply_capacities(plain, [f"Crew={text}"]).resource("Crew")) == "7,5@5,2@6.5"


@pytest.mark.parametrize("text", ["12", "2027-03-06", "2027-03-06T12:30"])
@pytest.mark.parametrize("finish", [False, True])
def test_a_time_is_written_as_it_was_read(text, finish):
    assert time_text(parse_time(text, Calendar(MONDAY), finish=finish), finish=finish) == text
