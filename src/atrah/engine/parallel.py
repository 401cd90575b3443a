"""Use several cores without letting their timing change the result."""

import threading
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from typing import Generic, Self, TypeVar

from atrah.engine.budget import Budget, WorkClock

_Result = TypeVar("_Result")
_POLL_SECONDS = 0.005


@dataclass(frozen=True, eq=False)
class _Job(Generic[_Result]):
    clock: WorkClock
    future: Future[_Result]


class JobPool(Generic[_Result]):
    """Jobs that run side by side, one on each of a budget's cores.

    A job gets a budget, changes nothing that others read, and returns its result. Results come out
    in the order in which the jobs end by their work clocks, which is the same in every run. Jobs
    that still run at the end of the `with` block are called off.
    """

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._called_off = threading.Event()
        self._jobs: list[_Job[_Result]] = []
        self._threads = ThreadPoolExecutor(min(budget.cores, budget.most_threads or budget.cores))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._called_off.set()
        self._threads.shutdown()

    @property
    def has_room(self) -> bool:
        """Whether a core is free, and the budget allows another job."""
        return len(self._jobs) < self._budget.cores and not self._budget.spent

    @property
    def is_empty(self) -> bool:
        return not self._jobs

    def start(self, work: Callable[[Budget], _Result]) -> None:
        """Start a job, with a work clock of its own that goes on from the pool's."""
        clock = WorkClock(self._budget.clock.seconds)
        stops = (*self._budget.stops, self._called_off)
        budget = replace(self._budget, cores=1, stops=stops, clock=clock)
        self._jobs.append(_Job(clock, self._threads.submit(work, budget)))

    def next_result(self) -> _Result:
        """Wait for the job that ends first by its work clock, and move the pool's clock there."""
        job = self._first_to_end()
        self._jobs.remove(job)
        self._budget.clock.seconds = job.clock.seconds
        return job.future.result()

    def _first_to_end(self) -> _Job[_Result]:
        """Clocks only go forward, so a job that has ended behind all others is not overtaken."""
        while True:
            ended = [job for job in self._jobs if job.future.done()]
            furthest_behind = min(self._jobs, key=lambda job: job.clock.seconds)
            if furthest_behind in ended:
                return furthest_behind
            running = [job.future for job in self._jobs if job not in ended]
            # An ended job only waits for the other clocks to pass its own, which no event tells.
            wait(running, _POLL_SECONDS if ended else None, FIRST_COMPLETED)
