"""The passengers who want to fly, by itinerary, and those whom a plan carries."""

from dataclasses import dataclass

import numpy as np

from atrah.model.table import NONE, Floats, Ints, Names, Table, optional

MOST_LEGS = 4
"""The most flights of an itinerary."""


@dataclass(frozen=True, eq=False)
class Itineraries(Table):
    """A row for each path and fare."""

    name: Names
    """The identifier, which no other itinerary has."""
    fare: Floats
    """What each passenger pays for the whole path."""
    demand: Floats
    """How many passengers want it. It need not be a whole number."""
    flight_1: Ints
    """The first flight. Each later one is NONE if the path has ended before it."""
    flight_2: Ints = optional(NONE)
    flight_3: Ints = optional(NONE)
    flight_4: Ints = optional(NONE)

    @property
    def flights(self) -> Ints:
        """By itinerary and leg, the flight, or NONE."""
        return np.column_stack([self.flight_1, self.flight_2, self.flight_3, self.flight_4])


@dataclass(frozen=True, eq=False)
class Recapture(Table):
    """Who takes another itinerary when turned away (Barnhart, Kniker and Lohatepanont 2002)."""

    source: Ints
    """The itinerary from which passengers are turned away."""
    target: Ints
    """The one that they are offered, and whose fare they then pay."""
    rate: Floats
    """The share of them who take it."""


@dataclass(frozen=True, eq=False)
class Passengers(Table):
    """Whom a plan carries. Like the plan, it holds names, so it can be wrong in any way."""

    itinerary: Names
    """The itinerary that they fly."""
    from_itinerary: Names
    """The one that they were turned away from. Empty for an itinerary's own passengers."""
    passengers: Floats
    """How many they are."""
