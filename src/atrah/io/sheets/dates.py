"""Dates and patterns of days, as schedules write them. Each parser raises ValueError with the cause."""

import datetime
import re
from collections.abc import Iterable
from contextlib import suppress

from atrah.io.formats.cells import weekday
from atrah.model.clock import DAYS

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.]?(\d\d|(?<=\D)\d)[-/.]?(\d\d|(?<=\D)\d)", re.ASCII)
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d\d|\d{4})", re.ASCII)
_DAY_AND_NAME = re.compile(r"(\d\d?)[-/. ]?([A-Za-z]{3})[A-Za-z]*[-/., ]*(\d\d|\d{4})", re.ASCII)
_NAME_AND_DAY = re.compile(r"([A-Za-z]{3})[A-Za-z]*\.? (\d\d?),? (\d{4})", re.ASCII)
_MONTH = re.compile(r"([A-Za-z]{3})[A-Za-z]*[-. ]*(\d{4})", re.ASCII)
_SERIAL = re.compile(r"([2-7]\d{4})(\.\d+)?", re.ASCII)
_SERIAL_ZERO = datetime.date(1899, 12, 30)
_MIDNIGHT = re.compile(r"[ T](0?0:00(:00(\.0+)?)?(Z|\+00:00)?|12:00(:00)? ?AM)$", re.ASCII)
_DATE_AND_TIME = re.compile(r"(.{6,}?\d)(?:,? +|T)(\d\d?:\d\d.*|\d{4}Z?)", re.ASCII)


def month_number(name: str) -> int:
    return _MONTHS.index(name.lower()) + 1


def orders_that_fit(texts: Iterable[str]) -> list[str]:
    """Of `dmy` and `mdy`. Neither, if no date is such as 01/02/2026."""
    found = list(filter(None, (_YEAR_LAST.fullmatch(_MIDNIGHT.sub("", text)) for text in texts)))
    fitting = [
        order
        for order, month in (("dmy", 2), ("mdy", 1))
        if all(int(each[month]) <= 12 for each in found)
    ]
    return (fitting or ["dmy", "mdy"]) if found else []


def date(text: str, order: str | None) -> datetime.date:
    """A month stands for its first day."""
    text = _MIDNIGHT.sub("", text)
    if (match := _SERIAL.fullmatch(text)) and not float(match[2] or 0):
        return _SERIAL_ZERO + datetime.timedelta(int(match[1]))
    if match := _YEAR_LAST.fullmatch(text):
        if order is None and int(match[1]) != int(match[2]):
            raise ValueError(
                "may have the day or the month first; say which with --date-order dmy or mdy"
            )
        parts = (match[3], match[1], match[2]) if order == "mdy" else (match[3], match[2], match[1])
    elif match := _YEAR_FIRST.fullmatch(text):
        parts = match[1], match[2], match[3]
    elif match := _DAY_AND_NAME.fullmatch(text):
        parts = match[3], match[2], match[1]
    elif match := _MONTH.fullmatch(text):
        parts = match[2], match[1], "1"
    else:
        parts = (
            (match[3], match[1], match[2])
            if (match := _NAME_AND_DAY.fullmatch(text))
            else ("", "", "")
        )
    try:
        year, month = int(parts[0]), int(parts[1]) if parts[1].isdigit() else month_number(parts[1])
        return datetime.date(
            year + (0 if year > 99 else 1900 if year >= 70 else 2000), month, int(parts[2])
        )
    except ValueError:
        raise ValueError("is not a date such as 2026-05-23") from None


def is_month(text: str) -> bool:
    return bool(_MONTH.fullmatch(text))


def is_date(text: str) -> bool:
    """With or without a time. A bare number of five digits is likelier to be something else."""
    text = date_and_time(text)[0] or text
    for order in ("dmy", "mdy"):
        with suppress(ValueError):
            return 1900 < date(text, order).year < 2200 and not _SERIAL.fullmatch(text)
    return False


def joined(year: str, month: str, day: str) -> str:
    return f"{year}-{month}-{day}" if month.isdigit() else f"{day} {month} {year}"


def date_and_time(text: str) -> tuple[str, str]:
    """The parts of a cell that has a time, and may have a date. Spreadsheets leave out a time of midnight."""
    if match := _SERIAL.fullmatch(text):
        return match[1], f"{float(match[2] or 0):.6f}"
    if match := _DATE_AND_TIME.fullmatch(text):
        return match[1], match[2]
    return (text, "00:00") if re.fullmatch(r"\d{4}-\d\d-\d\d", text) else ("", text)


def weekdays(text: str) -> frozenset[int]:
    """From `1.3.5..`, `135`, `1-5`, `1010100`, `M.W.F..`, `Mon, Wed`, `Mon-Fri` or `daily`. 0 is Monday."""
    if text.lower() == "daily":
        return frozenset(range(DAYS))
    if re.fullmatch(r"[01]{7}|[M.-][T.-][W.-][T.-][F.-][S.-][S.-]", text):
        days = {day for day, mark in enumerate(text) if mark not in "0.-"}
    elif re.fullmatch(r"[0-7 ._,;-]+", text) and not re.search(
        r"^[1-7]-[1-7]$|^[1-7]-[1-7][,;]|[,;] ?[1-7]-[1-7]", text
    ):
        days = {int(digit) - 1 for digit in re.findall("[1-7]", text)}
        if len(days) < len(re.findall("[1-7]", text)) or re.fullmatch("10+", text):
            raise ValueError(
                "is not a pattern of days; if a spreadsheet took its first zeros, format it as text"
            )
    else:
        days = set()
        for part in re.split(r"[,;/ ]+", re.sub(r" *- *", "-", text)):
            try:
                first, last = (
                    weekday(end) for end in (part.partition("-")[0], part.rpartition("-")[2])
                )
            except ValueError:
                raise ValueError("is not a pattern of days such as 1.3.5.. or Mon-Fri") from None
            days |= {(first + step) % DAYS for step in range((last - first) % DAYS + 1)}
    if not days:
        raise ValueError("names no day")
    return frozenset(days)
