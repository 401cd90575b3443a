"""A made-up airline, and the rotations that it might fly."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from atrah.model.clock import DAY, WEEK
from atrah.model.instance import Flights, Options
from atrah.model.maintenance import check_start
from atrah.model.table import Ints

_MORNING, _EVENING = 6 * 60, 21 * 60


@dataclass(frozen=True)
class Recipe:
    flights: int
    fleets: int
    interval_days: int
    limits: bool = False
    """Whether to have block hours, cycles, opening hours and hangars too."""
    choices: bool = False
    """Whether to have windows, optional flights, series, through values and further costs."""


@dataclass
class DrawnLeg:
    fleet: int
    origin: int
    destination: int
    departure: int
    block: int
    check_after: bool = False
    ground: int = 0


class Airline:
    """Hubs and spokes on a map, and fleets of rising size, each based at some of the hubs."""

    def __init__(self, recipe: Recipe, rng: np.random.Generator) -> None:
        self.recipe, self.rng = recipe, rng
        stations = 3 + round(0.6 * math.sqrt(recipe.flights))
        self.hubs = 2 + stations // 10
        place = rng.random((stations, 2))
        self.minutes = 5 * np.round(8 + 26 * np.linalg.norm(place[:, None] - place, axis=2)).astype(
            np.int64
        )
        self.seats = np.linspace(100, 260, recipe.fleets).round()
        self.turn = (5 * np.round(self.seats / 25 + 1)).astype(np.int64)
        self.check = 60 * rng.integers(4, 7, recipe.fleets)
        self.is_base = rng.random((recipe.fleets, self.hubs)) < 0.5
        self.is_base[np.arange(recipe.fleets), rng.integers(self.hubs, size=recipe.fleets)] = True
        self.max_block_hours = self.max_cycles = np.full(recipe.fleets, np.inf)
        self.opens = self.closes = np.zeros(self.hubs, dtype=np.int64)
        if recipe.limits:  # each leaves room for the longest trip
            self.max_block_hours = np.maximum(
                recipe.interval_days * rng.integers(8, 12, recipe.fleets), 16.0
            )
            self.max_cycles = np.maximum(
                recipe.interval_days * rng.integers(4, 7, recipe.fleets), 4.0
            )
            self.opens, self.closes = (
                minute * (np.arange(self.hubs) % 2) for minute in (20 * 60, 8 * 60)
            )

    def rotation(self, fleet: int, most_flights: int) -> list[DrawnLeg]:
        """Round trips from a base for one to three weeks, with a check wherever the next trip would be overdue."""
        home = int(self.rng.choice(np.flatnonzero(self.is_base[fleet])))
        now = int(self.rng.integers(7)) * DAY + _MORNING
        weeks = int(self.rng.choice([1, 1, 1, 2, 3])) if most_flights > 200 else 1
        end = now + weeks * WEEK
        legs: list[DrawnLeg] = []
        route: list[DrawnLeg] = []
        while left := most_flights - len(legs):
            trip = self._trip(fleet, home, now, left)
            ready = trip[-1].departure + trip[-1].block + int(self.turn[fleet])
            if self._checked(fleet, home, ready) > end:
                break
            if self._fits(route + trip):
                route, legs, now = route + trip, legs + trip, ready
            elif route:
                route[-1].check_after, route = True, []
                now = self._checked(fleet, home, now)
            else:
                now += DAY - (now - _MORNING) % DAY
        if not legs:
            return self.rotation(fleet, most_flights)
        legs[-1].check_after = True
        for leg, departure in zip(
            legs,
            [leg.departure for leg in legs[1:]] + [legs[0].departure + weeks * WEEK],
            strict=True,
        ):
            leg.ground = departure - leg.departure - leg.block
        return legs

    def _checked(self, fleet: int, base: int, ready: int) -> int:
        return int(
            check_start(np.array(ready), self.check[fleet], self.opens[base], self.closes[base])
            + self.check[fleet]
        )

    def _fits(self, route: list[DrawnLeg]) -> bool:
        first, last = route[0], route[-1]
        return bool(
            last.departure + last.block
            <= (first.departure // DAY + self.recipe.interval_days) * DAY
            and sum(leg.block for leg in route) <= 60 * self.max_block_hours[first.fleet]
            and len(route) <= self.max_cycles[first.fleet]
        )

    def _trip(self, fleet: int, home: int, now: int, most_flights: int) -> list[DrawnLeg]:
        hub = int(self.rng.choice([hub for hub in range(self.hubs) if hub != home]))
        spoke = int(self.rng.integers(self.hubs, len(self.minutes)))
        shapes = [[spoke], [spoke], [hub], [spoke, hub], [hub, spoke, hub]]
        # A single flight could not get home.
        shapes = [
            stops
            for stops in shapes
            if len(stops) + 1 == most_flights or len(stops) + 3 <= most_flights
        ]
        legs = []
        for origin, destination in pairwise([home, *shapes[self.rng.integers(len(shapes))], home]):
            if not _MORNING <= now % DAY <= _EVENING and self.rng.random() < 0.9:
                now += (_MORNING - now) % DAY
            now += 5 * int(self.rng.integers(10))
            legs.append(
                DrawnLeg(fleet, origin, destination, now, int(self.minutes[origin, destination]))
            )
            now += legs[-1].block + int(self.turn[fleet])
        return legs

    def options(self, flights: Flights, planted: Ints) -> Options:
        """Each flight may go to the fleets near its planted one in size, and earns what their seats can hold."""
        reach = self.rng.integers(1, max(2, self.recipe.fleets * 2 // 3) + 1, len(flights))
        flight, fleet = np.nonzero(
            np.abs(np.arange(self.recipe.fleets) - planted[:, None]) <= reach[:, None]
        )
        demand = 0.85 * self.seats[planted] * self.rng.lognormal(0, 0.3, len(flights))
        fare = (50 + 0.8 * flights.block) * self.rng.uniform(0.8, 1.3, len(flights))
        block, seats = flights.block[flight], self.seats[fleet]
        passengers = (demand[flight] ** -5 + seats**-5) ** -0.2
        return Options(
            flight,
            fleet,
            np.round(block * (25 + 0.35 * seats)),
            np.round(passengers * fare[flight]),
            block,
        )
