"""Whether published files are up to date, judged by what they hold and never by their dates."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from atrah.experiment.checksums import MANIFEST, matches_manifest, write_manifest
from atrah.report.experiment.comparison import Labels

_FILES_OF_A_RUN = (
    "summary.json",
    "plan.csv",
    "plan.xlsx",
    "dropped.csv",
    "partial_plan.csv",
    "uncovered.csv",
    "report.html",
)


def mark_published(folder: Path, key: str) -> None:
    """Record a run's files, once they are all written."""
    write_manifest(folder / MANIFEST, key, [folder / name for name in _FILES_OF_A_RUN])


def is_published(folder: Path, key: str) -> bool:
    """Whether a run's folder holds the very files that were written for this key."""
    return matches_manifest(folder / MANIFEST, key)


def stamp(
    folder: Path,
    name: str,
    key: str,
    labels: Sequence[Labels],
    files: Sequence[Path],
    notes: Mapping[str, Any],
) -> None:
    """Record the files of a report on all runs, and the summaries that it was made from."""
    summaries = [folder / each.run / "summary.json" for each in labels]
    write_manifest(folder / f"{name}.json", key, [*files, *summaries], **notes)


def is_stamped(folder: Path, name: str, key: str) -> bool:
    """Whether a report on all runs was made for this key, and its files are unchanged."""
    return matches_manifest(folder / f"{name}.json", key)
