"""Made-up weeks with a planted valid plan.

The rotations are drawn first. The schedule is what they fly, and the aircraft and the hangars are
just what they need.
"""

from dataclasses import dataclass, replace

import numpy as np

from atrah.generate.airline import Airline, Recipe, draw_airline
from atrah.generate.choices import with_choices
from atrah.generate.commerce import with_commerce
from atrah.generate.options import draw_options
from atrah.generate.programme import DrawnProgramme, draw_programme
from atrah.generate.rotations import DrawnFlight, draw_rotations
from atrah.model.check_kinds import OWN
from atrah.model.clock import DAYS, WEEK
from atrah.model.instance import (
    Bases,
    Connections,
    Fleets,
    Flights,
    Hangars,
    Instance,
    Stations,
    Turns,
)
from atrah.model.maintenance import night_of
from atrah.model.plan import Plan
from atrah.model.table import NONE, Flags, Ints, Names, Table, totals


@dataclass(frozen=True)
class ConnectionParameters:
    """The constants that decide which connections of the planted plan are forced."""

    ground_minutes: int = 120
    """Only a connection with less time on the ground than this may be forced."""
    probability: float = 0.03
    """The chance that such a connection is forced. More give fewer and longer tasks."""


_FORCED = ConnectionParameters()


@dataclass(frozen=True, eq=False)
class _PlantedRotations(Table):
    """How the drawn rotations fly each flight."""

    fleet: Ints
    next_flight: Ints
    ground: Ints
    check_level: Ints
    """The level of the check after the flight, or NONE."""

    @property
    def check_after(self) -> Flags:
        return np.asarray(self.check_level != NONE)


def generate_week(recipe: Recipe, seed: int) -> tuple[Instance, Plan]:
    """Make up a week, and a valid plan for it that is as a rule far from the cheapest."""
    rng = np.random.default_rng(seed)
    airline = draw_airline(recipe, rng)
    programme = draw_programme(airline, rng)
    rotations = draw_rotations(airline, programme, rng)
    flights = _flights(rotations, programme)
    planted = _planted(rotations)
    connections = _draw_forced_connections(planted, rng)
    options = draw_options(flights, planted.fleet, airline.seats, rng)

    instance = Instance(
        stations=Stations(_numbered_names("S", airline.station_count)),
        flights=flights,
        fleets=_fleets(airline, flights, planted),
        options=options,
        bases=_bases(airline),
        turns=Turns.without_rows(),
        connections=connections,
        hangars=_hangars(airline, programme, flights, planted),
        further_checks=programme.further_checks,
    )
    plan = Plan(
        flight=flights.name,
        fleet=instance.fleets.name[planted.fleet],
        next_flight=flights.name[planted.next_flight],
        ground_minutes=planted.ground,
        check_after=planted.check_after,
        check_kind=programme.kinds.kinds(planted.fleet, np.maximum(planted.check_level, OWN)).name,
    )
    if recipe.choices:
        instance = with_choices(instance, plan, rng)
    if recipe.passengers:
        instance = with_commerce(instance, airline.seats, planted.fleet, rng)
    # These come last, as their costs are not drawn with the choices.
    return replace(instance, bases=instance.bases.append(programme.further_bases)), plan


def _flights(rotations: list[list[DrawnFlight]], programme: DrawnProgramme) -> Flights:
    drawn = [flight for rotation in rotations for flight in rotation]
    return Flights(
        name=_numbered_names("F", len(drawn)),
        origin=np.array([flight.origin for flight in drawn]),
        destination=np.array([flight.destination for flight in drawn]),
        departure=np.array([flight.departure % WEEK for flight in drawn]),
        block=np.array([flight.block for flight in drawn]),
        extra_turn=programme.extra_turn[[flight.origin for flight in drawn]],
    )


def _planted(rotations: list[list[DrawnFlight]]) -> _PlantedRotations:
    drawn: list[DrawnFlight] = []
    next_flight: list[int] = []
    for rotation in rotations:
        first = len(drawn)
        drawn += rotation
        next_flight += range(first + 1, len(drawn))
        next_flight.append(first)  # A rotation is a cycle.
    return _PlantedRotations(
        fleet=np.array([flight.fleet for flight in drawn]),
        next_flight=np.array(next_flight),
        ground=np.array([flight.ground for flight in drawn]),
        check_level=np.array([flight.check_level for flight in drawn]),
    )


def _draw_forced_connections(planted: _PlantedRotations, rng: np.random.Generator) -> Connections:
    is_short = ~planted.check_after & (planted.ground < _FORCED.ground_minutes)
    is_drawn = rng.random(len(planted)) < _FORCED.probability
    first = np.flatnonzero(is_short & is_drawn)
    return Connections(
        first=first, second=planted.next_flight[first], fleet=np.full(len(first), NONE)
    )


def _fleets(airline: Airline, flights: Flights, planted: _PlantedRotations) -> Fleets:
    """Give each fleet an aircraft for each week that its rotations last."""
    recipe = airline.recipe
    rotation_minutes = totals(planted.fleet, flights.block + planted.ground, recipe.fleets)
    return Fleets(
        name=_numbered_names("T", recipe.fleets),
        aircraft=rotation_minutes.astype(np.int64) // WEEK,
        turn=airline.turn,
        check=airline.check,
        interval_days=np.full(recipe.fleets, float(recipe.interval_days)),
        max_block_hours=airline.max_block_hours,
        max_cycles=airline.max_cycles,
    )


def _bases(airline: Airline) -> Bases:
    fleet, hub = np.nonzero(airline.is_base)
    return Bases(fleet=fleet, station=hub, opens=airline.opens[hub], closes=airline.closes[hub])


def _hangars(
    airline: Airline, programme: DrawnProgramme, flights: Flights, planted: _PlantedRotations
) -> Hangars:
    """Give each base room for its busiest night in the planted plan.

    Each further kind has a limit, and all kinds together have one if the recipe has limits.
    """
    hangars = Hangars.without_rows()
    if airline.recipe.limits:
        bases = np.flatnonzero(airline.is_base.any(axis=0))
        checks = _most_checks_in_a_night(airline, flights.take(planted.check_after))
        hangars = Hangars(station=bases, checks_per_night=checks[bases])
    homes = np.flatnonzero(programme.is_home.any(axis=0))
    for level, name in enumerate(programme.kinds.of_fleet(0).name[1:], start=1):
        checks = _most_checks_in_a_night(airline, flights.take(planted.check_level == level))
        of_kind = Hangars(
            station=homes,
            checks_per_night=np.maximum(checks[homes], 1),
            kind=np.full(len(homes), name, dtype=object),
        )
        hangars = hangars.append(of_kind)
    return hangars


def _most_checks_in_a_night(airline: Airline, before_check: Flights) -> Ints:
    """By hub, the most of some flights that land there in one night."""
    night = night_of(before_check.departure + before_check.block)
    checks = np.zeros((airline.hub_count, DAYS), dtype=np.int64)
    np.add.at(checks, (before_check.destination, night), 1)
    return np.asarray(checks.max(axis=1))


def _numbered_names(prefix: str, count: int) -> Names:
    """Number things from 1, with leading zeros so that the names sort in order."""
    digits = len(str(count))
    names = [f"{prefix}{number:0{digits}d}" for number in range(1, count + 1)]
    return np.array(names, dtype=object)
