"""A portfolio as one JSON file. Its calendar, resources, activities and links are those of a project file."""

import json
from decimal import Decimal
from typing import Any

from engine.errors import Fault, InputError
from engine.formats.saved.json_values import number_from, number_json, only_keys, typed
from engine.formats.saved.project_file import project_from_json, project_json
from engine.formats.values.limits import check_size
from engine.model import Project
from engine.portfolio.model import Candidate, Mode, Portfolio, ProfitTable, ProfitTerms, in_mode

FORMAT = "crewline-portfolio"
VERSION = 1

_SHARED = ("name", "description", "calendar", "resources")
_NETWORK = ("activities", "links")
_TERMS = ("value", "due", "loss")


def dumps(portfolio: Portfolio) -> bytes:
    shared = project_json(portfolio.frame())
    body = {
        "format": FORMAT,
        "version": VERSION,
        **{key: shared[key] for key in _SHARED},
        "horizon": portfolio.horizon,
        "discount_rate": number_json(portfolio.discount_rate),
        "projects": [_candidate_json(portfolio, candidate) for candidate in portfolio.candidates],
    }
    return json.dumps(body, ensure_ascii=False).encode()


def loads(data: bytes) -> Portfolio:
    """Raises `InputError` for a file that is damaged, newer, or something else."""
    check_size(data)
    try:
        body = json.loads(data, parse_float=Decimal)
        if not isinstance(body, dict) or body.get("format") != FORMAT:
            problem = "This JSON file is not a Crewline portfolio."
            raise InputError(Fault(problem, "Open one made with Save portfolio."))
        if (version := typed(body["version"], int)) > VERSION:
            problem = f"The portfolio has format version {version}, and this Crewline reads up to {VERSION}."
            raise InputError(Fault(problem, "Update Crewline to open it."))
        portfolio = _portfolio(body)
        dumps(portfolio)  # JSON can spell half a surrogate pair, which could never be saved or shown.
        return portfolio
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, RecursionError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        remedy = "Mend it, or open an earlier copy."
        raise InputError(Fault(f"The portfolio file is damaged: {cause}.", remedy)) from None


def _candidate_json(portfolio: Portfolio, candidate: Candidate) -> dict[str, object]:
    profit, modes = candidate.profit, []
    for mode in candidate.modes:
        network = project_json(Project(mode.activities, mode.links, portfolio.resources))
        modes.append({"id": mode.id, **{key: network[key] for key in _NETWORK}})
    return {
        "id": candidate.id,
        "decision": candidate.decision,
        "profit": [number_json(value) for value in profit.values]
        if isinstance(profit, ProfitTable)
        else {key: number_json(getattr(profit, key)) for key in _TERMS},
        "modes": modes,
    }


def _portfolio(body: dict[str, Any]) -> Portfolio:
    only_keys(body, "format", "version", *_SHARED, "horizon", "discount_rate", "projects")
    shared = {key: body[key] for key in _SHARED}
    frame = project_from_json(shared | {"activities": [{"id": "any", "duration": 0}], "links": []})
    return Portfolio(
        [_candidate(shared, each) for each in typed(body["projects"], list)],
        frame.resources,
        typed(body["horizon"], int),
        frame.calendar,
        number_from(body["discount_rate"]),
        frame.name,
        frame.description,
    )


def _candidate(shared: dict[str, Any], value: object) -> Candidate:
    body = only_keys(value, "id", "decision", "profit", "modes")
    name, profit, modes = typed(body["id"], str), body["profit"], []
    for each in typed(body["modes"], list):
        mode_id = typed(only_keys(each, "id", *_NETWORK)["id"], str)
        try:
            network = project_from_json(shared | {key: each[key] for key in _NETWORK})
        except InputError as error:
            raise InputError(in_mode(fault, name, mode_id) for fault in error.faults) from None
        modes.append(Mode(mode_id, network.activities, network.links))
    if isinstance(profit, list):
        return Candidate(name, modes, ProfitTable([number_from(each) for each in profit]), body["decision"])
    terms = ProfitTerms(*(number_from(only_keys(profit, *_TERMS)[key]) for key in _TERMS))
    return Candidate(name, modes, terms, body["decision"])
