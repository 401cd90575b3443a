"""A week or a dated period to plan.

Rows refer to flights, fleets and stations by their row numbers. Times are in minutes on the
schedule clock, and all money is in the one currency that the instance was written in.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from atrah.model.check_kinds import OWN, CheckKinds, Programme
from atrah.model.clock import SHIFT_STEP
from atrah.model.crews import CrewBases, Spacing
from atrah.model.market import Market
from atrah.model.passengers import Itineraries, Recapture
from atrah.model.period import Period
from atrah.model.table import NONE, Flags, Floats, Ints, Names, Table, at_rows, optional


@dataclass(frozen=True, eq=False)
class Stations(Table):
    """The airports."""

    name: Names
    """The station's code, as the tables give it."""


@dataclass(frozen=True, eq=False)
class Flights(Table):
    """The schedule, with a row for each leg on each day."""

    name: Names
    """The identifier, which no other flight has."""
    origin: Ints
    """The station that it leaves."""
    destination: Ints
    """The station at which it lands."""
    departure: Ints
    """Minutes since the midnight that starts Monday, or a dated period's first day."""
    block: Ints
    """Minutes from gate to gate, for a fleet whose option does not say otherwise."""
    earlier: Ints = optional(0)
    """The minutes by which it may leave earlier. Negative if it must leave that much later."""
    later: Ints = optional(0)
    """The minutes by which it may leave later. Negative if it must leave that much earlier."""
    shift_cost: Floats = optional(0.0)
    """The cost of each minute by which it moves."""
    drop_cost: Floats = optional(np.inf)
    """The cost of leaving it out. Infinite for a flight that must be flown."""
    series: Names = optional("")
    """A name that it shares with the same flight on other days. Empty for none."""
    odd_fleet_cost: Floats = optional(0.0)
    """What it costs more if it is not on its series' main fleet."""
    planned_fleet: Names = optional("")
    """The type that the schedule came with. It need not be among the fleets."""
    fixed_tail: Ints = optional(NONE)
    """In a dated period, the only tail that may fly it, or NONE."""
    extra_turn: Ints = optional(0)
    """The minutes that the turn after it takes beyond the usual."""


@dataclass(frozen=True, eq=False)
class Fleets(Table):
    """The aircraft types, each with its own check. A limit that it does not have is infinite."""

    name: Names
    """The identifier, which no other fleet has."""
    aircraft: Ints
    """How many aircraft it has."""
    turn: Ints
    """The least minutes on the ground between two flights, unless `Turns` says otherwise."""
    check: Ints
    """The minutes that a check takes, after the turn."""
    interval_days: Floats
    """The calendar days that a route may span. Infinite for a fleet that needs no checks."""
    max_block_hours: Floats
    """The most block hours of a route."""
    max_cycles: Floats
    """The most flights of a route."""
    aircraft_cost: Floats = optional(0.0)
    """What each aircraft that is used costs a week."""
    max_weekly_block_hours: Floats = optional(np.inf)
    """The most block hours of the whole fleet in a week."""
    seats: Floats = optional(0.0)
    """The passengers that each aircraft holds. It is 0 in an instance without itineraries."""
    lonely_cost: Floats = optional(0.0)
    """What each flight costs after which its crew has no other to fly."""
    crew_rest: Ints = optional(0)
    """The minutes that a crew rests before the next day's flight."""


@dataclass(frozen=True, eq=False)
class Options(Table):
    """The fleets that may fly each flight."""

    flight: Ints
    """The flight that is flown."""
    fleet: Ints
    """The fleet that flies it."""
    cost: Floats
    """What it costs to fly the flight with this fleet."""
    revenue: Floats
    """What the flight then earns."""
    block: Ints
    """This fleet's minutes from gate to gate."""


@dataclass(frozen=True, eq=False)
class Bases(Table):
    """Where each fleet can have each kind of check."""

    fleet: Ints
    """The fleet that can be checked."""
    station: Ints
    """The station at which it can."""
    opens: Ints
    """The minute of the day at which the base opens. It equals `closes` if it is always open."""
    closes: Ints
    """The minute of the day at which it closes, which may be on the next day."""
    check_cost: Floats = optional(0.0)
    """What each check costs there."""
    kind: Names = optional("")
    """The kind of check that the row is for. Empty for the fleet's own."""


@dataclass(frozen=True, eq=False)
class Hangars(Table):
    """The stations that have room for only so many checks, of all fleets together."""

    station: Ints
    """The station that has a limit."""
    checks_per_night: Ints
    """The most checks of aircraft that land there from one noon to the next."""
    kind: Names = optional("")
    """The kind of check that the row limits. Empty for all kinds together."""


@dataclass(frozen=True, eq=False)
class Turns(Table):
    """The stations at which a fleet has another turn time than usual."""

    fleet: Ints
    """The fleet that turns."""
    station: Ints
    """The station at which it does."""
    turn: Ints
    """The least minutes on the ground there between two flights."""


@dataclass(frozen=True, eq=False)
class Connections(Table):
    """Forced connections: one aircraft must fly the second flight right after the first."""

    first: Ints
    """The flight that arrives."""
    second: Ints
    """The flight that leaves."""
    fleet: Ints
    """The fleet that must fly them, or NONE where any will do."""


@dataclass(frozen=True, eq=False)
class Throughs(Table):
    """Through pairs, which earn a value if one aircraft flies the second right after the first."""

    first: Ints
    """The flight that arrives."""
    second: Ints
    """The flight that leaves."""
    value: Floats
    """What is earned, if no check and less than a day lie between the two."""


@dataclass(frozen=True, eq=False)
class Delays(Table):
    """How late flights land of their own accord. A flight with no row in a scenario is on time."""

    flight: Ints
    """The flight that is late."""
    scenario: Ints
    """The scenario in which it is, numbered from 0."""
    minutes: Floats
    """How late it lands. Negative if it is early."""


@dataclass(frozen=True, eq=False)
class Instance:
    """All the tables of one problem."""

    stations: Stations
    flights: Flights
    fleets: Fleets
    options: Options
    bases: Bases
    turns: Turns
    connections: Connections
    hangars: Hangars
    throughs: Throughs = field(default_factory=Throughs.without_rows)
    period: Period | None = None
    """The dates and tails of a dated period. None for a week that repeats."""
    delays: Delays = field(default_factory=Delays.without_rows)
    """The delays that a plan is polished for."""
    later_delays: Delays = field(default_factory=Delays.without_rows)
    """The delays of other days, on which a plan is only scored."""
    further_checks: CheckKinds = field(default_factory=CheckKinds.without_rows)
    """The longer kinds of check that fleets need besides their own."""
    itineraries: Itineraries = field(default_factory=Itineraries.without_rows)
    recapture: Recapture = field(default_factory=Recapture.without_rows)
    crew_bases: CrewBases = field(default_factory=CrewBases.without_rows)
    spacing: Spacing = field(default_factory=Spacing.without_rows)

    @cached_property
    def market(self) -> Market:
        """The itineraries, as what can be sold of the flights' seats."""
        return Market(self.itineraries, self.recapture, len(self.flights))

    @cached_property
    def programme(self) -> Programme:
        """All kinds of check, with each fleet's own as its first."""
        fleets = self.fleets
        own = CheckKinds(
            fleet=np.arange(len(fleets)),
            name=np.full(len(fleets), "", dtype=object),
            minutes=fleets.check,
            interval_days=fleets.interval_days,
            max_block_hours=fleets.max_block_hours,
            max_cycles=fleets.max_cycles,
        )
        return Programme(own, self.further_checks)

    @property
    def dated(self) -> Period:
        """The period of an instance that is known to have one."""
        assert self.period, "a week has no dates"
        return self.period

    def choices(self) -> list[str]:
        """Name what the instance leaves to decide, or puts a price on, besides flights' fleets."""
        flights = self.flights
        present = {
            "windows": (np.maximum(flights.earlier, flights.later) >= SHIFT_STEP).any(),
            "drop_cost": np.isfinite(flights.drop_cost).any(),
            "odd_fleet_cost": flights.odd_fleet_cost[flights.series != ""].any(),
            "throughs": self.throughs.value.any(),
            "aircraft_cost": self.fleets.aircraft_cost.any(),
            "check_cost": self.bases.check_cost.any(),
            "itineraries": len(self.itineraries) > 0,
            "lonely_cost": self.fleets.lonely_cost.any(),
            "spacing": self.spacing.cost.any(),
        }
        return [name for name, is_present in present.items() if is_present]

    def has_connecting_passengers(self) -> Flags:
        """By flight, whether an itinerary connects to it or from it."""
        connecting = self.itineraries.take(self.itineraries.flight_2 != NONE)
        return np.isin(np.arange(len(self.flights)), connecting.flights)

    def base_rows(self, level: int = OWN) -> Ints:
        """By fleet and station, the row of `bases` for the kind of check at a level, or NONE."""
        bases = self.bases
        of_level = np.flatnonzero(self.programme.levels_of(bases.fleet, bases.kind) == level)
        rows = np.full((len(self.fleets), len(self.stations)), NONE)
        rows[bases.fleet[of_level], bases.station[of_level]] = of_level
        return rows

    def check_costs(self, level: int = OWN) -> Floats:
        """By fleet and station, what the check at a level costs. It is 0 where there is no base."""
        return at_rows(self.bases.check_cost, self.base_rows(level), 0)

    def has_base(self, lowest_level: int = OWN) -> Flags:
        """By fleet and station, whether a check there can stand for the kind at a level."""
        levels = range(lowest_level, self.programme.levels)
        return np.asarray(np.any([self.base_rows(level) != NONE for level in levels], axis=0))

    def turns_after(self, flight: Ints, fleet: Ints) -> Ints:
        """The least minutes on the ground after each flight, if a fleet flies it."""
        flights = self.flights
        return self.turn_times()[fleet, flights.destination[flight]] + flights.extra_turn[flight]

    def turn_times(self) -> Ints:
        """By fleet and station, the usual least minutes on the ground between two flights."""
        minutes = np.repeat(self.fleets.turn[:, None], len(self.stations), axis=1)
        minutes[self.turns.fleet, self.turns.station] = self.turns.turn
        return minutes
