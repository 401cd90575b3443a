"""What the workflow's jobs do."""

import json
import math
import sys
import threading
import time
from collections.abc import Sequence
from pathlib import Path

from atrah.diagnosis.changes import changed
from atrah.engine.budget import Budget
from atrah.experiment.cache import Cache, ready_at
from atrah.experiment.freshness import mark_published, stamp
from atrah.report.experiment.comparison import Labels
from atrah.report.result import view_of
from atrah.report.summary import summarise
from atrah.runner.execute import Trace, execute
from atrah.runner.progress import Progress
from atrah.runner.run import Run


def compute(cache: Cache, threads: int) -> None:
    """Read a step's inputs from the cache, and add its output. It gets the time that its inputs left of the limit."""
    step = cache.last
    began_at = ready_at(step, {parent: cache.record(parent) for parent in step.parents()})
    inputs, limit = step.input_values(cache.value), step.search and step.search.time_limit
    budget, trace = (
        Budget(most_threads=threads).at_most(limit - began_at if limit else math.inf),
        Trace(began_at),
    )
    threading.Thread(target=_show_progress, args=(step.label, trace), daemon=True).start()
    value, record = execute(step, inputs, budget, trace)
    cache.store(value, record)
    print(
        f"{step.label} took {record.seconds:.1f} s: {json.dumps(record.figures)}", file=sys.stderr
    )


def publish(run: Run, cache: Cache, folder: Path, key: str) -> None:
    """Write a run's plan and summary."""
    records = cache.records()
    instance, outcome, last = (
        cache.value(run.start.instance),
        cache.value(run.last),
        records[run.last],
    )
    summary = summarise(instance, outcome, list(records.values()), last.began_at + last.seconds)
    for step in records:
        summary["stages"][step.label]["key"] = cache.folders[step].name
    result = run.result(view_of(instance, outcome), summary | {"key": key}, keep_folder=True)
    result.write(folder)
    mark_published(folder, key)
    print(f"{folder}: {result.headline()}", file=sys.stderr)


def compare(folder: Path, labels: Sequence[Labels], key: str) -> None:
    # The Snakefile need not wait for pandas.
    from atrah.report.experiment import page as comparison_page

    files, ending = comparison_page.compare(folder, labels)
    stamp(folder, "comparison", key, labels, files, ending._asdict())


def thesis(folder: Path, labels: Sequence[Labels], key: str, first: Run) -> None:
    """It reads the instance again, since the cache may be gone."""
    from atrah.report.experiment.thesis import write_thesis

    instance = changed(first.source.read_unchanged()[0], first.settings.what_if)
    stamp(folder, "thesis", key, labels, write_thesis(folder, labels, instance), {})


def _show_progress(label: str, trace: Trace) -> None:
    progress = Progress()
    while True:
        time.sleep(3)
        progress.show(trace.began_at + trace.seconds, label, trace.latest)
