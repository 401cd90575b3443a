"""An experiment's runs, the steps that they share, and where their files go."""

import json
import sys
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from functools import cached_property
from pathlib import Path
from typing import Any

from atrah.experiment import resources
from atrah.experiment.cache import Cache
from atrah.experiment.config import folder_name, read_config
from atrah.experiment.keys import step_key
from atrah.model.errors import Fault, InputError
from atrah.model.instance import Instance
from atrah.runner.code import digest, report_digest
from atrah.runner.validation import Origin
from atrah.stages.instance import Source
from atrah.stages.step import Step


class Experiment:
    def __init__(
        self, given: Mapping[str, Any], files: Sequence[str | Path], *, read_instances: bool
    ) -> None:
        """With `read_instances`, every run is checked against its instance. A cluster's jobs need not do that again."""
        self.config, entries = read_config(given, Origin([Path(file) for file in files]))
        self.results, self.cache = self.config.results, self.config.results / "cache"
        name = folder_name(self.config.name)
        self.folder = self.results / (
            f"{name}_" if name in ("cache", "logs", "benchmarks") else name
        )
        self.runs = {name: entries[name].run for name in sorted(entries)}
        self.labels = [entries[name].labels for name in self.runs]
        self.steps: dict[str, Step] = {}
        """By key, each after its inputs."""
        self._users = defaultdict[str, list[str]](list)
        for name, run in self.runs.items():
            for step in run.last.lineage():
                self.steps.setdefault(key := step_key(step), step)
                self._users[key].append(name)
        sources = {run.source.path: run.source for run in self.runs.values()}
        self._surroundings = {path: source.surroundings() for path, source in sources.items()}
        self._options: dict[Path, int] = {}
        if read_instances:
            self._require_fit({name: entry.origin for name, entry in entries.items()})

    def _require_fit(self, origins: Mapping[str, Origin]) -> None:
        weeks, faults = dict[int, Instance](), list[Fault | str]()
        for name, run in self.runs.items():
            if id(run.source) not in weeks:
                weeks[id(run.source)] = self._read(run.source)
            week = weeks[id(run.source)]
            self._options[run.source.path] = max(
                len(week.options), self._options.get(run.source.path, 0)
            )
            try:
                run.require_fit(week, origins[name])
            except InputError as error:
                faults += error.faults
        if faults:
            raise InputError(*faults)

    def _read(self, source: Source) -> Instance:
        """Say what is not used here and not in a job, since no job runs once all is cached."""
        try:
            return source.read()[0]
        finally:
            starts = {run.settings.start for run in self.runs.values()}
            for line in source.notes_on_unused(*starts):
                print(f"note: {line}", file=sys.stderr)

    def step(self, key: str) -> Step:
        if key not in self.steps:  # a cluster's job builds the graph again
            raise InputError(
                "A table, a start plan, the configuration or the code changed while jobs were waiting. Run again."
            )
        return self.steps[key]

    def options(self, key: str) -> int:
        """The size of a step's instance."""
        return self._options.get(self.runs[self._users[key][0]].source.path, 0)

    def run_cache(self, name: str) -> Cache:
        return Cache(self.cache, self.runs[name].last)

    def run_key(self, name: str) -> str:
        """Changes whenever the run's published files would."""
        run = self.runs[name]
        given = json.dumps([run.provenance(), self._surroundings[run.source.path]], sort_keys=True)
        return digest(step_key(run.last) + given + report_digest())

    @cached_property
    def key(self) -> str:
        """Changes whenever the comparison would."""
        labels = json.dumps([asdict(each) for each in self.labels], sort_keys=True, default=str)
        return digest(labels + "".join(map(self.run_key, self.runs)))

    @cached_property
    def groups(self) -> dict[str, str | None]:
        """By key, the cluster job that a step shares with other short ones.

        Those serve the same runs and wait for the same long steps, so no other job has to come between them.
        """
        groups, waits_for = dict[str, str | None](), dict[str, frozenset[str]]()
        for key, step in self.steps.items():
            parents = list(map(step_key, step.parents()))
            long = [parent for parent in parents if groups[parent] is None]
            waits_for[key] = frozenset(long).union(*(waits_for[parent] for parent in parents))
            is_short = resources.is_short(step, self.options(key))
            groups[key] = (
                digest(repr((self._users[key], sorted(waits_for[key])))) if is_short else None
            )
        return groups
