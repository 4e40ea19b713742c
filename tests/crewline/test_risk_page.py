from dataclasses import replace

import pytest

from crewline.wording.risk import rounded
from crewline.work import state
from crewline.work.risk import keep_plan_with, present_study
from engine import Activity, Link, Options, Plan, Project, Resource, Result, Status
from engine.formats.saved.work import SavedWork
from tests.support.pages import Session


@pytest.mark.parametrize(
    ("margin", "text"),
    [(0.004, "24.04"), (0.06, "24.1"), (0.5, "25"), (30, "25"), (None, "25"), (0, "24.03")],
)
def test_a_promise_is_rounded_up_to_the_digits_that_its_error_allows(margin, text):
    assert rounded(24.0312, margin, up=True) == text


def test_from_no_uncertainty_to_a_safer_plan_and_back():
    crane = {"Crane": 1}
    activities = [Activity("Permit", 1), Activity("Lift", 2, crane), Activity("Unload", 2, crane)]
    project = Project(activities, [Link("Permit", "Lift")], [Resource("Crane", 1)])
    plan = Plan.from_starts(project, {"Permit": 0, "Lift": 1, "Unload": 3})
    result = Result(
        project=project, method="priority", status=Status.FEASIBLE, plan=plan, lower_bound=4, seconds=0
    )
    session = Session()
    workspace = state._find(session.app.session_state["workspace_key"])
    workspace.open(SavedWork(project, result))
    workspace.options = Options(effort=2000)

    assert "Nothing in it is uncertain yet" in session.go_to("risk").text
    assert "Three-point estimates" in session.text
    assert "is 80% sure." in session.click("Let every activity take 10% less to 50% more").text
    assert "With resources ignored" in session.text
    unsure = replace(activities[0], pessimistic=9)
    keep_plan_with(workspace, workspace.project.with_activities([unsure]))
    session.settle().pick("View", "What drives it").click("Try one more of each")
    assert workspace.work.result.plan == plan
    assert present_study(workspace).forecast.drivers[0].name == "Permit"
    assert present_study(workspace).one_more[0].gain > 1
    for view in ("Activity dates", "Estimates and risks", "Health check", "A safer plan"):
        session.pick("View", view)

    assert "1 day shorter on paper" in session.click("Search for a safer plan").text
    session.click("Use the safer plan")
    assert (workspace.work.result.plan.start("Unload"), workspace.work.result.status) == (0, Status.OPTIMAL)

    for _ in range(3):
        workspace.undo()
    assert (workspace.project, workspace.work.result) == (project, result)
    assert "Nothing in it is uncertain yet" in session.settle().text
