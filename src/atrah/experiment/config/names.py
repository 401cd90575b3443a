"""The names of the folders of experiments and runs."""

import json
import re
from collections.abc import Mapping
from typing import Any

from atrah.runner.code import digest

_UNSAFE = re.compile(r"^[.-]|[^A-Za-z0-9_.,=+-]")
_LONGEST_NAME = 180


def run_name(instance: str, variant: str, grid_point: Mapping[str, Any]) -> str:
    """A run's folder within its experiment's, such as `example/guided,gap=0.01,seed=1`."""
    assignments = [f"{key}={_as_text(value)}" for key, value in grid_point.items()]
    description = ",".join([variant, *assignments])
    return f"{folder_name(instance)}/{folder_name(description)}"


def folder_name(text: str) -> str:
    """Make a text safe in a path, a wildcard and a shell.

    Where that takes a change, a digest keeps different texts apart.
    """
    safe = _UNSAFE.sub("_", text)[:_LONGEST_NAME]
    if text and safe == text:
        return text
    return f"{safe}-{digest(text)[:6]}".lstrip("-")


def _as_text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, list):
        return "+".join(map(_as_text, value)) or "none"
    return json.dumps(value, sort_keys=True, default=str)
