"""On a first start, compiles the searches while the visitor reads the first page."""

import atexit
import subprocess
import sys
from functools import cache

from crewline.places import PACKAGE
from engine.compiling.cache import is_precompiled


@cache
def start_compiling() -> None:
    """In a process of its own, since the compiler would hold up this one's pages."""
    if not is_precompiled():
        process = subprocess.Popen(
            [sys.executable, "-m", "crewline", "prepare"], cwd=PACKAGE.parent, stderr=subprocess.DEVNULL
        )
        atexit.register(process.terminate)
