"""Parsers for single cells. Each raises ValueError with the cause and the remedy."""

import datetime
import re
import unicodedata
from decimal import Decimal
from typing import Any

from atrah.io.limits import LARGEST_AMOUNT
from atrah.model.clock import DAY, DAYS

BROKEN_CELL = "#ERROR!"
"""Stands for a workbook's error cell, or a formula that was never calculated."""
BROKEN_CAUSE = "is an error, or a formula that was never calculated; open the workbook, recalculate it and save it"


class Number(str):
    """The text of a cell that was stored as a number, and so has a decimal point and no thousands separator."""


class Scientific(Number):
    """A number that a workbook shows as 1.00E+03, and that may have been typed as the name 1E3."""


def cell_text(value: Any) -> str:
    """A typed cell of a workbook, a Parquet file or a DataFrame, as text."""
    if isinstance(value, str):
        return value if isinstance(value, Number) else value.strip()
    if value is None or value != value:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float | Decimal):
        return Number(str(value).removesuffix(".0"))
    if (
        isinstance(value, datetime.date) and value.year <= 1900
    ):  # Excel's times of 24 hours and more
        moment = (
            value
            if isinstance(value, datetime.datetime)
            else datetime.datetime.combine(value, datetime.time())
        )
        value = moment - datetime.datetime(
            1899, 12, min(moment.day, 31) if moment.year < 1900 else 31
        )
    if isinstance(value, datetime.time):
        value = datetime.timedelta(
            0, 3600 * value.hour + 60 * value.minute + value.second, value.microsecond
        )
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02d}:{minutes % 60:02d}:{seconds:02d}"
    return str(value).removesuffix(" 00:00:00")


def _numbers(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{other} '\u2019\xa0\u202f\u2009]\d{{3}})+|[1-9]\d?(?:[{other}]\d\d)+[{other}]\d{{3}}"
    return re.compile(
        rf"[-+\u2212]?(?:(?:{grouped}|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?", re.ASCII
    )


_NUMBERS = {".": _numbers(".", ","), ",": _numbers(",", ".")}


def readings(text: str) -> dict[str, float]:
    """The number that a text is under each decimal mark that it fits."""
    marks = "." if isinstance(text, Number) else ".,"
    plain = text.replace("\u2212", "-")
    return {
        mark: float(re.sub(rf"[^-+eE\d{mark}]", "", plain).replace(",", "."))
        for mark in marks
        if len(text) < 50 and _NUMBERS[mark].fullmatch(text)
    }


def amount(text: str, mark: str | None) -> float:
    """`mark` is the table's decimal mark, if that is known."""
    if text.isascii() and text.isdigit() and len(text) < 12:
        return float(text)
    found = readings(text)
    if not found:
        raise ValueError("is not a number such as 1234.5")
    if mark is None and len(set(found.values())) > 1:
        both = " or ".join(f"{value:g}" for value in found.values())
        raise ValueError(
            f"may be {both}; write it without a thousands separator, or import with --decimal"
        )
    if mark is not None and mark not in found and not isinstance(text, Number):
        raise ValueError(f"does not have the decimal mark {mark!r} of the table's other numbers")
    if abs(value := found.get(mark or "", next(iter(found.values())))) > LARGEST_AMOUNT:
        raise ValueError(f"is beyond the largest number allowed, {LARGEST_AMOUNT:,.0f}")
    return value


_TIME = re.compile(
    r"(\d{1,3})(?:\s?[:h]\s?([0-5]\d)(?::00(?:\.0+)?)?)?\s*(?:([ap])\.?\s?m\.?)?", re.IGNORECASE
)
_COMPACT_TIME = re.compile(r"\d{3,4}", re.ASCII)
_DAY_FRACTION = re.compile(r"0[.,]\d{4,}", re.ASCII)


def is_compact_time(text: str) -> bool:
    return bool(_COMPACT_TIME.fullmatch(text))


def time_of_day(text: str, *, compact: bool = False) -> int:
    """Minutes since midnight, up to 24:00. In a `compact` column, which has times such as 705, `30` is 00:30."""
    if is_compact_time(text) or (compact and text.isascii() and text.isdigit() and len(text) < 3):
        text = f"{int(text) // 100}:{int(text) % 100:02d}"
    elif _DAY_FRACTION.fullmatch(text) or (isinstance(text, Number) and 0 <= float(text) < 1):
        exact = float(text.replace(",", ".")) * DAY
        if abs(exact - round(exact)) < 0.1:
            return round(exact)
    match = _TIME.fullmatch(text)
    if match and (match[2] or match[3]):
        hours, minutes, half = int(match[1]), int(match[2] or 0), (match[3] or "").lower()
        if half and 1 <= hours <= 12:
            return 60 * (hours % 12 + 12 * (half == "p")) + minutes
        if not half and 60 * hours + minutes <= DAY:
            return 60 * hours + minutes
    raise ValueError("is not a time such as 07:05, 0705 or 7:05 PM, in whole minutes up to 24:00")


def hours_and_minutes(text: str) -> int | None:
    """A duration written as 1:35."""
    match = _TIME.fullmatch(text)
    return 60 * int(match[1]) + int(match[2]) if match and match[2] and not match[3] else None


DAY_WORDS = (
    "monday lundi montag lunes",
    "tuesday tues mardi dienstag martes",
    "wednesday mercredi mittwoch miercoles",
    "thursday thur thurs jeudi donnerstag jueves",
    "friday vendredi freitag viernes",
    "saturday samedi samstag sabado",
    "sunday dimanche sonntag domingo",
)
_DAYS = {
    spelling: day
    for day, words in enumerate(DAY_WORDS)
    for word in words.split()
    for spelling in (word, word[:3], str(day + 1), f"0{day + 1}", f"{day + 1}.0")
}


def weekday(text: str) -> int:
    """0 for Monday."""
    word = "".join(
        letter
        for letter in unicodedata.normalize("NFKD", text.casefold())
        if not unicodedata.combining(letter)
    )
    if (day := _DAYS.get(word.rstrip("."))) is None:
        raise ValueError(f"is not a day; write 1 (Monday) to {DAYS}, or a name such as Mon")
    return day


_TRUTH = dict.fromkeys(("true", "1", "yes", "vrai", "wahr"), True) | dict.fromkeys(
    ("false", "0", "no", "faux", "falsch"), False
)


def truth(text: str) -> bool:
    if text.lower() not in _TRUTH:
        raise ValueError("is neither true nor false")
    return _TRUTH[text.lower()]
