"""Stations with more arrivals than departures, and the flights that are the likely cause."""

from dataclasses import dataclass

import numpy as np

from atrah.model.clock import DAY, DAYS
from atrah.model.instance import Flights
from atrah.model.table import Floats, Ints


@dataclass(frozen=True)
class BlameParameters:
    """What blaming a flight costs beyond 1. More spares such flights, and may name more others."""

    has_return: float = 0.3
    """Added if as many flights come back on its day as go out."""
    each_day: float = 0.02
    """Added for each day of the week on which it is flown at the same time."""


PARAMETERS = BlameParameters()


def surplus_arrivals(flights: Flights, stations: int) -> Ints:
    """By station, its arrivals less its departures."""
    arrivals = np.bincount(flights.destination, minlength=stations)
    return arrivals - np.bincount(flights.origin, minlength=stations)


def unmatched_flights(flights: Flights, stations: int) -> Ints:
    """Find few flights without which every station balances, by a flow of least cost.

    Flights with a drop cost are taken out for nothing, and are not named. Of the others, those go
    first that have no return flight on their day, and that do not recur through the week.
    """
    surplus = surplus_arrivals(flights, stations)
    if not surplus.any():
        return np.zeros(0, dtype=np.int64)
    is_optional = np.isfinite(flights.drop_cost)
    cost = np.where(is_optional, 0, _cost_of_blame(flights, stations))

    # Flights with the same stations and cost are alike, so a column for each group will do.
    traits = np.stack([flights.origin, flights.destination, cost], axis=1)
    _, first, group, size = np.unique(
        traits, axis=0, return_index=True, return_inverse=True, return_counts=True
    )
    group = group.ravel()
    taken_out = _cheapest_to_take_out(flights.take(first), cost[first], size, surplus)
    is_taken_out = _rank_in_group(group, size) < taken_out[group]
    return np.flatnonzero(is_taken_out & ~is_optional)


def _cost_of_blame(flights: Flights, stations: int) -> Floats:
    day, minute = np.divmod(flights.departure, DAY)
    outbound = flights.origin * stations + flights.destination
    inbound = flights.destination * stations + flights.origin
    outbound_on_day = outbound * DAYS + day
    going_out = _count(outbound_on_day, among=outbound_on_day)
    coming_back = _count(inbound * DAYS + day, among=outbound_on_day)
    outbound_at_time = outbound * DAY + minute
    days_flown = np.minimum(_count(outbound_at_time, among=outbound_at_time), DAYS)
    for_return = np.where(coming_back >= going_out, PARAMETERS.has_return, 0)
    return np.asarray(1 + for_return + PARAMETERS.each_day * days_flown)


def _count(keys: Ints, among: Ints) -> Ints:
    """How often each key occurs among some others."""
    ordered = np.sort(among)
    return np.searchsorted(ordered, keys, side="right") - np.searchsorted(ordered, keys)


def _cheapest_to_take_out(groups: Flights, cost: Floats, size: Ints, surplus: Ints) -> Floats:
    """By group of like flights, how many of them must go so that no station has a surplus."""
    from scipy import optimize, sparse  # Only a week that does not balance need wait for these.

    count = len(groups)
    rows = np.append(groups.destination, groups.origin)
    columns = np.tile(np.arange(count), 2)
    entries = np.repeat([1, -1], count)
    matrix = sparse.csr_array((entries, (rows, columns)), shape=(len(surplus), count))
    bounds = np.stack([np.zeros_like(size), size], axis=1)
    solution = optimize.linprog(cost, A_eq=matrix, b_eq=surplus, bounds=bounds)
    return np.asarray(solution.x.round())


def _rank_in_group(group: Ints, size: Ints) -> Ints:
    """By flight, how many earlier rows belong to its group."""
    order = np.argsort(group, kind="stable")
    first_of_group = np.cumsum(size) - size
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order)) - first_of_group[group[order]]
    return rank
