"""The text of SSIM records: fields, variation numbers, serial numbers and blocks."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from atrah.model.clock import DAYS
from atrah.model.errors import InputError
from atrah.schedules.ssim.records import LENGTH, Period

_BLOCK = 5
"""Records of different types begin a new block of this many, which zeros fill."""
_LAST_SERIAL = 999_999
_MOST_VARIATIONS = 999
_OVERFLOW = {"3": 128, "4": 28}
"""By record type, the position of the hundreds of the variation number."""
_MONTHS = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"]


def put(text: str, fields: Mapping[int, str]) -> str:
    """A record with new fields, each given by the position at which it begins."""
    text = text.ljust(LENGTH)[:LENGTH]
    for position, value in fields.items():
        text = text[: position - 1] + value + text[position - 1 + len(value) :]
    return text


def date_text(date: datetime.date) -> str:
    if date in (datetime.date.min, datetime.date.max):
        return "00XXX00"
    return f"{date.day:02d}{_MONTHS[date.month - 1]}{date.year % 100:02d}"


def with_period(leg_record: str, period: Period) -> str:
    days = "".join(str(day + 1) if day in period.days else " " for day in range(DAYS))
    rate = "2" if period.fortnightly else leg_record[35].replace("2", " ")
    return put(leg_record, {15: date_text(period.first) + date_text(period.last) + days + rate})


def with_variation(records: Sequence[str], number: int) -> list[str]:
    """Leg and segment records, under an itinerary variation number. Its hundreds stand apart."""
    if number > _MOST_VARIATIONS:
        flight = "".join(records[0][2:9].split())
        raise InputError(f"{flight} would have more than the {_MOST_VARIATIONS} variations of SSIM")
    hundreds, rest = divmod(number, 100)
    overflow = str(hundreds or " ")
    return [put(text, {10: f"{rest:02d}", _OVERFLOW[text[0]]: overflow}) for text in records]


def ssim_text(records: Sequence[str], line_end: str) -> str:
    """A file of these records, with new serial numbers, in full blocks."""
    lines: list[str] = []
    for _, group in groupby(_numbered(records), key=lambda text: text[0].replace("4", "3")):
        lines += group
        lines += ["0" * LENGTH] * (-len(lines) % _BLOCK)
    return line_end.join([*lines, ""])


def _numbered(records: Sequence[str]) -> Iterator[str]:
    """A trailer repeats the serial number before its own, and says whether more records follow."""
    serial = 0
    for count, text in enumerate(records, 1):
        fields = {}
        if text.startswith("5"):
            fields[188] = f"{serial:06d}" + ("E" if count == len(records) else "C")
        serial = serial % _LAST_SERIAL + 1
        fields[195] = f"{serial:06d}"
        yield put(text, fields)
