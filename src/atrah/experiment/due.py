"""Which outputs of an experiment have to be made, judged by what the folder of results holds."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

from atrah.experiment.cache import cache_folder, is_intact
from atrah.experiment.experiment import Experiment
from atrah.experiment.freshness import is_published, is_stamped


def due_outputs(experiment: Experiment) -> set[Path]:
    """The stages' folders, runs' summaries and pages that are missing, damaged or out of date.

    A run is also due if one of its stages is damaged, but not if that is only deleted.
    """
    is_usable = cache(is_intact)
    due = due_stages(experiment, is_usable)
    damaged = {folder for folder in due if folder.exists() and not is_usable(folder)}
    stale_runs = [name for name in experiment.runs if _is_stale(experiment, name, damaged)]
    due.update(experiment.folder / name / "summary.json" for name in stale_runs)
    for report in ("comparison", "thesis"):
        if stale_runs or not is_stamped(experiment.folder, report, experiment.key):
            due.add(experiment.folder / f"{report}.html")
    return due


def due_stages(experiment: Experiment, is_usable: Callable[[Path], bool]) -> set[Path]:
    """The folders of the cache that cannot be used, and those of the steps that follow them."""
    due = set[Path]()
    for step in experiment.steps.values():
        folder = cache_folder(experiment.cache, step)
        inputs = [cache_folder(experiment.cache, parent) for parent in step.parents()]
        if not due.isdisjoint(inputs) or not is_usable(folder):
            due.add(folder)
    return due


def _is_stale(experiment: Experiment, run: str, damaged: set[Path]) -> bool:
    if not damaged.isdisjoint(experiment.run_cache(run).folders.values()):
        return True
    return not is_published(experiment.folder / run, experiment.run_key(run))
