"""Turn settings that a user wrote into models, or into faults that name file, row and key."""

import difflib
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from itertools import product
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError

from atrah.dotted import nested
from atrah.io.formats.yaml import key_rows, value_of
from atrah.model.errors import Fault, InputError

_Model = TypeVar("_Model", bound=BaseModel)


class Origin:
    """Where settings come from: YAML files, if any, and the row of each dotted key in them."""

    def __init__(self, files: Sequence[Path] = ()) -> None:
        self.files = files
        self._places = {
            key: (str(file), row) for file in files for key, row in key_rows(file).items()
        }
        self._sections: tuple[str, ...] = ()

    def within(self, *sections: str) -> "Origin":
        """The same origin, for settings that these sections may have overridden."""
        inner = copy(self)
        inner._sections = sections
        return inner

    def fault(self, key: str, cause: str) -> Fault:
        parts = key.split(".")
        for length, prefix in product(
            range(len(parts), 0, -1), [*(f"{name}." for name in self._sections), ""]
        ):
            wanted = prefix + ".".join(parts[:length])
            for known, (file, row) in self._places.items():
                if known == wanted or (length == len(parts) and known.startswith(f"{wanted}.")):
                    return Fault(file, f"{key}: {cause}", row)
        return Fault("settings", f"{key}: {cause}")

    def find(self, path: Path) -> Path:
        """A relative path is looked for beside the files, and then in the working folder."""
        return next(
            (place for file in reversed(self.files) if (place := file.parent / path).exists()), path
        )


def validated(model: type[_Model], given: Mapping[str, Any], origin: Origin) -> _Model:
    try:
        return model.model_validate(given)
    except ValidationError as failure:
        causes: dict[str, str] = {}
        for error in failure.errors():
            key = _key(given, error["loc"])
            if error["type"] == "extra_forbidden":
                causes[key] = f"unknown key{_suggestion(model, key)}"
            elif error["type"] == "missing":
                causes[".".join(map(str, error["loc"]))] = "a value is needed"
            else:
                causes.setdefault(
                    key, f"{error['msg'].removeprefix('Value error, ')}, not {error['input']!r}"
                )
        raise InputError(*(origin.fault(key, cause) for key, cause in causes.items())) from None


def _key(given: Any, location: Sequence[str | int]) -> str:
    """The part of pydantic's location that the user wrote."""
    parts = []
    for part in location:
        if isinstance(given, Mapping) and part in given:
            parts.append(str(part))
            given = given[part]
        elif isinstance(given, list) and isinstance(part, int) and part < len(given):
            given = given[part]
    return ".".join(parts)


def dotted_fields(model: type[BaseModel], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Every key of a model, with its pydantic field."""
    for name, field in model.model_fields.items():
        yield prefix + name, field
        inner = field.annotation
        while get_origin(inner) in (tuple, Annotated):
            inner = get_args(inner)[0]
        if isinstance(inner, type) and issubclass(inner, BaseModel):
            yield from dotted_fields(inner, f"{prefix}{name}.")


def _suggestion(model: type[BaseModel], key: str) -> str:
    nearest = difflib.get_close_matches(
        key, [known for known, _ in dotted_fields(model)], n=1, cutoff=0
    )
    return f"; the nearest is {nearest[0]}"


def pairs(flag: str, texts: Sequence[str]) -> dict[str, str]:
    """What was given to a flag that takes `KEY=VALUE`."""
    if wrong := [text for text in texts if "=" not in text]:
        raise InputError(f"{flag} {wrong[0]}: write it as KEY=VALUE")
    return dict(text.split("=", 1) for text in texts)


def assignments(texts: Sequence[str]) -> dict[str, Any]:
    """Settings from `KEY=VALUE` texts, whose values are YAML."""
    return nested(
        {key: value_of(text, f"--set {key}") for key, text in pairs("--set", texts).items()}
    )
