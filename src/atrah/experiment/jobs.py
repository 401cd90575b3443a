"""Steps as cached jobs: what the workflow's scripts do."""

import json
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, get_type_hints

from atrah.engine.problem import Budget
from atrah.experiment.execute import Trace, execute
from atrah.experiment.keys import step_key
from atrah.experiment.progress import Progress
from atrah.experiment.run import Run
from atrah.io.atomic import replacing
from atrah.io.parquet import read_value, write_value
from atrah.report.result import Result
from atrah.report.summary import Point, StageRecord, summarise
from atrah.stages.step import Step


def cache_folder(root: Path, step: Step) -> Path:
    return root / step.name / step_key(step)


class Cache:
    """The folders of a step and of all that it needs."""

    def __init__(self, root: Path, last: Step) -> None:
        self.last = last
        self.folders = {step: cache_folder(root, step) for step in last.lineage()}

    def value(self, step: Step) -> Any:
        return read_value(self.folders[step], get_type_hints(step.stage)["return"])

    def records(self, steps: list[Step]) -> dict[Step, StageRecord]:
        """The records of a lineage, timed as if each step had begun when its last input was ready."""
        records: dict[Step, StageRecord] = {}
        for step in steps:
            stored = StageRecord(**json.loads((self.folders[step] / "record.json").read_text()))
            began_at = _ready_at(step, records)
            trace = [Point(seconds + began_at - stored.began_at, cost, bound) for seconds, cost, bound in stored.trace]
            records[step] = replace(stored, name=step.label, began_at=began_at, trace=trace)
        return records


def _ready_at(step: Step, records: dict[Step, StageRecord]) -> float:
    return max((records[parent].began_at + records[parent].seconds for parent in step.parents()), default=0.0)


def run_step(cache: Cache, log: Path) -> None:
    """Read a step's inputs from the cache, and add its output. It gets the time that its inputs left of the limit."""
    step = cache.last
    with _logged(log):
        began_at = _ready_at(step, cache.records(step.lineage()[:-1]))
        limit = step.search and step.search.time_limit
        budget = Budget().at_most(limit - began_at) if limit else Budget()
        trace = Trace(began_at)
        threading.Thread(target=_show_progress, args=(step.label, trace), daemon=True).start()
        value, record = execute(step, step.input_values(cache.value), budget, trace)
        with replacing(cache.folders[step]) as draft:
            write_value(draft, value)
            (draft / "record.json").write_text(json.dumps(asdict(record)))
        print(f"{step.label} took {record.seconds:.1f} s: {json.dumps(record.figures)}", file=sys.stderr)


def publish(run: Run, cache: Cache, folder: Path, log: Path) -> None:
    """Write a run's plan and summary."""
    with _logged(log):
        records = cache.records(run.last.lineage())
        instance, outcome, last = cache.value(run.start.instance), cache.value(run.last), records[run.last]
        summary = summarise(instance, outcome, list(records.values()), last.began_at + last.seconds)
        for step in records:
            summary["stages"][step.label]["key"] = cache.folders[step].name
        result = Result(instance, outcome, summary | run.provenance())
        result.write(folder)
        print(f"{folder}: {result.headline()}", file=sys.stderr)


def _show_progress(label: str, trace: Trace) -> None:
    progress = Progress()
    while True:
        time.sleep(3)
        progress.show(trace.began_at + trace.seconds, label, trace.latest)


class _Tee:
    def __init__(self, *files: Any) -> None:
        self._files = files

    def write(self, text: str) -> int:
        for file in self._files:
            file.write(text)
        return len(text)

    def flush(self) -> None:
        for file in self._files:
            file.flush()


@contextmanager
def _logged(log: Path) -> Iterator[None]:
    """What the job says goes to the terminal and to its log."""
    with log.open("w", encoding="utf-8") as file, redirect_stderr(_Tee(sys.stderr, file)):
        try:
            yield
        except Exception:
            traceback.print_exc(file=file)
            raise
