from playwright.sync_api import expect


def test_click_a_bar_read_why_and_try_a_slip(visitor):
    visitor.open().open_sample("Changing crew")
    gantt = visitor.gantt
    for kind in ("Critical", "Float", "Phantom float", "Resource link"):
        expect(gantt.footer.get_by_text(kind, exact=True)).to_be_visible()
    bar = next(bar for bar in gantt.bars() if bar["look"] == "Activity")
    visitor.page.mouse.click(bar["x"] + bar["width"] / 2, bar["y"] + 5)
    visitor.sees("Waits 4 days for Crew, held by D until time 4. Can slip 2 days.").settle()

    visitor.page.get_by_text("What if this slips?").click()
    visitor.fill("Starts later by, days", 2).sees("The finish holds")
    visitor.fill("Starts later by, days", 3).sees("The finish moves by 1 day")
    visitor.click("Keep this slip and optimise again")
    expect(visitor.metric("Finish")).to_have_text("13 days")
