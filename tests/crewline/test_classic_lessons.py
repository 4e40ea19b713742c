from datetime import date
from fractions import Fraction

from crewline.charts.lessons.fronts import front_matrix
from crewline.charts.lessons.tree import Kind, TreeNode, search_tree
from crewline.charts.theme import MUTED
from crewline.samples import load_sample
from crewline.views.lessons.classic_reports import cpm_table, logic_notes, usage_summary, usage_table
from engine import Activity, Link, Project, Resource, critical_path, solve
from engine.solvers.fronts.record import fronts_of

SMALL = Project(
    [Activity("A", 2, {"Crew": 2, "Vans": 1}), Activity("B", 5, {"Crew": 3}), Activity("C", 1, {"Crew": 1})],
    [Link("A", "C")],
    [Resource("Crew", [(0, 4), (4, 6)]), Resource("Vans")],
)


def test_the_footbridge_tells_three_methods_apart():
    project = load_sample("footbridge")
    durations = [
        solve(project, method=m, effort=10**6).duration for m in ("priority", "enumeration", "fronts")
    ]
    assert (len(project.activities), durations) == (16, [35, 31, Fraction(83, 3)])


def test_the_dam_has_the_papers_dates_and_needs_every_drill():
    dam = load_sample("earth_dam")
    windows = {
        a.id: dam.dates(a.id, a.earliest_start, a.latest_finish) for a in dam.activities if a.earliest_start
    }
    assert (len(dam.activities), len(dam.resources)) == (80, 10)
    assert windows == {
        "208": (date(1976, 12, 27), date(1977, 2, 6)),
        "98": (date(1978, 1, 2), date(1978, 1, 2)),
        "340": (date(1978, 9, 11), date(1978, 11, 12)),
        "350": (date(1979, 1, 8), date(1979, 4, 8)),
        "360": (date(1979, 9, 3), date(1979, 11, 4)),
        "370": (date(1979, 12, 31), date(1980, 3, 30)),
    }
    result = solve(dam, method="enumeration", effort=10**5)
    assert (result.status, result.duration, result.warnings) == ("optimal", 223, ())
    short = solve(dam.with_levels({"Drilling and grouting plant": 9}), method="enumeration", effort=10**5)
    assert short.status == "infeasible"
    assert [sentence.split(",")[0] for sentence in short.conflict] == [
        "Construct embankment 1 must finish by Sun 12 Nov 1978.",
        "River diversion may not start before Mon 2 Jan 1978.",
        "Drilling and grouting plant is limited to 9",
    ]


def test_the_cpm_table():
    # B sets the end at 5, so A then C have 2 days of float: free on C, and back float on A.
    rows = cpm_table(SMALL).set_index("Id").loc[["A", "C"], "Step":"Back float"]
    assert rows.to_numpy().tolist() == [[1, 0, 2, 2, 4, 2, 0, 2], [2, 2, 3, 4, 5, 2, 2, 0]]


def test_the_usage_tables_at_late_starts():
    late = critical_path(SMALL).late_plan()
    table = usage_table(SMALL, late, ["Crew", "Vans"])
    assert list(table) == ["From", "To", "Crew: use", "Crew: level", "Vans: use"]
    assert table.to_numpy().tolist() == [[0, 2, 3, 4, 0], [2, 4, 5, 4, 1], [4, 5, 4, 6, 0]]
    assert usage_summary(SMALL, late).to_numpy().tolist() == [
        ["Crew", "Key (limited)", 5, 20, 0, 5],
        ["Vans", "Secondary (no limit)", 1, 2, 2, 4],
    ]


def test_the_logic_checks():
    assert logic_notes(SMALL) == [
        "Several activities have no predecessor: A, B.",
        "Several activities have no successor: B, C.",
    ]
    pair = [Activity("A", 2), Activity("B", 5)]
    assert logic_notes(Project(pair, [Link("A", "B", lag=-2)])) == []
    assert logic_notes(Project(pair, [Link("A", "B", lag=-3)])) == [
        "An overlap is longer than the predecessor for: B."
    ]


def test_the_matrix_of_fronts():
    chart = front_matrix(SMALL, fronts_of(SMALL, critical_path(SMALL).early_plan()))
    assert [list(row) for row in chart.data[0].z] == [[1, 0, 0], [1, 1, 1], [0, 1, 0]]
    assert chart.layout.xaxis.ticktext == ("F1<br><b>2</b>", "F2<br><b>1</b>", "F3<br><b>2</b>")


def test_a_tree_keeps_its_places_in_a_replay_and_its_text_as_text():
    kind = Kind("Tried", MUTED)
    nodes = [TreeNode(parent, "<b>", "<i>\nx", kind) for parent in (None, 0, 0, 1, 1)]
    whole, begun = search_tree(nodes).data[-1], search_tree(nodes, shown=2).data[-1]
    assert (whole.x, whole.y) == ((1, 0.5, 2, 0, 1), (0, 1, 1, 2, 2))
    assert (begun.x, begun.text[0], begun.hovertext[0]) == ((1, 0.5), "&lt;b&gt;", "&lt;i&gt;<br>x")
