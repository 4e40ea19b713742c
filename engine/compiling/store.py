"""Where compiled kernels are written.

Numba's own store shares one index among a kernel's signatures, so two processes can overwrite each other's
entries, and one damaged file stops every solve.
"""

import hashlib
import pickle
import secrets
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.serialize import dumps

_DIGEST_BYTES = 32


class KernelStore:
    """One file for each signature, which begins with its own checksum. A damaged one is compiled again."""

    def __init__(self, folder: Path, name: str) -> None:
        self._folder, self._name = folder, name

    def load(self, key: object) -> Any:
        with suppress(OSError):
            stored = self._path(key).read_bytes()
            if hashlib.sha256(stored[_DIGEST_BYTES:]).digest() == stored[:_DIGEST_BYTES]:
                return pickle.loads(stored[_DIGEST_BYTES:])
        return None

    def save(self, key: object, compiled: object) -> None:
        """A full disk costs only the next start its time."""
        data, part = dumps(compiled), self._folder / f"{secrets.token_hex(8)}.part"
        with suppress(OSError):
            try:
                part.write_bytes(hashlib.sha256(data).digest() + data)
                part.replace(self._path(key))
            finally:
                part.unlink(missing_ok=True)

    def flush(self) -> None:
        for path in self._folder.glob(f"{self._name}.*.kernel"):
            path.unlink(missing_ok=True)

    def _path(self, key: object) -> Path:
        digest = hashlib.sha256(f"{numba.__version__} {key!r}".encode()).hexdigest()[:24]
        return self._folder / f"{self._name}.{digest}.kernel"
