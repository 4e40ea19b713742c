"""`crewline select`."""

from dataclasses import replace
from datetime import date
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated

import typer
from rich import box
from rich.table import Table

from crewline.cli import common
from crewline.cli.common import Effort, Json, Seed, TimeLimit, Workers
from crewline.cli.loading import Capacity, Start, parse_start
from crewline.wording.portfolio import certainty, count_text, placement_sentence, progress_line
from engine import Calendar, Fault, InputError, Method, Options, portfolio
from engine.exact import exact, money
from engine.formats import file_bytes
from engine.portfolio import Decision, Fathoming, Portfolio, Priority, Selection
from engine.portfolio.report import selection_json


class SelectMethod(StrEnum):
    BEST = "best"
    ENUMERATION = "enumeration"


def select(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="A table with project and mode columns, or a saved portfolio."),
    ],
    profits: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A table headed project,1,2,… or project,value,due,loss."),
    ] = None,
    method: Annotated[SelectMethod, typer.Option(help="How to select.")] = SelectMethod.BEST,
    capacity: Capacity = None,
    start: Start = None,
    horizon: Annotated[
        int | None, typer.Option(metavar="T", help="The latest finish of any project.")
    ] = None,
    discount_rate: Annotated[str | None, typer.Option(metavar="PERCENT", help="For a year.")] = None,
    must_do: Annotated[list[str] | None, typer.Option(metavar="PROJECT", help="Repeatable.")] = None,
    leave_out: Annotated[list[str] | None, typer.Option(metavar="PROJECT", help="Repeatable.")] = None,
    priority: Annotated[Priority, typer.Option(help="The enumeration's priority rule.")] = Priority.PROFIT,
    without: Annotated[
        list[Fathoming] | None,
        typer.Option(case_sensitive=False, help="A pruning rule to switch off. Repeatable."),
    ] = None,
    no_pruning: Annotated[bool, typer.Option("--no-pruning", help="Switch off every pruning rule.")] = False,
    time_limit: TimeLimit = 10,
    effort: Effort = None,
    workers: Workers = None,
    seed: Seed = 0,
    json: Json = False,
) -> None:
    """Choose the projects, modes and plan with the greatest profit."""
    from engine.formats.portfolio_tables import with_capacities

    options = Options(method=Method(method), time_limit=time_limit, effort=effort, workers=workers, seed=seed)
    opened, warnings = _read(file, profits, parse_start(start), horizon)
    opened = _marked(with_capacities(opened, capacity or ()), must_do or [], leave_out or [])
    if discount_rate is not None:
        opened = _discounted(opened, discount_rate)
    rules = [rule for rule in Fathoming if not no_pruning and rule not in (without or ())]
    if method is SelectMethod.BEST and (no_pruning or without):
        warnings += ("Pruning rules matter only with --method enumeration.",)
        rules = list(Fathoming)
    common.print_warnings(warnings)
    search = partial(portfolio.select, opened, priority=priority, fathoming=rules)
    selection = common.with_reports(search, options, progress_line)
    common.print_warnings(selection.warnings)
    if json:
        common.print_json(selection_json(selection, warnings))
    else:
        _print(selection)
    if selection.profit is None:
        raise typer.Exit(common.NO_PLAN)


def _read(
    file: Path, profits: Path | None, start: date | None, horizon: int | None
) -> tuple[Portfolio, tuple[str, ...]]:
    from engine.formats import portfolio_tables
    from engine.formats.saved import portfolio_file

    data, is_saved = file_bytes(file), file.suffix.lower() == ".json"
    if profits is not None and not is_saved:
        tables = (data, file.name), (file_bytes(profits), profits.name)
        return portfolio_tables.read_tables(*tables, Calendar(start), horizon)
    if not is_saved:
        raise InputError(Fault("A table of projects needs a table of profits.", "Name it with --profits."))
    if profits is not None:
        raise InputError(Fault("A saved portfolio holds its own profits.", "Leave out --profits."))
    saved = portfolio_file.loads(data)
    calendar = replace(saved.calendar, start=start or saved.calendar.start)
    return replace(saved, calendar=calendar, horizon=saved.horizon if horizon is None else horizon), ()


def _marked(opened: Portfolio, must_do: list[str], leave_out: list[str]) -> Portfolio:
    if both := sorted(set(must_do) & set(leave_out)):
        raise InputError(Fault(f"{key} is both --must-do and --leave-out.", "Choose one.") for key in both)
    marks = dict.fromkeys(must_do, Decision.MUST_DO) | dict.fromkeys(leave_out, Decision.LEAVE_OUT)
    return opened.with_decisions(marks) if marks else opened


def _discounted(opened: Portfolio, text: str) -> Portfolio:
    try:
        rate = exact(text.removesuffix("%"))
    except ValueError:
        raise InputError(Fault(f'The discount rate "{text}" is not a number.', "Write 8 for 8%.")) from None
    return replace(opened, discount_rate=rate)


def _print(selection: Selection) -> None:
    out, tree = common.console(), selection.tree
    if selection.profit is None:
        out.print(f"{certainty(selection).capitalize()}.", style="bold")
        for sentence in selection.conflict:
            out.print(f"  {sentence}", soft_wrap=True)
        return
    table = Table("Project", "Mode", "Finish", box=box.SIMPLE_HEAD)
    table.add_column("Profit", justify="right")
    for choice in selection.choices:
        finish = selection.portfolio.calendar.finish_text(choice.finish)
        table.add_row(choice.project, choice.mode, finish, money(choice.profit))
    out.print(table)
    if rest := selection.left_out:
        out.print(f"Left out: {', '.join(rest)}.", soft_wrap=True)
    if tree and selection.method is Method.ENUMERATION:
        cuts = ", ".join(f"{rule} {count:,}" for rule, count in tree.cuts.items())
        out.print(f"{tree.nodes:,} nodes, of {count_text(tree.unpruned_nodes)} unpruned. Cuts: {cuts}.")
        out.print(placement_sentence(tree))
    out.print(f"Profit {money(selection.profit)}: {certainty(selection)}.", style="bold")
