"""An experiment's configuration, and the runs that it asks for."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import Field

from atrah.experiment.run import Run
from atrah.experiment.validation import Origin, validated
from atrah.model.errors import InputError
from atrah.stages.instance import Source
from atrah.strategies.settings import RunSettings


class Config(RunSettings):
    name: str = "default"
    """The experiment's folder under `results`."""
    results: Path = Path("results")
    """Where the cache, the logs and all experiments go."""
    instances: tuple[Path, ...] = Field(min_length=1)
    """Instance folders. A relative path is looked for beside the configuration file, then in the working folder."""


def read_config(given: Mapping[str, Any], origin: Origin) -> tuple[Config, dict[str, Run]]:
    """The configuration, and each run under the name of its folder."""
    config = validated(Config, given, origin)
    settings = RunSettings(**{key: getattr(config, key) for key in RunSettings.model_fields})
    runs = {}
    for path in config.instances:
        found = next((place for file in reversed(origin.files) if (place := file.parent / path).exists()), path)
        name = f"{folder_name(found.resolve().name)}/{config.strategy}"
        if name in runs:
            raise InputError(origin.fault("instances", f"two instances are called {found.resolve().name!r}"))
        runs[name] = Run(Source.at(found), settings)
    return config, runs


def folder_name(text: str) -> str:
    """Safe in a path, a wildcard and a shell."""
    return re.sub(r"^[.-]|[^A-Za-z0-9_.=+-]", "_", text)[:100] or "_"
