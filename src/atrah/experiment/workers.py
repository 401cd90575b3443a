"""Each job is a process of its own, forked from one that has already loaded the libraries and the kernels."""

import datetime
import multiprocessing
import os
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import redirect_stderr
from multiprocessing import connection
from pathlib import Path
from typing import Any, TextIO

from atrah.experiment.sockets import short_temporary_folder
from atrah.io.formats.atomic import write_text
from atrah.model.errors import InputError
from atrah.runner.execute import peak_megabytes

_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_executable(sys.executable)
_FORKS.set_forkserver_preload(["atrah.experiment.preload"])
_ONE_AT_A_TIME = threading.Lock()
"""Starting a process looks at all others, and two threads that read one exit status leave one with 255."""


class JobFailedError(RuntimeError):
    """Its log says why."""


def in_worker(job: Callable[[], None], log: Path, benchmark: Path) -> None:
    worker = _FORKS.Process(target=_work, args=(job, log, benchmark), daemon=True)
    with _ONE_AT_A_TIME, short_temporary_folder():  # the first start opens a socket
        worker.start()
    connection.wait([worker.sentinel])
    with _ONE_AT_A_TIME:
        worker.join()
    if worker.exitcode:
        raise JobFailedError(f"the job ended with status {worker.exitcode}; see {log}")


class _Tee:
    def __init__(self, *files: TextIO) -> None:
        self._files = files

    def write(self, text: str) -> int:
        for file in self._files:
            file.write(text)
            file.flush()
        return len(text)

    def flush(self) -> None:
        """Every write has."""


def _end_with_parent() -> None:
    """A killed workflow's lock is lifted, so its jobs must not go on writing."""
    parent = multiprocessing.parent_process()
    if parent:
        parent.join()
        os._exit(1)


def _work(job: Callable[[], None], log: Path, benchmark: Path) -> None:
    """What the job says goes to the terminal and to its log."""
    started = time.monotonic()
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with log.open("w", encoding="utf-8") as file:
        both: Any = _Tee(sys.stderr, file)
        try:
            with redirect_stderr(both):
                job()
        except (Exception, KeyboardInterrupt) as error:
            both.write(
                f"Error: {error}\n" if isinstance(error, InputError) else traceback.format_exc()
            )
            os._exit(1)  # without waiting for a solver's threads
    seconds = time.monotonic() - started
    figures = (
        f"{seconds:.4f}",
        datetime.timedelta(seconds=int(seconds)),
        peak_megabytes(),
        f"{time.process_time():.2f}",
    )
    write_text(benchmark, "s\th:m:s\tmax_rss\tcpu_time\n" + "\t".join(map(str, figures)) + "\n")
