"""Use several cores without letting their timing change the result."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from atrah.engine.budget import Budget, WorkClock

Job = Callable[[Budget], Callable[[], object]]
"""Does its work without touching shared state, and returns what is to be done with the result."""

_TICK = 0.005


class _Running(NamedTuple):
    clock: WorkClock
    future: Future[Callable[[], object]]


def side_by_side(jobs: Iterator[Job], budget: Budget, done: Callable[[], bool]) -> None:
    """Run jobs until they end, time is up or `done`.

    Results are used in the order in which the jobs end by their work clocks, and each makes way for the next job.
    """
    called_off = threading.Event()
    each = replace(budget, cores=1, stops=(*budget.stops, called_off))
    running: list[_Running] = []
    with ThreadPoolExecutor(min(budget.cores, budget.most_threads or budget.cores)) as pool:
        try:
            while not done():
                for job in islice(jobs, 0 if budget.spent else budget.cores - len(running)):
                    clock = WorkClock(budget.clock.seconds)
                    running.append(_Running(clock, pool.submit(job, replace(each, clock=clock))))
                if not running:
                    break
                running.remove(first := _first_to_end(running))
                budget.clock.seconds = first.clock.seconds
                first.future.result()()
        finally:
            called_off.set()


def _first_to_end(running: list[_Running]) -> _Running:
    """Clocks only go forward, so a job that has ended behind all others cannot be overtaken."""
    while True:
        ended = [job for job in running if job.future.done()]
        if (behind := min(running, key=lambda job: job.clock.seconds)) in ended:
            return behind
        wait(
            [job.future for job in running if job not in ended],
            _TICK if ended else None,
            FIRST_COMPLETED,
        )
