"""What holds for the single tails of a dated period, as its router needs it.

Stations are the real ones here, and times are minutes of the network's clock. A task is named by
its first flight, which is the same in every smaller network. `period.commitments` fills the tables.
"""

from dataclasses import dataclass

from atrah.model.instance import Throughs
from atrah.model.period import Work
from atrah.model.table import Flags, Floats, Ints, Table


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
    checked: Ints
    """The minute from which it can leave after a check, or NONE if none can or need follow."""
    due: Ints
    """The minute by which a route that begins with it must have landed."""
    cost: Floats
    """Its cost less its revenue."""
    check_cost: Floats
    """What a check after it costs."""
    slot: Ints
    """The slot that such a check takes, or NONE where there is no limit."""
    block: Ints
    """The block minutes that it adds to its route."""
    cycles: Ints
    """The cycles that it adds to its route."""
    to_base: Flags
    """Whether it lands at a base of its fleet."""


@dataclass(frozen=True, eq=False)
class Commitments:
    """What a dated period's network has beyond a week's."""

    tails: TailEnds
    work: Work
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
