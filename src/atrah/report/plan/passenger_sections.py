"""What the page tells of passengers. Its lists are short, however many itineraries there are."""

from typing import Any

import numpy as np

from atrah.model.table import Floats
from atrah.report.plan.columns import Row, rows_of, select_rows
from atrah.report.plan.view import PlanView

_MOST_LISTED = 100
_BANDS = (
    (0.0, "Under 50%"),
    (0.5, "50 to 60%"),
    (0.6, "60 to 70%"),
    (0.7, "70 to 80%"),
    (0.8, "80 to 90%"),
    (0.9, "90% or more"),
    (0.9999, "Full"),
)
"""The least load factor of each band, and its title."""


def passenger_sections(view: PlanView) -> dict[str, Any] | None:
    """Give the content of `passengers.html`, or None for a plan with no passengers to show."""
    if view.traffic is None:
        return None
    loads = select_rows(view.loads, np.isfinite(view.loads["load_factor"]))
    worth = loads["worth_of_one_more_seat"]
    dearest_first = np.argsort(-worth, kind="stable")
    emptiest_first = np.argsort(loads["load_factor"], kind="stable")
    has_room = loads["load_factor"][emptiest_first] < 1
    return {
        "bands": _bands(loads["load_factor"]),
        "dearest": rows_of(select_rows(loads, dearest_first[: (worth > 0).sum()]), _MOST_LISTED),
        "emptiest": rows_of(select_rows(loads, emptiest_first[has_room]), _MOST_LISTED),
        "turning_away": rows_of(view.traffic.turning_most_away(_MOST_LISTED)),
    }


def _bands(load_factor: Floats) -> list[Row]:
    """Count the flights in each band. A `width` is a share of the longest bar."""
    band = np.searchsorted([least for least, _ in _BANDS], load_factor, side="right") - 1
    counts = np.bincount(band, minlength=len(_BANDS)).tolist()
    longest = max(*counts, 1)
    return [
        {"title": title, "flights": count, "width": count / longest}
        for (_, title), count in zip(_BANDS, counts, strict=True)
    ]
