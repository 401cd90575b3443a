"""The flights and tails of a period that is being imported, by name.

A moment is a count of minutes on the schedule clock: the ordinal of its date times `DAY`, and the
time of day.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from atrah.io.airports import distance_km
from atrah.model.clock import DAY


class Movement(NamedTuple):
    """A flight, or a ferry, which has no name until it is written."""

    origin: str
    destination: str
    departure: int
    block: int
    fleet: str = ""
    tail: str = ""
    """The tail that flies it in the airline's own assignment."""
    name: str = ""
    extra_turn: int = 0
    """The minutes that the turn after it takes beyond the usual."""

    @property
    def landing(self) -> int:
        return self.departure + self.block


class Tail(NamedTuple):
    """A named aircraft, with the station at which it stands and the moment when it is ready."""

    name: str
    fleet: str
    station: str
    ready: int


@dataclass(frozen=True)
class Fleet:
    """What decides where and when an aircraft of a fleet can be ferried."""

    name: str
    turn: int
    size: int | None = None
    """Its aircraft, if the user has said how many."""
    needs_checks: bool = True
    range_minutes: float = math.inf
    range_km: float = math.inf
    station_turns: Mapping[str, int] = field(default_factory=dict)
    bases: tuple[str, ...] = ()

    def turn_at(self, station: str) -> int:
        return self.station_turns.get(station, self.turn)

    def ready_after(self, movement: Movement) -> int:
        """Give the moment at which an aircraft can leave again after a movement."""
        return movement.landing + self.turn_at(movement.destination) + movement.extra_turn

    def reaches(self, origin: str, destination: str, block: int) -> bool:
        """Tell whether a ferry of `block` minutes is within the fleet's range."""
        is_too_far = distance_km(origin, destination) > self.range_km
        return block <= self.range_minutes and not is_too_far


def slowest(fleets: Iterable[Fleet]) -> Fleet:
    """Find the fleet with the longest turn, to reckon with for flights that may get any."""
    return max(fleets, key=lambda fleet: fleet.turn)


def lines_by_tail(movements: Iterable[Movement]) -> dict[str, list[Movement]]:
    """List what each named tail flies, in the order of departure."""
    lines = defaultdict(list)
    for movement in sorted(movements, key=lambda movement: movement.departure):
        if movement.tail:
            lines[movement.tail].append(movement)
    return dict(lines)


def by_planned_fleet(movements: Iterable[Movement]) -> dict[str, list[Movement]]:
    """Group the movements by their planned fleet, in the order of the fleets' names."""
    groups = defaultdict(list)
    for movement in movements:
        groups[movement.fleet].append(movement)
    return dict(sorted(groups.items()))


def first_midnight(movements: Iterable[Movement]) -> int:
    """Find the moment at which the day of the earliest departure begins."""
    return min(movement.departure for movement in movements) // DAY * DAY
