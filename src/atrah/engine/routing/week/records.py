"""The state of the week's annealer: rotations of tasks, and the room that they leave.

A task has a record for each kind of check that its fleet needs, and the records of one level make
up rotations and routes of their own. So each kind is held to its limits by the same code. The
records of level 0 come first, and are those that moves are drawn on.
"""

from typing import NamedTuple

from atrah.engine.annealing import Index, record_dtype
from atrah.model.table import Ints


class Task:
    """The fields of a task's record. Tasks are sorted by fleet, destination and time ready."""

    departure: int
    """In minutes since the week began."""
    lands: int
    """The minutes from the departure to the last landing."""
    ready: int
    """The minutes from the departure until the aircraft can leave again."""
    checked: int
    """The minutes until it can leave again after a check of this kind, or NONE."""
    block: int
    """The block minutes of the task's flights."""
    cycles: int
    """The number of its flights."""
    slot: int
    """The hangar's night that such a check takes from all kinds, or NONE if there is no limit."""
    kind_slot: int
    """The one that it takes from its own kind, or NONE."""
    check_cost: int
    """What that check costs, in the units of the penalties."""

    fleet: int
    """The fleet that flies it."""
    own_record: int
    """The task's record at level 0."""
    level: int
    above: int
    """Its record at the next level, or NONE."""
    weight: float
    """A factor on the penalties, so that even a dear check is cheaper than to go without."""
    leniency: float
    """A factor on a route's excess. It is less for a longer interval, whose excess can be weeks."""
    interval: int
    """The minutes within which a route must land, from the midnight before it starts."""
    max_block: int
    """The most block minutes of a route."""
    max_cycles: int
    """The most cycles of a route."""

    first_arrival: int
    """The first task of this fleet with the same destination."""
    arrivals: int
    """The number of such tasks."""
    last_ready: int
    """The last task that is ready at this one's origin when it departs."""

    next: int
    """The task that the aircraft flies next, also across a check."""
    previous: int
    """The task that it flew before."""
    until: int
    """The minutes from this task's departure to that of the next."""
    check: bool
    """Whether a check that stands for this kind lies between the two."""
    kind: int
    """The record of the kind that is really made there, or NONE."""

    route_start: int
    """The first task of its route. A rotation without a check starts at its lowest task."""
    route_end: int
    """The last task of its route. Only the first task keeps this up to date."""
    leaves: int
    """The minutes from the midnight before the route starts to this task's departure."""
    block_so_far: int
    """The block minutes of the route up to and including this task."""
    cycles_so_far: int
    """The cycles of the route up to and including this task."""


TASK = record_dtype(Task)


class Link(NamedTuple):
    """What follows a task, in the fields of `Task`. Numba needs its numbers to have 64 bits."""

    task: Index
    next: Index
    until: Index
    kind: Index
    """A task's higher levels have later records, so the check counts if this is `task` or more."""


class Room(NamedTuple):
    """What the rotations leave unused."""

    minutes: Ints
    """By fleet, the minutes that its aircraft have to spare in a week."""
    checks: Ints
    """By slot, and negative in an overfull one. The last entry, for NONE, never runs out."""
