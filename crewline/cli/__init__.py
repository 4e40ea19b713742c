"""The `crewline` command."""

import gc
import sys

import typer

from crewline.cli.app import app
from crewline.cli.common import BAD_INPUT
from crewline.cli.prepare import prepare
from crewline.cli.risk import risk
from crewline.cli.select import select
from crewline.cli.solve import solve
from crewline.cli.what_if import what_if
from engine.errors import InputError

commands = typer.Typer(
    help="The shortest project plan when people and machines are limited. Alone, opens the dashboard.",
    add_completion=False,
    pretty_exceptions_enable=False,
)
commands.command()(app)
commands.command()(solve)
commands.command()(what_if)
commands.command()(risk)
commands.command()(select)
commands.command()(prepare)


def main(arguments: list[str] | None = None) -> None:
    """Always ends in `SystemExit`."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            # A name that the terminal's code page lacks must not cost the whole answer.
            stream.reconfigure(errors="backslashreplace")
    # A large project is millions of long-lived objects, which the usual setting would scan again and again.
    gc.set_threshold(100_000)
    try:
        commands((sys.argv[1:] if arguments is None else arguments) or ["app"], prog_name="crewline")
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(BAD_INPUT)
