"""Values in Crewline's own JSON files. Reading raises TypeError or ValueError for a wrong shape."""

from typing import Any, TypeVar

from engine.exact import Number, exact, spell

Value = TypeVar("Value")


def typed(value: object, kind: type[Value]) -> Value:
    if type(value) is not kind:
        wanted = {str: "text", int: "a whole number", list: "a list", dict: "an object"}[kind]
        raise TypeError(f"{str(value)[:40]} should be {wanted}")
    return value


def only_keys(value: object, *keys: str) -> dict[str, Any]:
    """A misspelt key must not pass for one that was left out."""
    entries: dict[str, Any] = typed(value, dict)
    if unknown := entries.keys() - set(keys):
        raise ValueError(f'"{min(unknown)}" is not a known key')
    return entries


def number_from(value: object) -> Number:
    return value if type(value) is int else exact(str(value))


def number_json(value: Number | None) -> int | str | None:
    """A fraction is text, such as "2.5" or "1/3", so that nothing on the way rounds it."""
    return value if value is None or isinstance(value, int) else spell(value)
