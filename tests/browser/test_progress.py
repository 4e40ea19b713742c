"""A weekly update, tried as a new user would."""

from crewline.samples import sample_work


def type_in(visitor, row, column, text):
    """Into a cell of numbers, which the table edits in an input of its own."""
    page = visitor.page
    page.get_by_test_id("stDataFrame").first.click(position={"x": 30, "y": 50 + 35 * row})
    visitor._wait_for_cell(row, 0)
    for right in range(1, column + 1):
        page.keyboard.press("ArrowRight")
        visitor._wait_for_cell(row, right)
    page.keyboard.press("Enter")
    cell = page.locator("#portal input")
    cell.fill(text)
    with visitor.rerunning():
        cell.press("Enter")
    return visitor.settle()


def test_a_week_is_accepted_corrected_and_replanned(visitor, server):
    visitor.open(f"progress?work={server.saved_under_a_new_key(sample_work('sports_hall'))}")
    visitor.sees("The finish is 9 working days later").sees("Excavate took 3 days longer.")
    visitor.click("A week later").click("All went as planned")
    type_in(visitor, 2, 6, "-2").sees("Row 3, activity I: The remaining duration is -2.")
    type_in(visitor, 2, 6, "6").click("Replan")
    visitor.sees("The finish is 12 working days later").sees("Fit windows and doors is taking 3 days longer.")
