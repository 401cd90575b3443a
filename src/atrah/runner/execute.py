"""Run one step, and keep a record of it."""

import math
import platform
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from atrah.engine.budget import Budget, WorkClock
from atrah.engine.problem import Figures, Incumbent, Problem
from atrah.report.summary import Point, StageRecord
from atrah.runner.code import libraries, version
from atrah.stages.step import Context, Solution, Step
from atrah.stopwatch import working_time


class Trace:
    """The costs and bounds that a step finds. It begins `began_at` seconds into its run."""

    def __init__(
        self, began_at: float, listener: Callable[[Incumbent], None] | None = None
    ) -> None:
        self.began_at, self._started, self._listener = began_at, working_time(), listener
        self.points: list[Point] = []
        self.latest: Incumbent | None = None

    @property
    def seconds(self) -> float:
        return working_time() - self._started

    def note(self, whole: Incumbent) -> None:
        points, point = (
            self.points,
            Point(self.began_at + self.seconds, _finite(whole.value), _finite(whole.bound)),
        )
        # A bound creeps up in hundreds of steps; a few of them tell the story.
        crowded = (
            len(points) > 1
            and points[-2].cost == point.cost
            and point.seconds < 1.05 * points[-2].seconds
        )
        points[len(points) - crowded :] = [point]
        self.latest = whole
        if self._listener:
            self._listener(whole)


def execute(
    step: Step, inputs: dict[str, Any], budget: Budget, trace: Trace
) -> tuple[Any, StageRecord]:
    seed, cores = (step.search.seed, step.search.cores) if step.search else (0, 1)
    context = Context(
        replace(budget, cores=cores, clock=WorkClock()), np.random.default_rng(seed), trace.note
    )
    value = step.stage(context, *([step.settings] if step.settings else []), **inputs)
    if isinstance(value, Solution) and not value.routing.uncovered:
        context.figures.update(cost=Problem(inputs["network"]).cost(value.routing))
    cut_short = step.search is not None and budget.spent
    return value, record_of(step, trace, context.figures, cut_short=cut_short)


def record_of(step: Step, trace: Trace, figures: Figures, *, cut_short: bool) -> StageRecord:
    times = trace.began_at, trace.seconds
    versions = {
        "python": platform.python_version(),
        "atrah": version("atrah"),
        **libraries(step.stage.__module__),
    }
    return StageRecord(
        step.label, *times, peak_megabytes(), cut_short, figures, list(trace.points), versions
    )


def peak_megabytes() -> float:
    """Of this process, so far."""
    with suppress(ImportError):
        import resource

        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return round(peak / (2**20 if sys.platform == "darwin" else 2**10), 1)
    with suppress(ImportError):  # Windows
        import psutil

        memory = psutil.Process().memory_info()
        return round(float(getattr(memory, "peak_wset", memory.rss)) / 2**20, 1)
    return 0.0


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
