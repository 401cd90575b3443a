"""Settings from several files and from the command line, as one."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from atrah.dotted import nested
from atrah.io.formats.yaml import read_settings, value_of
from atrah.runner.validation import pairs

_CARRIER = "atrah_set"
"""The key under which `--set` passes through Snakemake, and on to a cluster's jobs, without being read by it."""
FOR_SLURM = "atrah_slurm"
"""A key that tells a dry run, which has no executor, what the real one would have."""
_BY_NAME = ("variants", "grid")
"""Sections whose own keys may have dots in them."""


def packed(assignments: Sequence[str]) -> str:
    return f"{_CARRIER}=x{json.dumps(list(assignments)).encode().hex()}"


def merged_settings(files: Sequence[str | Path], config: Mapping[str, Any]) -> dict[str, Any]:
    """Later files override earlier ones, and Snakemake's `--config` overrides them all."""
    overrides = {key: value for key, value in config.items() if key != FOR_SLURM}
    texts = pairs("--set", json.loads(bytes.fromhex(overrides.pop(_CARRIER, "x5b5d")[1:])))
    overrides |= {key: value_of(text, f"--set {key}") for key, text in texts.items()}
    given: dict[str, Any] = {}
    for each in [*(read_settings(Path(file)) for file in files), overrides]:
        for key, value in each.items():
            given = (
                {**given, key: _merged(given.get(key), value)}
                if key in _BY_NAME
                else nested({key: value}, given)
            )
    return given


def _merged(earlier: Any, later: Any) -> Any:
    if not isinstance(earlier, Mapping) or not isinstance(later, Mapping):
        return later
    return {**earlier, **{key: _merged(earlier.get(key), value) for key, value in later.items()}}
