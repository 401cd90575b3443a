"""The state of the period's annealer: a line of tasks for each tail.

Times are minutes of the network, and prices are in the units of the penalties.
"""

from typing import NamedTuple

import numpy as np

from atrah.engine.annealing import Records, record_dtype
from atrah.model.table import Flags, Ints


class Task:
    """The fields of a task's record. Tasks are sorted by `lands_at`, and then by `ready`."""

    departure: int
    """When its first flight leaves."""
    lands: int
    """When its last flight lands."""
    ready: int
    """When the tail can leave again."""
    checked: int
    """When the tail can leave again after the quickest check, or NONE if it can have none there."""
    block: int
    """The block minutes of its flights."""
    cycles: int
    """The number of its flights."""
    to_base: bool
    """Whether it lands at a base for its fleet's own check."""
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
    paid: int
    """The level of the check that the plan adds in the stay after it, or NONE."""
    is_booked: bool
    """Whether that stay holds booked work that counts as a check."""


class CheckChoice:
    """The fields of the record of one kind of check after one task."""

    checked: int
    """When the tail can leave again after it, or NONE if it cannot have it there."""
    cost: int
    """It is at least 1, so that no check is made without need."""
    slot: int
    """The hangar's night that it takes from all kinds, or NONE where there is no limit."""
    kind_slot: int
    """The one that it takes from its own kind, or NONE."""


class Kind:
    """The fields of the record of one tail's limits for one kind of check."""

    first_due: int
    """When the route that it is on as the period begins must have landed."""
    first_block: int
    """The block minutes that this route has left."""
    first_cycles: int
    interval: int
    """The minutes within which a later route must land, from the midnight before it starts."""
    max_block: int
    max_cycles: int
    last_due: int
    """No later due time makes a difference."""
    weight: float
    """A factor on the penalties, so that even a dear check is cheaper than to go without."""


class Tail:
    """The fields of a tail's record."""

    start: int
    """The task that brings it into the period with its counters, or NONE if it has no line."""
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
    trouble_from: int
    """With the next, the times between which its line has all its violations."""
    trouble_until: int
    cost: float
    """What its line adds to the objective."""


class Work:
    """The fields of a record of booked work. Work is sorted by tail, and then by time."""

    station: int
    """Where the tail must be."""
    check_level: int
    """The level of the check that it counts as, or NONE."""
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
    number: int
    """Its place among the stays."""
    until: int
    """When the tail leaves."""
    booked: int
    """The highest level of the booked checks that it holds, or NONE."""
    through_value: int
    """What the flights on both sides earn as a through flight."""
    lands: int
    """When the task lands."""
    own_lands: int
    """The time that the fleet's own route holds against its due time. It is later at the end of a
    line that is away from a base."""
    block: int
    """The block minutes of the whole line up to here."""
    cycles: int
    """The cycles of the whole line up to here."""


class Label:
    """The fields of one level of a label. All but the first three are only set at level 0."""

    due: int
    """When the route of this kind must have landed."""
    block: int
    """The most block minutes that the whole line may have by the route's end."""
    cycles: int

    previous: int
    """The label before this one's check, or NONE for the first."""
    stay: int
    """The stay that holds that check."""
    paid: int
    """The level of that check, or NONE if it is booked."""
    cost: float
    """The checks so far, and the penalties of the routes that they have ended."""
    total: float
    """That, and the penalties that the present routes have run up by the latest stay."""


TASK = record_dtype(Task)
TAIL = record_dtype(Tail)
WORK = record_dtype(Work)
APPOINTMENT = record_dtype(Appointment)
THROUGH = record_dtype(Through)
STAY = record_dtype(Stay)
CHECK_CHOICE = record_dtype(CheckChoice)
KIND = record_dtype(Kind)
LABEL = record_dtype(Label)


class Scratch(NamedTuple):
    """The room in which one line is priced."""

    stays: Records
    labels: Records
    live: Ints
    """The labels that may still be the best, by their first rows."""


class State(NamedTuple):
    """All that the compiled loops read and change."""

    tasks: Records
    choices: Records
    """By task and level."""
    tails: Records
    kinds: Records
    """By tail and level."""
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
    most_new_labels: int
    """At one stay. With one kind of check there is never more than one."""
    first_scratch: Scratch
    second_scratch: Scratch
    """For the second line of a swap."""
