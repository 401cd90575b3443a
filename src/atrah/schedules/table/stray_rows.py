"""Rows of a schedule that are no flights: units, totals, footers."""

import re
from collections.abc import Sequence

import numpy as np

from atrah.io.airports import zone_of
from atrah.io.sheets.sheet import Sheet
from atrah.model.table import Flags
from atrah.schedules.legs.account import Account, some_of

_CHARACTERS_SHOWN = 40


def without_stray_rows(sheet: Sheet, account: Account) -> Sheet:
    """Leave out the rows that are no flights, with a note that names them."""
    is_flight = _are_flights(sheet)
    if is_flight.all() or not is_flight.any():
        return sheet
    strays = [_in_words(sheet, row) for row in np.flatnonzero(~is_flight).tolist()]
    account.notes.append(
        "Passed over rows that are no flights, such as a footer, totals or units:"
        f" {some_of(strays, before_rest=' and')}."
    )
    return sheet.take(is_flight)


def _are_flights(sheet: Sheet) -> Flags:
    """A row is a flight if it has digits in its number and its time, or if it names a station.

    A flight with a cell missing thus stays, and becomes a fault.
    """
    has_time = _have_digits(sheet.texts("departure"))
    is_flight = has_time & _have_digits(sheet.texts("flight"))
    if is_flight.all():
        return is_flight
    ends = list(zip(sheet.texts("origin"), sheet.texts("destination"), strict=True))
    timed_pairs = {ends[row] for row in np.flatnonzero(has_time).tolist()}
    stations = {station for pair in timed_pairs if all(pair) for station in pair}
    for row in np.flatnonzero(~is_flight).tolist():
        is_flight[row] = any(end in stations or _is_airport(end) for end in ends[row])
    return is_flight


def _have_digits(texts: Sequence[str]) -> Flags:
    with_digit = {text for text in set(texts) if re.search(r"\d", text)}
    return np.array([text in with_digit for text in texts], dtype=bool)


def _is_airport(text: str) -> bool:
    return text.isupper() and bool(zone_of(text))


def _in_words(sheet: Sheet, row: int) -> str:
    text = " ".join(column[row] for column in sheet.cells.values() if column[row])
    return f"{sheet.rows[row]} ({text[:_CHARACTERS_SHOWN]!r})"
