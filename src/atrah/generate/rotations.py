"""Made-up rotations: round trips from a base, with checks between them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from atrah.generate.airline import TIME_STEP, Airline
from atrah.generate.programme import DrawnProgramme
from atrah.model.check_kinds import OWN, CheckKinds
from atrah.model.clock import DAY, DAYS, WEEK
from atrah.model.maintenance import check_start
from atrah.model.table import NONE, Ints


@dataclass(frozen=True)
class RotationParameters:
    """The constants that shape the rotations."""

    morning: int = 6 * 60
    """The minute of the day at which flying begins."""
    evening: int = 21 * 60
    """The minute of the day after which an aircraft mostly waits for the morning."""
    night_stop_probability: float = 0.9
    """The chance that it waits. With less, more flights run through the night."""
    slack_steps: int = 10
    """A flight leaves less than this many time steps after its aircraft is ready."""
    weeks: Sequence[int] = (1, 1, 1, 2, 3)
    """The length of a rotation is drawn from these."""
    most_flights_for_one_week: int = 200
    """With no more flights left to draw, a rotation lasts one week, as a longer one would idle."""


_PARAMETERS = RotationParameters()

_SHORTEST_TRIP = 2
"""The flights of the shortest round trip."""


@dataclass
class DrawnFlight:
    """A flight of a made-up rotation. Times are in minutes."""

    fleet: int
    origin: int
    destination: int
    departure: int
    """It counts from the Monday of the rotation's first week, and so may lie in a later week."""
    block: int
    check_level: int = NONE
    """The level of the check after it, or NONE."""
    ground: int = 0
    """The time until the next flight of the rotation leaves."""

    @property
    def arrival(self) -> int:
        """The minute at which it lands, on the clock of `departure`."""
        return self.departure + self.block


def draw_rotations(
    airline: Airline, programme: DrawnProgramme, rng: np.random.Generator
) -> list[list[DrawnFlight]]:
    """Draw a valid rotation for each fleet in turn, until they have the recipe's flights."""
    rotations: list[list[DrawnFlight]] = []
    flights_left = airline.recipe.flights
    while flights_left > 0:
        fleet = len(rotations) % airline.recipe.fleets
        rotation = _draw_rotation(airline, programme, fleet, flights_left, rng)
        if rotation:
            rotations.append(rotation)
            flights_left -= len(rotation)
    return rotations


def _draw_rotation(
    airline: Airline,
    programme: DrawnProgramme,
    fleet: int,
    most_flights: int,
    rng: np.random.Generator,
) -> list[DrawnFlight]:
    """Draw a rotation of whole weeks from one base. It is empty if no round trip fitted."""
    base = int(rng.choice(np.flatnonzero(programme.is_home[fleet])))
    start = int(rng.integers(DAYS)) * DAY + _PARAMETERS.morning
    may_be_long = most_flights > _PARAMETERS.most_flights_for_one_week
    weeks = int(rng.choice(_PARAMETERS.weeks)) if may_be_long else 1

    kinds = programme.kinds.of_fleet(fleet)
    aircraft = _BasedAircraft(airline, kinds, programme.extra_turn, fleet, base, rng)
    flights = aircraft.draw_flights(start, start + weeks * WEEK, most_flights)
    if not flights:
        return []
    for flight, next_flight in pairwise(flights):
        flight.ground = next_flight.departure - flight.arrival
    last = flights[-1]
    last.ground = flights[0].departure + weeks * WEEK - last.arrival
    last.check_level = aircraft.top_level
    return flights


@dataclass(frozen=True)
class _BasedAircraft:
    """An aircraft that flies round trips from one base, and has all its checks there."""

    airline: Airline
    kinds: CheckKinds
    """Its fleet's kinds of check, by level."""
    extra_turn: Ints
    """By the station that a flight came from."""
    fleet: int
    base: int
    rng: np.random.Generator

    @property
    def top_level(self) -> int:
        """The level of the check that stands for all kinds, with which a rotation ends."""
        return len(self.kinds) - 1

    def draw_flights(self, start: int, end: int, most_flights: int) -> list[DrawnFlight]:
        """Draw round trips from `start`, while a last check can still be over by `end`.

        A trip that would break a limit is dropped, and the aircraft has a check first.
        """
        flights: list[DrawnFlight] = []
        ready = start
        while len(flights) < most_flights:
            trip = self._draw_trip(ready, most_flights - len(flights))
            if self._end_of_check(trip[-1], self.top_level) > end:
                break
            level = self._highest_level_broken(flights, trip)
            if level == NONE:
                flights += trip
                ready = self._ready_after(trip[-1])
            elif _last_route(flights, level):
                flights[-1].check_level = level
                ready = max(ready, self._end_of_check(flights[-1], level))
            else:
                # Even a fresh aircraft cannot fly the trip, so it tries again the next morning.
                ready += DAY - (ready - _PARAMETERS.morning) % DAY
        return flights

    def _draw_trip(self, ready: int, most_flights: int) -> list[DrawnFlight]:
        stops = self._draw_stops(most_flights)
        trip = []
        for origin, destination in pairwise([self.base, *stops, self.base]):
            flight = DrawnFlight(
                fleet=self.fleet,
                origin=origin,
                destination=destination,
                departure=self._draw_departure(ready),
                block=int(self.airline.block[origin, destination]),
            )
            trip.append(flight)
            ready = self._ready_after(flight)
        return trip

    def _draw_stops(self, most_flights: int) -> list[int]:
        """Draw the stations that a round trip calls at before it returns to the base."""
        hub_count = self.airline.hub_count
        hub = int(self.rng.choice([hub for hub in range(hub_count) if hub != self.base]))
        spoke = int(self.rng.integers(hub_count, self.airline.station_count))
        candidates = []
        # The trip to a spoke and back is listed twice, to be twice as likely.
        for stops in ([spoke], [spoke], [hub], [spoke, hub], [hub, spoke, hub]):
            flights_left = most_flights - (len(stops) + 1)
            # A single flight that was left over could make no round trip.
            if flights_left == 0 or flights_left >= _SHORTEST_TRIP:
                candidates.append(stops)
        return candidates[self.rng.integers(len(candidates))]

    def _draw_departure(self, ready: int) -> int:
        is_night = not _PARAMETERS.morning <= ready % DAY <= _PARAMETERS.evening
        if is_night and self.rng.random() < _PARAMETERS.night_stop_probability:
            ready += (_PARAMETERS.morning - ready) % DAY
        return ready + TIME_STEP * int(self.rng.integers(_PARAMETERS.slack_steps))

    def _ready_after(self, flight: DrawnFlight) -> int:
        return flight.arrival + int(self.airline.turn[self.fleet] + self.extra_turn[flight.origin])

    def _end_of_check(self, after: DrawnFlight, level: int) -> int:
        """Only a fleet's own check is bound to opening hours."""
        airline = self.airline
        minutes = self.kinds.minutes[level]
        start = np.array(self._ready_after(after))
        if level == OWN:
            start = check_start(start, minutes, airline.opens[self.base], airline.closes[self.base])
        return int(start + minutes)

    def _highest_level_broken(self, flights: list[DrawnFlight], trip: list[DrawnFlight]) -> int:
        """Find the longest kind whose limits a trip after some flights would break, or NONE."""
        for level in reversed(range(len(self.kinds))):
            if not self._keeps_limits(_last_route(flights, level) + trip, level):
                return level
        return NONE

    def _keeps_limits(self, route: list[DrawnFlight], level: int) -> bool:
        kinds = self.kinds
        first_day = route[0].departure // DAY
        check_due = (first_day + kinds.interval_days[level]) * DAY
        block_minutes = sum(flight.block for flight in route)
        return bool(
            route[-1].arrival <= check_due
            and block_minutes <= 60 * kinds.max_block_hours[level]
            and len(route) <= kinds.max_cycles[level]
        )


def _last_route(flights: list[DrawnFlight], level: int) -> list[DrawnFlight]:
    """The flights since the last check that stands for the kind at a level."""
    first = len(flights)
    while first > 0 and flights[first - 1].check_level < level:
        first -= 1
    return flights[first:]
