"""Settings in YAML 1.2, where `no` and `60:00` are text.

Keys are always text, and a number keeps its spelling. So the values are built here, from the tree
of nodes that ruamel.yaml composes.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from atrah.io.formats.files import read_file
from atrah.io.formats.text import decoded
from atrah.model.errors import Fault, InputError

_DECIMAL_NUMBER = re.compile(r"[-+]?(\d+(_\d+)*\.?\d*|\.\d+)([eE][-+]?\d+)?")


class _Spelled:
    """A number that prints as it was typed: as a name, 045 is not 45, and 1.10 is not 1.1."""

    spelling: str

    def __str__(self) -> str:
        return self.spelling


class _SpelledInt(_Spelled, int):
    pass


class _SpelledFloat(_Spelled, float):
    pass


def read_settings(file: Path) -> dict[str, Any]:
    """Read a YAML or JSON file that holds a mapping."""
    with _reading(str(file)):
        return _mapping(_root_mapping(file))


def value_of(text: str, place: str) -> Any:
    """Parse one YAML value. `place` tells in a message where it was typed."""
    with _reading(place):
        return _value(_composed(text))


def key_rows(file: Path) -> dict[str, int]:
    """Return the row of each dotted key in a file of settings, and refuse a repeated key."""
    rows: dict[str, int] = {}
    for key, row in _keys_with_rows(_root_mapping(file), prefix=""):
        if key in rows:
            cause = f"{key}: the key is repeated from row {rows[key]}"
            raise InputError(Fault(str(file), cause, row))
        rows[key] = row
    return rows


def _root_mapping(file: Path) -> Any:
    with _reading(str(file)):
        root = _composed(decoded(read_file(file)).utf8.decode())
    if root is None or root.id != "mapping":
        raise InputError(Fault(str(file), "a configuration is a set of `key: value` lines"))
    return root


def _composed(text: str) -> Any:
    from ruamel.yaml import YAML  # most runs have no use for it

    return YAML(typ="safe", pure=True).compose(text)


@contextmanager
def _reading(place: str) -> Iterator[None]:
    from ruamel.yaml.error import YAMLError

    try:
        yield
    except (YAMLError, RecursionError) as error:
        problem = getattr(error, "problem", None) or error
        mark = getattr(error, "problem_mark", None)
        row = mark.line + 1 if mark else None
        raise InputError(Fault(place, f"this is not YAML: {problem}", row)) from None


def _tag(node: Any) -> str:
    return str(node.tag).removeprefix("tag:yaml.org,2002:")


def _value(node: Any) -> Any:
    if node is None or _tag(node) == "null":
        return None
    if node.id == "sequence":
        return [_value(item) for item in node.value]
    if node.id == "mapping":
        return _mapping(node)
    return _scalar(_tag(node), node.value)


def _mapping(node: Any) -> dict[str, Any]:
    """A mapping's own keys win over those that `<<` merges in, and earlier merges over later."""
    merged = []
    entries = {}
    for key, value_node in node.value:
        value = _value(value_node)
        if _tag(key) != "merge":
            entries[str(key.value)] = value
        elif isinstance(value, list):
            merged += value
        else:
            merged.append(value)
    inherited: dict[str, Any] = {}
    for mapping in reversed(merged):
        if isinstance(mapping, dict):
            inherited |= mapping
    return inherited | entries


def _scalar(tag: str, text: str) -> Any:
    if tag == "bool":
        return text.lower() == "true"
    if tag not in ("int", "float") or not _DECIMAL_NUMBER.fullmatch(text):
        return text
    is_whole = text.lstrip("-+").replace("_", "").isdigit()
    number: _SpelledInt | _SpelledFloat = _SpelledInt(text) if is_whole else _SpelledFloat(text)
    number.spelling = text
    return number


def _keys_with_rows(mapping: Any, prefix: str) -> Iterator[tuple[str, int]]:
    for key, value in mapping.value:
        dotted_key = f"{prefix}{key.value}"
        yield dotted_key, key.start_mark.line + 1
        is_alias = value.start_mark.index <= key.start_mark.index
        if value.id == "mapping" and not is_alias:
            yield from _keys_with_rows(value, f"{dotted_key}.")
