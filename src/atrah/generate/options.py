"""Made-up options: which fleets may fly each flight, and what they cost and earn."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from atrah.model.instance import Flights, Options
from atrah.model.table import Floats, Ints


@dataclass(frozen=True)
class MarketParameters:
    """The constants that shape the options, and their costs and revenues."""

    widest_reach: Fraction = Fraction(2, 3)
    """The share of the fleets by which an option's size may differ from the planted fleet's."""
    load_factor: float = 0.85
    """A flight's median demand, as a share of the planted fleet's seats."""
    demand_sigma: float = 0.3
    """The spread of the demand's logarithm. With more, the planted fleet is less often the best."""
    spill_exponent: int = 5
    """The higher it is, the closer the passengers come to the lesser of demand and seats."""
    base_fare: float = 50
    fare_per_minute: float = 0.8
    least_fare_factor: float = 0.8
    most_fare_factor: float = 1.3
    cost_per_minute: float = 25
    cost_per_seat_minute: float = 0.35


_PARAMETERS = MarketParameters()


def draw_options(
    flights: Flights, planted_fleet: Ints, seats: Floats, rng: np.random.Generator
) -> Options:
    """Let each flight go to the fleets that are near its planted fleet in size.

    `planted_fleet` is by flight. `seats` is by fleet, and rises from one fleet to the next.
    """
    widest_reach = max(2, int(_PARAMETERS.widest_reach * len(seats)))
    reach = rng.integers(1, widest_reach + 1, len(flights))
    size_difference = np.abs(np.arange(len(seats)) - planted_fleet[:, None])
    flight, fleet = np.nonzero(size_difference <= reach[:, None])

    demand = draw_demand(seats[planted_fleet], rng)
    fare = draw_fares(flights.block, rng)

    block = flights.block[flight]
    cost_per_minute = _PARAMETERS.cost_per_minute + _PARAMETERS.cost_per_seat_minute * seats[fleet]
    passengers = _passengers(demand[flight], seats[fleet])
    return Options(
        flight=flight,
        fleet=fleet,
        cost=np.round(block * cost_per_minute),
        revenue=np.round(passengers * fare[flight]),
        block=block,
    )


def draw_demand(planted_seats: Floats, rng: np.random.Generator) -> Floats:
    """Draw each flight's demand, about the seats of its planted fleet."""
    factor = rng.lognormal(0, _PARAMETERS.demand_sigma, len(planted_seats))
    return _PARAMETERS.load_factor * planted_seats * factor


def draw_fares(block: Ints, rng: np.random.Generator) -> Floats:
    """Draw each flight's mean fare, which rises with its block time."""
    factor = rng.uniform(_PARAMETERS.least_fare_factor, _PARAMETERS.most_fare_factor, len(block))
    return (_PARAMETERS.base_fare + _PARAMETERS.fare_per_minute * block) * factor


def _passengers(demand: Floats, seats: Floats) -> Floats:
    """Take a smooth minimum of demand and seats, since a flight spills before it is full."""
    exponent = _PARAMETERS.spill_exponent
    return (demand**-exponent + seats**-exponent) ** (-1 / exponent)
