"""The Python interface."""

import os
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from atrah.dotted import nested
from atrah.experiment.local import LocalRun
from atrah.experiment.progress import Progress
from atrah.experiment.run import Run
from atrah.experiment.validation import Origin, validated
from atrah.io.atomic import require_writable
from atrah.io.instance import read_instance
from atrah.io.plan import read_plan
from atrah.model.verify import Verdict, verify
from atrah.report.result import Result
from atrah.stages.instance import Source
from atrah.strategies.settings import RunSettings


def solve(
    instance: str | Path,
    out: str | Path | None = None,
    *,
    strategy: str | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    seed: int | None = None,
    cores: int | None = None,
    start: str | Path | None = None,
    settings: Mapping[str, Any] | None = None,
    progress: bool = False,
) -> Result:
    """Plan the week in a folder of tables, and write the result to `out` if that is given.

    `settings` takes any key of a run, nested or dotted; the named arguments override it.
    Raises `InputError` for bad input. Ctrl-C ends the search and returns the best plan so far.
    """
    named = {"strategy": strategy, "time_limit": time_limit, "gap": gap, "seed": seed, "cores": cores, "start": start}
    given = {**(settings or {}), **{key: value for key, value in named.items() if value is not None}}
    return solve_since(time.monotonic(), Path(instance), Path(out) if out else None, given, progress=progress)


def solve_since(
    started: float, instance: Path, out: Path | None, given: Mapping[str, Any], *, progress: bool
) -> Result:
    """As `solve`, with a clock that began earlier."""
    settings = validated(RunSettings, nested(given, {"cores": _available_cores()}), Origin())
    if out:
        require_writable(out)
    result = LocalRun(Run(Source.at(instance), settings), started, Progress() if progress else None, out).to_the_end()
    if out:
        result.write(out)
    return result


def check(instance: str | Path, plan: str | Path) -> Verdict:
    """Judge a plan from anywhere. Raises `InputError` if the instance or the plan cannot be read."""
    return verify(read_instance(Path(instance)), read_plan(Path(plan)))


def _available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
