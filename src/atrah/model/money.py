"""What each fleet costs and earns on each flight, where no options table says so."""

from dataclasses import dataclass

import numpy as np

from atrah.model.clock import HOUR
from atrah.model.instance import Options
from atrah.model.size import require_few_fleets, require_few_options
from atrah.model.table import NONE, Flags, Floats, Ints, Table, at_rows

SERVICE_KINDS = ("passenger", "freight", "surface")
"""What a flight or a fleet may be for. The next three are the positions in this."""
PASSENGER = 0
FREIGHT = 1
SURFACE = 2

_LEAST_DEVIATION = 1e-9
"""Stands in for the standard deviation of a certain demand, which cannot be divided by."""


@dataclass(frozen=True, eq=False)
class FleetEconomics(Table):
    """What decides where each fleet can fly, and at what cost and revenue."""

    seats: Floats
    """The seats of one aircraft."""
    hourly_cost: Floats
    """The cost of a block hour."""
    range_km: Floats
    """The longest distance that it can fly. Infinite for no limit."""
    range_minutes: Floats
    """The longest block time that it can fly. Infinite for no limit."""
    service_kind: Ints
    """What it is for. NONE where the seats tell: a fleet with none carries freight."""


@dataclass(frozen=True, eq=False)
class FlightEconomics(Table):
    """What decides which fleets can fly each flight, and at what cost and revenue."""

    block: Ints
    """Minutes from gate to gate."""
    distance_km: Floats
    """The distance between its stations."""
    demand: Floats
    """The mean number of passengers who want a seat. NaN where it is unknown."""
    demand_cv: Floats
    """The standard deviation of the demand, as a share of its mean."""
    fare: Floats
    """What each passenger pays. NaN where it is unknown."""
    planned_fleet: Ints
    """The fleet that the schedule came with, or NONE."""
    service_kind: Ints
    """What it is for. NONE where the planned fleet tells or, failing that, it is for passengers."""


def expected_passengers(demand: Floats, cv: Floats, seats: Floats) -> Floats:
    """The mean number carried, if demand is normal and whoever finds no seat is lost."""
    from scipy.special import ndtr  # It is slow to import, and most instances bring their options.

    deviation = np.maximum(cv * demand, _LEAST_DEVIATION)
    z = (seats - demand) / deviation
    density = np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)
    spill = deviation * (density - z * ndtr(-z))
    return np.asarray(np.maximum(demand - spill, 0))


def derived_options(flights: FlightEconomics, fleets: FleetEconomics) -> Options:
    """Make an option of each fleet that has the range for a flight, and is for its service.

    A flight whose demand is unknown earns nothing, and needs the seats of its planned fleet.
    """
    require_few_fleets(len(flights), len(fleets))
    may_fly = _in_range(flights, fleets) & _has_seats(flights, fleets) & _serves(flights, fleets)
    require_few_options(int(np.count_nonzero(may_fly)))
    flight, fleet = np.nonzero(may_fly)
    flown = flights.take(flight)
    passengers = expected_passengers(flown.demand, flown.demand_cv, fleets.seats[fleet])
    return Options(
        flight=flight,
        fleet=fleet,
        cost=(fleets.hourly_cost[fleet] * flown.block / HOUR).round(2),
        revenue=np.nan_to_num(flown.fare * passengers).round(2),
        block=flown.block,
    )


def _in_range(flights: FlightEconomics, fleets: FleetEconomics) -> Flags:
    """By flight and fleet, whether the flight is short enough."""
    near_enough = flights.distance_km[:, None] <= fleets.range_km
    return near_enough & (flights.block[:, None] <= fleets.range_minutes)


def _has_seats(flights: FlightEconomics, fleets: FleetEconomics) -> Flags:
    """By flight and fleet, whether the demand is known or the planned fleet is no larger."""
    planned_seats = at_rows(fleets.seats, flights.planned_fleet, 0)
    seats_needed = np.where(np.isnan(flights.demand), planned_seats, 0)
    return seats_needed[:, None] <= fleets.seats


def _serves(flights: FlightEconomics, fleets: FleetEconomics) -> Flags:
    """By flight and fleet, whether they are for the same service.

    The planned fleet always is, since some passenger aircraft carry freight by night.
    """
    by_seats = np.where((fleets.seats == 0) & fleets.seats.any(), FREIGHT, PASSENGER)
    of_fleet = np.where(fleets.service_kind == NONE, by_seats, fleets.service_kind)
    by_plan = at_rows(of_fleet, flights.planned_fleet, PASSENGER)
    of_flight = np.where(flights.service_kind == NONE, by_plan, flights.service_kind)
    is_planned = flights.planned_fleet[:, None] == np.arange(len(fleets))
    return np.asarray((of_flight[:, None] == of_fleet) | is_planned)
