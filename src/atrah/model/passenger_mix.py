"""The passengers that earn the most with given seats: the passenger mix problem, as one LP."""

import hashlib
import threading
from collections import OrderedDict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import highspy
import numpy as np
from scipy import sparse

from atrah.model.passengers import Itineraries, Passengers, Recapture
from atrah.model.table import NONE, Floats, Ints, Table, at_rows

_REMEMBERED = 8
"""The latest solutions are kept, since a search, the verifier and the report ask for the same."""
_FEWEST_PASSENGERS = 1e-9


@dataclass(frozen=True, eq=False)
class Products(Table):
    """What can be sold: each itinerary to its own passengers, and then each recapture."""

    itinerary: Ints
    """The itinerary that is flown."""
    source: Ints
    """The itinerary whose demand it draws on."""
    rate: Floats
    """The passengers that one of that demand gives."""
    fare: Floats
    most: Floats
    """The most passengers, if none of the source's fly otherwise."""


class Mix(NamedTuple):
    """The best passengers for some seats, and the prices that prove it."""

    revenue: float
    passengers: Floats
    """By product."""
    seat_price: Floats
    """By flight, the dual of its seats: about what one more would earn."""
    demand_price: Floats
    """By itinerary, the dual of its demand. It is 0 for one that has no recapture."""


@dataclass(frozen=True, eq=False)
class Market:
    """All itineraries of some flights, with their recapture."""

    itineraries: Itineraries
    recapture: Recapture
    flight_count: int

    @cached_property
    def products(self) -> Products:
        """List the products."""
        itineraries = self.itineraries
        recapture = self.recapture.take(self.recapture.rate > 0)
        own = np.arange(len(itineraries))
        itinerary = np.append(own, recapture.target)
        source = np.append(own, recapture.source)
        rate = np.append(np.ones(len(own)), recapture.rate)
        most = rate * itineraries.demand[source]
        return Products(itinerary, source, rate, itineraries.fare[itinerary], most)

    @cached_property
    def shared_sources(self) -> Ints:
        """List the itineraries on whose demand several products draw."""
        return np.unique(self.products.source[len(self.itineraries) :])

    @cached_property
    def matrix(self) -> sparse.csc_array:
        """By product, what a passenger takes of each flight's seats and each shared source."""
        products = self.products
        flights = self.itineraries.flights[products.itinerary]
        product, leg = np.nonzero(flights != NONE)
        drawing = np.flatnonzero(np.isin(products.source, self.shared_sources))
        source_row = np.searchsorted(self.shared_sources, products.source[drawing])
        rows = np.append(flights[product, leg], self.flight_count + source_row)
        values = np.append(np.ones(len(product)), 1 / products.rate[drawing])
        shape = (self.flight_count + len(self.shared_sources), len(products))
        return sparse.csc_array((values, (rows, np.append(product, drawing))), shape=shape)

    def best_mix(self, seats: Floats) -> Mix:
        """Find the passengers that earn the most. `seats` is by flight, 0 for one left out."""
        key = self._digest + hashlib.sha256(seats.astype(np.float64).tobytes()).digest()
        with _lock:
            mix = _latest.pop(key, None)
        if mix is None:
            mix = self._solved(seats)
        with _lock:
            _latest[key] = mix
            if len(_latest) > _REMEMBERED:
                _latest.popitem(last=False)
        return mix

    def passengers(self, mix: Mix) -> Passengers:
        """Name the passengers of a mix, as a plan has them."""
        carried = np.flatnonzero(mix.passengers > _FEWEST_PASSENGERS)
        products = self.products.take(carried)
        is_own = carried < len(self.itineraries)
        names = self.itineraries.name
        return Passengers(
            itinerary=names[products.itinerary],
            from_itinerary=at_rows(names, np.where(is_own, NONE, products.source), ""),
            passengers=mix.passengers[carried],
        )

    @cached_property
    def _digest(self) -> bytes:
        digest = hashlib.sha256(self.itineraries.flights.tobytes())
        for column in self.products.columns().values():
            digest.update(column.tobytes())
        return digest.digest()

    def _solved(self, seats: Floats) -> Mix:
        products = self.products
        limit = np.append(seats, self.itineraries.demand[self.shared_sources])
        passengers, prices = _most_revenue(self.matrix, products.fare, products.most, limit)
        demand_price = np.zeros(len(self.itineraries))
        demand_price[self.shared_sources] = prices[self.flight_count :]
        revenue = float(products.fare @ passengers)
        return Mix(revenue, passengers, prices[: self.flight_count], demand_price)


_latest: OrderedDict[bytes, Mix] = OrderedDict()
_lock = threading.Lock()


def _most_revenue(
    matrix: sparse.csc_array, fare: Floats, most: Floats, limit: Floats
) -> tuple[Floats, Floats]:
    """Solve a packing LP. Returns the values of its columns, and the prices of its rows."""
    if not len(fare):
        return np.zeros(0), np.zeros(len(limit))
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_ = -fare
    lp.col_lower_ = np.zeros(len(fare))
    lp.col_upper_ = most
    lp.row_lower_ = np.full(len(limit), -np.inf)
    lp.row_upper_ = limit
    lp.a_matrix_.start_ = matrix.indptr
    lp.a_matrix_.index_ = matrix.indices
    lp.a_matrix_.value_ = matrix.data
    highs = highspy.Highs()
    # HiGHS fails if `threads` differs between two solves of one process.
    for name, value in {"output_flag": False, "threads": 1, "presolve": "off"}.items():
        highs.setOptionValue(name, value)
    highs.passModel(lp)
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise RuntimeError(f"HiGHS found no best passengers: {highs.getModelStatus()}")
    solution = highs.getSolution()
    return np.clip(solution.col_value, 0, most), np.maximum(-np.array(solution.row_dual), 0)
