"""A made-up airline: its map, its fleets and their own checks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from atrah.model.table import Flags, Floats, Ints

TIME_STEP = 5
"""All made-up times are multiples of this many minutes."""


@dataclass(frozen=True)
class Recipe:
    """The size of a made-up week, and the rules that it has."""

    flights: int
    fleets: int
    interval_days: int
    """The most days between two checks, for every fleet."""
    limits: bool = False
    """Whether to have block hours, cycles, opening hours and hangars too."""
    choices: bool = False
    """Whether to have windows, optional flights, series, through values and further costs."""
    kinds: int = 1
    """Each fleet's kinds of check, with its own. With several, some turns are longer too."""
    passengers: bool = False
    """Whether to have itineraries with recapture, crew bases and spacing too."""


@dataclass(frozen=True)
class AirlineParameters:
    """The constants that shape the airline. Of a sequence, one value is drawn for each fleet."""

    fewest_stations: int = 3
    stations_per_root_of_flights: float = 0.6
    """The map grows with the square root of the flights, so large airlines fly more often too."""
    fewest_hubs: int = 2
    stations_per_further_hub: int = 10
    shortest_block_minutes: int = 40
    block_minutes_across_map: int = 130
    """What one side of the square map adds to the shortest block time."""
    fewest_seats: int = 100
    most_seats: int = 260
    seats_per_step_of_turn: int = 25
    """A turn takes one time step, and another for each so many seats."""
    check_hours: Sequence[int] = (4, 5, 6)
    base_probability: float = 0.5
    """The chance that a hub is a base of a fleet. Fewer bases make the checks harder to place."""
    block_hours_per_day: Sequence[int] = (8, 9, 10, 11)
    """The limit on block hours between checks, for each day of the interval."""
    least_block_hours: float = 16.0
    """This lowest limit leaves room for the longest round trip."""
    cycles_per_day: Sequence[int] = (4, 5, 6)
    """The limit on flights between checks, for each day of the interval."""
    least_cycles: float = 4.0
    """This lowest limit leaves room for the round trip with the most flights."""
    night_base_opens: int = 20 * 60
    night_base_closes: int = 8 * 60


_PARAMETERS = AirlineParameters()


@dataclass(frozen=True)
class Airline:
    """Hubs and spokes on a map, and fleets of rising size, each based at some of the hubs.

    The hubs are the first stations. Times are in minutes.
    """

    recipe: Recipe
    hub_count: int
    block: Ints
    """By origin and destination."""
    seats: Floats
    """By fleet."""
    turn: Ints
    """By fleet."""
    check: Ints
    """The length of a check, by fleet."""
    is_base: Flags
    """By fleet and hub."""
    max_block_hours: Floats
    """By fleet, and infinite without limits."""
    max_cycles: Floats
    """By fleet, and infinite without limits."""
    opens: Ints
    """The minute of the day from which checks are made, by hub."""
    closes: Ints
    """By hub. It equals `opens` at a hub that is always open."""

    @property
    def station_count(self) -> int:
        """The number of hubs and spokes together."""
        return len(self.block)


def draw_airline(recipe: Recipe, rng: np.random.Generator) -> Airline:
    """Draw an airline of a size that suits the recipe's flights."""
    further_stations = round(_PARAMETERS.stations_per_root_of_flights * math.sqrt(recipe.flights))
    station_count = _PARAMETERS.fewest_stations + further_stations
    hub_count = _PARAMETERS.fewest_hubs + station_count // _PARAMETERS.stations_per_further_hub
    seats = np.linspace(_PARAMETERS.fewest_seats, _PARAMETERS.most_seats, recipe.fleets).round()
    turn_steps = np.round(seats / _PARAMETERS.seats_per_step_of_turn + 1).astype(np.int64)

    block = _draw_block_times(station_count, rng)
    check_hours = rng.choice(_PARAMETERS.check_hours, recipe.fleets)
    is_base = _draw_bases(recipe.fleets, hub_count, rng)
    max_block_hours = _draw_limit(
        recipe, _PARAMETERS.block_hours_per_day, _PARAMETERS.least_block_hours, rng
    )
    max_cycles = _draw_limit(recipe, _PARAMETERS.cycles_per_day, _PARAMETERS.least_cycles, rng)

    is_night_base = np.zeros(hub_count, dtype=bool)
    if recipe.limits:
        is_night_base[1::2] = True
    return Airline(
        recipe=recipe,
        hub_count=hub_count,
        block=block,
        seats=seats,
        turn=TIME_STEP * turn_steps,
        check=60 * check_hours,
        is_base=is_base,
        max_block_hours=max_block_hours,
        max_cycles=max_cycles,
        opens=np.where(is_night_base, _PARAMETERS.night_base_opens, 0),
        closes=np.where(is_night_base, _PARAMETERS.night_base_closes, 0),
    )


def _draw_block_times(station_count: int, rng: np.random.Generator) -> Ints:
    """Scatter the stations over a unit square, and time the flights by their distance."""
    position = rng.random((station_count, 2))
    distance = np.linalg.norm(position[:, None] - position, axis=2)
    fewest_steps = _PARAMETERS.shortest_block_minutes / TIME_STEP
    steps_across_map = _PARAMETERS.block_minutes_across_map / TIME_STEP
    steps: Ints = np.round(fewest_steps + steps_across_map * distance).astype(np.int64)
    return TIME_STEP * steps


def _draw_bases(fleet_count: int, hub_count: int, rng: np.random.Generator) -> Flags:
    """Draw which hubs are bases of which fleets. Every fleet gets at least one."""
    is_base = rng.random((fleet_count, hub_count)) < _PARAMETERS.base_probability
    certain_base = rng.integers(hub_count, size=fleet_count)
    is_base[np.arange(fleet_count), certain_base] = True
    return is_base


def _draw_limit(
    recipe: Recipe, amounts_per_day: Sequence[int], least: float, rng: np.random.Generator
) -> Floats:
    """Draw a limit between checks for each fleet, which is infinite if the recipe has no limits."""
    if not recipe.limits:
        return np.full(recipe.fleets, np.inf)
    per_day = rng.choice(amounts_per_day, recipe.fleets)
    return np.asarray(np.maximum(recipe.interval_days * per_day, least))
