"""A user's file as text."""

import codecs
import re
import warnings
from typing import NamedTuple

from atrah.io.formats.files import File
from atrah.model.errors import AssumptionWarning, Fault, InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_WESTERN_LETTERS = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜßàáâãäåæçèéêëìíîïñòóôõöøùúûüŒœ"
_NOT_WESTERN = re.compile(
    rf"[^\0-\x7f\xa0{_WESTERN_LETTERS}]|[^\0-\x7f]{{3}}|(?<![A-Za-z])[^\0-\x7f]{{2}}(?![A-Za-z])"
)


class Text(NamedTuple):
    utf8: bytes
    """A large file takes up to four times less memory so than as a string."""
    guessed: bool
    """Whether the file is in a code page that it does not name, and was read as Windows-1252."""


def decoded(file: File, encoding: str | None = None) -> Text:
    """`encoding` is for files that are neither marked nor UTF-8."""
    data = file.data
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if not marked and 4 * data[:400].count(0) > len(data[:400]):
        marked = "utf-16-le" if data[1:400:2].count(0) > data[0:400:2].count(0) else "utf-16-be"
    if not marked and data.isascii():
        return Text(data, guessed=False)
    for candidate in [marked] if marked else ["utf-8", *filter(None, [encoding])]:
        try:
            return Text(data.decode(candidate).encode(), guessed=False)
        except LookupError:
            raise InputError(
                f"--encoding: {candidate!r} is not an encoding such as cp1251"
            ) from None
        except UnicodeError as error:
            if marked or candidate == encoding:
                row = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
                raise InputError(
                    Fault(file.place, f"this is not text in {candidate}; save it as UTF-8", row)
                ) from None
    return Text(data.decode("cp1252", errors="replace").encode(), guessed=True)


def require_western(name: str, file: str) -> None:
    """A name from a file whose code page was guessed must look like a Western European one."""
    if _NOT_WESTERN.search(name):
        raise ValueError(
            "is in an unknown code page; save the file as UTF-8, or import it with --encoding"
        )
    if not name.isascii():
        warnings.warn(
            f"{file} is not UTF-8; its names were read as Windows-1252",
            AssumptionWarning,
            stacklevel=1,
        )
