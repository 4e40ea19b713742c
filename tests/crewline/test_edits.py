"""No editor erases a field that it does not show. Each part here has one field that no editor knows."""

from dataclasses import field, fields, make_dataclass, replace
from datetime import date

import pytest

from crewline.views.portfolio import editor
from crewline.views.widgets import text_rows
from engine import Activity, Calendar, Link, Project, Resource
from engine.formats.table.plain import from_rows, to_rows
from engine.model.redate import with_calendar
from engine.portfolio import Candidate, Mode, Portfolio, ProfitTerms


def marked(part, mark="kept"):
    kind = make_dataclass("Later", [("mark", str, field(default=""))], bases=(type(part),), frozen=True)
    return kind(**{each.name: getattr(part, each.name) for each in fields(part) if each.init}, mark=mark)


def differences(old, new):
    """Covers the fields that the model gains later too."""
    return {each.name for each in fields(old) if getattr(old, each.name) != getattr(new, each.name, None)}


ACTIVITIES = [
    marked(Activity("A", 3, {"Crew": 2}, "Dig", 1, 40, ("Site",)), "a"),
    # The table trims this name, and must not write that back unasked.
    marked(Activity("B", 2, {"Crew": 1}, " Pour "), "b"),
    marked(Activity("C", 1), "c"),
]
LINKS = [
    marked(Link("B", "C"), "bc"),
    marked(Link("A", "B", "SS", 1), "ss"),
    marked(Link("A", "B", "FF"), "ff"),
]
RESOURCES = [marked(Resource("Crew", [(0, 2), (5, 3)]))]
PROJECT = marked(Project(ACTIVITIES, LINKS, RESOURCES, marked(Calendar(date(2027, 3, 1))), "Site", "Notes"))
PORTFOLIO = marked(
    Portfolio(
        [marked(Candidate("P", [marked(Mode("1", ACTIVITIES, LINKS))], ProfitTerms(100, 10, 1)))],
        RESOURCES,
        50,
        PROJECT.calendar,
    )
)


def typed(header, rows, cells):
    for (row, column), text in cells.items():
        rows[row][header.index(column)] = text
    return header, rows


def in_the_project_table(cells):
    header, *rows = to_rows(PROJECT)
    header, rows = typed(header, rows, cells)
    project = from_rows([header, *rows], PROJECT).project
    assert differences(PROJECT, project) <= {"activities", "links"}
    return project


def in_the_portfolio_table(cells):
    frame = editor._activities_frame(PORTFOLIO)
    portfolio = editor._with_activities(PORTFOLIO, *typed(list(frame.columns), text_rows(frame), cells))
    assert differences(PORTFOLIO, portfolio) <= {"candidates"}
    assert differences(PORTFOLIO.candidates[0], portfolio.candidates[0]) <= {"modes"}
    mode = portfolio.candidates[0].modes[0]
    assert mode.mark == "kept"
    return mode


@pytest.fixture(params=[in_the_project_table, in_the_portfolio_table])
def edit(request):
    return request.param


def are_the_same_objects(old, new):
    return list(map(id, old)) == list(map(id, new))


@pytest.mark.parametrize(
    ("column", "text", "name", "value"),
    [
        ("name", "Excavate", "name", "Excavate"),
        ("duration", "4", "duration", 4),
        ("earliest_start", "", "earliest_start", None),
        ("latest_finish", "30", "latest_finish", 30),
        ("group", "Yard", "group", ("Yard",)),
        ("Crew", "1", "demands", {"Crew": 1}),
    ],
)
def test_a_cell_changes_its_field_and_nothing_else(edit, column, text, name, value):
    edited = edit({(0, column): text})
    first, *others = edited.activities
    assert (differences(ACTIVITIES[0], first), getattr(first, name)) == ({name}, value)
    assert are_the_same_objects([*ACTIVITIES[1:], *LINKS], [*others, *edited.links])


def test_a_changed_link_keeps_the_rest_and_its_neighbours(edit):
    untouched, changed, beside, added = edit(
        {(1, "predecessors"): "AFF;ASS+2", (2, "predecessors"): "A;B"}
    ).links
    assert (differences(LINKS[1], changed), changed.lag, added) == ({"lag"}, 2, Link("A", "C"))
    assert are_the_same_objects(LINKS[::2], [untouched, beside])


def test_a_link_that_is_taken_out_is_gone(edit):
    assert are_the_same_objects(LINKS[::2], edit({(1, "predecessors"): "AFF"}).links)


@pytest.mark.parametrize("name", [{}, {(0, "name"): "Excavate"}])
def test_a_new_id_keeps_the_activity_and_its_links(edit, name):
    edited = edit({(0, "id"): "X", (1, "predecessors"): "XSS+1;XFF", **name})
    assert differences(ACTIVITIES[0], edited.activities[0]) == {"id", *(column for _, column in name)}
    assert list(map(differences, LINKS, edited.links)) == [set(), {"predecessor"}, {"predecessor"}]


def test_another_activity_in_the_same_row_inherits_nothing(edit):
    edited = edit({(2, "id"): "D", (2, "name"): "Paint", (2, "duration"): "7"})
    assert (edited.activities[2], edited.links[2]) == (Activity("D", 7, name="Paint"), Link("B", "D"))


def test_renaming_a_project_of_the_portfolio_keeps_the_rest():
    frame = editor._projects_frame(PORTFOLIO)
    rows = typed(list(frame.columns), text_rows(frame), {(0, "Project"): "School"})
    assert differences(PORTFOLIO.candidates[0], editor._with_projects(PORTFOLIO, *rows).candidates[0]) == {
        "id"
    }


@pytest.mark.parametrize(
    "change",
    [
        lambda: PROJECT.with_levels({"Crew": 5}),
        PROJECT.without_limits,
        lambda: with_calendar(PROJECT, replace(PROJECT.calendar, start=date(2027, 3, 2))),
    ],
)
def test_new_levels_and_calendar_settings_keep_the_rest(change):
    project = change()
    assert differences(RESOURCES[0], project.resources[0]) == {"steps"}
    assert differences(PROJECT.calendar, project.calendar) <= {"start"}
    assert [part.mark for part in (project, *project.activities)] == ["kept", "a", "b", "c"]
