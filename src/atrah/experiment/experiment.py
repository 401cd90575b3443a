"""An experiment's runs, the steps that they share, and where their files go."""

import json
import sys
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from functools import cached_property
from pathlib import Path
from typing import Any

from atrah.experiment.cache.keys import step_key
from atrah.experiment.cache.stages import Cache
from atrah.experiment.config.names import folder_name
from atrah.experiment.config.runs import RunEntry, read_config
from atrah.model.errors import Fault, InputError
from atrah.model.instance import Instance
from atrah.runner.code import digest, report_digest
from atrah.runner.validation import Origin
from atrah.stages.instance import Source
from atrah.stages.step import Step

CHANGED_MEANWHILE = (
    "A table, a start plan, the configuration or the code changed while jobs were waiting. "
    "Run again."
)
_RESERVED_FOLDERS = ("cache", "logs", "benchmarks")


class Experiment:
    """The runs of a configuration. It keeps its keys, so a pickled copy has the same ones."""

    def __init__(
        self, given: Mapping[str, Any], files: Sequence[str | Path], *, read_instances: bool
    ) -> None:
        """Lay out the runs of the settings `given`, which were read from `files`.

        With `read_instances`, every run is also checked against its instance.
        """
        # This comes first, so that pickle meets each step after its inputs and recurses little.
        self._key_of_step: dict[Step, str] = {}
        self.steps: dict[str, Step] = {}
        """By key, each after its inputs."""
        self.runs_of_step = defaultdict[str, list[str]](list)
        """By key, the names of the runs that need the step."""

        self.config, entries = read_config(given, Origin([Path(file) for file in files]))
        self.results = self.config.results
        self.cache = self.results / "cache"
        self.folder = self.results / _experiment_folder_name(self.config.name)
        self.runs = {name: entries[name].run for name in sorted(entries)}
        self.labels = [entries[name].labels for name in self.runs]
        self._collect_steps()

        sources = {run.source.path: run.source for run in self.runs.values()}
        self._surroundings = {path: source.surroundings() for path, source in sources.items()}
        self._option_counts = defaultdict[Path, int](int)
        if read_instances:
            self._require_fit(entries)

    def step(self, key: str) -> Step:
        """The step with this key. A job that has read the configuration anew may find it gone."""
        if key not in self.steps:
            raise InputError(CHANGED_MEANWHILE)
        return self.steps[key]

    def option_count(self, key: str) -> int:
        """The number of options of a step's instance, or 0 if the instances were not read."""
        first_run = self.runs[self.runs_of_step[key][0]]
        return self._option_counts[first_run.source.path]

    def step_folder(self, step: Step) -> Path:
        """Where the cache keeps a step's output."""
        return self.cache / step.name / self._key_of_step[step]

    def step_cache(self, last: Step) -> Cache:
        """The part of the cache that holds a step and all that it needs."""
        return Cache({step: self.step_folder(step) for step in last.lineage()}, last)

    def run_cache(self, name: str) -> Cache:
        """The part of the cache that holds a run's steps."""
        return self.step_cache(self.runs[name].last)

    def summary_file(self, name: str) -> Path:
        """The path of a run's `summary.json`."""
        return self.folder / name / "summary.json"

    @cached_property
    def run_keys(self) -> dict[str, str]:
        """By run, a digest that changes whenever the run's published files would."""
        keys = {}
        for name, run in self.runs.items():
            surroundings = self._surroundings[run.source.path]
            provenance = json.dumps([run.provenance(), surroundings], sort_keys=True)
            keys[name] = digest(self._key_of_step[run.last] + provenance + report_digest())
        return keys

    @cached_property
    def key(self) -> str:
        """A digest that changes whenever the comparison of the runs would."""
        labels = json.dumps([asdict(label) for label in self.labels], sort_keys=True, default=str)
        return digest(labels + "".join(self.run_keys.values()))

    def _collect_steps(self) -> None:
        for name, run in self.runs.items():
            for step in run.last.lineage():
                key = step_key(step)
                self._key_of_step[step] = key
                self.steps.setdefault(key, step)
                self.runs_of_step[key].append(name)

    def _require_fit(self, entries: Mapping[str, RunEntry]) -> None:
        """Read each instance once, and refuse all the runs whose settings do not suit theirs."""
        instances: dict[str, Instance] = {}
        faults: list[Fault | str] = []
        for name, run in self.runs.items():
            instance_name = entries[name].labels.instance
            if instance_name not in instances:
                instances[instance_name] = self._read(run.source)
            try:
                run.require_fit(instances[instance_name], entries[name].origin)
            except InputError as error:
                faults += error.faults
        if faults:
            raise InputError(*faults)

    def _read(self, source: Source) -> Instance:
        """Read an instance and note its size."""
        try:
            instance, _ = source.read()
        finally:
            # What is not used is said here, since no job runs once all is cached.
            start_plans = {run.settings.start for run in self.runs.values()}
            for note in source.notes_on_unused(*start_plans):
                print(f"note: {note}", file=sys.stderr)
        # Several instances may be imported from one schedule.
        largest = max(self._option_counts[source.path], len(instance.options))
        self._option_counts[source.path] = largest
        return instance


def _experiment_folder_name(experiment_name: str) -> str:
    name = folder_name(experiment_name)
    return f"{name}_" if name in _RESERVED_FOLDERS else name
