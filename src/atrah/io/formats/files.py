"""A user's file as bytes, unpacked if it was packed."""

import bz2
import gzip
import hashlib
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path, PurePath
from typing import IO, Any, NamedTuple

from atrah.io.limits import MOST_BYTES
from atrah.model.errors import Fault, InputError, TooLargeError

_STREAMS: dict[str, Callable[..., Any]] = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}
PACKINGS = (*_STREAMS, ".zip")
_LEAFLETS = ("readme", "license", "licence", "term", "terms", "documentation")
"""What publishers pack beside a table."""
_CHUNK = 2**22


class File(NamedTuple):
    place: str
    """As messages name it."""
    suffix: str
    data: bytes


def read_file(path: Path) -> File:
    suffix, data = path.suffix.lower(), read_bytes(path)
    if suffix not in PACKINGS:
        return File(str(path), suffix, data)
    try:
        if suffix == ".zip":
            archive = zipfile.ZipFile(io.BytesIO(data))
            name = _only_table(path, archive)
            return File(
                f"{path}, {name}",
                PurePath(name).suffix.lower(),
                _within_limit(path, archive.open(name)),
            )
        stream = _STREAMS[suffix](io.BytesIO(data))
        return File(str(path), PurePath(path.stem).suffix.lower(), _within_limit(path, stream))
    except InputError:
        raise
    except (
        OSError,
        EOFError,
        ValueError,
        RuntimeError,
        zipfile.BadZipFile,
        zlib.error,
        lzma.LZMAError,
    ) as error:
        raise InputError(Fault(str(path), f"cannot be unpacked: {error}")) from None


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            if path.stat().st_size > MOST_BYTES:
                raise _too_large(path)
            return _within_limit(path, file)
    except OSError as error:
        raise InputError(Fault(str(path), f"cannot be read: {error.strerror}")) from None


def parts(folder: Path) -> list[Path]:
    """The files of a table that was saved as a folder. Spark and PyArrow mark their other files by a dot or a bar."""
    files = (file for file in sorted(folder.rglob("*")) if file.is_file())
    return [
        file
        for file in files
        if not any(name[0] in "._" for name in file.relative_to(folder).parts)
    ]


def file_digest(path: Path) -> str:
    if path.is_dir():
        listing = [(part.relative_to(path).as_posix(), file_digest(part)) for part in parts(path)]
        return hashlib.sha256(repr(listing).encode()).hexdigest()
    return hashlib.sha256(read_bytes(path)).hexdigest()


def _only_table(path: Path, archive: zipfile.ZipFile) -> str:
    names = [PurePath(member.filename) for member in archive.infolist() if not member.is_dir()]
    tables = [
        name.as_posix()
        for name in names
        if name.name[0] != "." and name.stem.lower() not in _LEAFLETS
    ]
    if len(tables) != 1:
        raise InputError(
            Fault(str(path), f"holds {len(tables)} files, and not one table; unpack it")
        )
    return tables[0]


def _within_limit(path: Path, stream: IO[bytes]) -> bytes:
    data = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        data.write(chunk)
        if data.tell() > MOST_BYTES:
            raise _too_large(path)
    return data.getvalue()


def _too_large(path: Path) -> TooLargeError:
    return TooLargeError(Fault(str(path), f"is larger than the limit of {MOST_BYTES >> 20} MB"))
