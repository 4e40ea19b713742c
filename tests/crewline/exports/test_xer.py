"""A plan goes back into the XER that it came from, or into a new one."""

from dataclasses import replace
from datetime import date, datetime

import pytest

from crewline.work.workspace import Workspace
from engine import Activity, Calendar, InputError, Link, Plan, Project, Resource, Result
from engine.formats.saved import project_file
from engine.model import Constraint
from tests.support.commands import json_of
from tests.support.exports import calendar_plans, dates_of, early_dates, exported, planned, tables_in
from tests.support.files import (
    depot_tables,
    links_of,
    project_in,
    reading_of,
    starts_of,
    warned,
    xer,
    xer_task,
)
from tests.support.projects import random_project

START = Calendar(date(2027, 3, 1))


def depot(encoding="cp1252", **changes):
    """Four fitters are needed at once, and there are three. The fourth activity needs the five of 8 March."""
    tables = depot_tables()
    tables["TASK"] += [xer_task(4, 10, cstr_type="CS_MEOB", cstr_date="2027-03-20 17:00"), xer_task(5, 10)]
    tables["TASKRSRC"] += [
        {"task_id": 4, "rsrc_id": 7, "target_qty_per_hr": 5},
        {"task_id": 5, "rsrc_id": 7, "target_qty_per_hr": 2},
    ]
    tables["RSRCRATE"] = [row | {"cost_per_qty": 40 + n} for n, row in enumerate(tables["RSRCRATE"])]
    tables["RSRCRATE"][1]["start_date"] = "2027-03-15 00:00"
    strange = {
        "CURRTYPE": [{"curr_id": 1, "curr_symbol": "£"}],
        "TASKMEMO": [{"memo_id": 1, "task_id": 5, "task_memo": '<p>""Mind""\x7f\x7fthe gap</p>'}],
        "FUTURE": [{"odd": " kept ", "task_id": 1}],
    }
    return xer(**tables | strange | changes).encode(encoding)


def written_back(project):
    data, notes = exported(planned(project), ".xer")
    return data, " ".join(notes)


def test_the_plan_is_held_and_all_else_is_kept():
    source = depot()
    result = planned(project_in(source, "depot.xer"))
    data, notes = exported(result, ".xer")
    assert early_dates(project_in(data, "plan.xer")) == dates_of(result.project, result.plan)
    assert early_dates(result.project) != dates_of(result.project, result.plan)
    before, after = tables_in(source), tables_in(data)
    for name in ("CURRTYPE", "TASKMEMO", "FUTURE", "CALENDAR", "PROJWBS", "RSRC", "RSRCRATE"):
        assert after[name] == before[name]
    changed = {
        (old["task_code"], field)
        for old, new in zip(before["TASK"], after["TASK"], strict=True)
        for field in old
        if old[field] != new[field]
    }
    # No relationship can say that A40 waits for the limit to rise. Its own target moves to second place.
    # A20 waits for A10's end, but the two have a relationship of that type already, with a lead.
    assert changed == {(key, cell) for key in ("A20", "A40") for cell in ("cstr_type", "cstr_date")}
    held = after["TASK"][3]
    assert [held[f"cstr_{cell}"] for cell in ("type", "date", "type2")] == [
        "CS_MSOA",
        "2027-03-15 07:00",
        "CS_MEOB",
    ]
    added = after["TASKPRED"][len(before["TASKPRED"]) :]
    assert added and {(row["pred_type"], row["comments"]) for row in added} == {
        ("PR_FS", "Crewline resource link")
    }
    assert not [note for note in notes if not note.startswith("Added")]


@pytest.mark.parametrize("has_comments", [True, False])
def test_what_was_added_is_found_and_replaced(has_comments):
    project = project_in(depot(), "depot.xer")
    first = written_back(project)[0]
    data = first if has_comments else first.replace(b"Crewline resource link", b"")
    assert warned(reading_of(data, "plan.xer"), "and 2 dates to hold an earlier plan")
    afresh = project_in(data, "plan.xer", afresh=True)
    assert afresh == project
    for again in (afresh, project_in(data, "plan.xer")):
        assert len(tables_in(written_back(again)[0])["TASKPRED"]) == len(tables_in(first)["TASKPRED"])
    roomy = tables_in(written_back(afresh.with_levels({"Fitters": 20}))[0])
    assert (len(roomy["TASKPRED"]), roomy["UDFVALUE"], roomy["TASK"][3]["cstr_type"]) == (2, [], "CS_MEOB")


def test_a_date_changed_in_p6_is_no_longer_ours():
    data = written_back(project_in(depot(), "depot.xer"))[0]
    moved = data.replace(b"CS_MSOA\t2027-03-15 07:00", b"CS_MSOA\t2027-03-16 07:00")
    assert early_dates(project_in(moved, "plan.xer", afresh=True))["A40"][0] == datetime(2027, 3, 16, 7)


def test_edits_are_carried():
    project = project_in(depot(), "depot.xer")
    own, (first, second, third, fourth, _) = project.calendar, project.activities
    activities = [
        replace(first, actual_start=own.moment(datetime(2027, 3, 1, 7)), remaining=1),
        replace(second, id="B20", duration=4, demands={"Fitters": 1, "Crane": 1}),
        replace(third, name="Dach „neu“", earliest_start=None, calendar="Mon-Thu", group=("Shell", "Roof")),
        fourth,
        Activity("N1", 2, {"Crane": 1}, group=("Yard",)),
    ]
    edited = replace(
        project,
        activities=activities,
        links=[Link("A10", "B20", lag=1), Link("B20", "N1", "FF")],
        resources=[
            Resource("Fitters", [(0, 4), (own.start_time(date(2027, 3, 10)), 6)]),
            Resource("Crane", 1),
        ],
        calendar=replace(own, holidays=(*own.holidays, date(2027, 3, 9))),
        replan_from=own.moment(datetime(2027, 3, 2, 7)),
    )
    result = planned(edited)
    data, notes = exported(result, ".xer")
    back, tables = project_in(data, "plan.xer", afresh=True), tables_in(data)
    assert {a.id: (a.name, a.duration, a.demands, a.group, a.state) for a in back.activities} == {
        a.id: (a.name, a.duration, a.demands, a.group, a.state) for a in activities
    }
    assert (links_of(back), back.replan_from) == (links_of(edited), edited.replan_from)
    assert early_dates(project_in(data, "plan.xer")) == dates_of(result.project, result.plan)
    assert [resource.steps[-1].level for resource in back.resources] == [6, 1]
    # The renamed activity keeps its material, the removed one takes its note along, and prices stay.
    assert [row["task_id"] for row in tables["TASKRSRC"] if row["rsrc_id"] == "8"] == ["2"]
    assert (tables["TASKMEMO"], len(tables["FUTURE"])) == ([], 1)
    fitters = [
        (row["max_qty_per_hr"], row["cost_per_qty"]) for row in tables["RSRCRATE"] if row["rsrc_id"] == "7"
    ]
    assert fitters == [("4", "40"), ("6", "41"), ("6", "40")]
    assert "1 activity removed" in " ".join(notes)


def test_what_is_not_carried_is_named():
    project = project_in(depot(), "depot.xer")
    edited = project.with_activities([replace(project.activity("A10"), name="基礎", pessimistic=9)])
    data, notes = written_back(edited.without_limits())
    assert tables_in(data)["RSRCRATE"] == tables_in(depot())["RSRCRATE"]
    for words in (
        "pessimistic duration of 1 activity",
        "cp1252, lacks 基, 礎",
        "limits that this plan ignores: Fitters",
    ):
        assert words in notes


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-8-sig", "utf-16"])
def test_the_files_encoding_is_kept(encoding):
    project = project_in(depot(encoding), "depot.xer")
    data = written_back(project.with_activities([replace(project.activity("A20"), name="Façade")]))[0]
    assert all(text in data.decode(encoding) for text in ("£", "Béton armé", "Façade"))
    assert data[:2] == depot(encoding)[:2]
    assert project_in(data, "plan.xer", afresh=True).links == project.links


def test_other_projects_in_the_file_are_left_alone():
    tables = tables_in(depot())
    projects = [*tables["PROJECT"], tables["PROJECT"][0] | {"proj_id": 2, "proj_short_name": "TWO"}]
    source = depot(PROJECT=projects, TASK=[*tables["TASK"], xer_task(9, 10, proj_id=2, task_code="A40")])
    other = tables_in(written_back(project_in(source, "two.xer", project="DEP"))[0])["TASK"][-1]
    assert {field: cell for field, cell in other.items() if cell} == {
        field: cell for field, cell in tables_in(source)["TASK"][-1].items() if cell
    }


def test_the_source_survives_undo_and_saving():
    workspace, project = Workspace("1" * 32), project_in(depot(), "depot.xer")
    workspace.edit(project, planned(project))
    workspace.edit(replace(project, name="Other"))
    workspace.undo()
    for work in (
        workspace.work,
        Workspace(workspace.key).work,
        project_file.loads(project_file.dumps(workspace.work)),
    ):
        assert "FUTURE" in tables_in(exported(work.result, ".xer").data)


def test_the_command_line(tmp_path):
    source, output = tmp_path / "depot.xer", tmp_path / "plan.xer"
    source.write_bytes(depot())

    def dates(*arguments):
        report = json_of("solve", *arguments, "--method=priority")
        return [(row["start_date"], row["finish_date"]) for row in report["activities"]]

    assert dates(source, "--output", output) == dates(output, "--ignore-resources")
    assert dates(source, "--ignore-resources") == dates(output, "--ignore-resources", "--afresh")
    assert dates(source, "--ignore-resources") != dates(source)


def test_any_other_project_gets_a_new_file_with_the_same_dates():
    plain = (planned(replace(random_project(seed, 7), calendar=START)) for seed in range(20))
    for result in filter(lambda each: each.plan, plain):
        data, notes = exported(result, ".xer")
        assert starts_of(project_in(data, "plan.xer")) == {
            a.id: result.plan.start(a.id) for a in result.project.activities
        }
    for result in calendar_plans(range(20)):
        data, notes = exported(result, ".xer")
        assert early_dates(project_in(data, "plan.xer")) == dates_of(result.project, result.plan)
        assert not [note for note in notes if "Rescheduling" in note]


@pytest.mark.parametrize(
    ("name", "encoding"), [('Façade "A"', "cp1252"), ("Устройство фундамента", "cp1251"), ("基礎 🏗", "utf-8")]
)
def test_a_new_file_takes_a_code_page_that_holds_its_names(name, encoding):
    data, notes = written_back(Project([Activity("A", 1, name=name, group=(name,))], calendar=START))
    assert name.replace('"', '""') in data.decode(encoding)
    assert project_in(data, "plan.xer").activity("A").name == name
    assert (encoding in notes) == (encoding != "cp1252")


@pytest.mark.parametrize("suffix", [".xer", ".xml"])
def test_a_date_that_overrules_links_holds(suffix):
    early = Constraint("start_by", START.moment(datetime(2027, 3, 2, 8)), overrules_links=True)
    activities = [Activity("A", 3), Activity("B", 1, constraints=[early])]
    data = exported(planned(Project(activities, [Link("A", "B")], calendar=START)), suffix).data
    assert early_dates(project_in(data, f"plan{suffix}"))["B"][0] == datetime(2027, 3, 2, 8)


def test_dates_that_cannot_be_held_are_named():
    """An actual finish after the replan date holds nothing back in P6, but does in MS Project."""
    done = Activity("A", 3, actual_start=0, actual_finish=3)
    project = Project([done, Activity("B", 1)], [Link("A", "B")], calendar=START, replan_from=1)
    assert "Rescheduling changes the dates of 1 activity: B." in exported(planned(project), ".xml").notes
    assert exported(planned(project), ".xer").notes == ()


def test_a_plan_with_pauses_is_refused():
    plan = Plan({"A": ((0, 1), (2, 3))})
    result = Result(
        project=Project([Activity("A", 2)]),
        method="fronts",
        status="feasible",
        plan=plan,
        lower_bound=2,
        seconds=0,
    )
    with pytest.raises(InputError, match="pauses"):
        exported(result, ".xer")
