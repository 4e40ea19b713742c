"""MPXJ's schedulers, which imitate P6's and MS Project's, reschedule our files and agree with the plan."""

import json
from dataclasses import replace
from datetime import date, datetime

import pytest

from engine import Activity, Calendar, Link, Project, Resource
from engine.model.calendar.moment import minute_of
from tests.support.exports import calendar_plans, exported, planned
from tests.support.mpxj_peer import done_by_mpxj, needs_java
from tests.support.projects import random_project

pytestmark = needs_java

OWN = Calendar(date(2027, 3, 1), holidays=[date(2027, 3, 3)])
EXPORTS = {"xer": (".xer", False), "xml": (".xml", False), "linked": (".xml", True)}


def plans():
    # B may finish a day after A starts, which alone would start it four days before the project.
    reaching_back = Project([Activity("A", 2), Activity("B", 5)], [Link("A", "B", "SF", 1)], calendar=OWN)
    plain = (planned(replace(random_project(seed, 7), calendar=OWN)) for seed in range(20))
    return [planned(reaching_back), *(each for each in plain if each.plan), *calendar_plans(range(20))]


@pytest.fixture(scope="module")
def rescheduled(tmp_path_factory):
    results = plans()
    files = {
        f"{kind}{number}": exported(result, suffix, resource_links=is_linked).data
        for number, result in enumerate(results)
        for kind, (suffix, is_linked) in EXPORTS.items()
    }
    one_crane = Project([Activity(key, 2, {"Crane": 1}) for key in "AB"], [], [Resource("Crane", 1)], OWN)
    held = exported(planned(one_crane), ".xer").data
    files |= {"held": held, "loose": held.replace(b"%T\tTASKPRED", b"%T\tUNREAD")}
    done = done_by_mpxj(
        {name: ("rescheduled", data) for name, data in files.items()}, tmp_path_factory.mktemp("mpxj")
    )
    return results, {name: json.loads(text) for name, text in done.items()}


def differences(result, theirs):
    """Friday evening and Monday morning are the same to an activity that does not work between them."""
    project, plan, found = result.project, result.plan, {}
    for activity in project.activities:
        worked = project.working.hours(activity).timetable.worked
        ours = project.datetimes(activity.id, plan.start(activity.id), plan.finish(activity.id))
        its = map(datetime.fromisoformat, theirs[activity.name])
        if [worked(minute_of(when)) for when in ours] != [worked(minute_of(when)) for when in its]:
            found[activity.id] = activity.state, list(map(str, ours)), theirs[activity.name]
    return found


def meets_a_known_difference(result):
    """Where MPXJ's P6 scheduler departs from the rules in docs/desktop-files.md."""
    project, plan = result.project, result.plan
    ends = {project.calendar.finish_date(plan.finish(a.id)) for a in project.activities}
    for activity in project.activities:
        # It lets a start-on-or-after date win over a link that ends later on the same day.
        own = activity.earliest_start
        if own is not None and own < plan.start(activity.id) and project.calendar.start_date(own) in ends:
            return True
    # It counts a start-to-start lag from the remaining start, whatever the file's option says.
    running = {a.id for a in project.activities if a.state == "running"}
    return any(link.type == "SS" and link.predecessor in running for link in project.links)


@pytest.mark.parametrize("kind", EXPORTS)
def test_mpxj_agrees_with_the_plan(rescheduled, kind):
    results, dates = rescheduled
    compared = [
        (n, each) for n, each in enumerate(results) if kind != "xer" or not meets_a_known_difference(each)
    ]
    assert len(compared) > 20
    found = {number: differences(result, dates[f"{kind}{number}"]) for number, result in compared}
    assert {number: each for number, each in found.items() if each} == {}


def test_mpxj_does_reschedule(rescheduled):
    _, dates = rescheduled
    assert (dates["held"]["B"][0], dates["loose"]["B"][0]) == ("2027-03-04T08:00", "2027-03-01T08:00")
