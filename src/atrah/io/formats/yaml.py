"""Settings in YAML 1.2, where `no` and `60:00` are text. Keys are always text, and a number keeps its spelling."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from atrah.io.formats.files import read_file
from atrah.io.formats.text import decoded
from atrah.model.errors import Fault, InputError

_TAG = "tag:yaml.org,2002:"


class _Spelled:
    """As a name, 045 is not 45, and 1.10 is not 1.1."""

    spelling: str

    def __str__(self) -> str:
        return self.spelling


class _Whole(_Spelled, int):
    pass


class _Fraction(_Spelled, float):
    pass


def read_settings(file: Path) -> dict[str, Any]:
    with _reading(str(file)):
        return dict(_value(_mapping_in(file)))


def value_of(text: str, place: str) -> Any:
    with _reading(place):
        return _value(_composed(text))


def key_rows(file: Path) -> dict[str, int]:
    """The row of each dotted key."""
    rows: dict[str, int] = {}
    for key, row in _keys(_mapping_in(file), ""):
        if key in rows:
            raise InputError(
                Fault(str(file), f"{key}: the key is repeated from row {rows[key]}", row)
            )
        rows[key] = row
    return rows


def _mapping_in(file: Path) -> Any:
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
        mark = getattr(error, "problem_mark", None)
        cause = f"this is not YAML: {getattr(error, 'problem', None) or error}"
        raise InputError(Fault(place, cause, mark and mark.line + 1)) from None


def _value(node: Any) -> Any:
    if node is None or node.tag == f"{_TAG}null":
        return None
    if node.id == "sequence":
        return [_value(each) for each in node.value]
    if node.id == "mapping":
        merged = [_value(value) for key, value in node.value if key.tag == f"{_TAG}merge"]
        bases = [
            each for given in merged for each in (given if isinstance(given, list) else [given])
        ]
        own = {
            str(key.value): _value(value) for key, value in node.value if key.tag != f"{_TAG}merge"
        }
        return {
            key: value
            for base in reversed(bases)
            if isinstance(base, dict)
            for key, value in base.items()
        } | own
    return _scalar(str(node.tag).removeprefix(_TAG), node.value)


def _scalar(kind: str, text: str) -> Any:
    if kind == "bool":
        return text.lower() == "true"
    if kind not in ("int", "float") or not re.fullmatch(
        r"[-+]?(\d+(_\d+)*\.?\d*|\.\d+)([eE][-+]?\d+)?", text
    ):
        return text
    number: _Whole | _Fraction = (
        _Whole(text) if text.lstrip("-+").replace("_", "").isdigit() else _Fraction(text)
    )
    number.spelling = text
    return number


def _keys(mapping: Any, prefix: str) -> Iterator[tuple[str, int]]:
    for key, value in mapping.value:
        yield f"{prefix}{key.value}", key.start_mark.line + 1
        if value.id == "mapping" and value.start_mark.index > key.start_mark.index:  # not an alias
            yield from _keys(value, f"{prefix}{key.value}.")
