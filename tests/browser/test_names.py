"""Names that hold Markdown, HTML or formulas show as typed, on every page."""

from playwright.sync_api import expect

from engine import Activity, Link, Project, Resource
from engine.formats.saved import project_file
from engine.formats.saved.work import SavedWork

TITLE = "# ![x](y.png) <img src=z> :red[a] :smile: $1+1$ www.a.test a@b.test -> `c` [d](e)"
CREW = "<b>*C*</b> ![r](r.png)"
FIRST, SECOND = "=1+1 <i>_a_</i>", "**b** %{x} &amp;"
MARKUP = ", ".join(
    f'[data-testid="stApp"] :is(.js-plotly-plot, [data-testid$="Container"], h1, h3) {tag}'
    for tag in ('img:not([data-testid$="Logo"])', "em", "code", ".katex", 'a[href*="test"]', 'a[href="e"]')
)


def shown(locator):
    return locator.inner_text().replace("\u2060", "")


def test_names_show_as_typed(visitor):
    activities = [Activity(name, 2, {CREW: 1}, group=("<u>g</u>",)) for name in (FIRST, SECOND)]
    project = Project(
        [*activities, Activity("End", 1)], [Link(FIRST, "End")], [Resource(CREW, 1)], name=TITLE
    )
    data = project_file.dumps(SavedWork(project))
    page = visitor.open().upload({"name": "*a*.json", "mimeType": "application/json", "buffer": data}).page
    main = page.get_by_test_id("stMain")

    assert shown(page.locator("h1")) == TITLE
    gantt = visitor.gantt
    assert gantt.names() == ["<u>g</u>", FIRST, SECOND, "End"]
    expect(gantt.root.locator(".cg-lane b")).to_have_text(CREW)
    expect(gantt.select(SECOND).footer).to_contain_text(f"Waits 2 days for {CREW}, held by {FIRST}")
    expect(gantt.press(f"One more: {CREW}").note).to_contain_text(f"{CREW} from 1 to 2")
    assert gantt.root.locator("img, u, em, i:not(.cg-swatch)").count() == 0
    gantt.press("Undo this change")

    for step in (
        lambda: visitor.go_to("Project"),
        lambda: visitor.go_to("What-if"),
        lambda: visitor.ask("Bottlenecks"),
        lambda: visitor.ask("Cheapest levels"),
        lambda: visitor.go_to("Floats").ask("3 Forward pass"),
        lambda: visitor.go_to("Enumeration"),
        lambda: visitor.go_to("Pausing"),
        lambda: visitor.go_to("Compare").click("Compare solvers"),
        lambda: visitor.go_to("Portfolio").click("Add the open project").click("Solve"),
        lambda: visitor.go_to("Resources"),
    ):
        step()
        assert page.locator(MARKUP).count() == 0, page.title()
        assert "\\" not in shown(main), page.title()

    page.get_by_placeholder("No limit").fill("0")
    with visitor.rerunning():
        page.keyboard.press("Enter")
    visitor.settle().click("Solve").sees("No plan exists")
    assert f"needs 1 {CREW}" in shown(main)
