"""The site manager's way through the product."""

from tests.support.files import element, msproject, project_in, xml_link, xml_task


def export_with_one_crane():
    """A day of setting out, then two lifts of 5 and 4 days, then a day to hand over."""
    tasks = [
        xml_task(1, 8, Name="Set out"),
        xml_task(2, 40, xml_link(1), Name="Lift the frame"),
        xml_task(3, 32, xml_link(1), Name="Lift the stairs"),
        xml_task(4, 8, xml_link(2), xml_link(3), Name="Hand over"),
    ]
    crane = element("Resource", UID=1, ID=1, Name="Crane", Type=1, MaxUnits=1)
    lifts = [element("Assignment", UID=task, TaskUID=100 + task, ResourceUID=1, Units=1) for task in (2, 3)]
    return {"name": "yard.xml", "mimeType": "text/xml", "buffer": msproject(tasks, [crane], lifts).encode()}


def download(visitor, button):
    with visitor.page.expect_download() as started:
        visitor.click(button)
    return started.value.path().read_bytes()


def test_a_site_manager_learns_that_a_second_crane_pays_and_sends_the_plan(visitor):
    visitor.open().upload(export_with_one_crane()).sees("11 days of work")
    visitor.go_to("What-if").ask("Bottlenecks").sees("the most: 4 days")
    visitor.ask("Duration by level").click("Adopt 2 Crane")
    visitor.go_to("Schedule").sees("7 days of work").sees("Proven shortest").click("Export")

    assert "Lift the stairs" in download(visitor, "HTML report").decode()
    assert project_in(download(visitor, "MS Project XML"), "back.xml").resource("Crane").level_at(0) == 2
