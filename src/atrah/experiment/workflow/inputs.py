"""The input functions of the workflow's rules."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from atrah.experiment.workflow.pipeline import Pipeline
from atrah.stages.step import Step


class Inputs:
    """Gives each job its inputs, flagged so that it runs just when its output is due."""

    def __init__(self, pipeline: Pipeline, ancient: Callable[[str], str]) -> None:
        """`ancient` is Snakemake's flag for an input whose date does not count."""
        self._pipeline = pipeline
        self._experiment = pipeline.experiment
        self._ancient = ancient

    def reads(self, **stages_of_input: str) -> Callable[[Any], dict[str, Any]]:
        """Name a stage's inputs, each with the stages that may give it: `start="plan | repair"`.

        The step says which outputs these are. A rule that disagrees with its step stops the
        workflow, so the two cannot drift apart.
        """

        def inputs(wildcards: Any) -> dict[str, Any]:
            step = self._experiment.step(wildcards.key)
            _require_declared(step, stages_of_input)
            folders = step.input_values(self._stage_output)
            return folders | {"outdated": self.outdated_stage(wildcards)}

        return inputs

    def tables(self, wildcards: Any) -> str:
        """The folder or file that an instance is read from."""
        source: Any = self._experiment.step(wildcards.key).settings
        return self._ancient(str(source.path))

    def stages_of_run(self, wildcards: Any) -> list[str]:
        """The outputs of a run's stages. A run that is up to date does not need them back."""
        folders = self._experiment.run_cache(wildcards.run).folders.values()
        due = self._pipeline.due
        is_up_to_date = self._experiment.summary_file(wildcards.run) not in due
        lacks_a_stage = not due.isdisjoint(folders)
        if is_up_to_date and lacks_a_stage and not self._pipeline.invocation.forces_jobs:
            return []
        return [self._flagged(folder) for folder in folders]

    def summaries(self, wildcards: Any) -> list[str]:
        """The summaries of all runs."""
        return [self._flagged(self._experiment.summary_file(run)) for run in self._experiment.runs]

    def finished_plans(self) -> dict[str, str]:
        """By run, the plans that exist and are up to date."""
        plans = {}
        for run in self._experiment.runs:
            summary = self._experiment.summary_file(run)
            plan = summary.with_name("plan.csv")
            if summary not in self._pipeline.due and plan.is_file():
                plans[run] = str(plan)
        return plans

    def outdated_stage(self, wildcards: Any) -> list[str]:
        """The marker if a stage's output exists but has to be made again, and else nothing."""
        folder = self._experiment.step_folder(self._experiment.step(wildcards.key))
        return self._marker_if_outdated(folder, folder)

    def outdated_run(self, wildcards: Any) -> list[str]:
        """The marker if a run's files exist but have to be made again, and else nothing."""
        summary = self._experiment.summary_file(wildcards.run)
        return self._marker_if_outdated(summary, summary.parent)

    def outdated_page(self, name: str) -> Callable[[Any], list[str]]:
        """An input function that gives the marker if a report on all runs has to be made again."""
        folder = self._experiment.folder
        return lambda wildcards: self._marker_if_outdated(folder / name, folder)

    def _marker_if_outdated(self, output: Path, folder_of_outputs: Path) -> list[str]:
        if output in self._pipeline.due and folder_of_outputs.exists():
            return [self._pipeline.outdated_marker]
        return []

    def _stage_output(self, step: Step) -> str:
        return self._flagged(self._experiment.step_folder(step))

    def _flagged(self, path: Path) -> str:
        """Flag an input as ancient, unless it may be made again: the job must then follow it."""
        if path in self._pipeline.due or self._pipeline.invocation.forces_jobs:
            return str(path)
        return self._ancient(str(path))


def _require_declared(step: Step, stages_of_input: Mapping[str, str]) -> None:
    for name, given in step.inputs.items():
        declared = stages_of_input.get(name, "").split(" | ")
        parents = [given] if isinstance(given, Step) else given
        for parent in parents:
            if parent.name not in declared:
                raise LookupError(
                    f"the rule {step.name} does not say that its {name} comes from {parent.name}"
                )
