"""The dates and moments in the tables of a dated period.

A spreadsheet rewrites `2026-06-12` as `6/12/2026` or as `12/6/2026`. Such dates are read where
their table or the period shows which comes first, and are a fault otherwise.
"""

import datetime
import warnings
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from atrah.io.formats import cells
from atrah.io.sheets import dates
from atrah.io.sheets.sheet import REQUIRED, Sheet
from atrah.model.clock import DAY, LONGEST_INTERVAL_DAYS
from atrah.model.errors import AssumptionWarning
from atrah.model.table import Floats, Ints

_FIRST_IN_ORDER = {"dmy": "day", "mdy": "month"}
_NEAR_DAYS = LONGEST_INTERVAL_DAYS
_SHORTEST_MONTH = 28
_FIRST_YEAR = 1901
"""A spreadsheet puts a time that has no date into 1899 or 1900."""


def flight_dates(sheet: Sheet) -> Ints:
    """Read the ordinal of each flight's date.

    If no number is above 12, the flights lie within one month in one order and on the same few days
    of several months in the other. The first is taken.
    """
    texts = _date_texts(sheet, ["date"])
    orders = dates.orders_that_fit(texts)
    if len(orders) > 1:
        orders = [order for order in orders if _span_days(texts, order) < _SHORTEST_MONTH]
        _note_order(sheet, texts, orders, "the flights then lie close together")
    return sheet.parse("date", partial(_ordinal, order=_only(orders)), np.int64)


class Moments:
    """Reads the columns of dates in a table such as `tails` or `work`.

    They were saved together, so they share one order of day and month. `period_days` has the
    ordinals of the period's dates.
    """

    def __init__(self, sheet: Sheet, columns: Sequence[str], period_days: range) -> None:
        self._sheet = sheet
        self._first_day = period_days.start
        self._near = range(period_days.start - _NEAR_DAYS, period_days.stop + _NEAR_DAYS)
        self._order = self._settled_order(_date_texts(sheet, columns))

    def days(self, column: str) -> Floats:
        """Read dates as the days since the period's first. An empty cell is NaN."""
        parser = partial(_ordinal, order=self._order)
        ordinals = self._sheet.parse(column, parser, np.float64, empty=np.nan)
        return np.asarray(ordinals - self._first_day)

    def minutes(self, column: str, empty: Any = REQUIRED) -> Ints:
        """Read moments as the minutes since the midnight that starts the period."""
        return self._sheet.parse(column, self._minute, np.int64, empty)

    def _minute(self, text: str) -> int:
        date, time = dates.date_and_time(text)
        if date:
            return self._midnight(date) + cells.time_of_day(time)
        if dates.is_date(text):
            return self._midnight(text)
        raise ValueError("is not a moment such as 2026-06-08 07:05")

    def _midnight(self, date: str) -> int:
        return (_ordinal(date, self._order) - self._first_day) * DAY

    def _settled_order(self, texts: list[str]) -> str | None:
        """Return the order of day and month, or None if it stays in doubt.

        Where both fit, one wins if it brings some date near the period that the other does not, and
        the other does so for no date.
        """
        orders = dates.orders_that_fit(texts)
        if len(orders) > 1:
            near = {order: self._dates_near(texts, order) for order in orders}
            near_in_any = set().union(*near.values())
            orders = [order for order in orders if near[order] == near_in_any]
            _note_order(self._sheet, texts, orders, "they then lie near the period")
        return _only(orders)

    def _dates_near(self, texts: list[str], order: str) -> set[str]:
        return {text for text, day in _ordinals(texts, order).items() if day in self._near}


def _date_texts(sheet: Sheet, columns: Sequence[str]) -> list[str]:
    """Return the distinct dates in some columns, without their times."""
    texts = {text for column in columns for text in sheet.texts(column)}
    return sorted(set(map(dates.without_time, texts)))


def _ordinals(texts: list[str], order: str) -> dict[str, int]:
    """Return the ordinal of each text that is a date in that order."""
    ordinals = {}
    for text in texts:
        with suppress(ValueError):
            ordinals[text] = dates.date(text, order).toordinal()
    return ordinals


def _span_days(texts: list[str], order: str) -> int:
    ordinals = _ordinals(texts, order).values()
    return max(ordinals, default=0) - min(ordinals, default=0)


def _only(orders: list[str]) -> str | None:
    return orders[0] if len(orders) == 1 else None


def _note_order(sheet: Sheet, texts: list[str], orders: list[str], reason: str) -> None:
    """Warn that one order was taken, if that makes a difference to some date."""
    order = _only(orders)
    example = next(filter(_two_readings, texts), None)
    if order and example:
        message = (
            f"{sheet.file}: read dates with the {_FIRST_IN_ORDER[order]} first "
            f"({example} as {dates.date(example, order)}), since {reason}"
        )
        warnings.warn(message, AssumptionWarning, stacklevel=1)


def _two_readings(text: str) -> list[datetime.date]:
    """Return both readings of a date whose day and month could be exchanged, and else none."""
    with suppress(ValueError):
        readings = [dates.date(text, order) for order in _FIRST_IN_ORDER]
        if len(set(readings)) > 1:
            return readings
    return []


def _ordinal(text: str, order: str | None) -> int:
    if order is None:
        _refuse_if_order_matters(text)
    with suppress(ValueError):
        date = dates.date(text, order)
        if date.year >= _FIRST_YEAR and not dates.is_month(text):
            return date.toordinal()
    raise ValueError("is not a date such as 2026-06-08")


def _refuse_if_order_matters(text: str) -> None:
    if readings := _two_readings(text):
        both = " or ".join(map(str, readings))
        raise ValueError(f"may be {both}; write it in that way, with the year first")
    if _only(dates.orders_that_fit([text])):
        raise ValueError(
            "has its day and month in another order than other dates here; put the year first"
        )
