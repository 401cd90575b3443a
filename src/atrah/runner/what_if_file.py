"""Read what-ifs that are kept in a file of their own."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from atrah.diagnosis.what_if import WhatIf
from atrah.io.formats.files import read_bytes
from atrah.io.formats.yaml import key_rows, read_settings
from atrah.model.errors import Fault, InputError
from atrah.runner.validation import Origin, validated
from atrah.strategies.settings import RunSettings


def with_what_if_file(settings: RunSettings, origin: Origin) -> RunSettings:
    """Move the file's changes into `what_if`, so that summaries and cache keys hold them."""
    if settings.what_if_file is None:
        return settings
    file = origin.find(settings.what_if_file)
    content = _content(file)
    try:
        from_file = validated(WhatIf, content, Origin())
    except InputError as error:
        causes = [fault.cause if isinstance(fault, Fault) else fault for fault in error.faults]
        raise InputError(*(Fault(str(file), cause) for cause in causes)) from None
    what_if = from_file.followed_by(settings.what_if)
    return settings.model_copy(update={"what_if": what_if, "what_if_file": None})


def _content(file: Path) -> dict[str, Any]:
    """Try JSON first. It is YAML too, but that parser takes seconds over thousands of flights."""
    data = read_bytes(file)
    with suppress(ValueError, RecursionError):
        content = json.loads(data, object_pairs_hook=_without_repeats)
        if isinstance(content, dict):
            return content
    key_rows(file)  # refuses a repeated key
    return read_settings(file)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(dict(pairs)) < len(pairs):
        raise ValueError("a key is repeated")
    return dict(pairs)
