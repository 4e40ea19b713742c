"""One visitor's folder of saved work, found by a key that cannot be guessed."""

import os
import re
import secrets
import tempfile
import time
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from crewline.places import data_folder

_KEY = re.compile(r"[0-9a-f]{32}")


def new_key() -> str:
    return secrets.token_hex(16)


def is_key(text: str) -> bool:
    return bool(_KEY.fullmatch(text))


def own_key() -> str:
    """The key of whoever launches Crewline on this machine, so that each launch opens their last work."""
    path = data_folder() / "own-key"
    try:
        if not path.exists() or not is_key(path.read_text(errors="replace")):
            write_atomically(path, new_key().encode())
        return path.read_text()
    except OSError:
        return new_key()


def write_atomically(path: Path, data: bytes) -> None:
    """A crash at any moment leaves either the old file or the new one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile(dir=path.parent, suffix=".part", delete=False) as file:
        part = Path(file.name)
        try:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
            file.close()
            part.replace(path)
        finally:
            part.unlink(missing_ok=True)


@dataclass(frozen=True)
class Shelved:
    """Work that was open when something else was opened."""

    name: str
    when: datetime
    path: Path


class Autosave:
    def __init__(self, key: str) -> None:
        if not is_key(key):
            raise ValueError("Not a key")
        self.folder = data_folder() / "work" / key

    def read(self, name: str) -> bytes | None:
        try:
            return (self.folder / f"{name}.json").read_bytes()
        except FileNotFoundError:
            return None

    def write(self, name: str, data: bytes) -> None:
        write_atomically(self.folder / f"{name}.json", data)

    def shelve(self, kind: str, name: str, data: bytes) -> None:
        if not any(
            each.path.stat().st_size == len(data) and each.path.read_bytes() == data
            for each in self.shelved(kind)
        ):
            title = re.sub(r"[^\w \-]", "_", name)[:50]
            write_atomically(self.folder / f"earlier-{kind}" / f"{time.time_ns()} {title}.json", data)

    def shelved(self, kind: str) -> list[Shelved]:
        """The newest first."""
        names = (
            re.fullmatch(r"(\d{19}) (.*)\.json", path.name) for path in self.folder.glob(f"earlier-{kind}/*")
        )
        found = [
            Shelved(
                name[2], datetime.fromtimestamp(int(name[1]) / 1e9), self.folder / f"earlier-{kind}" / name[0]
            )
            for name in names
            if name
        ]
        return sorted(found, key=lambda each: each.when, reverse=True)
