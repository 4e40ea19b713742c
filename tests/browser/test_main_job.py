import json

from playwright.sync_api import expect

from engine import solve
from engine.formats.saved.work import SavedWork
from tests.support.cases import CASES
from tests.support.projects import unprovable_project


def test_upload_set_levels_and_solve(visitor, tmp_path):
    visitor.open()
    expect(visitor.metric("How sure")).to_have_text("Proven shortest")

    visitor.upload(CASES / "worked/two_buildings.csv").go_to("Resources")
    visitor.sees("Smallest workable: 4").sees("Peak: 12").fill("Workers", 9).click("Solve")
    expect(visitor.metric("Finish")).to_have_text("19 days")
    expect(visitor.metric("How sure")).to_have_text("Proven shortest")
    expect(visitor.metric("Lost to resource limits")).to_have_text("4 days")

    visitor.go_to("Resources").fill("Workers", 10).go_to("Schedule").sees("This plan is out of date")
    expect(visitor.metric("Finish")).to_have_text("19 days")
    visitor.click("Solve")
    expect(visitor.metric("Finish")).to_have_text("17 days")

    with visitor.page.expect_download() as download:
        visitor.click("Save project")
    download.value.save_as(saved := tmp_path / "saved.json")
    body = json.loads(saved.read_text())
    assert (body["version"], body["result"]["lower_bound"]) == (2, 17)
    visitor.open_sample("Changing crew")
    expect(visitor.metric("Finish")).to_have_text("12 days")
    visitor.upload(saved)
    expect(visitor.metric("Finish")).to_have_text("17 days")

    visitor.go_to("Resources").fill("Workers", 3).click("Solve")
    visitor.sees("House 1: build formwork needs 4 Workers for 6 days, but the level is never above 3.")


def test_stop_ends_a_long_solve_with_its_best_plan(visitor, server):
    project = unprovable_project()
    key = server.saved_under_a_new_key(SavedWork(project, solve(project.without_limits(), method="priority")))
    visitor.open(f"?work={key}").sees("This plan is out of date")
    visitor.click("Settings").fill("Time limit, seconds", 3600).go_to("Resources")
    visitor.page.get_by_role("button", name="Solve").click()
    expect(visitor.page).to_have_title("Schedule · Crewline")
    visitor.sees("Best so far").click("Stop")
    expect(visitor.page.get_by_text("Best so far")).to_have_count(0)
    expect(visitor.page.get_by_text("This plan is out of date")).to_have_count(0)
    expect(visitor.metric("Finish")).to_contain_text("days")
    expect(visitor.metric("How sure")).not_to_have_text("Proven shortest")
