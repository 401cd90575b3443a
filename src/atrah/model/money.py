"""What each fleet costs and earns on each flight, where no options table says so."""

from dataclasses import dataclass

import numpy as np

from atrah.model.instance import Options
from atrah.model.table import NONE, Floats, Ints, Table


@dataclass(frozen=True, eq=False)
class FleetEconomics(Table):
    seats: Floats
    hourly_cost: Floats
    range_km: Floats
    """Infinite for no limit, as is `range_minutes`."""
    range_minutes: Floats


@dataclass(frozen=True, eq=False)
class FlightEconomics(Table):
    block: Ints
    distance_km: Floats
    demand: Floats
    """Not a number where it is unknown, as is `fare`."""
    demand_cv: Floats
    fare: Floats
    planned_fleet: Ints


def expected_passengers(demand: Floats, cv: Floats, seats: Floats) -> Floats:
    """The spill model: demand is normal, and whoever finds no seat is lost."""
    from scipy.special import ndtr

    spread = np.maximum(cv * demand, 1e-9)
    z = (seats - demand) / spread
    spill = spread * (np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi) - z * ndtr(-z))
    return np.asarray(np.maximum(demand - spill, 0))


def derived_options(flights: FlightEconomics, fleets: FleetEconomics) -> Options:
    """Every fleet that has the range. A flight with no demand earns nothing, and needs its planned type's seats."""
    needed = np.where(
        np.isnan(flights.demand) & (flights.planned_fleet != NONE), fleets.seats[flights.planned_fleet], 0
    )
    in_range = (flights.distance_km[:, None] <= fleets.range_km) & (flights.block[:, None] <= fleets.range_minutes)
    flight, fleet = np.nonzero(in_range & (needed[:, None] <= fleets.seats))
    own = flights.take(flight)
    revenue = np.nan_to_num(own.fare * expected_passengers(own.demand, own.demand_cv, fleets.seats[fleet]))
    return Options(flight, fleet, (fleets.hourly_cost[fleet] * own.block / 60).round(2), revenue.round(2), own.block)
