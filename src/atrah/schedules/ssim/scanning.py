"""An SSIM file, sorted into its records. Only the leg records that are wanted get parsed later."""

import re
import warnings
from dataclasses import dataclass, field

from atrah.io.formats.files import File
from atrah.io.formats.text import decoded
from atrah.io.formats.workbook import WORKBOOKS
from atrah.model.errors import AssumptionWarning, Fault, InputError
from atrah.schedules.ssim import fields
from atrah.schedules.ssim.fields import LENGTH
from atrah.schedules.ssim.records import RawLeg

_HEADER_OR_CARRIER = re.compile(
    rb"^(1AIRLINE STANDARD|2[UL][A-Z0-9]{2}.{10}\d\d[A-Z]{3}\d\d)", re.MULTILINE
)
_BYTES_SEARCHED = 20_000
_BYTE_ORDER_MARKS = b"\xef\xbb\xbf\xff\xfe"
_END_OF_FILE_MARKS = b"\x1a\0"
_HAS_A_PERIOD = re.compile(r".{14}\d\d[A-Z]{3}\d\d")
"""Tells a carrier or leg record from other text that begins with the same digit."""


@dataclass
class SsimFile:
    """The records of a file, and what an export needs to write it in the same form."""

    legs: list[RawLeg] = field(default_factory=list)
    records: dict[int, str] = field(default_factory=dict)
    """Every record of the types 1 to 5, by row."""
    header_record: str = "1AIRLINE STANDARD SCHEDULE DATA SET"
    trailer_records: dict[str, str] = field(default_factory=dict)
    """The trailer of each carrier record."""
    encoding: str = "utf-8"
    line_end: str = "\n"


def is_ssim(file: File) -> bool:
    """Tell whether a file begins as SSIM does, in any form of Unicode, or is named as SSIM."""
    if file.suffix in (*WORKBOOKS, ".parquet"):
        return False
    start = file.data[:_BYTES_SEARCHED].replace(b"\0", b"").lstrip(_BYTE_ORDER_MARKS)
    return bool(_HEADER_OR_CARRIER.search(start)) or file.suffix in (".ssim", ".ssm")


def scan(file: File, encoding: str | None) -> SsimFile:
    """Sort the text of a file into records, and raise a fault for each that is out of place."""
    utf8, is_guessed = decoded(file, encoding)
    ssim = SsimFile(
        encoding="cp1252" if is_guessed else encoding or "utf-8",
        line_end="\r\n" if b"\r\n" in utf8 else "\n",
    )
    scanner = _Scanner(ssim)
    faults = []
    for row, text in enumerate(_record_texts(utf8), 1):
        if cause := scanner.read(row, text):
            faults.append(Fault(file.place, cause, row))
    if faults:
        raise InputError(*faults)
    if not ssim.legs:
        raise InputError(Fault(file.place, "there is no flight leg record"))
    if scanner.awaits_trailer:
        warning = f"{file.place} ends without a trailer record, so it may be cut short"
        warnings.warn(warning, AssumptionWarning, stacklevel=1)
    return ssim


def _record_texts(utf8: bytes) -> list[str]:
    texts = [text.decode() for text in utf8.rstrip(_END_OF_FILE_MARKS).splitlines()]
    lacks_line_ends = bool(texts) and len(texts[0]) > 2 * LENGTH
    if lacks_line_ends:
        joined = "".join(texts)
        return [joined[start : start + LENGTH] for start in range(0, len(joined), LENGTH)]
    return texts


class _Scanner:
    """Fills an `SsimFile` record by record, and knows under which carrier record it stands."""

    def __init__(self, ssim: SsimFile) -> None:
        self.awaits_trailer = False
        self._ssim = ssim
        self._carrier_record = ""
        self._latest_legs: dict[str, RawLeg] = {}
        """The legs under the carrier record, by the key that their segment records repeat."""

    def read(self, row: int, text: str) -> str | None:
        """Take in the next text line. If it is at fault, give the cause."""
        record = text.ljust(LENGTH)
        if self._carrier_record and text.startswith("3"):
            leg = RawLeg(row, record, self._carrier_record)
            self._ssim.legs.append(leg)
            self._latest_legs[text[fields.LEG_KEY]] = leg
        elif self._carrier_record and text.startswith("4"):
            segment_of = self._latest_legs.get(text[fields.LEG_KEY])
            if segment_of and self.awaits_trailer:
                segment_of.segment_records += (record,)
                segment_of.segment_rows += (row,)
        elif text.startswith("5"):
            self._ssim.trailer_records[self._carrier_record] = text
            self.awaits_trailer = False
            if not self._carrier_record:
                return None
        elif text.startswith(("2U", "2L")):
            self._carrier_record = record
            self.awaits_trailer = True
            self._latest_legs.clear()
        elif text.startswith("1AIRLINE"):
            self._ssim.header_record = text
        else:
            return self._fault_in_other_text(text)
        self._ssim.records[row] = record
        return None

    def _fault_in_other_text(self, text: str) -> str | None:
        """Blank lines and padding may stand anywhere, and any text outside a carrier's records."""
        if text.startswith("2") and (self._carrier_record or _HAS_A_PERIOD.match(text)):
            return f"the time mode {text[fields.TIME_MODE]!r} is neither U nor L"
        if text.startswith("3") and _HAS_A_PERIOD.match(text):
            return "a leg stands before any carrier record, which says whether times are local"
        if self.awaits_trailer and text.strip() and not text.startswith(("0", "1")):
            return f"{text[:20]!r} is not an SSIM record"
        return None
