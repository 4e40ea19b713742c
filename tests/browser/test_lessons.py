from playwright.sync_api import expect


def chart_data(visitor, key):
    chart = visitor.page.locator(f".st-key-{key} .js-plotly-plot")
    expect(chart).to_be_visible()
    return chart.evaluate("chart => chart.data")


def nodes_drawn(visitor):
    """The root among them."""
    return visitor.page.locator(".st-key-replay-tree .scatterlayer .point")


def open_lesson(visitor, button, the_point):
    """The second of the two clicks that reach each lesson's point."""
    visitor.click(button)
    expect(visitor.page.locator(".legendtext, .cg-entry", has_text=the_point).first).to_be_visible()


def test_a_teacher_reaches_each_lesson_in_two_clicks_and_works_through_it(visitor):
    open_lesson(
        visitor.open("resources").go_to("Floats"), "Open the lesson: a changing crew", "Phantom float"
    )
    open_lesson(visitor.go_to("Pausing"), "Open the two buildings", "Pause")
    see_a_split_bar_and_compare_the_solvers(visitor)
    open_lesson(visitor.go_to("Enumeration"), "Open the small example", "Blocked by Crew")
    step_through_the_tree(visitor)
    open_lesson(visitor.go_to("Portfolio"), "Open the lesson", "FR3: dominated")


def step_through_the_tree(visitor):
    expect(visitor.metric("Changing crew")).to_have_text("12 days")
    visitor.sees("Improved: a plan of 12 days")

    visitor.click("First").sees("Node 1 of")
    expect(nodes_drawn(visitor)).to_have_count(2)
    visitor.click("Next").sees("Blocked: too little Crew is free")
    expect(nodes_drawn(visitor)).to_have_count(3)
    assert "Blocked by Crew" in [trace.get("name") for trace in chart_data(visitor, "replay-tree")]
    with visitor.rerunning():
        visitor.page.get_by_role("slider").press("ArrowRight")
    visitor.settle().sees("Node 3 of")
    visitor.click("Next better plan").sees("Improved: a plan of")
    expect(visitor.page.locator(".st-key-replay-gantt .barlayer .point")).to_have_count(5)

    visitor.page.get_by_role("tab", name="What each switch saves").click()
    visitor.click("Measure the switches").sees("Nodes saved")
    visitor.page.get_by_role("tab", name="Resource usage").click()
    visitor.page.get_by_text("Late starts").click()
    assert "Over the level" in [trace["name"] for trace in chart_data(visitor.settle(), "report-histograms")]


def see_a_split_bar_and_compare_the_solvers(visitor):
    expect(visitor.metric("With pauses")).to_have_text("17 days")
    expect(visitor.metric("Pausing gains")).to_have_text("2 days")
    split = [bar["id"] for bar in visitor.gantt.bars() if bar["look"] == "Activity"]
    assert (len(split), len(set(split))) == (13, 12)
    assert len(chart_data(visitor, "fronts-matrix")[0]["z"]) == 12

    visitor.go_to("Compare").click("Compare solvers").sees("the whole gain comes from pausing")
    expect(visitor.page.get_by_role("row").filter(has_text="Implicit enumeration")).to_contain_text("19 days")
    expect(visitor.page.get_by_role("row").filter(has_text="Fronts")).to_contain_text("17 days")
