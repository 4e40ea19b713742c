"""`crewline prepare`."""

import os
import sys
from typing import Annotated

import typer

from engine.compiling.precompile import precompile


def prepare(
    workers: Annotated[int, typer.Option(metavar="N", min=1, max=16, help="Cores to use.")] = 1,
) -> None:
    """Compile the searches now, so that no first solve waits. The dashboard does this by itself."""
    if sys.platform != "win32":
        # Solves that run meanwhile keep their cores.
        os.nice(19)
    precompile(lambda name: print(f"Preparing {name}", file=sys.stderr), workers)
