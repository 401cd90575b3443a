"""Dates and patterns of days, as schedules write them. Each parser raises ValueError with the cause."""

import datetime
import re
from collections.abc import Iterable

from atrah.io.cells import weekday
from atrah.model.clock import DAYS

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.]?(\d\d|(?<=\D)\d)[-/.]?(\d\d|(?<=\D)\d)(?:[ T]00:00(?::00)?)?", re.ASCII)
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d\d|\d{4})", re.ASCII)
_DAY_AND_NAME = re.compile(r"(\d\d?)[-/. ]?([A-Za-z]{3})[A-Za-z]*[-/., ]*(\d\d|\d{4})", re.ASCII)
_NAME_AND_DAY = re.compile(r"([A-Za-z]{3})[A-Za-z]*\.? (\d\d?),? (\d{4})", re.ASCII)


def month_number(name: str) -> int:
    return _MONTHS.index(name.lower()) + 1


def date_order(texts: Iterable[str]) -> str | None:
    """`dmy` or `mdy`, if a date such as 14/01/2008 shows it."""
    for match in filter(None, map(_YEAR_LAST.fullmatch, texts)):
        if max(int(match[1]), int(match[2])) > 12:
            return "dmy" if int(match[1]) > 12 else "mdy"
    return None


def date(text: str, order: str | None) -> datetime.date:
    if match := _YEAR_LAST.fullmatch(text):
        if order is None and int(match[1]) != int(match[2]):
            raise ValueError("may have the day or the month first; say which with --date-order dmy or mdy")
        parts = (match[3], match[1], match[2]) if order == "mdy" else (match[3], match[2], match[1])
    elif match := _YEAR_FIRST.fullmatch(text):
        parts = match[1], match[2], match[3]
    elif match := _DAY_AND_NAME.fullmatch(text):
        parts = match[3], match[2], match[1]
    else:
        parts = (match[3], match[1], match[2]) if (match := _NAME_AND_DAY.fullmatch(text)) else ("", "", "")
    try:
        year, month = int(parts[0]), int(parts[1]) if parts[1].isdigit() else month_number(parts[1])
        return datetime.date(year + (0 if year > 99 else 1900 if year >= 70 else 2000), month, int(parts[2]))
    except ValueError:
        raise ValueError("is not a date such as 2026-05-23") from None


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
    else:
        days = set()
        for part in re.split(r"[,;/ ]+", re.sub(r" *- *", "-", text)):
            try:
                first, last = (weekday(end) for end in (part.partition("-")[0], part.rpartition("-")[2]))
            except ValueError:
                raise ValueError("is not a pattern of days such as 1.3.5.. or Mon-Fri") from None
            days |= {(first + step) % DAYS for step in range((last - first) % DAYS + 1)}
    if not days:
        raise ValueError("names no day")
    return frozenset(days)
