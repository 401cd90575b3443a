"""What the Snakefile needs to know of an experiment."""

import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from atrah.experiment.config import folder_name, read_config
from atrah.experiment.jobs import Cache, cache_folder
from atrah.experiment.keys import code_digest, digest, step_key
from atrah.experiment.run import Run
from atrah.experiment.validation import Origin
from atrah.io.instance import read_instance
from atrah.model.errors import InputError


class Experiment:
    def __init__(self, given: Mapping[str, Any], files: Sequence[str | Path], *, read_instances: bool) -> None:
        """With `read_instances`, every run is checked against its instance. A cluster's jobs need not do that again."""
        origin = Origin([Path(file) for file in files])
        self.config, self.runs = read_config(given, origin)
        self.results = self.config.results
        self.folder = self.results / folder_name(self.config.name)
        self.cache = self.results / "cache"
        self._steps = {step_key(step): step for run in self.runs.values() for step in run.last.lineage()}
        if read_instances:
            weeks = {path: read_instance(path) for path in dict.fromkeys(run.source.path for run in self.runs.values())}
            for run in self.runs.values():
                run.require_fit(weeks[run.source.path], origin.fault)

    def summaries(self) -> list[str]:
        return [str(self.folder / name / "summary.json") for name in self.runs]

    def step_cache(self, wildcards: Any) -> Cache:
        return Cache(self.cache, self._steps[wildcards.key])

    def inputs(self, wildcards: Any) -> dict[str, Any]:
        return self._steps[wildcards.key].input_values(lambda step: str(cache_folder(self.cache, step)))

    def threads(self, wildcards: Any) -> int:
        search = self._steps[wildcards.key].search
        return search.cores if search else 1

    def run(self, wildcards: Any) -> Run:
        return self.runs[wildcards.run]

    def run_cache(self, wildcards: Any) -> Cache:
        return Cache(self.cache, self.run(wildcards).last)

    def run_inputs(self, wildcards: Any) -> list[str]:
        return [str(cache_folder(self.cache, step)) for step in self.run(wildcards).last.lineage()]

    def run_key(self, wildcards: Any) -> str:
        """Changes whenever the run's published files would."""
        run = self.run(wildcards)
        return digest(step_key(run.last) + run.settings.model_dump_json() + code_digest("atrah.report.result"))


def load_experiment(given: Mapping[str, Any], files: Sequence[str | Path], *, read_instances: bool) -> Experiment:
    """Bad input ends the process with status 2, before any job starts."""
    try:
        return Experiment(given, files, read_instances=read_instances)
    except InputError as error:
        print(error, file=sys.stderr)
        raise SystemExit(2) from None
