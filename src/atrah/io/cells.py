"""Parsers for single cells. Each raises ValueError with the cause."""

import re
from collections.abc import Callable

LARGEST_AMOUNT = 1e12

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_TIME = re.compile(r"([01]?\d|2[0-3]):([0-5]\d)(:00)?", re.ASCII)
_TRUTH = {"true": True, "1": True, "false": False, "0": False}


def name(text: str) -> str:
    return text


def amount(text: str) -> float:
    if not _NUMBER.fullmatch(text):
        raise ValueError("is not a number such as 1234.5")
    if abs(value := float(text)) > LARGEST_AMOUNT:
        raise ValueError(f"is beyond the largest number allowed, {LARGEST_AMOUNT:,.0f}")
    return value


def limit(text: str) -> float:
    if (value := amount(text)) < 0:
        raise ValueError("is below 0; leave the cell empty for no limit")
    return value


def whole(low: int, high: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not _NUMBER.fullmatch(text) or not low <= (value := float(text)) <= high or value % 1:
            raise ValueError(f"is not a whole number from {low:,} to {high:,}")
        return int(value)

    return parse


def time_of_day(text: str) -> int:
    if not (match := _TIME.fullmatch(text)):
        raise ValueError("is not a time from 00:00 to 23:59")
    return 60 * int(match[1]) + int(match[2])


def truth(text: str) -> bool:
    if text.lower() not in _TRUTH:
        raise ValueError("is neither true nor false")
    return _TRUTH[text.lower()]
