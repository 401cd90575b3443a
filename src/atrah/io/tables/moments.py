"""The dates and moments in the tables of a dated period.

A spreadsheet rewrites `2026-06-12` as `6/12/2026` or as `12/6/2026`. Such dates are read where their
table or the period shows which comes first, and are a fault otherwise.
"""

import datetime
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from atrah.io.formats import cells
from atrah.io.sheets import dates
from atrah.io.sheets.sheet import REQUIRED, Sheet
from atrah.model.clock import DAY, LONGEST_INTERVAL_DAYS
from atrah.model.errors import AssumptionWarning
from atrah.model.table import Floats, Ints

_ORDERS = {"dmy": "day", "mdy": "month"}
"""What comes first in each."""
_NEAR_DAYS = LONGEST_INTERVAL_DAYS
_SHORTEST_MONTH = 28
_FIRST_YEAR = 1901
"""A spreadsheet puts a time that has no date into 1899 or 1900."""


def flight_dates(sheet: Sheet) -> Ints:
    """The ordinal of each flight's date.

    If no number is above 12, the flights lie within one month in one order and on the same few days
    of several months in the other. The first is taken.
    """
    texts = _date_texts(sheet, ["date"])
    orders = dates.orders_that_fit(texts)
    if len(orders) > 1:
        spans = {order: _span(_readings(texts, order)) for order in orders}
        orders = [order for order in orders if spans[order] < _SHORTEST_MONTH]
        _note_order(sheet, texts, orders, "the flights then lie close together")
    order = _only(orders)
    return sheet.parse("date", lambda text: _ordinal(text, order), np.int64)


class Moments:
    """The columns of dates in a table such as `tails` or `work`. They were saved together, so they share an order."""

    def __init__(self, sheet: Sheet, columns: Sequence[str], first_day: int, days: int) -> None:
        """`first_day` is the ordinal of the period's first date."""
        self._sheet = sheet
        self._first_day = first_day
        self._near = range(first_day - _NEAR_DAYS, first_day + days + _NEAR_DAYS)
        self._order = self._settled_order(_date_texts(sheet, columns))

    def days(self, column: str) -> Floats:
        """The days since the period's first. An empty cell is not a number."""
        ordinals = self._sheet.parse(
            column, lambda text: _ordinal(text, self._order), np.float64, np.nan
        )
        return np.asarray(ordinals - self._first_day)

    def minutes(self, column: str, empty: Any = REQUIRED) -> Ints:
        """The minutes since the midnight that starts the period."""
        return self._sheet.parse(column, self._minute, np.int64, empty)

    def _minute(self, text: str) -> int:
        date, time = dates.date_and_time(text)
        if not date and not dates.is_date(text):
            raise ValueError("is not a moment such as 2026-06-08 07:05")
        midnight = (_ordinal(date or text, self._order) - self._first_day) * DAY
        return midnight + cells.time_of_day(time) if date else midnight

    def _settled_order(self, texts: list[str]) -> str | None:
        """An order wins if it brings some date near the period that the other does not, and the other brings none."""
        orders = dates.orders_that_fit(texts)
        if len(orders) > 1:
            near = {order: self._dates_near(texts, order) for order in orders}
            near_in_any = set().union(*near.values())
            orders = [order for order in orders if near[order] == near_in_any]
            _note_order(self._sheet, texts, orders, "they then lie near the period")
        return _only(orders)

    def _dates_near(self, texts: list[str], order: str) -> set[str]:
        return {text for text, day in _readings(texts, order).items() if day in self._near}


def _date_texts(sheet: Sheet, columns: Sequence[str]) -> list[str]:
    """The distinct dates in some columns, without their times."""
    texts = {text for column in columns for text in sheet.texts(column)}
    return sorted({dates.date_and_time(text)[0] or text for text in texts})


def _readings(texts: list[str], order: str) -> dict[str, int]:
    """The ordinal of each text that is a date in that order."""
    ordinals = {}
    for text in texts:
        with suppress(ValueError):
            ordinals[text] = dates.date(text, order).toordinal()
    return ordinals


def _span(ordinals: dict[str, int]) -> int:
    return max(ordinals.values(), default=0) - min(ordinals.values(), default=0)


def _only(orders: list[str]) -> str | None:
    return orders[0] if len(orders) == 1 else None


def _note_order(sheet: Sheet, texts: list[str], orders: list[str], reason: str) -> None:
    examples = [text for text in texts if _two_readings(text)]
    if len(orders) == 1 and examples:
        order = orders[0]
        example = examples[0]
        taken = f"read dates with the {_ORDERS[order]} first ({example} as {dates.date(example, order)})"
        warnings.warn(f"{sheet.file}: {taken}, since {reason}", AssumptionWarning, stacklevel=1)


def _two_readings(text: str) -> list[datetime.date]:
    """Those of a date whose day and month could be exchanged, and none for any other text."""
    with suppress(ValueError):
        readings = [dates.date(text, order) for order in _ORDERS]
        if len(set(readings)) > 1:
            return readings
    return []


def _ordinal(text: str, order: str | None) -> int:
    if order is None and (readings := _two_readings(text)):
        raise ValueError(
            f"may be {readings[0]} or {readings[1]}; write it in that way, with the year first"
        )
    if order is None and dates.orders_that_fit([text]) in (["dmy"], ["mdy"]):
        raise ValueError(
            "has its day and month in another order than other dates here; put the year first"
        )
    with suppress(ValueError):
        date = dates.date(text, order)
        if date.year >= _FIRST_YEAR and not dates.is_month(text):
            return date.toordinal()
    raise ValueError("is not a date such as 2026-06-08")
