"""What each fleet costs and earns on each flight, where no options table says so."""

from dataclasses import dataclass

import numpy as np

from atrah.model.instance import Options
from atrah.model.size import require_few_fleets, require_few_options
from atrah.model.table import NONE, Flags, Floats, Ints, Table

SERVICE_KINDS = ("passenger", "freight", "surface")
PASSENGER, FREIGHT, SURFACE = range(3)


@dataclass(frozen=True, eq=False)
class FleetEconomics(Table):
    seats: Floats
    hourly_cost: Floats
    range_km: Floats
    """Infinite for no limit, as is `range_minutes`."""
    range_minutes: Floats
    service_kind: Ints
    """NONE where the seats tell: a fleet with none carries freight."""


@dataclass(frozen=True, eq=False)
class FlightEconomics(Table):
    block: Ints
    distance_km: Floats
    demand: Floats
    """Not a number where it is unknown, as is `fare`."""
    demand_cv: Floats
    fare: Floats
    planned_fleet: Ints
    service_kind: Ints
    """NONE where the planned fleet tells or, failing that, the flight is for passengers."""


def expected_passengers(demand: Floats, cv: Floats, seats: Floats) -> Floats:
    """The spill model: demand is normal, and whoever finds no seat is lost."""
    from scipy.special import ndtr

    spread = np.maximum(cv * demand, 1e-9)
    z = (seats - demand) / spread
    spill = spread * (np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi) - z * ndtr(-z))
    return np.asarray(np.maximum(demand - spill, 0))


def derived_options(flights: FlightEconomics, fleets: FleetEconomics) -> Options:
    """Every fleet of the flight's kind with the range. A flight with no demand needs its planned type's seats."""
    require_few_fleets(len(flights), len(fleets))
    needed = np.where(
        np.isnan(flights.demand) & (flights.planned_fleet != NONE),
        fleets.seats[flights.planned_fleet],
        0,
    )
    in_range = (flights.distance_km[:, None] <= fleets.range_km) & (
        flights.block[:, None] <= fleets.range_minutes
    )
    may_fly = in_range & (needed[:, None] <= fleets.seats) & _same_kind(flights, fleets)
    require_few_options(int(np.count_nonzero(may_fly)))
    flight, fleet = np.nonzero(may_fly)
    own = flights.take(flight)
    revenue = np.nan_to_num(
        own.fare * expected_passengers(own.demand, own.demand_cv, fleets.seats[fleet])
    )
    return Options(
        flight,
        fleet,
        (fleets.hourly_cost[fleet] * own.block / 60).round(2),
        revenue.round(2),
        own.block,
    )


def _same_kind(flights: FlightEconomics, fleets: FleetEconomics) -> Flags:
    """By flight and fleet. The planned type is always of the right kind: some carry freight by night."""
    by_seats = np.where((fleets.seats == 0) & fleets.seats.any(), FREIGHT, PASSENGER)
    of_fleet = np.where(fleets.service_kind == NONE, by_seats, fleets.service_kind)
    by_plan = np.where(flights.planned_fleet == NONE, PASSENGER, of_fleet[flights.planned_fleet])
    of_flight = np.where(flights.service_kind == NONE, by_plan, flights.service_kind)
    return np.asarray(
        (of_flight[:, None] == of_fleet)
        | (flights.planned_fleet[:, None] == np.arange(len(fleets)))
    )
