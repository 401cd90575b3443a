"""The one way that loops are compiled."""

import os
import stat
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from atrah.stopwatch import Stopwatch, now, working_time

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile on first use, keep the result on disk, and let other threads run meanwhile.

    Numba checks its cache against the kernel's own file alone, so a kernel calls only kernels of the same file.
    """

    def compiled(*, cache: bool) -> _Function:
        return cast(_Function, numba.njit(cache=cache, nogil=True, error_model="numpy")(function))

    with suppress(RuntimeError):  # neither the package's folder nor the home folder can be written
        return compiled(cache=True)
    with suppress(RuntimeError, OSError):
        numba.config.CACHE_DIR = str(_private_folder())
        return compiled(cache=True)
    return compiled(cache=False)


def _private_folder() -> Path:
    """What lies in it gets run, so nobody else may write there. On Windows each user has a temporary folder."""
    user = os.getuid() if hasattr(os, "getuid") else None
    (folder := Path(tempfile.gettempdir(), f"atrah-kernels-{user}")).mkdir(
        mode=0o700, exist_ok=True
    )
    found = folder.lstat()
    if user is not None and (
        found.st_uid != user or not stat.S_ISDIR(found.st_mode) or found.st_mode & 0o022
    ):
        raise PermissionError(folder)
    return folder


class _OffTheClock(event.Listener):  # type: ignore[misc]
    def __init__(self, clock: Stopwatch, notice: str = "") -> None:
        self._clock, self._notice = clock, notice

    def on_start(self, _: object) -> None:
        self._clock.stop()
        if self._notice:
            print(self._notice, file=sys.stderr, flush=True)
            self._notice = ""

    def on_end(self, _: object) -> None:
        self._clock.go_on()


event.register(
    "numba:compile",
    _OffTheClock(now, "Compiling kernels for their first use. The time limit waits."),
)
event.register("numba:compiler_lock", _OffTheClock(working_time))
