"""The keys of an experiment's configuration. Their docstrings make up config/README.md."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from atrah.dotted import flattened
from atrah.schedules.legs.settings import ImportSettings
from atrah.section import Text
from atrah.strategies.settings import RunSettings


class InstanceEntry(ImportSettings):
    """Where an instance comes from, and what the experiment calls it."""

    path: Path
    """A folder of tables, a workbook, or a schedule to import with the keys above."""
    name: Text | None = None
    """By default, that of the folder or file."""


def _as_entry(given: Any) -> Any:
    """Take a bare path for an entry, and a number for the name of a folder."""
    entry = given if isinstance(given, Mapping) else {"path": given}
    if isinstance(entry.get("path"), int | float):
        return {**entry, "path": str(entry["path"])}
    return entry


_Instance = Annotated[InstanceEntry, BeforeValidator(_as_entry)]
_GridValues = Annotated[list[Any], Field(min_length=1)]


class Config(RunSettings):
    """The keys of an experiment, beside the settings that all its runs start from."""

    name: Text = "default"
    """The experiment's folder under `results`."""
    results: Path = Path("results")
    """Where the cache, the logs and all experiments go."""
    instances: tuple[_Instance, ...] = Field(min_length=1)
    """Paths, or entries with `instances.*`. Relative paths start at the configuration, else at the
    working folder."""
    variants: dict[Text, dict[str, Any] | None] = Field({})
    """Named sets of overrides. Each is run on every instance."""
    grid: Annotated[dict[str, _GridValues], BeforeValidator(flattened)] = Field({})
    """A list of values for each of some keys. Every variant is run with every combination."""
    seeds: tuple[int, ...] = ()
    """Each run is made with each of these, in place of `seed`."""
    thesis_tables: bool = False
    """Whether to lay the results out as the thesis's tables and figures too."""


EXPERIMENT_KEYS = Config.model_fields.keys() - RunSettings.model_fields.keys()
"""The keys that belong to an experiment as a whole, and to no single run."""
