"""Snakemake's log, as it is or as a progress bar."""

import re
import sys
from collections.abc import Iterable

_STEPS = re.compile(r"(\d+) of (\d+) steps \(")
_TOTAL = re.compile(r"total +(\d+)$")
_RULE = re.compile(r"(?:local)?rule (\w+):$")
_TROUBLE = re.compile(r"Error|Exception|Traceback|    log: .*check log")
_LAST_LINES = 20


def follow(log: Iterable[str], *, with_bar: bool) -> list[str]:
    """Show the lines as they come, and give them all."""
    lines = []
    if not with_bar:
        for line in log:
            print(line, end="", file=sys.stderr, flush=True)
            lines.append(line)
        return lines
    from rich import progress
    from rich.console import Console

    columns = (
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        "{task.description}",
    )
    with progress.Progress(*columns, console=Console(stderr=True), refresh_per_second=4) as bar:
        jobs = bar.add_task("checking the runs", total=None)
        for line in log:
            lines.append(line)
            if steps := _STEPS.match(line):
                bar.update(jobs, completed=int(steps[1]), total=int(steps[2]))
            elif total := _TOTAL.match(line):
                bar.update(jobs, total=int(total[1]))
            elif rule := _RULE.match(line):
                bar.update(jobs, description="done" if rule[1] == "all" else rule[1])
            elif line.startswith("Nothing to be done"):
                bar.update(jobs, total=0, description="all is up to date")
            elif line.startswith(("Compiling kernels", "note: ")):
                bar.console.print(line, end="", markup=False, highlight=False)
    return lines


def errors_in(lines: list[str]) -> list[str]:
    troubles = list(dict.fromkeys(filter(_TROUBLE.match, lines))) or lines[-_LAST_LINES:]
    return [*troubles, "--snakemake-log shows the whole log.\n"]
