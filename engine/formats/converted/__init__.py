"""Files that MPXJ turns into MS Project XML or XER for the readers of those formats."""

import re
from typing import NamedTuple


class Tool(NamedTuple):
    title: str
    by_hand: str
    """How to get a file that opens without MPXJ."""


_MS_PROJECT = Tool("MS Project file", "in MS Project choose File, Save As and the type XML Format (*.xml)")
_P6_XML = Tool("Primavera P6 XML", "in P6 choose File, Export and the type XER")
_TOOLS = {
    ".mpp": _MS_PROJECT,
    ".mpt": _MS_PROJECT,
    ".mpx": _MS_PROJECT,
    ".pmxml": _P6_XML,
    ".pp": Tool("Asta Powerproject file", "save it from Powerproject as MS Project XML or as XER"),
    ".pod": Tool("ProjectLibre file", "in ProjectLibre choose File, Save As and the type XML"),
    ".gan": Tool("GanttProject file", "export it from GanttProject as MS Project XML or as CSV"),
}
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def tool_of(data: bytes, opening: str, suffix: str) -> Tool | None:
    """The content decides where it can. `opening` is its beginning as text."""
    if data.startswith(_COMPOUND_FILE) and re.search(rb"MSProject\.MP[PT]", data):
        return _MS_PROJECT
    if opening.startswith("<"):
        if re.search(r"<(API)?BusinessObjects\b", opening):
            return _P6_XML
        return _TOOLS[".gan"] if re.search(r"<project\b[^>]*\bwebLink=", opening) else None
    return None if opening.startswith("ERMHDR") else _TOOLS.get(suffix)
