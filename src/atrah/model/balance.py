"""Stations with more arrivals than departures, and the flights that are the likely cause."""

import numpy as np

from atrah.model.clock import DAY
from atrah.model.instance import Flights
from atrah.model.table import Ints


def surplus_arrivals(flights: Flights, stations: int) -> Ints:
    return np.bincount(flights.destination, minlength=stations) - np.bincount(
        flights.origin, minlength=stations
    )


def unmatched_flights(flights: Flights, stations: int) -> Ints:
    """Few flights without which every station balances.

    Those with a drop cost go for nothing, and are not named. Of the others, it prefers those that have no return
    flight on their day, and those that do not recur through the week.
    """
    surplus = surplus_arrivals(flights, stations)
    if not surplus.any():
        return np.zeros(0, dtype=np.int64)
    from scipy import optimize, sparse  # only a faulty week need wait for these

    day, minute = np.divmod(flights.departure, DAY)
    pair, back = (
        flights.origin * stations + flights.destination,
        flights.destination * stations + flights.origin,
    )
    returned = _count(back * 7 + day, among=pair * 7 + day) >= _count(
        pair * 7 + day, among=pair * 7 + day
    )
    doubt = (
        1
        + 0.3 * returned
        + 0.02 * np.minimum(_count(pair * DAY + minute, among=pair * DAY + minute), 7)
    )
    doubt *= ~(is_optional := np.isfinite(flights.drop_cost))
    # Flights between the same stations and with the same doubt are alike, so the flow problem stays small.
    _, first, kind, size = np.unique(
        pair * 200 + (100 * doubt).round(),
        return_index=True,
        return_inverse=True,
        return_counts=True,
    )
    each = np.arange(len(first))
    ends = np.append(flights.destination[first], flights.origin[first]), np.tile(each, 2)
    matrix = sparse.csr_array((np.repeat([1, -1], len(each)), ends), shape=(stations, len(each)))
    dropped = optimize.linprog(
        doubt[first], A_eq=matrix, b_eq=surplus, bounds=np.stack([0 * size, size], 1)
    ).x.round()
    order = np.argsort(kind, kind="stable")
    gone = np.sort(
        order[np.arange(len(order)) - (np.cumsum(size) - size)[kind[order]] < dropped[kind[order]]]
    )
    return np.asarray(gone[~is_optional[gone]])


def _count(keys: Ints, among: Ints) -> Ints:
    ordered = np.sort(among)
    return np.searchsorted(ordered, keys, side="right") - np.searchsorted(ordered, keys)
