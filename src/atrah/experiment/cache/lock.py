"""One workflow at a time writes to a folder of results.

The process that schedules the jobs locks a file there. The system lifts that lock when the process
ends, however it ends. The file says who locked it last.
"""

import errno
import fcntl
import json
import os
import socket
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple, TextIO

from atrah.io.formats.atomic import writing
from atrah.model.errors import Fault, InputError

_LOCK_FILE = ".lock"
_MARKER = ".locked"
"""Stands in for the lock on a file system that has no locks."""
_LOCKS_UNSUPPORTED = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP)
_LOCKED_AT = "ATRAH_LOCKED_AT"
"""The environment variable that tells a cluster's job when its workflow took the lock."""


class _Holder(NamedTuple):
    """The process that took the lock."""

    process: int
    host: str
    folder: str
    since: str
    """In UTC and ISO 8601, so that later times sort later."""


@contextmanager
def locked(results: Path) -> Iterator[None]:
    """Have the folder to this process alone. If another has it, say so and wait."""
    path = results / _LOCK_FILE
    with ExitStack() as held:
        with writing(path):
            results.mkdir(parents=True, exist_ok=True)
            file = held.enter_context(path.open("a", encoding="utf-8"))
            try:
                _wait_for_lock(file, results)
            except OSError as error:
                if error.errno not in _LOCKS_UNSUPPORTED:
                    raise
                held.enter_context(_marked(results))
            os.environ[_LOCKED_AT] = _sign(file).since
        held.callback(os.environ.pop, _LOCKED_AT, None)
        yield


def require_not_superseded(results: Path) -> None:
    """Stop a cluster's job whose workflow was killed, if another has taken the folder since.

    Snakemake begins a job by deleting its output, which the new workflow may have made by then.
    """
    locked_at = os.environ.get(_LOCKED_AT)
    holder = _last_holder(results)
    if locked_at and holder and holder.since > locked_at:
        cause = f"this job's workflow has ended, and {_holder_in_words(results)} has taken over"
        raise InputError(Fault(str(results), cause))


def _wait_for_lock(file: TextIO, results: Path) -> None:
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        note = f"note: {results} is in use by {_holder_in_words(results)}. Waiting for it to end."
        print(note, file=sys.stderr, flush=True)
        fcntl.flock(file, fcntl.LOCK_EX)


@contextmanager
def _marked(results: Path) -> Iterator[None]:
    """Hold a marker file, or refuse. It outlives a killed process, so nobody waits for it."""
    marker = results / _MARKER
    try:
        marker.touch(exist_ok=False)
    except FileExistsError:
        cause = f"is in use by {_holder_in_words(results)}. If that has ended, delete {marker}"
        raise InputError(Fault(str(results), cause)) from None
    try:
        yield
    finally:
        marker.unlink(missing_ok=True)


def _sign(file: TextIO) -> _Holder:
    """Name this process in the lock file: in place, since a new file would not be locked."""
    since = datetime.now(UTC).isoformat(timespec="microseconds")
    holder = _Holder(os.getpid(), socket.gethostname(), str(Path.cwd()), since)
    file.truncate(0)
    file.write(json.dumps(holder._asdict()))
    file.flush()
    os.fsync(file.fileno())
    return holder


def _last_holder(results: Path) -> _Holder | None:
    try:
        return _Holder(**json.loads((results / _LOCK_FILE).read_bytes()))
    except (OSError, ValueError, TypeError):
        return None


def _holder_in_words(results: Path) -> str:
    holder = _last_holder(results)
    if holder is None:
        return "another run"
    return f"another run (process {holder.process} on {holder.host}, started in {holder.folder})"
