"""Merge the settings of several files and of the command line into one mapping."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from atrah.dotted import nested
from atrah.io.formats.yaml import read_settings, value_of
from atrah.runner.validation import pairs

FOR_SLURM = "atrah_slurm"
"""A key of Snakemake's `--config` that tells a dry run that the real one would use a cluster."""
_PACKED = "atrah_set"
"""The key of Snakemake's `--config` that carries the values of `--set`."""
_TEXT_PREFIX = "x"
"""Keeps Snakemake from taking the hexadecimal digits for a number."""
_SECTIONS_OF_NAMES = ("variants", "grid")
"""The keys of these sections may have dots in them, which do not stand for nesting."""


def packed(assignments: Sequence[str]) -> dict[str, str]:
    """Encode `KEY=VALUE` texts as an entry of Snakemake's `--config`.

    So they reach the Snakefile, also in a cluster's jobs, and Snakemake does not interpret them.
    """
    return {_PACKED: _TEXT_PREFIX + json.dumps(list(assignments)).encode().hex()}


def merged_settings(files: Sequence[str | Path], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Read the files, each overriding the earlier ones, and then apply Snakemake's `--config`."""
    from_command_line = _unpacked(overrides)
    from_files = [read_settings(Path(file)) for file in files]
    merged: dict[str, Any] = {}
    for settings in [*from_files, from_command_line]:
        for key, value in settings.items():
            if key in _SECTIONS_OF_NAMES:
                merged[key] = _merged_by_name(merged.get(key), value)
            else:
                merged = nested({key: value}, merged)
    return merged


def _unpacked(overrides: Mapping[str, Any]) -> dict[str, Any]:
    settings = {key: value for key, value in overrides.items() if key not in (FOR_SLURM, _PACKED)}
    if _PACKED in overrides:
        assignments = json.loads(bytes.fromhex(overrides[_PACKED].removeprefix(_TEXT_PREFIX)))
        for key, text in pairs("--set", assignments).items():
            settings[key] = value_of(text, f"--set {key}")
    return settings


def _merged_by_name(earlier: Any, later: Any) -> Any:
    if not isinstance(earlier, Mapping) or not isinstance(later, Mapping):
        return later
    merged = dict(earlier)
    for key, value in later.items():
        merged[key] = _merged_by_name(earlier.get(key), value)
    return merged
