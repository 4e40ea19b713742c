"""`crewline prepare`."""

import os
import sys

from engine.compiling.precompile import precompile


def prepare() -> None:
    """Compile the searches now, so that no first solve waits. The dashboard does this by itself."""
    if sys.platform != "win32":
        # Solves that run meanwhile keep their cores.
        os.nice(19)
    precompile(lambda name: print(f"Preparing {name}", file=sys.stderr))
