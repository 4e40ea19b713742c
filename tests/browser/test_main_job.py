import json

from playwright.sync_api import expect

from engine.formats.table.plain import to_rows
from tests.support.cases import CASES
from tests.support.projects import random_project


def write_table(path, rows):
    path.write_text("\n".join(",".join(row) for row in rows))
    return path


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
    assert json.loads(saved.read_text())["version"] == 1
    visitor.open_sample("Changing crew")
    expect(visitor.metric("Finish")).to_have_text("12 days")
    visitor.upload(saved)
    expect(visitor.metric("Finish")).to_have_text("17 days")

    visitor.go_to("Resources").fill("Workers", 3).click("Solve")
    visitor.sees("House 1: build formwork needs 4 Workers for 6 days, but the level is never above 3.")


def test_a_failed_upload_lists_every_fault_and_changes_nothing(visitor, tmp_path):
    rows = [
        ["id", "duration", "predecessors"],
        ["A", "1", "C"],
        ["B", "2", "A"],
        ["C", "3", "B"],
        ["D", "-4", ""],
    ]
    visitor.open().upload(write_table(tmp_path / "loop.csv", rows))
    visitor.sees("A → B → C → A").sees("Row 5, activity D")
    expect(visitor.page.get_by_role("heading", name="Clinic extension")).to_be_visible()
    expect(visitor.metric("How sure")).to_have_text("Proven shortest")


def test_stop_ends_a_long_solve_with_its_best_plan(visitor, tmp_path):
    table = write_table(tmp_path / "hard.csv", to_rows(random_project(3, 120, longest=9, dates=False)))
    visitor.open().upload(table).fill("Time limit, seconds", 3600).go_to("Resources")
    visitor.fill("Crew", 5).fill("Vans", 5).page.get_by_role("button", name="Solve").click()
    expect(visitor.page).to_have_title("Schedule · Crewline")
    visitor.sees("Best so far").click("Stop")
    expect(visitor.page.get_by_text("Best so far")).to_have_count(0)
    expect(visitor.page.get_by_text("This plan is out of date")).to_have_count(0)
    expect(visitor.metric("Finish")).to_contain_text("days")
