from playwright.sync_api import expect


def chart_data(visitor, key):
    chart = visitor.page.locator(f".st-key-{key} .js-plotly-plot")
    expect(chart).to_be_visible()
    return chart.evaluate("chart => chart.data")


def nodes_drawn(visitor):
    """The root among them."""
    return visitor.page.locator(".st-key-replay-tree .scatterlayer .point")


def test_a_teacher_steps_through_the_tree(visitor):
    visitor.open("enumeration").click("Open the small example")
    expect(visitor.metric("Changing crew")).to_have_text("12 days")
    visitor.sees("Improved: a plan of 12 days")

    visitor.click("First").sees("Node 1 of")
    expect(nodes_drawn(visitor)).to_have_count(2)
    visitor.click("Next").sees("Blocked: too little Crew is free")
    expect(nodes_drawn(visitor)).to_have_count(3)
    assert "Blocked by Crew" in [trace.get("name") for trace in chart_data(visitor, "replay-tree")]
    visitor.page.get_by_role("slider").press("ArrowRight")
    visitor.settle().sees("Node 3 of")
    visitor.click("Next better plan").sees("Improved: a plan of")
    expect(visitor.page.locator(".st-key-replay-gantt .barlayer .point")).to_have_count(5)

    visitor.page.get_by_role("tab", name="What each switch saves").click()
    visitor.click("Measure the switches").sees("Nodes saved")
    visitor.page.get_by_role("tab", name="Resource usage").click()
    visitor.page.get_by_text("Late starts").click()
    assert "Over the level" in [trace["name"] for trace in chart_data(visitor.settle(), "report-histograms")]


def test_pausing_shows_a_split_bar_and_the_solvers_compare(visitor):
    visitor.open("fronts").sees("This method cannot plan").click("Open the two buildings")
    expect(visitor.metric("With pauses")).to_have_text("17 days")
    expect(visitor.metric("Pausing gains")).to_have_text("2 days")
    bars = next(trace for trace in chart_data(visitor, "paused") if trace["name"] == "Activity")
    assert (len(bars["y"]), len(set(bars["y"]))) == (13, 12)
    assert len(chart_data(visitor, "fronts-matrix")[0]["z"]) == 12

    visitor.go_to("Compare").click("Compare solvers").sees("the whole gain comes from pausing")
    expect(visitor.page.get_by_role("row").filter(has_text="Implicit enumeration")).to_contain_text("19 days")
    expect(visitor.page.get_by_role("row").filter(has_text="Fronts")).to_contain_text("17 days")
