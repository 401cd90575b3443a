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
    """Windows refuses to change a file that another program has open."""
    try:
        yield
    except OSError as error:
        hint = "; if it is open in another program, close it" * isinstance(error, PermissionError)
        raise InputError(
            Fault(str(path), f"cannot be written: {error.strerror or error}{hint}")
        ) from None


def remove(path: Path) -> None:
    with writing(path):
        path.unlink(missing_ok=True)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A path to write a file or a folder to. It takes the place of `path` if nothing goes wrong."""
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
    """A folder to fill. What it holds then goes to `folder`, which must be new or empty."""
    require_writable(folder)
    if folder.exists() and any(folder.iterdir()):
        raise InputError(Fault(str(folder), "already exists and is not empty; name a new folder"))
    if not folder.exists():
        with replacing(folder) as draft:
            draft.mkdir()
            yield draft
        return
    # It may be someone's working folder, so it stays, and is filled entry by entry.
    with tempfile.TemporaryDirectory(prefix=".", suffix=".part", dir=folder) as scratch:
        yield Path(scratch)
        for entry in Path(scratch).iterdir():
            entry.replace(folder / entry.name)


def write_text(path: Path, text: str, encoding: str = "utf-8") -> None:
    with (
        replacing(path) as draft,
        draft.open("w", encoding=encoding, errors="replace", newline="") as file,
    ):
        file.write(text)
        file.flush()
        os.fsync(file.fileno())


def require_writable(folder: Path) -> None:
    """Fail now, and not after a long solve."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir() or not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(
            Fault(
                str(folder), f"cannot be written: {nearest} is not a folder that you may write to"
            )
        )
