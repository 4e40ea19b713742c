"""Where compiled kernels are kept."""

import hashlib
import os
import sys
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


def is_precompiled() -> bool:
    return stamp().exists()


def stamp() -> Path:
    """Named after all that would make Numba compile again."""
    return cache_folder() / f"{_digest()}.complete"


@cache
def _digest() -> str:
    from importlib.metadata import version

    digest = hashlib.sha256(f"{sys.version} {version('numba')}".encode())
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
