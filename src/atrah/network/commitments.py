"""What holds for the single tails of a dated period, as its router needs it.

Stations are the real ones here, and times are minutes of the network's clock. A task is named by
its first flight, which is the same in every smaller network. `period.commitments` fills the tables.
"""

from dataclasses import dataclass

from atrah.model.instance import Throughs
from atrah.model.period import Work
from atrah.model.table import NONE, Flags, Floats, Ints, Table, optional


@dataclass(frozen=True, eq=False)
class TailEnds(Table):
    """How the line of each tail begins and ends."""

    start: Ints
    """The row of `Members` that brings the tail from the depot into the period."""
    fleet: Ints
    """The tail's fleet in the network, where equivalent fleets are one."""
    end_station: Ints
    """The station at which it must end, or NONE for any."""


@dataclass(frozen=True, eq=False)
class TaskTails(Table):
    """Pairs of a task and a tail."""

    flight: Ints
    """The task's first flight."""
    tail: Ints
    """The row of `TailEnds`."""


@dataclass(frozen=True, eq=False)
class PlainOptions(Table):
    """The options between the real stations: each is a task flown by any tail of a fleet."""

    flight: Ints
    """The task's first flight."""
    fleet: Ints
    """The fleet that flies it."""
    shift: Ints
    """The minutes by which it leaves later than scheduled."""
    departure: Ints
    """The minute at which it leaves, with its shift."""
    lands: Ints
    """The minute of its last landing."""
    ready: Ints
    """The minute from which the aircraft can leave again without a check."""
    cost: Floats
    """Its cost less its revenue."""
    block: Ints
    """The block minutes that it adds to its route."""
    cycles: Ints
    """The cycles that it adds to its route."""
    to_base: Flags
    """Whether it lands at a base for its fleet's own check."""
    checked: Ints
    """The minute from which it can leave after that check, or NONE if none can or need follow."""
    check_cost: Floats
    """What that check costs."""
    slot: Ints
    """The slot that it takes, or NONE where there is no limit."""
    further_checks: Ints
    """The first of its rows of `FurtherChecks`, or NONE."""


@dataclass(frozen=True, eq=False)
class BookedVisits(Work):
    """Booked work, with the level of its kind."""

    check_level: Ints = optional(NONE)
    """NONE for work that is no check."""


@dataclass(frozen=True, eq=False)
class FirstRouteLimits(Table):
    """What each tail has left as the period begins. There is a row for each tail and level."""

    due: Ints
    """The minute by which it must have landed, unless it is checked."""
    block: Ints
    """The block minutes that it may fly until then."""
    cycles: Ints
    interval_days: Ints
    """The days that each of its later routes may span, or NO_CHECKS."""


@dataclass(frozen=True, eq=False)
class Commitments:
    """What a dated period's network has beyond a week's."""

    tails: TailEnds
    first_routes: FirstRouteLimits
    work: BookedVisits
    """The booked work, on the network's clock."""
    barred: TaskTails
    """The tasks that a tail may not fly, because they land where it is banned."""
    fixed: TaskTails
    """The tasks that no other tail may fly."""
    throughs: Throughs
    options: PlainOptions
    depot: int
    """The made-up station from which every line starts, and to which it returns."""
    last_due: int
    """A line may end away from a base only on a route that is due at this minute, or later."""
    are_in_flows: bool
    """Whether every flow through the network keeps the commitments. If not, it is a relaxation."""

    def first_routes_at(self, tails: Ints, level: Ints | int) -> FirstRouteLimits:
        """Look up what some tails have left of the kind at a level."""
        levels = len(self.first_routes) // len(self.tails)
        return self.first_routes.take(tails * levels + level)
