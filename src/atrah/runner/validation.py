"""Turn settings that a user wrote into models, or into faults that name file, row and key."""

import difflib
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from pathlib import Path
from typing import Annotated, Any, NamedTuple, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError

from atrah.dotted import nested
from atrah.io.formats.yaml import key_rows, value_of
from atrah.model.errors import Fault, InputError

_Model = TypeVar("_Model", bound=BaseModel)


class _Place(NamedTuple):
    file: str
    row: int


class Origin:
    """Where settings come from: YAML files, if any, and the row of each dotted key in them."""

    def __init__(self, files: Sequence[Path] = ()) -> None:
        self.files = files
        self._places = {
            key: _Place(str(file), row) for file in files for key, row in key_rows(file).items()
        }
        self._sections: tuple[str, ...] = ()

    def within(self, *sections: str) -> "Origin":
        """Give an origin that looks for a key in these sections first, since they override."""
        inner = copy(self)
        inner._sections = sections
        return inner

    def fault(self, key: str, cause: str) -> Fault:
        """Make the fault of a dotted key, with its file and row if it was written in a file."""
        place = self._place_of(key)
        if place is None:
            return Fault("settings", f"{key}: {cause}")
        return Fault(place.file, f"{key}: {cause}", place.row)

    def find(self, path: Path) -> Path:
        """Look for a relative path beside the files, and else leave it to the working folder."""
        for file in reversed(self.files):
            if (file.parent / path).exists():
                return file.parent / path
        return path

    def _place_of(self, key: str) -> _Place | None:
        """Find the key itself or one below it, or else the nearest key above it."""
        for wanted in self._spellings(key):
            for written, place in self._places.items():
                if written == wanted or written.startswith(f"{wanted}."):
                    return place
        parent = key
        while "." in parent:
            parent, _, _ = parent.rpartition(".")
            for wanted in self._spellings(parent):
                if wanted in self._places:
                    return self._places[wanted]
        return None

    def _spellings(self, key: str) -> list[str]:
        return [*(f"{section}.{key}" for section in self._sections), key]


def validated(model: type[_Model], given: Mapping[str, Any], origin: Origin) -> _Model:
    """Make a model of nested settings, or raise an `InputError` with a fault for each bad key."""
    try:
        return model.model_validate(given)
    except ValidationError as failure:
        causes = _causes_by_key(failure, model, given)
        raise InputError(*(origin.fault(key, cause) for key, cause in causes.items())) from None


def _causes_by_key(
    failure: ValidationError, model: type[BaseModel], given: Mapping[str, Any]
) -> dict[str, str]:
    causes: dict[str, str] = {}
    for error in failure.errors():
        key = _written_key(given, error["loc"])
        if error["type"] == "extra_forbidden":
            causes[key] = f"unknown key; the nearest is {_nearest_key(model, key)}"
        elif error["type"] == "missing":
            missing_key = ".".join(map(str, error["loc"]))
            causes[missing_key] = "a value is needed"
        elif key not in causes:  # a union of types fails once for each of them
            message = error["msg"].removeprefix("Value error, ")
            causes[key] = f"{message}, not {error['input']!r}"
    return causes


def _written_key(given: Any, location: Sequence[str | int]) -> str:
    """Keep of pydantic's location the keys that the user wrote, and no position or type."""
    parts = []
    for part in location:
        if isinstance(given, Mapping) and part in given:
            parts.append(str(part))
            given = given[part]
        elif isinstance(given, list) and isinstance(part, int) and part < len(given):
            given = given[part]
    return ".".join(parts)


def _nearest_key(model: type[BaseModel], key: str) -> str:
    known_keys = [known for known, _ in dotted_fields(model)]
    (nearest,) = difflib.get_close_matches(key, known_keys, n=1, cutoff=0)
    return nearest


def dotted_fields(model: type[BaseModel], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Give every dotted key of a model and of its sections, with its pydantic field."""
    for name, field in model.model_fields.items():
        yield prefix + name, field
        inner = field.annotation
        while get_origin(inner) in (tuple, Annotated):
            inner, *_ = get_args(inner)
        if isinstance(inner, type) and issubclass(inner, BaseModel):
            yield from dotted_fields(inner, f"{prefix}{name}.")


def pairs(flag: str, texts: Sequence[str]) -> dict[str, str]:
    """Split the texts that were given to a flag that takes `KEY=VALUE`."""
    values = {}
    for text in texts:
        key, equals_sign, value = text.partition("=")
        if not equals_sign:
            raise InputError(f"{flag} {text}: write it as KEY=VALUE")
        values[key] = value
    return values


def assignments(texts: Sequence[str]) -> dict[str, Any]:
    """Make nested settings of the `KEY=VALUE` texts of `--set`, whose values are YAML."""
    values = {key: value_of(text, f"--set {key}") for key, text in pairs("--set", texts).items()}
    return nested(values)
