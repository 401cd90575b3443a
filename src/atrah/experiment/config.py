"""An experiment's configuration, and the runs that it asks for."""

import json
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from atrah.dotted import flattened, nested
from atrah.model.errors import Fault, InputError
from atrah.report.experiment.comparison import Labels
from atrah.runner.code import digest
from atrah.runner.run import Run
from atrah.runner.validation import Origin, validated
from atrah.runner.what_if_file import with_what_if_file
from atrah.schedules.convert import holds_tables
from atrah.schedules.legs.settings import ImportSettings
from atrah.section import Text
from atrah.stages.instance import Source
from atrah.strategies.settings import RunSettings

MOST_RUNS = 100_000


class InstanceEntry(ImportSettings):
    path: Path
    """A folder of tables, a workbook, or a schedule to import with the keys above."""
    name: Text | None = None
    """By default, that of the folder or file."""


def _as_entry(given: Any) -> Any:
    entry = given if isinstance(given, Mapping) else {"path": given}
    return (
        {**entry, "path": str(entry["path"])}
        if isinstance(entry.get("path"), int | float)
        else entry
    )


class Config(RunSettings):
    name: Text = "default"
    """The experiment's folder under `results`."""
    results: Path = Path("results")
    """Where the cache, the logs and all experiments go."""
    instances: tuple[Annotated[InstanceEntry, BeforeValidator(_as_entry)], ...] = Field(
        min_length=1
    )
    """Paths, or entries with `instances.*`. Relative paths start at the configuration, else at the working folder."""
    variants: dict[Text, dict[str, Any] | None] = Field({})
    """Named sets of overrides. Each is run on every instance."""
    grid: Annotated[
        dict[str, Annotated[list[Any], Field(min_length=1)]], BeforeValidator(flattened)
    ] = Field({})
    """A list of values for each of some keys. Every variant is run with every combination."""
    seeds: tuple[int, ...] = ()
    """Each run is made with each of these, in place of `seed`."""
    thesis_tables: bool = False
    """Whether to lay the results out as the thesis's tables and figures too."""


@dataclass(frozen=True)
class Entry:
    """A run, and its place in the experiment."""

    run: Run
    labels: Labels
    origin: Origin


def read_config(given: Mapping[str, Any], origin: Origin) -> tuple[Config, dict[str, Entry]]:
    """The configuration, and each run under the name of its folder."""
    own = {
        key: value
        for key, value in given.items()
        if key in Config.model_fields.keys() - RunSettings.model_fields
    }
    shared = nested({key: value for key, value in given.items() if key not in own})
    config = validated(Config, shared | own, origin)
    sources = _sources(config, origin)
    entries: dict[str, Entry] = {}
    for variant, point, settings, whence in _combinations(config, shared, origin):
        parts = [variant, *(f"{key}={_text(value)}" for key, value in point.items())]
        for instance, source in sources.items():
            name = f"{folder_name(instance)}/{folder_name(','.join(parts))}"
            if name in entries:
                raise InputError(origin.fault("grid", f"the run {name} is asked for twice"))
            swept = {key: value for key, value in point.items() if key != "seed"}
            entries[name] = Entry(
                Run(source, settings), Labels(name, instance, variant, swept), whence
            )
    return config, entries


def _sources(config: Config, origin: Origin) -> dict[str, Source]:
    sources: dict[str, Source] = {}
    for entry in config.instances:
        path = origin.find(entry.path)
        given = {key: getattr(entry, key) for key in ImportSettings.model_fields}
        importing = ImportSettings(
            **given | {table: origin.find(file) for table, file in entry.own_tables().items()}
        )
        source = Source.at(
            path, None if importing == ImportSettings() and holds_tables(path) else importing
        )
        if sources.setdefault(name := entry.name or source.name, source) is not source:
            raise InputError(
                origin.fault("instances", f"two instances are called {name!r}; give one a `name`")
            )
    return sources


def _combinations(
    config: Config, shared: Mapping[str, Any], origin: Origin
) -> Iterator[tuple[str, dict[str, Any], RunSettings, Origin]]:
    grid = dict(sorted(config.grid.items()))
    if config.seeds and grid.setdefault("seed", list(config.seeds)) != list(config.seeds):
        raise InputError(origin.fault("seeds", "the grid has seeds too; keep one of the two"))
    count = (
        math.prod(map(len, grid.values())) * max(len(config.variants), 1) * len(config.instances)
    )
    if count > MOST_RUNS:
        raise InputError(
            origin.fault(
                "grid", f"this makes {count:,} runs, and at most {MOST_RUNS:,} are allowed"
            )
        )
    faults: dict[Fault | str, None] = {}
    for (variant, overrides), values in product(
        (config.variants or {"": None}).items(), product(*grid.values())
    ):
        point, whence = (
            dict(zip(grid, values, strict=True)),
            origin.within("grid", f"variants.{variant}"),
        )
        try:
            given = nested(point, nested(overrides or {}, shared))
            if isinstance(given.get("start"), str):
                given["start"] = origin.find(Path(given["start"]))
            settings = with_what_if_file(validated(RunSettings, given, whence), whence)
        except InputError as error:
            faults |= dict.fromkeys(error.faults)
            continue
        yield variant or settings.strategy, point, settings, whence
    if faults:
        raise InputError(*faults)


def _text(value: Any) -> str:
    if isinstance(value, list):
        return "+".join(map(_text, value)) or "none"
    return value if isinstance(value, str) else json.dumps(value, sort_keys=True, default=str)


def folder_name(text: str) -> str:
    """Safe in a path, a wildcard and a shell. Where that takes a change, a digest keeps different texts apart."""
    safe = re.sub(r"^[.-]|[^A-Za-z0-9_.,=+-]", "_", text)[:180]
    return safe if safe == text and text else f"{safe}-{digest(text)[:6]}".lstrip("-")
