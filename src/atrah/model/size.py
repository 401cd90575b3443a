"""Limits on what an instance unfolds to. Small tables can stand for a very large problem.

Each amount is counted before the arrays that it measures are made.
"""

import numpy as np

from atrah.model.clock import SHIFT_STEP
from atrah.model.errors import TooLargeError
from atrah.model.instance import Instance

MOST_OPTIONS = 3_000_000
"""The most options, counting a copy for each step of a window."""
MOST_THROUGH_COPIES = 500_000
"""The most copies for through pairs. An option has one for each pair before and after it."""
MOST_FLIGHT_PAIRS = 20_000_000
"""The most pairs of a flight and a fleet, and of a flight and a tail that is banned from it."""


def require_workable_size(instance: Instance) -> None:
    """Raise `TooLargeError` if the instance's fleets, windows or bans unfold to too much."""
    flights = instance.flights
    require_few_fleets(len(flights), len(instance.fleets))
    shifts = flights.earlier // SHIFT_STEP + flights.later // SHIFT_STEP + 1
    require_few_options(int(shifts[instance.options.flight].sum()))
    if instance.period:
        arrivals = np.bincount(flights.destination, minlength=len(instance.stations))
        _require(
            count=int(arrivals[instance.period.bans.station].sum()),
            most=MOST_FLIGHT_PAIRS,
            what="pairs of a tail and a flight that it is banned from",
            advice="plan in parts",
        )


def require_few_fleets(flights: int, fleets: int) -> None:
    """Raise `TooLargeError` if a matrix of so many flights by so many fleets is too large."""
    _require(
        count=flights * fleets,
        most=MOST_FLIGHT_PAIRS,
        what="pairs of a flight and a fleet",
        advice="merge fleets, or plan in parts",
    )


def require_few_options(count: int) -> None:
    """Raise `TooLargeError` if these are too many options."""
    _require(
        count=count,
        most=MOST_OPTIONS,
        what="options, with one for each step of a window",
        advice="give flights fewer fleets, or narrower windows",
    )


def require_few_through_copies(count: int) -> None:
    """Raise `TooLargeError` if these are too many copies for through pairs."""
    _require(
        count=count,
        most=MOST_THROUGH_COPIES,
        what="copies of options for through pairs",
        advice="give flights fewer through pairs, or narrower windows",
    )


def _require(count: int, most: int, what: str, advice: str) -> None:
    if count > most:
        raise TooLargeError(
            f"the instance needs at least {count:,} {what}, and the limit is {most:,}; {advice}"
        )
