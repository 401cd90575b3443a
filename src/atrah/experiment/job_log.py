"""A job's log."""

import gc
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from pathlib import Path
from typing import Any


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
def logged(log: Path) -> Iterator[None]:
    """What the job says goes to the terminal and to its log."""
    with log.open("w", encoding="utf-8") as file, redirect_stderr(_Tee(sys.stderr, file)):
        try:
            yield
        except Exception:
            traceback.print_exc(file=file)
            raise
    gc.freeze()  # the process is about to end, and need not spend half a second on collecting
