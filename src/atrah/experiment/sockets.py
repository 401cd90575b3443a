"""A place for Unix sockets, whose paths may be no longer than about a hundred bytes."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

from atrah.model.errors import InputError

_LONGEST_FOLDER = 64
"""In bytes. A socket's path may have 103 on macOS, and `multiprocessing` adds 32 to the folder."""
_USUAL_FOLDERS = ("/tmp", "/var/tmp", "/dev/shm")


def socket_folder() -> str:
    """The temporary folder if its path is short enough, and else one of the system's usual ones."""
    for folder in (tempfile.gettempdir(), os.environ.get("XDG_RUNTIME_DIR", ""), *_USUAL_FOLDERS):
        if len(os.fsencode(folder)) <= _LONGEST_FOLDER and os.access(folder, os.W_OK | os.X_OK):
            return folder
    raise InputError(
        f"TMPDIR is too long for a socket, and none of {', '.join(_USUAL_FOLDERS)} can be written; "
        f"set it to a folder whose path has at most {_LONGEST_FOLDER} characters"
    )


@contextmanager
def short_temporary_folder() -> Iterator[None]:
    """Meanwhile `tempfile` uses a folder that suits sockets. Child processes still see TMPDIR."""
    usual = tempfile.gettempdir()
    tempfile.tempdir = socket_folder()
    try:
        yield
    finally:
        tempfile.tempdir = usual
