"""A job as a script of the workflow names it, and the log and benchmark that it leaves."""

import argparse
import datetime
import os
import sys
import time
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stderr
from dataclasses import dataclass
from io import TextIOBase
from pathlib import Path
from typing import TextIO

from atrah.io.formats.atomic import write_text
from atrah.model.errors import InputError
from atrah.runner.execute import peak_megabytes


@dataclass(frozen=True)
class Job:
    """What one of the scripts in workflow/scripts/ asks for."""

    kind: str
    """The script's name: `stage`, `publish`, `compare` or `thesis`."""
    key: str
    """The key of the step, the run or the experiment, as the workflow saw it."""
    log: Path
    threads: int
    run: str
    """The name of the run to publish. It is empty for the other kinds."""


def parse_job(arguments: Sequence[str]) -> Job:
    """Read the arguments that a script gives to `hand_over`."""
    parser = argparse.ArgumentParser(prog="python -m atrah.experiment.jobs")
    parser.add_argument("kind", choices=("stage", "publish", "compare", "thesis"))
    parser.add_argument("--key", required=True)
    parser.add_argument("--log", required=True, type=Path)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--run", default="")
    return Job(**vars(parser.parse_args(arguments)))


@contextmanager
def logged(job: Job) -> Iterator[None]:
    """Copy what the job says to its log. An error is logged too, and ends the process."""
    with job.log.open("w", encoding="utf-8") as log:
        terminal_and_log = _Tee(sys.stderr, log)
        try:
            with redirect_stderr(terminal_and_log):
                yield
        except (Exception, KeyboardInterrupt) as error:
            if isinstance(error, InputError):
                terminal_and_log.write(f"Error: {error}\n")
            else:
                terminal_and_log.write(traceback.format_exc())
            os._exit(1)  # without waiting for a solver's threads


@contextmanager
def benchmarked(job: Job, results: Path) -> Iterator[None]:
    """Write the job's time and memory in the columns of Snakemake's benchmarks.

    A rule's `benchmark:` would measure the script, which only waits for the warm process.
    """
    started = time.monotonic()
    cpu_before = time.process_time()
    yield
    seconds = time.monotonic() - started
    figures = {
        "s": f"{seconds:.4f}",
        "h:m:s": str(datetime.timedelta(seconds=int(seconds))),
        "max_rss": str(peak_megabytes()),
        "cpu_time": f"{time.process_time() - cpu_before:.2f}",
    }
    name = job.log.relative_to(results / "logs").with_suffix(".tsv")
    header = "\t".join(figures)
    row = "\t".join(figures.values())
    write_text(results / "benchmarks" / name, f"{header}\n{row}\n")


class _Tee(TextIOBase):
    """A text stream that writes to several others at once."""

    def __init__(self, *streams: TextIO) -> None:
        self._streams = streams

    def write(self, text: str) -> int:
        for stream in self._streams:
            stream.write(text)
            stream.flush()
        return len(text)
