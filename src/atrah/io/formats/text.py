"""A user's file as text."""

import codecs
import re
import warnings
from typing import NamedTuple

from atrah.io.formats.files import File
from atrah.model.errors import AssumptionWarning, Fault, InputError

# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_SAMPLE_BYTES = 400
_UTF16_ZERO_SHARE = 0.25
"""In UTF-16, Latin text has a zero in every other byte. Other encodings have none."""
_WESTERN_LETTERS = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜßàáâãäåæçèéêëìíîïñòóôõöøùúûüŒœ"
_NOT_WESTERN = re.compile(
    rf"[^\0-\x7f\xa0{_WESTERN_LETTERS}]"  # a character that no Western name has
    r"|[^\0-\x7f]{3}"  # three accented letters in a row
    r"|(?<![A-Za-z])[^\0-\x7f]{2}(?![A-Za-z])"  # a word of two accented letters
)


class Text(NamedTuple):
    """The content of a text file."""

    utf8: bytes
    """The text as UTF-8, which takes as little as a quarter of a string's memory."""
    guessed: bool
    """Whether the file is in a code page that it does not name, and was read as Windows-1252."""


def decoded(file: File, encoding: str | None = None) -> Text:
    """Decode a text file. `encoding` is only for one that is in none of Unicode's encodings."""
    if evident := _evident_encoding(file.data):
        return Text(_recoded(file, evident), guessed=False)
    if _is_utf8(file.data):
        return Text(file.data, guessed=False)
    if encoding:
        return Text(_recoded(file, encoding), guessed=False)
    return Text(file.data.decode("cp1252", errors="replace").encode(), guessed=True)


def require_western(name: str, file: str) -> None:
    """Raise a ValueError unless a name that was read as Windows-1252 looks Western European.

    A name that passes and has accents brings a warning, since the code page is still a guess.
    """
    if _NOT_WESTERN.search(name):
        raise ValueError(
            "is in an unknown code page; save the file as UTF-8, or import it with --encoding"
        )
    if not name.isascii():
        message = f"{file} is not UTF-8; its names were read as Windows-1252"
        warnings.warn(message, AssumptionWarning, stacklevel=1)


def row_at(data: bytes, offset: int) -> int:
    """Return the row of a text file in which a byte lies, counted from 1."""
    return data.count(b"\n", 0, offset) + 1


def _evident_encoding(data: bytes) -> str | None:
    """Return the encoding that a byte-order mark or the zeros of UTF-16 show, if any."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE_BYTES]
    if sample.count(0) <= _UTF16_ZERO_SHARE * len(sample):
        return None
    zeros_come_second = sample[1::2].count(0) > sample[0::2].count(0)
    return "utf-16-le" if zeros_come_second else "utf-16-be"


def _is_utf8(data: bytes) -> bool:
    if data.isascii():  # much quicker than decoding
        return True
    try:
        data.decode("utf-8")
    except UnicodeError:
        return False
    return True


def _recoded(file: File, encoding: str) -> bytes:
    try:
        return file.data.decode(encoding).encode()
    except LookupError:
        raise InputError(f"--encoding: {encoding!r} is not an encoding such as cp1251") from None
    except UnicodeError as error:
        row = row_at(file.data, getattr(error, "start", 0))
        cause = f"this is not text in {encoding}; save it as UTF-8"
        raise InputError(Fault(file.place, cause, row)) from None
