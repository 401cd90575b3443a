"""Made-up windows, optional flights, series, through values and further costs for a week."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from atrah.model.clock import DAY
from atrah.model.instance import Bases, Fleets, Flights, Instance, Throughs
from atrah.model.plan import Plan
from atrah.model.table import Names, positions, totals


@dataclass(frozen=True)
class ChoiceParameters:
    """The constants that shape a week's choices. Of a sequence, one value is drawn each time."""

    window_minutes: Sequence[int] = (0, 10, 10)
    """How far the flights of a series may move either way."""
    shift_cost: float = 1.0
    optional_probability: float = 0.2
    """The chance that a flight may be left out."""
    drop_costs: Sequence[int] = (0, 500)
    odd_fleet_cost: float = 150.0
    through_probability: float = 0.1
    """The chance that a short connection of the planted plan has a through value."""
    through_ground_minutes: int = 120
    """A connection is short if its time on the ground is below this."""
    through_value: float = 600.0
    aircraft_costs: Sequence[int] = range(25_000, 45_000, 1000)
    check_costs: Sequence[int] = (800, 1000, 1200, 1400)


_PARAMETERS = ChoiceParameters()


def with_choices(instance: Instance, plan: Plan, rng: np.random.Generator) -> Instance:
    """Add every kind of choice to a week, in such a way that its planted plan stays valid."""
    flights = _draw_flight_choices(instance, rng)
    throughs = _draw_throughs(instance.flights, plan, rng)
    fleets = _draw_fleet_terms(instance, plan, rng)
    bases = _draw_check_costs(instance.bases, rng)
    return replace(instance, flights=flights, fleets=fleets, bases=bases, throughs=throughs)


def _draw_flight_choices(instance: Instance, rng: np.random.Generator) -> Flights:
    count = len(instance.flights)
    series = _series(instance)
    _, series_number = np.unique(series, return_inverse=True)
    window = rng.choice(_PARAMETERS.window_minutes, count)[series_number]
    is_optional = rng.random(count) < _PARAMETERS.optional_probability
    drop_cost = rng.choice(_PARAMETERS.drop_costs, count)
    return replace(
        instance.flights,
        earlier=window,
        later=window,
        series=series,
        shift_cost=np.full(count, _PARAMETERS.shift_cost),
        drop_cost=np.where(is_optional, drop_cost, np.inf),
        odd_fleet_cost=np.full(count, _PARAMETERS.odd_fleet_cost),
    )


def _series(instance: Instance) -> Names:
    """Name each flight's series: the first, second or later flight of each day in its market."""
    flights = instance.flights
    station_name = instance.stations.name
    series = np.empty(len(flights), dtype=object)
    flights_so_far: Counter[tuple[str, int]] = Counter()
    for flight in np.argsort(flights.departure, kind="stable").tolist():
        origin = station_name[flights.origin[flight]]
        destination = station_name[flights.destination[flight]]
        market = f"{origin}-{destination}"
        day = flights.departure[flight] // DAY
        flights_so_far[market, day] += 1
        series[flight] = f"{market}-{flights_so_far[market, day]}"
    return series


def _draw_throughs(flights: Flights, plan: Plan, rng: np.random.Generator) -> Throughs:
    is_short = ~plan.check_after & (plan.ground_minutes < _PARAMETERS.through_ground_minutes)
    is_drawn = rng.random(len(plan)) < _PARAMETERS.through_probability
    first = np.flatnonzero(is_short & is_drawn)
    return Throughs(
        first=first,
        second=positions(plan.next_flight[first], flights.name),
        value=np.full(len(first), _PARAMETERS.through_value),
    )


def _draw_fleet_terms(instance: Instance, plan: Plan, rng: np.random.Generator) -> Fleets:
    """Give each fleet an aircraft cost, and hold every other one to its planted weekly hours."""
    fleets = instance.fleets
    planted_fleet = positions(plan.fleet, fleets.name)
    planted_hours = totals(planted_fleet, instance.flights.block, len(fleets)) / 60
    is_limited = np.arange(len(fleets)) % 2 == 0
    return replace(
        fleets,
        aircraft_cost=rng.choice(_PARAMETERS.aircraft_costs, len(fleets)).astype(np.float64),
        max_weekly_block_hours=np.where(is_limited, np.ceil(planted_hours), np.inf),
    )


def _draw_check_costs(bases: Bases, rng: np.random.Generator) -> Bases:
    check_cost = rng.choice(_PARAMETERS.check_costs, len(bases))
    return replace(bases, check_cost=check_cost.astype(np.float64))
