"""What the Snakefile's rules ask of an experiment."""

import atexit
import json
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from atrah.experiment import jobs, resources
from atrah.experiment.cache import Cache, cache_folder, is_whole
from atrah.experiment.due import due_outputs, due_stages
from atrah.experiment.experiment import Experiment
from atrah.experiment.launch import RECEIPT
from atrah.experiment.lock import locked, require_not_superseded
from atrah.experiment.overrides import FOR_SLURM, merged_settings
from atrah.experiment.workers import in_worker
from atrah.model.errors import InputError
from atrah.stages.step import Step


@contextmanager
def _exit_on_bad_input() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        print(error, file=sys.stderr)
        raise SystemExit(2) from None


class Pipeline:
    def __init__(self, workflow: Any, ancient: Callable[[Any], Any]) -> None:
        """It takes Snakemake's `workflow` and `ancient`. Bad input ends the process with status 2, before any job."""
        self._workflow, self._ancient, self._in_charge = workflow, ancient, False
        self._is_for_slurm = FOR_SLURM in workflow.config_settings.config
        with _exit_on_bad_input():
            given = merged_settings(workflow.configfiles, workflow.config_settings.config)
            self.experiment = Experiment(
                given, workflow.configfiles, read_instances=workflow.is_main_process
            )
            if not workflow.is_main_process:
                require_not_superseded(self.experiment.results)
        self.folder, self.results = self.experiment.folder, self.experiment.results

    def reads(self, **stages: str) -> Callable[[Any], dict[str, Any]]:
        """A rule's inputs by name, each with the stages that may give it: `"plan | repair"`.

        The step says which outputs these are. A rule that says anything else stops the workflow, so it cannot drift.
        """

        def inputs(wildcards: Any) -> dict[str, Any]:
            step = self.experiment.step(wildcards.key)
            for name, given in step.inputs.items():
                for parent in [given] if isinstance(given, Step) else given:
                    if parent.name not in stages.get(name, "").split(" | "):
                        raise LookupError(
                            f"the rule {step.name} does not say that its {name} comes from {parent.name}"
                        )
            return step.input_values(
                lambda parent: self._input(cache_folder(self.experiment.cache, parent))
            )

        inputs.stages = stages  # type: ignore[attr-defined]
        return inputs

    def tables(self, wildcards: Any) -> Any:
        source: Any = self.experiment.step(wildcards.key).settings
        self._take_charge()
        return self._ancient(str(source.path))

    def stages_of_run(self, wildcards: Any) -> list[Any]:
        """A run that is up to date does not need its cache back."""
        folders = self.experiment.run_cache(wildcards.run).folders.values()
        is_needed = (
            self._is_forcing
            or self._summary(wildcards.run) in self._due
            or self._due.isdisjoint(folders)
        )
        return list(map(self._input, folders)) if is_needed else []

    def summaries(self, wildcards: Any) -> list[Any]:
        return [self._input(self._summary(name)) for name in self.experiment.runs]

    def plans(self) -> dict[str, str]:
        """By run, those that are there."""
        files = {name: self._summary(name) for name in self.experiment.runs}
        plans = {
            name: file.with_name("plan.csv")
            for name, file in files.items()
            if file not in self._due
        }
        return {name: str(file) for name, file in plans.items() if file.is_file()}

    def threads(self, wildcards: Any) -> int:
        search = self.experiment.step(wildcards.key).search
        return search.cores if search else 1

    def megabytes(self, wildcards: Any, attempt: int) -> int:
        key = wildcards.key
        return resources.megabytes(self.experiment.step(key), self.experiment.options(key), attempt)

    def minutes(self, wildcards: Any, attempt: int) -> int:
        key = wildcards.key
        return resources.minutes(self.experiment.step(key), self.experiment.options(key), attempt)

    def group(self, wildcards: Any) -> str | None:
        if (
            self._workflow.dryrun and not self._is_for_slurm
        ):  # it would list them, though a local run has none
            return None
        return self.experiment.groups.get(wildcards.key)

    def compute(self, wildcards: Any, threads: int, log: Any) -> None:
        own = Cache(self.experiment.cache, self.experiment.step(wildcards.key))
        self._run(partial(jobs.compute, own, threads), log)

    def publish(self, wildcards: Any, log: Any) -> None:
        experiment, name = self.experiment, wildcards.run
        own = (
            experiment.runs[name],
            experiment.run_cache(name),
            self.folder / name,
            experiment.run_key(name),
        )
        self._run(partial(jobs.publish, *own), log)

    def compare(self, log: Any) -> None:
        self._run(
            partial(jobs.compare, self.folder, self.experiment.labels, self.experiment.key), log
        )

    def thesis(self, log: Any) -> None:
        first = next(iter(self.experiment.runs.values()))
        self._run(
            partial(jobs.thesis, self.folder, self.experiment.labels, self.experiment.key, first),
            log,
        )

    def _run(self, job: Callable[[], None], log: Any) -> None:
        name = Path(log[0]).relative_to(self.results / "logs")
        in_worker(job, Path(log[0]), self.results / "benchmarks" / name.with_suffix(".tsv"))

    def _summary(self, name: str) -> Path:
        return self.folder / name / "summary.json"

    @cached_property
    def _due(self) -> set[Path]:
        """The outputs to make, judged under the lock so that no other run can change them."""
        if not self._workflow.is_main_process:
            # A cluster's job is told what to make, and need not read every file of the cache.
            return due_stages(self.experiment, is_whole)
        if self._will_run_jobs:
            until_exit = ExitStack()
            atexit.register(until_exit.close)
            with _exit_on_bad_input():
                until_exit.enter_context(locked(self.results))
        return due_outputs(self.experiment)

    @property
    def _will_run_jobs(self) -> bool:
        return bool(self._workflow.execution_settings) and not self._workflow.dryrun

    @property
    def _is_forcing(self) -> bool:
        return bool(self._workflow.dag_settings.forcerun or self._workflow.dag_settings.forceall)

    def _input(self, path: Path) -> Any:
        """Its date says nothing. A job is run again because of an input only if that input is made again."""
        self._take_charge()
        return str(path) if self._is_forcing or path in self._due else self._ancient(str(path))

    def _take_charge(self) -> None:
        """Tell Snakemake what is out of date, in place of its own dates and notes, which a copy of the results lacks.

        It has no public way to be told. This is the one place that reaches into it, once its graph is being built.
        """
        if self._in_charge:
            return
        self._in_charge, workflow = True, self._workflow
        workflow.dag_settings.rerun_triggers = frozenset()
        workflow.dag.ignore_incomplete = True  # all is written atomically
        if workflow.execution_settings:
            workflow.execution_settings.use_threads = (
                True  # or each job would start Snakemake again to start a worker
            )
        if workflow.is_main_process:
            workflow.dag.forcefiles.update(str(path) for path in self._due if path.exists())
            if (receipt := os.environ.pop(RECEIPT, None)) and self._will_run_jobs:
                made = {
                    "comparison": str((self.folder / "comparison.json").resolve()),
                    "key": self.experiment.key,
                }
                Path(receipt).write_text(json.dumps(made), encoding="utf-8")
