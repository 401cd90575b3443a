"""An experiment while Snakemake works on it: its lock, what is due, and its jobs' resources."""

import atexit
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

from atrah.experiment.cache.lock import locked, require_not_superseded
from atrah.experiment.config.overrides import FOR_SLURM, merged_settings
from atrah.experiment.due import due_outputs
from atrah.experiment.experiment import Experiment
from atrah.experiment.jobs.environment import JobContext, export_job_context
from atrah.experiment.jobs.warm import start_warm_process
from atrah.experiment.outdated import backdate_marker, create_marker, new_marker_path
from atrah.experiment.receipt import Receipt, write_receipt
from atrah.experiment.workflow import resources
from atrah.experiment.workflow.invocation import (
    PYTHON,
    Invocation,
    quote_python_path,
    read_invocation,
)
from atrah.model.errors import InputError

_BAD_INPUT_STATUS = 2


class Pipeline:
    """The Snakefile's view of an experiment. A method that takes `wildcards` serves a rule."""

    def __init__(self, workflow: Any) -> None:
        """Read the configuration that Snakemake was given. Bad input ends the process."""
        self._workflow = workflow
        self._marker = new_marker_path()
        invocation = read_invocation(workflow)
        with _exit_on_bad_input():
            self.experiment = _read_experiment(invocation)
        context = JobContext(
            config_files=invocation.config_files,
            overrides=invocation.overrides,
            snakemake_process=os.getpid(),
            outdated_marker=str(self._marker),
        )
        export_job_context(context, PYTHON)
        quote_python_path()

    @cached_property
    def invocation(self) -> Invocation:
        """How Snakemake was started. Only the rules' functions may ask; parsing is too early."""
        return read_invocation(self._workflow)

    @cached_property
    def due(self) -> set[Path]:
        """The outputs to make, judged under the lock so that no other run can change them.

        The first input function takes the lock, since `onstart` comes after the jobs are chosen.
        """
        if self.invocation.is_cluster_job:
            return set()  # it is told what to make
        if self.invocation.runs_jobs:
            _lock_until_exit(self.experiment.results)
            manifest = (self.experiment.folder / "comparison.json").resolve()
            write_receipt(Receipt(manifest=str(manifest), key=self.experiment.key))
        return due_outputs(self.experiment)

    @cached_property
    def outdated_marker(self) -> str:
        """An input that makes Snakemake run a job although its output exists."""
        create_marker(self._marker, self.due)
        return str(self._marker)

    def start(self) -> None:
        """Get ready for the jobs, which Snakemake has now chosen."""
        backdate_marker(self._marker)
        start_warm_process(self.experiment, PYTHON)

    def run_key(self, wildcards: Any) -> str:
        """The digest of all that a run's published files depend on."""
        return self.experiment.run_keys[wildcards.run]

    def experiment_key(self, wildcards: Any) -> str:
        """The digest of all that the reports on the runs depend on."""
        return self.experiment.key

    def threads(self, wildcards: Any) -> int:
        """The number of cores that a stage's job can use."""
        return resources.cores(self.experiment.step(wildcards.key))

    def megabytes(self, wildcards: Any, attempt: int) -> int:
        """The memory that a stage's job asks of a cluster."""
        step = self.experiment.step(wildcards.key)
        return resources.megabytes(step, self.experiment.option_count(wildcards.key), attempt)

    def minutes(self, wildcards: Any, attempt: int) -> int:
        """The time that a stage's job asks of a cluster."""
        step = self.experiment.step(wildcards.key)
        return resources.minutes(step, self.experiment.option_count(wildcards.key), attempt)

    def group(self, wildcards: Any) -> str | None:
        """The cluster job that a stage's job shares with others, or None if it has its own."""
        # A dry run would list the groups, although a local run forms none.
        if self.invocation.is_dry_run and FOR_SLURM not in self.invocation.overrides:
            return None
        return self._groups.get(wildcards.key)

    @cached_property
    def _groups(self) -> dict[str, str]:
        return resources.cluster_groups(self.experiment)


def _read_experiment(invocation: Invocation) -> Experiment:
    given = merged_settings(invocation.config_files, invocation.overrides)
    # The submitting process has checked the runs against their instances.
    read_instances = not invocation.is_cluster_job
    experiment = Experiment(given, invocation.config_files, read_instances=read_instances)
    if invocation.is_cluster_job:
        require_not_superseded(experiment.results)
    return experiment


def _lock_until_exit(results: Path) -> None:
    until_exit = ExitStack()
    atexit.register(until_exit.close)
    with _exit_on_bad_input():
        until_exit.enter_context(locked(results))


@contextmanager
def _exit_on_bad_input() -> Iterator[None]:
    """Print the faults alone, where Snakemake would wrap them in a traceback."""
    try:
        yield
    except InputError as error:
        print(error, file=sys.stderr)
        raise SystemExit(_BAD_INPUT_STATUS) from None
