"""The state of the polish: a valid plan as linked records, and the delays that pass along it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from atrah.engine.annealing import Records, record_dtype
from atrah.model.table import Flags, Floats, Ints

Singles = NDArray[np.float32]


class Flight:
    """The fields of a flight's record. Flights are sorted by fleet, destination and time ready.

    In a dated period, each tail begins with a record that stands for its flying before the period.
    """

    departure: int
    """In minutes since the instance began. The other times are minutes after it."""
    lands: int
    """When it lands."""
    ready: int
    """When the aircraft can leave again."""
    rested: int
    """No delay passes to a flight that leaves then or later, after a free check or a long stay."""

    block: int
    """The block minutes that it adds to its route."""
    cycles: int
    """The cycles that it adds to its route."""
    slot: int
    """The hangar's night that any check after it takes, or NONE where there is no limit."""
    levels: int
    """How many kinds of check its fleet needs, which may be none."""
    to_base: bool
    """Whether it lands at a base for its fleet's own check."""
    is_tied: bool
    """Whether its connection is forced or earns a through value."""
    is_pinned: bool
    """Whether no swap may change its successor: it is tied, or its stay is an appointment."""

    fleet: int
    """The fleet that flies it."""
    station: int
    """Its destination."""
    first_arrival: int
    """The first flight of this fleet with the same destination."""
    arrivals: int
    """The number of such flights."""

    next: int
    """The flight that the aircraft flies next, or NONE at the end of a line."""
    previous: int
    """The flight that it flew before, or NONE at the start of a line."""
    until: int
    """When the next flight leaves, or UNLIMITED at the end of a line."""
    check: int
    """The level of the check that the plan makes between the two, or NONE."""
    booked: int
    """The highest level of a check that is booked there, or NONE."""
    tail: int
    """The tail that flies it, or NONE in a week."""
    fixed_tail: int
    """The tail that must fly it, or NONE."""
    preferred: int
    """Its successor in the earlier plan, or NONE."""
    preferred_tail: int
    """Its tail in the earlier plan, or NONE."""
    preferred_check: int
    """The level of the check after it in the earlier plan or else before the polish, or NONE."""
    inherited: np.float32
    """The minutes of delay that it inherits, summed over the scenarios."""


class Kind:
    """The fields of a record of one flight and one kind of check. Times are as in `Flight`."""

    due: int
    """When a route of this kind that begins with the flight must have landed."""
    max_block: int
    """The most block minutes of that route."""
    max_cycles: int
    """The most cycles of that route."""

    checked: int
    """When the aircraft can leave again after such a check, or NONE if it cannot have one there."""
    slot: int
    """The night that the check takes of a hangar for this kind alone, or NONE with no limit."""
    is_free: bool
    """Whether the check can be had, and neither costs nor takes a slot."""
    cost: float
    """What the check costs."""


FLIGHT = record_dtype(Flight)
KIND = record_dtype(Kind)


class State(NamedTuple):
    """All that the compiled loops read and change."""

    flights: Records
    kinds: Records
    """By flight and level."""
    is_week: bool
    spare_minutes: Ints
    """By fleet, the minutes of its aircraft in a week that swaps may still take."""
    free_checks: Ints
    """By slot. The last entry, for NONE, never runs out."""
    banned: Flags
    """By tail and station."""
    last_due: int
    """A line may end away from a base only on a route that is due then, or later."""
    own_delay: Singles
    """By flight and scenario, how late it lands of its own accord."""
    total_delay: Singles
    """By flight and scenario, how late it lands with what it inherits."""
    scenario_weight: float
    """What a minute of delay in one scenario counts."""
    risk: Floats
    """By the slack between two flights, what the later is expected to inherit besides."""
    scratch: Singles
    """Space for one flight's delays, by scenario. It is empty if delay is no aim."""
    connection_worth: float
    """What a link to a preferred successor is worth, in minutes of delay."""

    def snapshot(self) -> "State":
        """Copy all that swaps change."""
        return self._replace(
            flights=self.flights.copy(),
            spare_minutes=self.spare_minutes.copy(),
            free_checks=self.free_checks.copy(),
            total_delay=self.total_delay.copy(),
        )

    def restore(self, snapshot: "State") -> None:
        """Go back to a snapshot, in place."""
        self.restore_links(snapshot)
        self.total_delay[:] = snapshot.total_delay

    def restore_links(self, snapshot: "State") -> None:
        """Go back to a snapshot since which no delay has been passed on."""
        self.flights[:] = snapshot.flights
        self.spare_minutes[:] = snapshot.spare_minutes
        self.free_checks[:] = snapshot.free_checks
