from datetime import date

from crewline.charts.gantt import gantt
from crewline.charts.links import LinkKind
from crewline.charts.usage import histograms
from engine import Activity, Calendar, Link, Project, Resource, solve


def chart_of(activities, links, /, **options):
    project = Project(activities, links)
    return gantt(project, solve(project, method="priority").plan, **options)


def test_a_link_runs_from_the_end_that_it_leaves_down_to_the_end_that_it_reaches():
    activities = [Activity("A", 2.5), Activity("B", 1), Activity("C", 3)]
    figure = chart_of(activities, [Link("A", "B", lag=1), Link("A", "C", "SF", lag=4)])
    assert [shape.path for shape in figure.layout.shapes] == ["M2.500000,0V1H3.500000M0.000000,0V2H4.000000"]
    assert "Logic links" in [trace.name for trace in figure.data]


def test_every_link_is_drawn_unless_its_kind_is_switched_off():
    activities = [Activity(f"T{number}", 1) for number in range(130)]
    links = [Link(f"T{number}", f"T{number + 1}") for number in range(129)]
    assert sum(shape.path.count("M") for shape in chart_of(activities, links).layout.shapes) == 129
    assert not chart_of(activities, links, links=[LinkKind.RESOURCE]).layout.shapes


def test_plotly_is_spared_its_quadratic_check_of_row_labels():
    assert chart_of([Activity("A", 1)], []).layout.yaxis.ticklabeloverflow == "allow"


def test_a_histogram_gives_saturdays_work_its_day():
    activities = [Activity("Week", 5), Activity("Yard", 1, {"Crane": 1}, calendar="Mon-Sat")]
    project = Project(activities, [Link("Week", "Yard")], [Resource("Crane", 1)], Calendar(date(2027, 3, 1)))
    use = histograms(project, solve(project, method="priority").plan, ["Crane"]).data[0]
    steps = [(f"{time:%a %H}", amount) for time, amount in zip(use.x, use.y, strict=True)]
    assert steps[1:] == [("Sat 08", 1), ("Sat 17", 0)]
