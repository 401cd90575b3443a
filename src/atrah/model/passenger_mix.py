"""The passengers that earn the most with given seats: the passenger mix problem, as one LP."""

import hashlib
import threading
from collections import OrderedDict
from typing import NamedTuple

import highspy
import numpy as np
from scipy import sparse

from atrah.model.market import Market
from atrah.model.passengers import Passengers
from atrah.model.table import NONE, Floats, at_rows

_REMEMBERED = 8
"""The latest solutions are kept, since a search, the verifier and the report ask for the same."""
_FEWEST_PASSENGERS = 1e-9


class Mix(NamedTuple):
    """The best passengers for some seats, and the prices that prove it."""

    revenue: float
    passengers: Floats
    """By product."""
    seat_price: Floats
    """By flight, the dual of its seats: about what one more would earn."""
    demand_price: Floats
    """By itinerary, the dual of its demand. It is 0 for one that has no recapture."""


_latest: OrderedDict[bytes, Mix] = OrderedDict()
_lock = threading.Lock()


def seat_matrix(market: Market) -> sparse.csc_array:
    """By product, what a passenger takes of each flight's seats and each shared source."""
    products = market.products
    flights = market.itineraries.flights[products.itinerary]
    product, leg = np.nonzero(flights != NONE)
    drawing = np.flatnonzero(np.isin(products.source, market.shared_sources))
    source_row = np.searchsorted(market.shared_sources, products.source[drawing])
    rows = np.append(flights[product, leg], market.flight_count + source_row)
    values = np.append(np.ones(len(product)), 1 / products.rate[drawing])
    shape = (market.flight_count + len(market.shared_sources), len(products))
    return sparse.csc_array((values, (rows, np.append(product, drawing))), shape=shape)


def best_mix(market: Market, seats: Floats) -> Mix:
    """Find the passengers that earn the most. `seats` is by flight, 0 for one left out."""
    key = market.digest + hashlib.sha256(seats.astype(np.float64).tobytes()).digest()
    with _lock:
        mix = _latest.pop(key, None)
    if mix is None:
        mix = _solved(market, seats)
    with _lock:
        _latest[key] = mix
        if len(_latest) > _REMEMBERED:
            _latest.popitem(last=False)
    return mix


def passengers_of(market: Market, mix: Mix) -> Passengers:
    """Name the passengers of a mix, as a plan has them."""
    carried = np.flatnonzero(mix.passengers > _FEWEST_PASSENGERS)
    products = market.products.take(carried)
    is_own = carried < len(market.itineraries)
    names = market.itineraries.name
    return Passengers(
        itinerary=names[products.itinerary],
        from_itinerary=at_rows(names, np.where(is_own, NONE, products.source), ""),
        passengers=mix.passengers[carried],
    )


def _solved(market: Market, seats: Floats) -> Mix:
    products = market.products
    limit = np.append(seats, market.itineraries.demand[market.shared_sources])
    passengers, prices = _most_revenue(seat_matrix(market), products.fare, products.most, limit)
    demand_price = np.zeros(len(market.itineraries))
    demand_price[market.shared_sources] = prices[market.flight_count :]
    revenue = float(products.fare @ passengers)
    return Mix(revenue, passengers, prices[: market.flight_count], demand_price)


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
