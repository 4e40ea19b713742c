from playwright.sync_api import expect

from engine.formats.saved import portfolio_file
from tests.support.cases import CASES


def show_tab(visitor, name):
    visitor.page.get_by_role("tab", name=name).click()
    visitor.settle()


def test_upload_solve_and_see_the_tree(visitor):
    page = visitor.open("portfolio").click("Open files").page
    for position, name in enumerate(["02.csv", "02_profits.csv"]):
        uploads = page.get_by_test_id("stPopoverBody").locator("input[type=file]")
        with visitor.rerunning():
            uploads.nth(position).set_input_files(CASES / "portfolio" / name)
        visitor.sees(name).settle()
    visitor.click("Open").sees("No level is set for Crew")
    visitor.fill("Crew", "10,13@6,11@12,11@18").sees("This selection is out of date")
    visitor.click("Solve").sees("proven greatest")
    expect(visitor.metric("Profit")).to_have_text("42")

    show_tab(visitor, "Selection")
    expect(page.locator(".st-key-portfolio-gantt .ytick").filter(has_text="Task 1").first).to_be_visible()
    show_tab(visitor, "Enumeration tree")
    expect(visitor.metric("Enumeration's profit")).to_have_text("39")
    expect(visitor.metric("Optimum")).to_have_text("42")
    visitor.sees("FR3: dominated")

    with page.expect_download() as download:
        visitor.click("Save portfolio")
    assert portfolio_file.loads(download.value.path().read_bytes()).resources[0].level_at(6) == 13


def test_the_lesson_is_one_click_away_and_its_rules_switch_off(visitor):
    visitor.open("portfolio").click("Open the lesson")
    expect(visitor.metric("Nodes explored")).to_have_text("59")
    visitor.page.get_by_test_id("stButtonGroup").get_by_text("FR3", exact=True).click()
    visitor.sees("FR4: dominated, same projects")
    expect(visitor.metric("Enumeration's profit")).to_have_text("20")
