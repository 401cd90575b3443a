"""The networks of all fleets and route start days, in one compact form.

A *task* is a chain of flights that one aircraft flies with no check in between: a single flight, a chain of forced
connections, or a piece of a route that a search has frozen. Every smaller problem is a `Network` again, so the
engines need no special case for lists, greedy runs or neighbourhoods.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from atrah.model.clock import DAY, DAYS
from atrah.model.table import NONE, Flags, Floats, Ints, Table, optional, totals
from atrah.network.commitments import Commitments
from atrah.network.copies import shift_of

NO_LIMIT = 2**40
ANY_AGE = 2**62 - 1
NO_CHECKS = 1000
"""The interval of a fleet that needs none. To the engines, it has one that takes no time after every task."""


@dataclass(frozen=True, eq=False)
class Members(Table):
    """For each flight of the instance, its task (NONE if it is no part of this problem) and the next flight in it."""

    task: Ints
    next_flight: Ints
    needed: Flags
    series: Ints
    """NONE where that decides nothing."""
    odd_cost: Floats
    copy_id: Ints = optional(NONE)
    """For a flight in a frozen piece of a route. With NONE, it is that of its task's option."""
    fleet_outside: Ints = optional(NONE)
    """What flies it, if it is no part of this problem."""


@dataclass(frozen=True, eq=False)
class Tasks(Table):
    first_flight: Ints
    last_flight: Ints
    flights: Ints
    origin: Ints
    destination: Ints
    departure: Ints
    """As scheduled."""
    drop_cost: Floats
    """Infinite for a task that must be flown."""


@dataclass(frozen=True, eq=False)
class TaskOptions(Table):
    """A task flown by one fleet, in one of its `ways`."""

    task: Ints
    fleet: Ints
    copy_id: Ints
    origin: Ints
    destination: Ints
    departure: Ints
    cost: Floats
    lands: Ints
    """In minutes after the departure, as are the next two."""
    ready: Ints
    """When the aircraft can leave again without a check."""
    checked: Ints
    """When it can leave again after a check, or NONE if it cannot be checked there."""
    slot: Ints
    """The hangar and night that such a check counts for, or NONE where there is no limit."""
    check_cost: Floats
    block: Ints
    cycles: Ints
    from_base: Flags
    ages: Ints
    """Bit `a` is set if this is an arc in the network of the routes that start `a` days before the task leaves."""
    first_age: Ints = optional(0)
    """The age of a route that begins with it. A tail's first route is older, or has longer, than the others."""
    ends_route: Flags = optional(False)
    """Whether it can only be followed by its check."""


@dataclass(frozen=True, eq=False)
class Capacities(Table):
    """What each fleet has to work with."""

    aircraft: Ints
    interval_days: Ints
    max_block: Ints
    """Minutes between checks, or NO_LIMIT, as `max_cycles` may be."""
    max_cycles: Ints
    weekly_block: Ints
    aircraft_cost: Floats


@dataclass(frozen=True, eq=False)
class Slots(Table):
    """For each hangar and night, the checks that this problem may place there."""

    free: Ints


@dataclass(frozen=True, eq=False)
class Network:
    members: Members
    tasks: Tasks
    options: TaskOptions
    fleets: Capacities
    slots: Slots
    days: int = DAYS
    """After which it starts over. In a dated period, only the aircraft at the depot do."""
    commitments: Commitments | None = None
    """None for a week."""

    @property
    def minutes(self) -> int:
        return self.days * DAY

    @property
    def repeats(self) -> bool:
        return self.commitments is None

    @property
    def dated(self) -> Commitments:
        assert self.commitments, "a week has no tails"
        return self.commitments

    def wraps_at(self, station: Ints) -> Flags:
        """Whether aircraft at each of some stations go on from the network's end to its start."""
        if self.commitments is None:
            return np.ones(len(station), dtype=bool)
        return np.asarray(station == self.commitments.depot)

    @property
    def is_exact(self) -> bool:
        """Whether every whole flow through its layers is a plan, hours and cycles aside."""
        return self.commitments is None or self.commitments.are_in_flows

    @cached_property
    def choice(self) -> Ints:
        """For each option, the one that stands for it in a choice of fleets. A period's ways are left to the router."""
        if self.repeats:
            return np.arange(len(self.options))
        pair = self.options.task * len(self.fleets) + self.options.fleet
        return np.searchsorted(pair, pair)

    @property
    def departure(self) -> Ints:
        """By option, as are `origin`, `destination` and `shift`."""
        return self.options.departure

    @property
    def origin(self) -> Ints:
        return self.options.origin

    @property
    def destination(self) -> Ints:
        return self.options.destination

    @cached_property
    def shift(self) -> Ints:
        return shift_of(self.options.copy_id)

    @cached_property
    def needed(self) -> Flags:
        """The tasks that must be flown."""
        return np.isinf(self.tasks.drop_cost)

    @cached_property
    def station_count(self) -> int:
        ends = self.tasks.origin, self.tasks.destination, self.origin, self.destination
        return int(max(own.max(initial=0) for own in ends)) + 1

    @property
    def unchecked_fleets(self) -> Flags:
        return np.asarray(self.fleets.interval_days == NO_CHECKS)

    @property
    def limited_fleets(self) -> Flags:
        """Those whose routes have a limit on hours or cycles, which no flow of arcs can hold."""
        return np.asarray((self.fleets.max_block < NO_LIMIT) | (self.fleets.max_cycles < NO_LIMIT))

    @cached_property
    def layer_arcs(self) -> Ints:
        """How many arcs each fleet's layers have."""
        return totals(
            self.options.fleet, np.bitwise_count(self.options.ages), len(self.fleets)
        ).astype(np.int64)

    def slots_taken(self, checked_options: Ints) -> Ints:
        return np.bincount(self.options.slot[checked_options] + 1, minlength=len(self.slots) + 1)[
            1:
        ]

    def options_per_task(self) -> Ints:
        return np.bincount(self.options.task, minlength=len(self.tasks))

    def flight_options(self) -> int:
        """The number of flight-to-fleet choices, which is how the size of a list is told."""
        return int(self.tasks.flights[self.options.task].sum())

    def free_of_cost(self) -> "Network":
        """For questions of what can be flown at all."""
        options, nothing = self.options, np.zeros(len(self.options))
        return replace(
            self,
            members=replace(self.members, odd_cost=0 * self.members.odd_cost),
            tasks=replace(self.tasks, drop_cost=np.where(self.needed, np.inf, 0)),
            options=replace(options, cost=nothing, check_cost=nothing),
            fleets=replace(self.fleets, aircraft_cost=0 * self.fleets.aircraft_cost),
        )
