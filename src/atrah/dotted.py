"""Keys such as `lns.rounds`, which stand for nested ones."""

from collections.abc import Mapping
from typing import Any


def nested(dotted: Mapping[str, Any], into: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """Settings with some values replaced. A key such as `lns.rounds` reaches into a section."""
    result = dict(into or {})
    for key, value in dotted.items():
        first, dot, rest = str(key).partition(".")
        inner = {rest: value} if dot else value
        section = result.get(first)
        result[first] = (
            nested(inner, section if isinstance(section, Mapping) else None)
            if isinstance(inner, Mapping)
            else inner
        )
    return result


def flattened(given: Any, prefix: str = "") -> Any:
    """The reverse of `nested`."""
    if not isinstance(given, Mapping):
        return {prefix[:-1]: given} if prefix else given
    return {
        key: leaf
        for name, value in given.items()
        for key, leaf in flattened(value, f"{prefix}{name}.").items()
    }
