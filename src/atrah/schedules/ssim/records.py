"""IATA SSIM, chapter 7: records of 200 characters. Positions count from 1, as in the standard."""

import datetime
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple, TypeVar

from atrah.io.formats.files import File
from atrah.io.formats.text import decoded
from atrah.io.formats.workbook import WORKBOOKS
from atrah.io.sheets.dates import month_number, weekdays
from atrah.model.clock import DAY
from atrah.model.errors import AssumptionWarning, Fault, InputError
from atrah.schedules.legs.selection import Service, kind_of

LENGTH = 200
_DATE = r"\d\d[A-Za-z]{3}\d\d"
_FLOWN_BY_ANOTHER = ("050", "127")
"""Segment data that names the leg of which this is a copy, or its operator."""
_Value = TypeVar("_Value")


@dataclass(slots=True)
class Line:
    """A flight leg record as it stands in the file. Only those that are wanted get parsed."""

    row: int
    text: str
    carrier_record: str
    segment_records: tuple[str, ...] = ()
    segment_rows: tuple[int, ...] = ()

    def service(self) -> Service:
        text = self.text
        disclosed = text[148] in "LSXZ" or any(
            own[30:33] in _FLOWN_BY_ANOTHER for own in self.segment_records
        )
        return _service(text[2:5], text[128:131], text[13], text[72:75], disclosed)

    def flight_number(self) -> str:
        """With its carrier and its suffix, such as 9W12A."""
        number = self.text[5:9].strip().lstrip("0") or "0"
        return self.text[2:5].strip() + number + self.text[1].strip()

    def period(self) -> "Period":
        return _period(self.text[14:36])


@dataclass
class SsimFile:
    lines: list[Line] = field(default_factory=list)
    records: dict[int, str] = field(default_factory=dict)
    """Every record of the types 1 to 5, by row."""
    header_record: str = "1AIRLINE STANDARD SCHEDULE DATA SET"
    trailer_records: dict[str, str] = field(default_factory=dict)
    """By carrier record."""
    encoding: str = "utf-8"
    line_end: str = "\n"


class Period(NamedTuple):
    first: datetime.date
    last: datetime.date
    days: frozenset[int]
    fortnightly: bool

    def holds(self, date: datetime.date) -> bool:
        if not (self.first <= date <= self.last and date.weekday() in self.days):
            return False
        return not self.fortnightly or (date - self.first).days // 7 % 2 == 0


@dataclass(frozen=True, eq=False)
class Record:
    line: Line
    flight_number: str
    variation: str
    sequence: int
    period: Period
    origin: str
    destination: str
    departure: int
    """In minutes from the midnight, in UTC, that begins the record's date."""
    block: int
    date_variation: int | None
    fleet: str
    seats: int | None

    @property
    def configuration(self) -> str:
        """The aircraft configuration and version, such as J14Y200VV32A."""
        return self.line.text[172:192].strip()


def is_ssim(file: File) -> bool:
    if file.suffix in (*WORKBOOKS, ".parquet"):
        return False
    start = (
        file.data[:20_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    )  # in any form of Unicode
    begins = re.search(
        rb"^(1AIRLINE STANDARD|2[UL][A-Z0-9]{2}.{10}\d\d[A-Z]{3}\d\d)", start, re.MULTILINE
    )
    return bool(begins) or file.suffix in (".ssim", ".ssm")


def scan(file: File, encoding: str | None) -> SsimFile:
    utf8, guessed = decoded(file, encoding)
    found = SsimFile(
        encoding="cp1252" if guessed else encoding or "utf-8",
        line_end="\r\n" if b"\r\n" in utf8 else "\n",
    )
    faults, carrier, is_open = [], "", False
    latest: dict[str, Line] = {}  # by flight, variation and leg, within one carrier's records
    for row, text in enumerate(_texts(utf8), 1):
        cause = None
        if text.startswith(("1AIRLINE", "2U", "2L")) or (
            carrier and text.startswith(("3", "4", "5"))
        ):
            found.records[row] = text.ljust(LENGTH)
        if text.startswith("3") and carrier:
            found.lines.append(Line(row, text.ljust(LENGTH), carrier))
            latest[text[1:13]] = found.lines[-1]
        elif text.startswith("4") and is_open and text[1:13] in latest:
            latest[text[1:13]].segment_records += (text.ljust(LENGTH),)
            latest[text[1:13]].segment_rows += (row,)
        elif text.startswith(("2U", "2L")):
            carrier = text.ljust(LENGTH)
            is_open = True
            latest.clear()
        elif text.startswith("2") and (carrier or re.match(r"2.{13}\d\d[A-Z]{3}\d\d", text)):
            cause = f"the time mode {text[1:2]!r} is neither U nor L"
        elif re.match(r"3.{13}\d\d[A-Z]{3}\d\d", text):
            cause = "a leg stands before any carrier record, which says whether times are local"
        elif text.startswith("1AIRLINE"):
            found.header_record = text
        elif text.startswith("5"):
            found.trailer_records[carrier], is_open = text, False
        elif is_open and text.strip() and text[0] not in "014":
            cause = f"{text[:20]!r} is not an SSIM record"
        faults += [Fault(file.place, cause, row)] if cause else []
    if faults or not found.lines:
        raise InputError(*faults or [Fault(file.place, "there is no flight leg record")])
    if is_open:
        warning = f"{file.place} ends without a trailer record, so it may be cut short"
        warnings.warn(warning, AssumptionWarning, stacklevel=1)
    return found


def parsed(file: str, lines: list[Line]) -> list[Record]:
    records, faults = [], []
    for line in lines:
        try:
            records.append(_record(line))
        except ValueError as error:
            faults.append(Fault(file, str(error), line.row))
    if faults:
        raise InputError(*faults)
    return records


def _texts(utf8: bytes) -> list[str]:
    texts = [line.decode() for line in utf8.rstrip(b"\x1a\0").splitlines()]
    if texts and len(texts[0]) > 2 * LENGTH:  # records without line ends
        joined = "".join(texts)
        return [joined[start : start + LENGTH] for start in range(0, len(joined), LENGTH)]
    return texts


@cache
def _service(carrier: str, owner: str, service_type: str, fleet: str, disclosed: bool) -> Service:
    """The aircraft's owner flies the leg. One with no code is written X."""
    operator = (
        "?"
        if owner == "X  " or (disclosed and owner.isspace())
        else owner.strip() or carrier.strip()
    )
    return Service(carrier.strip(), operator, kind_of(service_type, fleet))


def _field(
    line: str, first: int, last: int, pattern: str, what: str, parse: Callable[[str], _Value]
) -> _Value:
    try:
        if re.fullmatch(pattern, text := line[first - 1 : last], re.ASCII):
            return parse(text)
    except ValueError:
        pass
    raise ValueError(f"{text!r} in positions {first} to {last} is not {what}")


@cache
def _period(text: str) -> Period:
    line = " " * 14 + text
    period = Period(
        _field(line, 15, 21, _DATE, "a date", lambda own: _date(own, datetime.date.min)),
        _field(line, 22, 28, _DATE, "a date", lambda own: _date(own, datetime.date.max)),
        _field(line, 29, 35, r"[1-7 ]*[1-7][1-7 ]*", "days of operation", weekdays),
        _field(line, 36, 36, r"[ 12]", "a frequency rate", lambda own: own == "2"),
    )
    if period.last < period.first or (period.fortnightly and period.first == datetime.date.min):
        raise ValueError("its period ends before it begins, or is fortnightly and has no beginning")
    return period


def _record(line: Line) -> Record:
    text = line.text
    _field(text, 3, 5, r"[A-Z0-9]{2}[A-Z0-9 ]", "a carrier", str.strip)
    _field(text, 6, 9, r" *\d+ *", "a flight number", int)
    leaves_late, lands_late = (
        _field(text, at, at, r"[ \dAJ]", "a date variation", _variation) for at in (193, 194)
    )
    departure = _time(line, 44, 40, 48)
    block = _time(line, 58, 62, 66) - departure
    block = (
        (block - 1) % DAY + 1
        if lands_late is None
        else block + DAY * (lands_late - (leaves_late or 0))
    )
    if (
        block <= 0 and not lands_late and not leaves_late
    ):  # zeros that stand for no variation at all
        block = (block - 1) % DAY + 1
    if block <= 0:
        raise ValueError("the leg lands before it leaves; correct its times or its date variation")
    seats = re.match(r"([A-Z]\d{1,3})+", text[172:192].partition("VV")[0])
    return Record(
        line,
        line.flight_number(),
        text[127] + text[9:11],
        _field(text, 12, 13, r"[ \d]\d", "a leg's number", int),
        line.period(),
        _field(text, 37, 39, r"[A-Z0-9]{3}", "a station", str),
        _field(text, 55, 57, r"[A-Z0-9]{3}", "a station", str),
        departure,
        block,
        leaves_late,
        _field(text, 73, 75, r"[A-Z0-9]{3}", "an aircraft type", str),
        sum(map(int, re.findall(r"\d+", seats[0]))) if seats else None,
    )


def _time(line: Line, aircraft: int, passengers: int, offset: int) -> int:
    """The aircraft's time, or else the passengers', in UTC."""
    start = aircraft if line.text[aircraft - 1 : aircraft + 3].strip() else passengers
    minutes = _field(
        line.text, start, start + 3, r"([01]\d|2[0-3])[0-5]\d|2400", "a time", minutes_of
    )
    if line.carrier_record[1] == "U":
        return minutes
    return minutes - _field(
        line.text, offset, offset + 4, r"[-+][01]\d[0-5]\d", "an offset from UTC", minutes_of
    )


def _date(text: str, open_end: datetime.date) -> datetime.date:
    if text.upper() == "00XXX00":
        return open_end
    return datetime.date(
        int(text[5:]) + (1900 if text[5] >= "7" else 2000), month_number(text[2:5]), int(text[:2])
    )


def minutes_of(text: str) -> int:
    return (60 * int(text[-4:-2]) + int(text[-2:])) * (-1 if text[0] == "-" else 1)


def _variation(text: str) -> int | None:
    return None if text == " " else -1 if text in "AJ" else int(text)
