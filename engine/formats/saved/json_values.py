"""Values in Crewline's own JSON files. Reading raises TypeError or ValueError for a wrong shape."""

import json
import re
from datetime import datetime
from typing import Any, TypeVar

from engine.exact import Number, exact, spell
from engine.model.calendar.moment import Moment, datetime_of, minute_of

Value = TypeVar("Value")

_KINDS = {str: "text", int: "a whole number", list: "a list", dict: "an object", bool: "true or false"}
_MOMENT = re.compile(r"(\S+) at (\d{4}-\d\d-\d\dT\d\d:\d\d)(?:\+(\S+))?")
_HALF_A_CHARACTER = re.compile("[\ud800-\udfff]")


def json_bytes(body: object) -> bytes:
    """UTF-8 cannot hold half a surrogate pair, so that is written as a JSON escape."""
    return json.dumps(body, ensure_ascii=False).encode(errors="backslashreplace")


def typed(value: object, kind: type[Value]) -> Value:
    if type(value) is not kind:
        raise TypeError(f"{text_from(str(value)[:40])} should be {_KINDS[kind]}")
    return value


def only_keys(value: object, *keys: str) -> dict[str, Any]:
    """A misspelt key must not pass for one that was left out."""
    entries: dict[str, Any] = typed(value, dict)
    if unknown := entries.keys() - set(keys):
        raise ValueError(f'"{text_from(min(unknown))}" is not a known key')
    return entries


def text_from(value: object) -> str:
    """Half a surrogate pair, which no page or terminal can show, becomes the replacement character."""
    text = typed(value, str)
    return text if text.isascii() else _HALF_A_CHARACTER.sub("\ufffd", text)


def number_from(value: object) -> Number:
    if type(value) is int:
        return value
    if not (moment := _MOMENT.fullmatch(str(value))):
        return exact(str(value))
    return Moment(exact(moment[1]), minute_of(datetime.fromisoformat(moment[2])) + exact(moment[3] or 0))


def number_json(value: Number | None) -> int | str | None:
    """A fraction is text, such as "2.5" or "1/3", so that nothing on the way rounds it."""
    if value is None or isinstance(value, int):
        return value
    if not isinstance(value, Moment):
        return spell(value)
    minute, part = divmod(value.minute, 1)
    when = datetime_of(minute).isoformat(timespec="minutes")
    return f"{spell(value.time)} at {when}" + (f"+{spell(part)}" if part else "")
