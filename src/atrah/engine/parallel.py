"""Use several cores without letting their timing change the result."""

import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Generic, NamedTuple, Self, TypeVar

from atrah.engine.budget import Budget, WorkClock

_Result = TypeVar("_Result")
_POLL_SECONDS = 0.005


class _Report(NamedTuple, Generic[_Result]):
    made_at: float
    """On the job's work clock."""
    result: _Result


class _Progress(NamedTuple):
    """The earliest time on the work clock at which a job can have its next result."""

    seconds: float
    has_result: bool


@dataclass(frozen=True, eq=False)
class _Job(Generic[_Result]):
    clock: WorkClock
    future: Future[_Result]
    reports: deque[_Report[_Result]]

    def progress(self) -> _Progress:
        # In this order, nothing that the job does meanwhile can make the answer too late.
        has_ended = self.future.done()
        seconds = self.clock.seconds
        if self.reports:
            return _Progress(self.reports[0].made_at, has_result=True)
        return _Progress(seconds, has_result=has_ended)


class JobPool(Generic[_Result]):
    """Jobs that run side by side, one on each of a budget's cores.

    A job gets a budget, changes nothing that others read, and returns its result. It may also
    report results on the way. All come out in the order of the jobs' work clocks, which is the same
    in every run. Jobs that still run at the end of the `with` block are called off.
    """

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._called_off = threading.Event()
        self._has_news = threading.Event()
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
        self.start_reporting(lambda budget, _: work(budget))

    def start_reporting(self, work: Callable[[Budget, Callable[[_Result], None]], _Result]) -> None:
        """Start a job that also gets a function with which to report results before its last."""
        clock = WorkClock(self._budget.clock.seconds)
        stops = (*self._budget.stops, self._called_off)
        budget = replace(self._budget, cores=1, stops=stops, clock=clock)
        reports = deque[_Report[_Result]]()

        def report(result: _Result) -> None:
            reports.append(_Report(clock.seconds, result))
            self._has_news.set()

        future = self._threads.submit(work, budget, report)
        future.add_done_callback(lambda _: self._has_news.set())
        self._jobs.append(_Job(clock, future, reports))

    def next_result(self) -> _Result:
        """Wait for the earliest result by the work clocks, and move the pool's clock there."""
        job = self._first_with_result()
        if job.reports:
            self._budget.clock.seconds, result = job.reports.popleft()
            return result
        self._jobs.remove(job)
        self._budget.clock.seconds = job.clock.seconds
        return job.future.result()

    def _first_with_result(self) -> _Job[_Result]:
        """Clocks only go forward, so a result that lies behind all other jobs is not overtaken."""
        while True:
            self._has_news.clear()
            progress = {job: job.progress() for job in self._jobs}
            furthest_behind = min(self._jobs, key=lambda job: progress[job].seconds)
            if progress[furthest_behind].has_result:
                return furthest_behind
            # A result only waits for the other clocks to pass its own, which no event tells.
            is_any_waiting = any(has_result for _, has_result in progress.values())
            self._has_news.wait(_POLL_SECONDS if is_any_waiting else None)
