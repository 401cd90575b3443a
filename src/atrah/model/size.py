"""Limits on what an instance unfolds to. Small tables can stand for a very large problem.

Each amount is counted before the arrays that it measures are made.
"""

import numpy as np

from atrah.model.clock import SHIFT_STEP
from atrah.model.errors import TooLargeError
from atrah.model.instance import Instance

MOST_OPTIONS = 3_000_000
"""With a copy for each step of a window."""
MOST_THROUGH_COPIES = 500_000
"""An option has a copy for each combination of a through pair before it and one after it."""
MOST_FLIGHT_PAIRS = 20_000_000
"""Of a flight with a fleet, and of a flight with a tail that is banned from its destination."""


def require_workable_size(instance: Instance) -> None:
    flights = instance.flights
    require_few_fleets(len(flights), len(instance.fleets))
    shifts = flights.earlier // SHIFT_STEP + flights.later // SHIFT_STEP + 1
    require_few_options(int(shifts[instance.options.flight].sum()))
    if instance.period:
        arrivals = np.bincount(flights.destination, minlength=len(instance.stations))
        barred = int(arrivals[instance.period.bans.station].sum())
        _require(
            barred,
            MOST_FLIGHT_PAIRS,
            "pairs of a tail and a flight that it is banned from",
            "plan in parts",
        )


def require_few_fleets(flights: int, fleets: int) -> None:
    _require(
        flights * fleets,
        MOST_FLIGHT_PAIRS,
        "pairs of a flight and a fleet",
        "merge fleets, or plan in parts",
    )


def require_few_options(count: int) -> None:
    what = "options, with one for each step of a window"
    _require(count, MOST_OPTIONS, what, "give flights fewer fleets, or narrower windows")


def require_few_through_copies(count: int) -> None:
    what = "copies of options for through pairs"
    _require(
        count, MOST_THROUGH_COPIES, what, "give flights fewer through pairs, or narrower windows"
    )


def _require(count: int, most: int, what: str, advice: str) -> None:
    if count > most:
        raise TooLargeError(
            f"the instance needs at least {count:,} {what}, and the limit is {most:,}; {advice}"
        )
