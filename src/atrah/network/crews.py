"""What a network knows of crews. Flights are rows of its `Members`, and times are on its clock."""

from dataclasses import dataclass

import numpy as np

from atrah.model.instance import Instance
from atrah.model.table import NONE, Floats, Ints, Table


@dataclass(frozen=True, eq=False)
class Timetable(Table):
    """A row for each flight. A task tells only where and when its first and last flights go."""

    origin: Ints
    destination: Ints
    departure: Ints
    """The minute at which it is scheduled to leave."""


@dataclass(frozen=True, eq=False)
class CrewRules(Table):
    """A row for each fleet."""

    lonely_cost: Floats
    rest: Ints
    """The minutes that a crew rests before the next day's flight."""


@dataclass(frozen=True, eq=False)
class AwayOptions(Table):
    """The options that land away from their crews' bases, on fleets that have a lonely cost.

    They are in the order of flights and then of fleets.
    """

    flight: Ints
    fleet: Ints
    block: Ints


@dataclass(frozen=True, eq=False)
class Crews:
    """All that it takes to tell which flights are lonely."""

    timetable: Timetable
    rules: CrewRules
    away: AwayOptions

    def away_rows(self, flight: Ints, fleet: Ints) -> Ints:
        """Find the row of `away` for each of some flights on a fleet, or NONE."""
        known = self.away.flight * len(self.rules) + self.away.fleet
        wanted = flight * len(self.rules) + fleet
        row = np.minimum(np.searchsorted(known, wanted), len(known) - 1)
        return np.where(known[row] == wanted, row, NONE)


def crews_of(instance: Instance) -> Crews | None:
    """Gather the crews' data, or return None if no flight could cost anything for being lonely."""
    fleets = instance.fleets
    if not fleets.lonely_cost.any():
        return None
    flights = instance.flights
    options = instance.options
    is_home = np.zeros((len(fleets), len(instance.stations)), dtype=bool)
    is_home[instance.crew_bases.fleet, instance.crew_bases.station] = True
    lands_away = ~is_home[options.fleet, flights.destination[options.flight]]
    away = options.take(lands_away & (fleets.lonely_cost[options.fleet] > 0))
    if not len(away):
        return None
    away = away.take(np.lexsort((away.fleet, away.flight)))
    return Crews(
        timetable=Timetable(flights.origin, flights.destination, flights.departure),
        rules=CrewRules(fleets.lonely_cost, fleets.crew_rest),
        away=AwayOptions(away.flight, away.fleet, away.block),
    )
