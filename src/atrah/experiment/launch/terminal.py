"""Show Snakemake's log, as it is or as a progress bar."""

import re
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID

_JOBS_DONE = re.compile(r"(?P<done>\d+) of (?P<total>\d+) steps \(")
_JOBS_IN_ALL = re.compile(r"total +(?P<total>\d+)$")
_JOB_STARTED = re.compile(r"(?:local)?rule (?P<rule>\w+):$")
_ERROR = re.compile(r"Error|Exception|Traceback|    log: .*check log")
_ROWS_IF_NO_ERROR_IS_FOUND = 20


def echo(log: Iterable[str]) -> None:
    """Print the log's rows as they come."""
    for row in log:
        print(row, end="", file=sys.stderr, flush=True)


def show_as_bar(log: Iterable[str]) -> list[str]:
    """Follow the log with a progress bar, and return its rows."""
    from rich import progress  # only a terminal needs to wait for it
    from rich.console import Console

    columns = (
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        "{task.description}",
    )
    rows = []
    with progress.Progress(*columns, console=Console(stderr=True), refresh_per_second=4) as bar:
        jobs = bar.add_task("checking the runs", total=None)
        for row in log:
            rows.append(row)
            _advance(bar, jobs, row)
    return rows


def errors_in(log: list[str]) -> list[str]:
    """The rows of a failed workflow's log that say what went wrong, each once."""
    errors = list(dict.fromkeys(row for row in log if _ERROR.match(row)))
    shown = errors or log[-_ROWS_IF_NO_ERROR_IS_FOUND:]
    return [*shown, "--snakemake-log shows the whole log.\n"]


def _advance(bar: "Progress", jobs: "TaskID", row: str) -> None:
    if match := _JOBS_DONE.match(row):
        bar.update(jobs, completed=int(match["done"]), total=int(match["total"]))
    elif match := _JOBS_IN_ALL.match(row):
        bar.update(jobs, total=int(match["total"]))
    elif match := _JOB_STARTED.match(row):
        bar.update(jobs, description="done" if match["rule"] == "all" else match["rule"])
    elif row.startswith("Nothing to be done"):
        bar.update(jobs, total=0, description="all is up to date")
    elif row.startswith(("Compiling kernels", "note: ")):
        bar.console.print(row, end="", markup=False, highlight=False)
