"""Files and folders that appear whole or not at all."""

import os
import shutil
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from atrah.model.errors import Fault, InputError


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn a failure to write `path` into an InputError that names the path and the cause."""
    try:
        yield
    except OSError as error:
        cause = f"cannot be written: {error.strerror or error}"
        if isinstance(error, PermissionError):
            # Windows refuses to change a file that another program has open.
            cause += "; if it is open in another program, close it"
        raise InputError(Fault(str(path), cause)) from None


def remove(path: Path) -> None:
    """Delete a file, if it exists."""
    with writing(path):
        path.unlink(missing_ok=True)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a path for a draft file or folder, which replaces `path` if nothing goes wrong."""
    draft = path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}.part")
    try:
        with writing(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            yield draft
            draft.replace(path)
    finally:
        if os.path.isdir(draft):  # noqa: PTH112 - unlike Path.is_dir, this never raises
            shutil.rmtree(draft)
        elif os.path.lexists(draft):
            draft.unlink()


@contextmanager
def new_folder(folder: Path) -> Iterator[Path]:
    """Yield a draft folder, whose entries then move to `folder`. That must be new or empty."""
    require_writable(folder)
    if not folder.exists():
        with replacing(folder) as draft:
            draft.mkdir()
            yield draft
        return
    if any(folder.iterdir()):
        raise InputError(Fault(str(folder), "already exists and is not empty; name a new folder"))
    # It may be someone's working folder, so it stays, and is filled entry by entry.
    with tempfile.TemporaryDirectory(prefix=".", suffix=".part", dir=folder) as scratch:
        yield Path(scratch)
        for entry in Path(scratch).iterdir():
            entry.replace(folder / entry.name)


def write_text(path: Path, text: str, encoding: str = "utf-8") -> None:
    """Write a text file whole, with its line ends as they are, and flush it to the disk."""
    with (
        replacing(path) as draft,
        draft.open("w", encoding=encoding, errors="replace", newline="") as file,
    ):
        file.write(text)
        file.flush()
        os.fsync(file.fileno())


def require_writable(folder: Path) -> None:
    """Refuse a folder that cannot be made or written to, before a long solve would find out."""
    upwards = (folder, *folder.absolute().parents)
    nearest = next(path for path in upwards if os.path.lexists(path))
    if not nearest.is_dir() or not os.access(nearest, os.W_OK | os.X_OK):
        cause = f"cannot be written: {nearest} is not a folder that you may write to"
        raise InputError(Fault(str(folder), cause))
