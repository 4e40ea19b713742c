"""The flags of `crewline what-if`. What answers them is imported late, to keep the other commands quick."""

import re
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from typing import Annotated, Any, TypeVar

import typer

from crewline.cli.common import NO_PLAN, Effort, Json, Seed, TimeLimit, Workers, print_warnings
from crewline.cli.loading import reads_project
from engine import Fault, InputError, Options, Project
from engine.exact import Number, exact
from engine.formats import Reading
from engine.formats.values.levels import parse_time, resource_named

Value = TypeVar("Value")

_RANGE = re.compile(r"\s*([+-]?\d{1,9})\s*(?:\.\.\s*([+-]?\d{1,9})\s*)?")


def _flag(name: str, metavar: str | None, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, show_default=False, rich_help_panel="The question")


@reads_project
def what_if(
    reading: Reading,
    context: typer.Context,
    vary: Annotated[
        list[str] | None,
        _flag(
            "--vary",
            "NAME=LOW..HIGH",
            "Duration at each level. Crew=-1..+3 adds to the present levels; Crew alone picks the range. "
            "Give it twice for a grid.",
        ),
    ] = None,
    window: Annotated[
        str | None, _flag("--window", "FROM..TO", "Vary only within these times or dates.")
    ] = None,
    finish_by: Annotated[
        str | None,
        _flag("--finish-by", "TIME", 'The cheapest levels for this time or date, or for "shortest".'),
    ] = None,
    cost: Annotated[
        list[str] | None, _flag("--cost", "NAME=PRICE", "The price of one unit; 1 by default. Repeatable.")
    ] = None,
    hold: Annotated[
        list[str] | None,
        _flag("--hold", "NAME", "Keep this resource's level, as --capacity does. Repeatable."),
    ] = None,
    delay_cost: Annotated[
        str | None,
        _flag(
            "--delay-cost",
            "PRICE",
            "Total cost against finish, at this price for each day after --finish-by.",
        ),
    ] = None,
    bottlenecks: Annotated[
        bool, _flag("--bottlenecks", None, "What one more and one fewer of each resource does.")
    ] = False,
    smooth: Annotated[
        list[str] | None, _flag("--smooth", "NAME", "Plan, then even out this resource's use. Repeatable.")
    ] = None,
    trade: Annotated[
        str | None,
        _flag("--trade", "NAME", "The least that each finish spends of this budget, or of the total Cost."),
    ] = None,
    overhead: Annotated[
        str | None, _flag("--overhead", "PRICE", "With --trade: what each day of the project costs besides.")
    ] = None,
    cluster: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="Solve on a running Dask cluster.", show_default=False),
    ] = None,
    time_limit: TimeLimit = 10,
    effort: Effort = None,
    workers: Workers = None,
    seed: Seed = 0,
    json: Json = False,
) -> None:
    """How many people and machines are needed, and what one more buys. The time limit is for all solves."""
    from crewline.cli.what_if_answers import Answers
    from engine.whatif import Axis, TimePrices, cluster_pool

    is_pricing = not trade and (finish_by is not None or delay_cost is not None)
    _check_question(
        [bool(vary), is_pricing, bottlenecks, bool(smooth), bool(trade)], window, bool(cost or hold)
    )
    if overhead is not None and not trade:
        raise InputError("--overhead goes with --trade.")
    if trade and (cluster is not None or (finish_by is not None and delay_cost is None)):
        raise InputError("--trade runs on this machine, and takes --finish-by only with --delay-cost.")
    project, options = (
        reading.project,
        Options(time_limit=time_limit, effort=effort, workers=workers, seed=seed),
    )
    span = _window(project, window)
    axes = _each(vary, lambda text: Axis(*_range(project, text), *span))
    prices = dict(_each(cost, lambda text: _price(project, text)))
    stated = [text.rpartition("=")[0] for text in context.params["capacity"] or ()]
    held = _each([*stated, *(hold or ())], lambda name: resource_named(project, name))
    is_shortest = finish_by is None or finish_by.strip().lower() == "shortest"
    target = None if is_shortest else parse_time(finish_by or "", project.calendar, finish=True)
    daily_cost = None if delay_cost is None else _amount(delay_cost)
    to_smooth = _each(smooth, lambda name: resource_named(project, name))

    print_warnings(reading.warnings)
    with nullcontext() if cluster is None else cluster_pool(cluster) as pool:
        answers = Answers(reading, options, pool, json)
        if axes:
            has_plan = answers.sweep(axes)
        elif trade:
            has_plan = answers.trade(trade, TimePrices(_amount(overhead or "0"), daily_cost or 0, target))
        elif daily_cost is not None:
            has_plan = answers.cost_curve(daily_cost, target, prices, held)
        elif is_pricing:
            has_plan = answers.cheapest(target, prices, held)
        else:
            has_plan = answers.bottlenecks() if bottlenecks else answers.smooth(to_smooth)
    if not has_plan:
        raise typer.Exit(NO_PLAN)


def _check_question(asked: list[bool], window: str | None, has_prices: bool) -> None:
    faults = []
    if sum(asked) != 1:
        remedy = "Give --vary, --finish-by, --delay-cost, --bottlenecks, --smooth or --trade."
        faults.append(Fault("Ask one question at a time." if any(asked) else "What is the question?", remedy))
    if window is not None and not asked[0]:
        faults.append(Fault("--window goes with --vary."))
    if has_prices and not asked[1]:
        faults.append(Fault("--cost and --hold go with --finish-by or --delay-cost."))
    if faults:
        raise InputError(faults)


def _each(texts: Iterable[str] | None, parse: Callable[[str], Value]) -> list[Value]:
    values, faults = [], []
    for text in texts or ():
        try:
            values.append(parse(text))
        except InputError as error:
            faults += list(error.faults)
    if faults:
        raise InputError(faults)
    return values


def _range(project: Project, text: str) -> tuple[str, int | None, int | None, bool]:
    """The resource, the two ends, and whether they are amounts to add."""
    name, equals, ends = text.rpartition("=")
    if not equals or any(resource.name == text for resource in project.resources):
        resource = project.resource(resource_named(project, text))
        return resource.name, None, None, len(resource.steps) > 1
    match = _RANGE.fullmatch(ends)
    low, high = (match[1], match[2] or match[1]) if match else ("", "")
    is_added = high.startswith(("+", "-"))
    if not match or (low.startswith(("+", "-")) and not is_added):
        remedy = "Write whole levels as Crew=3..12, or amounts to add, with their signs, as Crew=-1..+3."
        raise InputError(Fault(f'"{text}" is not a resource with a range.', remedy))
    return resource_named(project, name), int(low), int(high), is_added


def _window(project: Project, text: str | None) -> tuple[Number, Number | None]:
    begin, dots, end = (part.strip() for part in (".." if text is None else text).partition(".."))
    if not dots:
        remedy = "Write it as 10..20, or as 2027-06-01.. for one with no end."
        raise InputError(Fault(f'"{text}" is not a window.', remedy))
    calendar = project.calendar
    return parse_time(begin or "0", calendar), parse_time(end, calendar, finish=True) if end else None


def _price(project: Project, text: str) -> tuple[str, Number]:
    name, _, price = text.rpartition("=")
    if not name.strip():
        raise InputError(Fault(f'"{text}" is not a resource with its price.', "Write it as Crew=250."))
    return resource_named(project, name), _amount(price)


def _amount(text: str) -> Number:
    try:
        return exact(text)
    except ValueError:
        raise InputError(Fault(f'"{text}" is not a price.', "Write a number, such as 250 or 12.5.")) from None
