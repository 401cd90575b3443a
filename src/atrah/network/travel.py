"""The passengers of a network, and how their fares are split among its flights.

Give each flight a part of each fare, and let it fill its own seats with the highest parts. That is
a revenue for each option, and no plan earns more than the sum over its options. A source of several
products has its demand priced too: that price comes off their fares, and is earned in any case.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from atrah.kernel import kernel
from atrah.model.market import Market
from atrah.model.table import NONE, Floats, Ints, Table, totals


@dataclass(frozen=True, eq=False)
class FareParts(Table):
    """A row for each flight of each product, in the order of the flights."""

    flight: Ints
    """The row of `Members`."""
    product: Ints
    share: Floats
    """The flight's share of the product's fare."""


@dataclass(frozen=True, eq=False)
class DemandPrices(Table):
    """A row for each itinerary."""

    price: Floats


class Filled(NamedTuple):
    """What flights earn if each fills its seats by itself."""

    revenue: Floats
    """By flight and fleet."""
    carried: Floats
    """By part, the share of its passengers who find a seat, as a mean over the flight's fleets."""


@dataclass(frozen=True, eq=False)
class Travel:
    """The itineraries, and the split of their fares that the options' `fares` come from."""

    market: Market
    parts: FareParts
    demand_prices: DemandPrices

    @property
    def unsplit_fares(self) -> float:
        """What a plan may earn beyond the `fares` of its options."""
        return float(self.demand_prices.price @ self.market.itineraries.demand)

    @classmethod
    def split_by(cls, market: Market, length: Ints) -> "Travel":
        """Split each fare in proportion to the `length` of its flights."""
        flights = market.itineraries.flights[market.products.itinerary]
        product, leg = np.nonzero(flights != NONE)
        flight = flights[product, leg]
        share = length[flight] / totals(product, length[flight], len(flights))[product]
        parts = FareParts(flight, product, share).take(np.argsort(flight, kind="stable"))
        prices = DemandPrices(np.zeros(len(market.itineraries)))
        return cls(market, parts, prices)


def net_fares(market: Market, demand_price: Floats) -> Floats:
    """By product, its fare less the price of the demand that a passenger uses up."""
    products = market.products
    return np.asarray(products.fare - demand_price[products.source] / products.rate)


class Cabins:
    """Fills the seats of every flight, on every fleet, with the parts that are worth the most."""

    def __init__(self, market: Market, parts: FareParts, seats: Floats) -> None:
        """`seats` is by fleet."""
        self._first_part = np.searchsorted(parts.flight, np.arange(market.flight_count + 1))
        self._passengers = market.products.most[parts.product]
        self._flight = parts.flight
        self._seats = seats
        self._order: Ints | None = None

    def filled(self, worth: Floats, fleet_shares: Floats | None = None) -> Filled:
        """Fill them, given what a passenger is worth by part, and each flight's `fleet_shares`."""
        if fleet_shares is None:
            fleet_shares = np.zeros((len(self._first_part) - 1, len(self._seats)))
        if self._order is None:
            self._order = np.lexsort((-worth, self._flight))
        _sort_again(self._first_part, self._order, worth)
        parts = _Parts(self._first_part, self._order, worth, self._passengers)
        return _fill(parts, self._seats, fleet_shares)


class _Parts(NamedTuple):
    first_of_flight: Ints
    best_first: Ints
    worth: Floats
    passengers: Floats


@kernel
def _sort_again(first_of_flight: Ints, order: Ints, worth: Floats) -> None:
    """Sort each flight's parts by insertion, which is quick since their worth changes little."""
    for flight in range(len(first_of_flight) - 1):
        first = first_of_flight[flight]
        for position in range(first + 1, first_of_flight[flight + 1]):
            part = order[position]
            while position > first and worth[order[position - 1]] < worth[part]:
                order[position] = order[position - 1]
                position -= 1
            order[position] = part


@kernel
def _fill(parts: _Parts, seats: Floats, fleet_shares: Floats) -> Filled:
    revenue = np.zeros(fleet_shares.shape)
    carried = np.zeros(len(parts.worth))
    for flight in range(len(fleet_shares)):
        aboard = 0.0
        for position in range(parts.first_of_flight[flight], parts.first_of_flight[flight + 1]):
            part = parts.best_first[position]
            passengers = parts.passengers[part]
            if parts.worth[part] <= 0:
                break
            if passengers == 0:
                continue
            for fleet in range(len(seats)):
                seated = min(max(seats[fleet] - aboard, 0.0), passengers)
                revenue[flight, fleet] += seated * parts.worth[part]
                carried[part] += fleet_shares[flight, fleet] * seated / passengers
            aboard += passengers
    return Filled(revenue, carried)
