"""Rows of a schedule that are no flights: units, totals, footers."""

import re
from functools import cache

import numpy as np

from atrah.io.airports import zone_of
from atrah.io.sheets.sheet import Sheet
from atrah.schedules.legs.account import Account

_MOST_SHOWN = 5


def without_stray_rows(sheet: Sheet, account: Account) -> Sheet:
    """A flight with a cell missing must stay, to be a fault. So a stray row has no station and no numbered time."""
    has_digit = cache(lambda text: bool(re.search(r"\d", text)))
    flights, origins, destinations, times = map(
        sheet.texts, ("flight", "origin", "destination", "departure")
    )
    is_flight = np.array(
        [has_digit(one) and has_digit(other) for one, other in zip(flights, times, strict=True)]
    )
    if is_flight.all():
        return sheet
    routes = {
        (one, other)
        for one, other, time in zip(origins, destinations, times, strict=True)
        if has_digit(time)
    }
    stations = {station for route in routes if all(route) for station in route}
    for row in np.flatnonzero(~is_flight).tolist():
        is_flight[row] = any(
            end in stations or (end.isupper() and zone_of(end))
            for end in (origins[row], destinations[row])
        )
    if is_flight.all() or not is_flight.any():
        return sheet
    stray = np.flatnonzero(~is_flight).tolist()
    texts = (
        " ".join(filter(None, (cells[row] for cells in sheet.cells.values()))) for row in stray
    )
    shown = ", ".join(
        f"{sheet.rows[row]} ({text[:40]!r})"
        for row, text in zip(stray[:_MOST_SHOWN], texts, strict=False)
    )
    more = f" and {len(stray) - _MOST_SHOWN:,} more" * (len(stray) > _MOST_SHOWN)
    account.notes.append(
        f"Passed over rows that are no flights, such as a footer, totals or units: {shown}{more}."
    )
    return sheet.take(is_flight)
