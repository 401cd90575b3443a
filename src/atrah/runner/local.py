"""Run a strategy's steps in this process.

Steps run in threads. The calling thread only watches, so it can show progress, save plans and keep to the time limit
even while a solver is deaf.
"""

import math
import queue
import threading
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from atrah.diagnosis.findings import findings
from atrah.engine.budget import Budget
from atrah.engine.problem import Incumbent, Problem
from atrah.model.errors import note
from atrah.report.result import (
    Result,
    view_of,
    write_interim_partial_plan,
    write_plan,
    write_reports,
)
from atrah.report.summary import StageRecord, summarise
from atrah.runner.execute import Trace, execute, record_of
from atrah.runner.progress import Progress
from atrah.runner.run import Run
from atrah.runner.validation import Origin
from atrah.stages.step import Solution, Step
from atrah.stages.verify import Outcome, verified
from atrah.stopwatch import now

_TICK = 0.05
_OVERRUN = 1.8
"""Seconds by which a run may always outlast its limit or Ctrl-C. A workbook that would take longer is not written."""
_REPORT_SECONDS_PER_FLIGHT = 2e-4
_GRACE = 0.4
"""Seconds that steps get to wind up, once time is up."""


class LocalRun:
    def __init__(
        self, run: Run, started: float, progress: Progress | None, out: Path | None
    ) -> None:
        """`started` is when the run's clock began, by `now`. The best plan so far is kept in `out`."""
        self._out, self._save_again_at = out, 0.0
        self._run, self._started, self._progress = run, started, progress
        limit = run.settings.time_limit
        self._stop = threading.Event()
        self._budget = Budget(started + (limit or math.inf), stops=(self._stop,))
        self._waiting = run.last.lineage()
        self._running: dict[Step, Trace] = {}
        self._finished = queue.SimpleQueue[tuple[Step, Any]]()
        self._values: dict[Step, Any] = {}
        self._records: list[StageRecord] = []
        reading, *building = run.start.network.lineage()
        try:
            self._execute_now(reading)
        finally:
            note(*run.source.notes_on_unused(run.settings.start))
        run.require_fit(self._values[reading], Origin())
        for step in building:
            self._execute_now(step)
        self._best = Incumbent(Problem(self._values[run.start.network]))
        self._saved = self._best.routing
        self._findings = findings(self._values[run.start.instance], self._values[run.start.network])
        if self._findings:
            self._best.raise_bound(math.inf)
            if progress:
                progress.say(
                    "No complete plan exists. Looking for the best partial one, and for remedies.",
                    *self._findings,
                )

    def to_the_end(self) -> Result:
        """Ctrl-C ends the run as the time limit does."""
        limit = self._run.settings.time_limit or 0
        latest = self._budget.deadline + max(_OVERRUN, 0.1 * limit)
        try:
            self._watch(until=self._budget.deadline + _GRACE)
        except KeyboardInterrupt:
            latest = now() + _OVERRUN
        finally:
            self._stop.set()
        result = self._result()
        if self._out:
            write_plan(result, self._out)
            needed = _REPORT_SECONDS_PER_FLIGHT * len(self._best.routing)
            write_reports(result, self._out, workbook=now() + needed < latest)
        return result

    @property
    def _seconds(self) -> float:
        return now() - self._started

    def _watch(self, until: float) -> None:
        while (self._waiting or self._running) and now() < until:
            self._start_ready_steps()
            try:
                step, done = self._finished.get(timeout=_TICK)
            except queue.Empty:
                if all(
                    step.name != "verify" for step in self._running
                ):  # or it would be written twice in a row
                    self._save()
                if self._progress:
                    self._progress.show(
                        self._seconds, ", ".join(step.label for step in self._running), self._best
                    )
                continue
            del self._running[step]
            if isinstance(done, BaseException):
                raise done
            self._finish(step, done)

    def _save(self) -> None:
        routing, began = self._best.routing, now()
        if self._out and routing is not self._saved and began >= self._save_again_at:
            self._saved, result = routing, self._result()
            (write_interim_partial_plan if result.cost is None else write_plan)(result, self._out)
            self._save_again_at = began + 4 * (now() - began)  # leave the solvers most of the time

    def _start_ready_steps(self) -> None:
        for step in list(self._waiting):
            if len(self._running) < self._run.settings.cores and all(
                parent in self._values for parent in step.parents()
            ):
                self._waiting.remove(step)
                self._running[step] = trace = Trace(self._seconds, self._best.learn)
                threading.Thread(target=partial(self._work, step, trace), daemon=True).start()

    def _work(self, step: Step, trace: Trace) -> None:
        try:
            self._finished.put((step, self._execute(step, trace)))
        except BaseException as error:  # raised again by the watching thread
            self._finished.put((step, error))

    def _execute(self, step: Step, trace: Trace) -> tuple[Any, StageRecord]:
        limit = (step.search and step.search.time_limit) or math.inf
        budget = replace(self._budget, deadline=min(self._budget.deadline, self._started + limit))
        return execute(step, step.input_values(self._values.__getitem__), budget, trace)

    def _execute_now(self, step: Step) -> None:
        self._waiting.remove(step)
        self._finish(step, self._execute(step, Trace(self._seconds)))

    def _finish(self, step: Step, done: tuple[Any, StageRecord]) -> None:
        self._values[step] = done[0]
        self._records.append(done[1])

    def _result(self) -> Result:
        start = self._run.start
        instance, network = self._values[start.instance], self._values[start.network]
        if outcomes := [value for value in self._values.values() if isinstance(value, Outcome)]:
            outcome = outcomes[-1]
        else:
            so_far = verified(
                instance, network, Solution.of(self._best), self._values.get(start.ranking)
            )
            outcome = replace(so_far, findings=self._findings)
        unfinished = [
            record_of(step, trace, {}, cut_short=True) for step, trace in self._running.items()
        ]
        summary = summarise(instance, outcome, self._records + unfinished, self._seconds)
        summary["cut_short"] |= self._run.last not in self._values
        return self._run.result(view_of(instance, outcome), summary)
