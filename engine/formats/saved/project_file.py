"""Crewline's own file: a project with its plan and scenarios, as JSON. docs/project-file.md describes it."""

import json
from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from engine.check import InvalidPlanError, verified
from engine.errors import Fault, InputError
from engine.exact import Number
from engine.formats.saved.json_values import number_from, number_json, only_keys, typed
from engine.formats.saved.work import SavedWork, Scenario
from engine.model import Activity, Link, LinkType, Plan, Project, Resource
from engine.model.calendar import Calendar
from engine.solvers.options import Method
from engine.solvers.result import Result, Status

FORMAT = "crewline-project"
VERSION = 1


def dumps(work: SavedWork) -> bytes:
    scenarios = [{"name": each.name, **_solved_json(each.project, each.result)} for each in work.scenarios]
    body = {**_solved_json(work.project, work.result), "scenarios": scenarios}
    return json.dumps({"format": FORMAT, "version": VERSION, **body}, ensure_ascii=False).encode()


def loads(data: bytes) -> SavedWork:
    """Raises `InputError` for a file that is damaged, newer, or something else."""
    try:
        body = json.loads(data, parse_float=Decimal)
    except (ValueError, RecursionError) as error:
        raise _damaged(f"it is not complete JSON ({error})") from None
    if not isinstance(body, dict) or body.get("format") != FORMAT:
        raise InputError(
            Fault("This JSON file is not a Crewline project.", "Open one made with Save project.")
        )
    try:
        if (version := typed(body["version"], int)) > VERSION:
            problem = f"The file has format version {version}, and this Crewline reads up to {VERSION}."
            raise InputError(Fault(problem, "Update Crewline to open it."))
        only_keys(body, "format", "version", "project", "result", "scenarios")
        scenarios = [
            Scenario(typed(each["name"], str), *_solved(only_keys(each, "name", "project", "result")))
            for each in typed(body.get("scenarios", []), list)
        ]
        return SavedWork(*_solved(body), tuple(scenarios))
    except InputError:
        raise
    except KeyError as error:
        raise _damaged(f"{error} is missing") from None
    except InvalidPlanError as error:
        raise _damaged(f"its plan does not fit its project ({error})") from None
    except (TypeError, ValueError) as error:
        raise _damaged(str(error)) from None


def _damaged(cause: str) -> InputError:
    return InputError(Fault(f"The project file is damaged: {cause}.", "Mend it, or open an earlier copy."))


def _texts(value: object) -> tuple[str, ...]:
    return tuple(typed(each, str) for each in typed(value, list))


def _optional_number(value: object) -> Number | None:
    return None if value is None else number_from(value)


def _pairs(value: object) -> tuple[tuple[Number, Number], ...]:
    pairs = (typed(pair, list) for pair in typed(value, list))
    return tuple((number_from(first), number_from(second)) for first, second in pairs)


def _pairs_json(pairs: tuple[tuple[Number, Number], ...]) -> list[list[int | str | None]]:
    return [[number_json(first), number_json(second)] for first, second in pairs]


def _without_blanks(entries: Mapping[str, object]) -> dict[str, object]:
    return {key: value for key, value in entries.items() if value not in (None, "", [], {})}


def project_json(project: Project) -> dict[str, object]:
    calendar = project.calendar
    return {
        "name": project.name,
        "description": project.description,
        "calendar": {
            "start": calendar.start and calendar.start.isoformat(),
            "unit": calendar.unit,
            "working_days": calendar.working_days,
            "holidays": [day.isoformat() for day in calendar.holidays],
            "hours_per_day": number_json(calendar.hours_per_day),
        },
        "resources": [{"name": r.name, "levels": _pairs_json(r.steps)} for r in project.resources],
        "activities": [
            _without_blanks(
                {
                    "id": activity.id,
                    "name": activity.name,
                    "duration": number_json(activity.duration),
                    "demands": {name: number_json(amount) for name, amount in activity.demands.items()},
                    "earliest_start": number_json(activity.earliest_start),
                    "latest_finish": number_json(activity.latest_finish),
                    "group": list(activity.group),
                }
            )
            for activity in project.activities
        ],
        "links": [
            {"from": link.predecessor, "to": link.successor, "type": link.type, "lag": number_json(link.lag)}
            for link in project.links
        ],
    }


def project_from_json(value: object) -> Project:
    """Raises KeyError, TypeError or ValueError where `value` has the wrong shape."""
    body = only_keys(value, "name", "description", "calendar", "resources", "activities", "links")
    links = (only_keys(each, "from", "to", "type", "lag") for each in typed(body["links"], list))
    resources = (only_keys(each, "name", "levels") for each in typed(body["resources"], list))
    return Project(
        activities=[_activity(each) for each in typed(body["activities"], list)],
        links=[
            Link(
                typed(each["from"], str),
                typed(each["to"], str),
                LinkType(each["type"]),
                number_from(each["lag"]),
            )
            for each in links
        ],
        resources=[Resource(typed(each["name"], str), _pairs(each["levels"])) for each in resources],
        calendar=_calendar(body["calendar"]),
        name=typed(body["name"], str),
        description=typed(body["description"], str),
    )


def _activity(value: object) -> Activity:
    body = only_keys(value, "id", "name", "duration", "demands", "earliest_start", "latest_finish", "group")
    return Activity(
        id=typed(body["id"], str),
        name=typed(body.get("name", ""), str),
        duration=number_from(body["duration"]),
        demands={name: number_from(amount) for name, amount in typed(body.get("demands", {}), dict).items()},
        earliest_start=_optional_number(body.get("earliest_start")),
        latest_finish=_optional_number(body.get("latest_finish")),
        group=_texts(body.get("group", [])),
    )


def _calendar(value: object) -> Calendar:
    body = only_keys(value, "start", "unit", "working_days", "holidays", "hours_per_day")
    return Calendar(
        start=None if body["start"] is None else date.fromisoformat(typed(body["start"], str)),
        unit=body["unit"],
        working_days=tuple(typed(day, int) for day in typed(body["working_days"], list)),
        holidays=tuple(map(date.fromisoformat, _texts(body["holidays"]))),
        hours_per_day=number_from(body["hours_per_day"]),
    )


def _solved_json(project: Project, result: Result | None) -> dict[str, object]:
    def plan_json(plan: Plan | None) -> object:
        return plan and {key: _pairs_json(spans) for key, spans in plan.segments.items()}

    return {
        "project": project_json(project),
        "result": result
        and {
            "project": None if result.project == project else project_json(result.project),
            "method": result.method,
            "status": result.status,
            "plan": plan_json(result.plan),
            "closest_plan": plan_json(result.closest_plan),
            "lower_bound": number_json(result.lower_bound),
            "seconds": round(result.seconds, 3),
            "nodes": result.nodes,
            "warnings": result.warnings,
            "conflict": result.conflict,
        },
    }


def _solved(holder: Mapping[str, object]) -> tuple[Project, Result | None]:
    project = project_from_json(holder["project"])
    if holder.get("result") is None:
        return project, None
    keys = "project method status plan closest_plan lower_bound seconds nodes warnings conflict"
    body = only_keys(holder["result"], *keys.split())
    planned = project if body["project"] is None else project_from_json(body["project"])
    method = Method(body["method"])

    def plan(key: str) -> Plan | None:
        if body[key] is None:
            return None
        read = Plan({activity: _pairs(spans) for activity, spans in typed(body[key], dict).items()})
        return verified(planned, read, allow_pauses=method is Method.FRONTS, allow_late=key == "closest_plan")

    result = Result(
        project=planned,
        method=method,
        status=Status(body["status"]),
        plan=plan("plan"),
        closest_plan=plan("closest_plan"),
        lower_bound=_optional_number(body["lower_bound"]),
        seconds=float(number_from(body["seconds"])),
        nodes=None if body["nodes"] is None else typed(body["nodes"], int),
        warnings=_texts(body["warnings"]),
        conflict=_texts(body["conflict"]),
    )
    if not _is_consistent(result):
        raise ValueError("its status, plan and bound disagree")
    return project, result


def _is_consistent(result: Result) -> bool:
    if result.lower_bound is None:
        return result.status is Status.INFEASIBLE and result.plan is None
    if result.plan is None:
        return result.status is Status.UNKNOWN
    proven = result.plan.duration == result.lower_bound
    return result.plan.duration >= result.lower_bound and result.status is (
        Status.OPTIMAL if proven else Status.FEASIBLE
    )
