"""`crewline risk`."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from crewline.cli.common import (
    NO_PLAN,
    Effort,
    Json,
    ResourceLinks,
    Seed,
    TimeLimit,
    Workers,
    print_json,
    print_warnings,
    with_progress,
)
from crewline.cli.loading import reads_project
from crewline.cli.progress import raise_limits_hint, staying_near
from crewline.cli.solve import check_output, print_result, solve_with_progress, write_output
from engine import InputError, Method, Options, Project, Rule, Scheme
from engine.floats import floats_of
from engine.formats import Reading
from engine.formats.values.levels import parse_time
from engine.formats.values.risks import parse_risk, parse_spread
from engine.model.uncertainty import Distribution, Uncertainty
from engine.reports.result_json import result_json

Value = TypeVar("Value")

NOTHING_UNCERTAIN = (
    "Nothing in this project is uncertain, so every run is the plan. Give --spread 0.9..1.5 or a --risk, "
    "or add the columns optimistic and pessimistic."
)


def _flag(name: str, text: str, metavar: str | None = None) -> Any:
    return typer.Option(name, help=text, metavar=metavar, rich_help_panel="Risk", show_default=False)


@reads_project
def risk(
    reading: Reading,
    runs: Annotated[int, _flag("--runs", "How often to play the plan; 10,000 by default.", "N")] = 10_000,
    distribution: Annotated[
        Distribution | None, _flag("--distribution", "Of each duration; triangular by default.")
    ] = None,
    spread: Annotated[
        list[str] | None,
        _flag(
            "--spread",
            "Factors for activities without estimates: 0.9..1.5, or 0.8..2@A,B for some. Repeatable.",
            "LOW..HIGH",
        ),
    ] = None,
    named: Annotated[
        list[str] | None,
        _flag(
            "--risk",
            "An event that hits several activities or groups: Rain=30%:x1.2..1.5@A,B multiplies their "
            "durations, and Permit=0.1:+5..10@C adds. Repeatable.",
            "NAME=CHANCE:EFFECT",
        ),
    ] = None,
    finish_by: Annotated[
        str | None, _flag("--finish-by", "A time or date to give the chance of; else the plan's.", "TIME")
    ] = None,
    one_more: Annotated[bool, _flag("--one-more", "Try one more of each resource.")] = False,
    safest: Annotated[bool, _flag("--safest", "Search for the plan whose 80% date is soonest.")] = False,
    method: Annotated[Method, typer.Option(help="How to plan.")] = Method.BEST,
    rule: Annotated[Rule, typer.Option(help="The rule of --method priority.")] = Rule.LEAST_FLOAT,
    scheme: Annotated[Scheme, typer.Option(help="The scheme of --method priority.")] = Scheme.PARALLEL,
    ignore_resources: Annotated[
        bool, typer.Option("--ignore-resources", help="Plan and simulate by the links and dates alone.")
    ] = False,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="As for solve. An .xlsx or .html has the risk too.")
    ] = None,
    resource_links: ResourceLinks = False,
    time_limit: TimeLimit = 10,
    effort: Effort = None,
    workers: Workers = None,
    seed: Seed = 0,
    json: Json = False,
) -> None:
    """Find the date that can be promised, by playing the plan with random durations."""
    # Only now, since they load Numba, which the other commands may not need.
    from crewline.cli.risk_answers import print_study
    from crewline.wording.risk import warnings
    from engine.reports.risk_json import risk_json
    from engine.risk import Sampling, one_more_of_each, safest_plan, study
    from engine.risk.draws import Sampler

    budget: dict[str, Any] = {"time_limit": time_limit, "effort": effort, "workers": workers, "seed": seed}
    options = Options(method=method, rule=rule, scheme=scheme, **budget)
    sampling = Sampling(runs=runs, seed=seed, workers=workers)
    project = _with_uncertainty(reading.project, distribution, spread or (), named or ())
    due = (
        None
        if finish_by is None
        else _of_flag("--finish-by", partial(parse_time, calendar=project.calendar, finish=True), finish_by)
    )
    said = [*reading.warnings, *[NOTHING_UNCERTAIN] * Sampler(project).is_certain]
    if output:
        check_output(output)
    print_warnings(said)
    options = staying_near(reading, options, ignore_resources=ignore_resources)
    result = solve_with_progress(project, options, ignore_resources)
    print_warnings(result.warnings)
    if result.plan is None:
        if json:
            print_json(result_json(result, None, (*said, *raise_limits_hint(project))))
        else:
            print_result(result, floats_of(result))
        raise typer.Exit(NO_PLAN)
    baseline = reading.baseline.plan_for(result.project) if reading.baseline else None
    found = _shown("Playing the plan", partial(study, result, sampling, as_given=project, baseline=baseline))
    asked = found.forecast, sampling, Options(**budget)
    if one_more:
        found = replace(
            found, one_more=tuple(_shown("Trying one more of each", partial(one_more_of_each, *asked)))
        )
    if safest:
        found = replace(found, safest=_shown("Trying other orders of work", partial(safest_plan, *asked)))
    print_warnings(warnings(found))
    if output:
        write_output(output, result, floats_of(result), resource_links, reading.baseline, found)
    if json:
        print_json(risk_json(found, due, (*said, *result.warnings, *warnings(found))))
    else:
        print_study(found, due)


def _with_uncertainty(
    project: Project, distribution: Distribution | None, spreads: Iterable[str], risks: Iterable[str]
) -> Project:
    """On top of what a project file holds. A risk takes the place of one of the same name."""
    own = project.uncertainty
    given = [_of_flag("--risk", parse_risk, text) for text in risks]
    kept = [each for each in own.risks if all(each.name != other.name for other in given)]
    added = (_of_flag("--spread", parse_spread, text) for text in spreads)
    uncertainty = Uncertainty(distribution or own.distribution, (*own.spreads, *added), (*kept, *given))
    return project if uncertainty == own else replace(project, uncertainty=uncertainty)


def _of_flag(flag: str, parse: Callable[[str], Value], text: str) -> Value:
    try:
        return parse(text)
    except InputError as error:
        raise InputError(replace(f, problem=f"{flag}: {f.problem}") for f in error.faults) from None


def _shown(text: str, task: Callable[..., Value]) -> Value:
    done = [0.0]
    return with_progress(
        lambda stop: task(on_progress=lambda share: done.__setitem__(0, share), stop=stop),
        lambda: (text, done[0]),
    )
