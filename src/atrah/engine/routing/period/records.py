"""The state of the period's annealer: a line of tasks for each tail.

Times are minutes of the network, and prices are in the units of the penalties.
"""

from typing import NamedTuple

import numpy as np

from atrah.engine.annealing import Records, record_dtype
from atrah.model.table import Flags, Ints

NO_CHECK = 0
PAID = 1
"""A check that the plan adds. It has its cost, and takes a slot."""
BOOKED = 2
"""Booked work that counts as a check."""


class Task:
    """The fields of a task's record. Tasks are sorted by `lands_at`, and then by `ready`."""

    departure: int
    """When its first flight leaves."""
    lands: int
    """When its last flight lands."""
    ready: int
    """When the tail can leave again."""
    checked: int
    """When the tail can leave again after a check, or NONE if it cannot have one there."""
    due: int
    """When a route that begins with this task must have landed."""
    block: int
    """The block minutes of its flights."""
    cycles: int
    """The number of its flights."""
    slot: int
    """The hangar's night that a check after it takes, or NONE where there is no limit."""
    check_cost: int
    """What that check costs. It is at least 1, so that no check is made without need."""
    to_base: bool
    """Whether it lands at a base of its fleet."""
    worth: int
    """What is lost if it is left out."""

    leaves_from: int
    """A number for its fleet at its origin."""
    lands_at: int
    """A number for its fleet at its destination."""
    station: int
    """Its destination."""
    first_arrival: int
    """The first task with the same `lands_at`."""
    arrivals: int
    """The number of such tasks."""
    last_ready: int
    """The last task that is ready at this one's origin when it departs."""

    fixed_tail: int
    """The tail that must fly it, or NONE."""
    first_through: int
    """The first row of the throughs that begin with it."""
    end_through: int
    """The row after the last of those throughs."""
    preferred: int
    """Its successor in the warm start, or NONE."""

    next: int
    """The task that its tail flies next, or NONE."""
    tail: int
    """The tail that flies it, or NONE if it is left out."""
    check: int
    """NO_CHECK, PAID or BOOKED, for the stay after it."""


class Tail:
    """The fields of a tail's record."""

    start: int
    """The task that brings it into the period with its counters, or NONE if it has no line."""
    max_block: int
    """The most block minutes of a route."""
    max_cycles: int
    """The most cycles of a route."""
    end_station: int
    """Where its line must end, or NONE."""
    first_work: int
    """The first row of its booked work."""
    end_work: int
    """The row after its last booked work."""
    last_appointment: int
    """When its last appointment starts, or NONE if it has none."""
    bans: int
    """Its row of `State.barred`, or NONE if it may fly every task."""
    violations: int
    """The infeasible routes, overfull hangars and missed commitments of its line."""
    cost: float
    """What its line adds to the objective."""


class Work:
    """The fields of a record of booked work. Work is sorted by tail, and then by time."""

    station: int
    """Where the tail must be."""
    is_check: bool
    """Whether it counts as a check."""
    starts: np.int64
    """When the tail must have landed."""
    ends: np.int64
    """When it may leave again."""


class Appointment:
    """The fields of a record of where a tail must be: at work, on a fixed flight, or at its end."""

    tail: int
    task: int
    """The fixed task, or NONE."""
    station: int
    """Where it must stay, unless the appointment is a task."""
    starts: int
    """When the tail must have landed."""
    ends: int
    """When it may leave again, which is never at its end station."""


class Through:
    """The fields of a through flight's record. Throughs are sorted by their first task."""

    second: int
    """The task that must follow the first one, within a day and with no check between."""
    value: np.int64
    """What that earns."""


class Stay:
    """The fields of a stay in which a route can end, as pricing finds them along a line."""

    task: int
    """The task before the stay."""
    check: int
    """PAID or BOOKED, or NO_CHECK at the end of the line."""
    lands: int
    """The time that a route which ends here holds against its due time."""
    block: int
    """The block minutes of the whole line up to here."""
    cycles: int
    """The cycles of the whole line up to here."""
    due: int
    """When the route that begins after this stay must have landed."""
    before: int
    """The stay with the previous check, on the cheapest way to a check here."""
    is_infeasible: bool
    """Whether the route from that stay to this one breaks a limit."""
    cost: float
    """The checks and penalties of that cheapest way."""


TASK = record_dtype(Task)
TAIL = record_dtype(Tail)
WORK = record_dtype(Work)
APPOINTMENT = record_dtype(Appointment)
THROUGH = record_dtype(Through)
STAY = record_dtype(Stay)


class State(NamedTuple):
    """All that the compiled loops read and change."""

    tasks: Records
    tails: Records
    work: Records
    throughs: Records
    barred: Flags
    """By a tail's `bans` and by task, whether the tail may not fly it."""
    free_checks: Ints
    """By slot, and negative in an overfull one. The last entry, for NONE, never runs out."""
    last_due: int
    """A line may end away from a base only on a route that is due then, or later."""
    inertia: int
    """What a link to a preferred successor is worth."""
    stays: Records
    """Two rows of scratch space, for the stays of the two lines of a swap."""
