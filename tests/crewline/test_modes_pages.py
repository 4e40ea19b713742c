import re

from crewline.samples import load_sample
from crewline.work import state
from tests.support.pages import Session

CRASHING = b"id,mode,duration,predecessors,fixed_cost\nA,usual,5,,100\nA,quick,2,,400\nB,,4,A,50\n"


def workspace_of(session):
    return state._find(session.app.session_state["workspace_key"])


def test_a_simple_project_meets_no_modes_until_its_crews_vary():
    session = Session().upload("walls.csv", b"id,duration,Crew\nCapacity,,6\nWall,4,3\n")
    for page in ("schedule", "what_if", "project"):
        assert not re.search(r"\bmodes?\b", session.go_to(page).text, re.I)
    session.app.session_state["project/modes"] = True
    session.settle().widget("button", "Let them vary").click()
    session.app.session_state["project/modes"] = True
    assert workspace_of(session.settle()).work.result.duration == 2


def test_a_point_of_the_curve_opens_as_the_plan():
    session = Session().upload("crash.csv", CRASHING)
    assert "The plan costs 450." in session.go_to("schedule").text
    assert (
        "From 9 days for 150 down to 6 days for 450. Every point is proven." in session.go_to("what_if").text
    )
    assert "1 activity changes mode" in session.text
    session.click("Open this plan")
    assert workspace_of(session).work.is_solved
    assert "The plan costs 150 of a budget of 150." in session.go_to("schedule").text


def test_the_sample_has_crew_ranges_and_named_modes():
    project = load_sample("school_extension")
    assert project.activity("E").crew_range == ("Masons", 48, 3, 6)
    assert project.cost_of(project.activity("B")) == 14_000 + 10 * 2 * 200
