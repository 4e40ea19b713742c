"""A user's own file, kept with the project that was read from it."""

import zlib
from dataclasses import dataclass, field
from typing import Self

from engine.errors import Fault, InputError


@dataclass(frozen=True)
class SourceFile:
    packed: bytes = field(repr=False)
    """Compressed with zlib, since every autosave writes it."""
    project: str | None = None
    encoding: str | None = None
    """The options that it was read with."""

    @classmethod
    def of(cls, data: bytes, project: str | None = None, encoding: str | None = None) -> Self:
        return cls(zlib.compress(data, 3), project, encoding)

    def content(self, most_bytes: int) -> bytes:
        unpacker = zlib.decompressobj()
        try:
            data = unpacker.decompress(self.packed, most_bytes + 1)
        except zlib.error:
            data = b""
        if not unpacker.eof:
            raise InputError(
                Fault("The copy of the file that this project came from is damaged.", "Open that file again.")
            )
        return data
