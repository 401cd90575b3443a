"""Tell Snakemake, which judges by dates, that an output is out of date by its content.

Every ordinary input is `ancient`, so no date of a result counts. A job whose output exists but is
damaged or stale gets one more input: an empty folder, the marker, which is newer than any output.
Nothing among the results is touched, so this serves a dry run too.
"""

import atexit
import os
import shutil
import time
import uuid
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

_LEAD_SECONDS = 365 * 24 * 3600
"""How far the marker is dated ahead, so that no difference between clocks matters."""


def new_marker_path() -> Path:
    """Choose a path for this process's marker, where a cluster's nodes can see it."""
    return Path(".snakemake", f"outdated-{uuid.uuid4().hex[:8]}")


def create_marker(marker: Path, outputs: Iterable[Path]) -> None:
    """Create the marker until this process ends, and date it after all these outputs.

    It is a folder because Snakemake lets a file's checksum overrule its date.
    """
    marker.mkdir(parents=True)
    atexit.register(shutil.rmtree, marker.absolute(), ignore_errors=True)
    dates = [output.stat().st_mtime for output in outputs if output.exists()]
    date = max([time.time(), *dates]) + _LEAD_SECONDS
    os.utime(marker, (date, date))


def backdate_marker(marker: str | Path) -> None:
    """Call this once the jobs are chosen: Snakemake fails a job whose input is in the future."""
    with suppress(FileNotFoundError):
        os.utime(marker, (0, 0))
