"""Whether published files are up to date, judged by what they hold and never by their dates."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from atrah.experiment.cache.checksums import MANIFEST, matches_manifest, write_manifest
from atrah.report.experiment.comparison import Labels

_FILES_OF_A_RUN = (
    "summary.json",
    "plan.csv",
    "plan.xlsx",
    "passengers.csv",
    "dropped.csv",
    "partial_plan.csv",
    "uncovered.csv",
    "report.html",
)


def mark_run_published(folder: Path, key: str, remedy_commands: Sequence[str]) -> None:
    """Record a run's files once they are all written, with those that its remedies read."""
    files = [folder / name for name in _FILES_OF_A_RUN]
    write_manifest(folder / MANIFEST, key, files + _files_of_remedies(folder, remedy_commands))


def is_run_published(folder: Path, key: str) -> bool:
    """Whether a run's folder holds the very files that were written for this key."""
    return matches_manifest(folder / MANIFEST, key)


def mark_report_published(
    manifest: Path,
    key: str,
    labels: Sequence[Labels],
    files: Iterable[Path],
    notes: Mapping[str, Any],
) -> None:
    """Record the files of a report on all runs, and the summaries that it was made from."""
    summaries = [manifest.parent / label.run / "summary.json" for label in labels]
    write_manifest(manifest, key, [*files, *summaries], **notes)


def _files_of_remedies(folder: Path, commands: Sequence[str]) -> list[Path]:
    """The what-ifs and tables that the commands name. Those of earlier runs are left out."""
    all_commands = " ".join(commands)
    what_ifs = [file for file in folder.glob("what-if-*.json") if file.name in all_commands]
    tables = [file for file in folder.glob("tables-*/*.csv") if file.parent.name in all_commands]
    return sorted(what_ifs + tables)
