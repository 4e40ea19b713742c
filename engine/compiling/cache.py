"""Where compiled kernels are kept."""

import os
import tempfile
from functools import cache
from pathlib import Path

import platformdirs


@cache
def cache_folder() -> Path:
    """In the user's cache folder, or in a fresh temporary one if that cannot be written."""
    folder = Path(os.environ.get("CREWLINE_CACHE") or platformdirs.user_cache_dir("crewline")) / "kernels"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="crewline-"))
    return folder
