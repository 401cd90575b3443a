"""The compiled loops of the polish: swaps of what two aircraft fly after they meet, which keep every rule.

No swap takes an aircraft or a check that costs, and none touches a connection that is forced or earns a through value.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from atrah.kernel import kernel
from atrah.model.clock import WEEK
from atrah.model.delay import LONG_STAY
from atrah.model.table import NONE, Flags, Floats, Ints

_TIMES = ["departure", "lands", "ready", "checked", "rested", "due"]
"""The others count from the departure. No delay passes to a flight that leaves when it has `rested`, and `due` is when
a route that begins with it must have landed.
"""
_WEAR = ["block", "cycles", "max_block", "max_cycles", "needs_checks", "slot", "has_fee", "to_base"]
_PLACE = ["fleet", "station", "station_first", "station_size"]
"""Flights are sorted by fleet, destination and the time when they are ready."""
_LINKS = ["next", "previous", "until", "check", "pinned", "tail", "owner", "wished", "wished_tail"]
FLIGHT = np.dtype(
    [(name, np.int32) for name in _TIMES + _WEAR + _PLACE + _LINKS] + [("inherited", np.float32)]
)
Flights = NDArray[Any]
Singles = NDArray[np.float32]
NO_CHECK, CHECK, BOOKED = range(3)
_LAST_RESORT = 1000.0
"""For each minute of a spare aircraft that a join takes."""
_LONGEST_CHAIN = 40
"""Flights that a delay is followed through. Only a rotation that never rests has more."""


class State(NamedTuple):
    flights: Flights
    spare_minutes: Ints
    """Of each fleet's aircraft in a week."""
    free_checks: Ints
    """By slot. The last entry stands for all places with no limit."""
    banned: Flags
    """By tail and station."""
    last_due: int
    """For a line that ends away from a base. It is NONE for a week."""
    own: Singles
    """Each flight's own delay in each scenario, and `late` that with what it inherits."""
    late: Singles
    weight: float
    """Of each scenario."""
    risk: Floats
    """What a flight is expected to inherit from an earlier one besides, by the slack between them."""
    scratch: Singles
    kept_worth: float
    """Of an earlier connection, in minutes of delay. A flight on its earlier tail is worth a hundredth of that."""

    def saved(self) -> Callable[[], None]:
        """Gives the means to come back to this moment."""
        copies = [
            (own, own.copy())
            for own in (self.flights, self.spare_minutes, self.free_checks, self.late)
        ]

        def restore() -> None:
            for own, copy in copies:
                own[:] = copy

        return restore


@kernel
def _until(state: State, one: Any, following: int) -> int:
    """The minutes from one departure to the next, or NONE if that is too soon."""
    if following == NONE:
        return 2**30
    minutes = state.flights[following].departure - one.departure
    if state.last_due == NONE:
        return int(one.ready + (minutes - one.ready) % WEEK)
    return int(minutes) if minutes >= one.ready else NONE


@kernel
def _pass_on(state: State, at: int, following: int, until: int, keep: bool) -> float:
    """How much more delay the flights from `following` on would inherit after this one."""
    flights, late, change = state.flights, state.scratch, 0.0
    late[:] = state.late[at]
    for _ in range(_LONGEST_CHAIN):
        if following == NONE:
            break
        before, flight, own, total = (
            flights[at],
            flights[following],
            state.own[following],
            np.float32(0),
        )
        slack = np.float32(max(until - before.ready, 0) if until < before.rested else 1e9)
        for scenario in range(len(late)):
            inherited = max(late[scenario] - slack, np.float32(0))
            late[scenario], total = inherited + own[scenario], total + inherited
        change += total - flight.inherited
        if keep:
            flight.inherited, state.late[following] = total, late
        at, following, until = following, flight.next, flight.until
        if until >= flight.rested:
            break
    return change * state.weight


@kernel
def _risk(state: State, at: int, following: int, until: int) -> float:
    """What the flights up to this one are expected to pass to those from `following` on, if any may be hit."""
    flights, total, flight = state.flights, 0.0, state.flights[at]
    slack_ahead = max(until - flight.ready, 0) if until < flight.rested else len(state.risk)
    while slack_ahead < len(state.risk):
        slack, flight = slack_ahead, flights[at]
        for _ in range(_LONGEST_CHAIN):
            total += state.risk[min(slack, len(state.risk) - 1)]
            if (
                flight.previous == NONE
                or flights[flight.previous].until >= flights[flight.previous].rested
            ):
                break
            flight = flights[flight.previous]
            slack += max(flight.until - flight.ready, 0)
        flight = flights[following]
        slack_ahead += (
            max(flight.until - flight.ready, 1) if flight.until < flight.rested else len(state.risk)
        )
        following = flight.next
    return total


@kernel
def spread_delays(state: State) -> None:
    for at, flight in enumerate(state.flights):
        before = state.flights[flight.previous]
        if flight.previous == NONE or before.until >= before.rested:
            state.late[at], flight.inherited = state.own[at], 0
            if flight.until < flight.rested:
                _pass_on(state, at, flight.next, flight.until, True)


@kernel
def _route_holds(state: State, member: int) -> bool:
    flights, at = state.flights, member
    if member == NONE or not flights[member].needs_checks:
        return True
    while flights[at].previous != NONE and not flights[flights[at].previous].check:
        at = flights[at].previous
        if at == member:
            return False  # a rotation with no check
    first, leaves, block, cycles = flights[at], 0, 0, 0
    while True:
        flight = flights[at]
        block, cycles = block + flight.block, cycles + flight.cycles
        if flight.check or flight.next == NONE:
            break
        at, leaves = flight.next, leaves + flight.until
    is_safe = (
        flight.check
        or flight.to_base
        or flight.previous == NONE
        or first.departure + first.due >= state.last_due
    )
    in_time = is_safe and leaves + flight.lands <= first.due
    return bool(in_time and block <= first.max_block and cycles <= first.max_cycles)


@kernel
def _stay_holds(state: State, at: int) -> bool:
    """Its hangar, and the routes before and after it."""
    flight = state.flights[at]
    has_room = state.free_checks[flight.slot] >= 0
    return bool(
        has_room
        and _route_holds(state, at)
        and (not flight.check or _route_holds(state, flight.next))
    )


@kernel
def _set_link(state: State, at: int, following: int, until: int, check: int) -> None:
    flight = state.flights[at]
    state.free_checks[flight.slot] -= (check == CHECK) - (flight.check == CHECK)
    state.spare_minutes[flight.fleet] -= (until - flight.until) * (state.last_due == NONE)
    flight.next, flight.until, flight.check = following, until, check
    if following != NONE:
        state.flights[following].previous = at


@kernel
def _fits(flight: Any, following: int, until: int) -> bool:
    return bool(following != NONE and NONE < flight.checked <= until)


@kernel
def _is_free(flight: Any) -> bool:
    return bool(flight.slot == NONE and not flight.has_fee)


@kernel
def _handed_over(state: State, at: int, tail: int) -> float:
    """What it costs to give a line from here on to another tail. It is infinite where a commitment forbids it."""
    cost = 0.0
    while at != NONE:
        flight = state.flights[at]
        if flight.owner != NONE or state.banned[tail, flight.station]:
            return np.inf
        cost += (
            0.01
            * state.kept_worth
            * (int(flight.wished_tail == flight.tail) - int(flight.wished_tail == tail))
        )
        at = flight.next
    return cost


@kernel
def _longer(state: State, one: Any, other: Any) -> int:
    """The minutes of a week's aircraft that a swap would take."""
    return int(
        _until(state, one, other.next) + _until(state, other, one.next) - one.until - other.until
    )


@kernel
def _swap_cost(state: State, one: int, other: int) -> float:
    """What a swap does to the aims; infinite if it cannot be. Routes are not looked at."""
    first, second = state.flights[one], state.flights[other]
    until, other_until = _until(state, first, second.next), _until(state, second, first.next)
    if (
        first.next == second.next
        or first.pinned
        or second.pinned
        or until == NONE
        or other_until == NONE
    ):
        return np.inf
    if state.last_due == NONE and _longer(state, first, second) > state.spare_minutes[first.fleet]:
        return np.inf
    cost = 0.0
    for flight, following in ((first, second.next), (second, first.next)):
        if flight.wished != NONE:
            cost += state.kept_worth * (
                int(flight.wished == flight.next) - int(flight.wished == following)
            )
        if state.last_due != NONE:
            cost += _handed_over(state, following, flight.tail)
    if len(state.scratch) and cost < np.inf:
        cost += _risk(state, one, second.next, until) - _risk(state, one, first.next, first.until)
        cost += _risk(state, other, first.next, other_until) - _risk(
            state, other, second.next, second.until
        )
        cost += _pass_on(state, one, second.next, until, False) + _pass_on(
            state, other, first.next, other_until, False
        )
    return cost


@kernel
def swap(state: State, one: int, other: int) -> bool:
    """Make a swap that can be, if its routes allow. Checks that are free are made, and the others kept or exchanged."""
    flights = state.flights
    first, second = flights[one], flights[other]
    old = (
        (one, first.next, first.until, first.check),
        (other, second.next, second.until, second.check),
    )
    next_one, next_other = old[1][1], old[0][1]
    until, other_until = _until(state, first, next_one), _until(state, second, next_other)
    for wanted in ((old[0][3], old[1][3]), (old[1][3], old[0][3])):
        check = _fits(first, next_one, until) and (wanted[0] > 0 or _is_free(first))
        other_check = _fits(second, next_other, other_until) and (wanted[1] > 0 or _is_free(second))
        _set_link(state, one, next_one, until, check)
        _set_link(state, other, next_other, other_until, other_check)
        if _stay_holds(state, one) and _stay_holds(state, other):
            for at in (one, other):
                _take_over(state, at)
            return True
    for at, following, minutes, check in old:
        _set_link(state, at, following, minutes, check)
    return False


@kernel
def _take_over(state: State, at: int) -> None:
    flight = state.flights[at]
    if len(state.scratch):
        _pass_on(state, at, flight.next, flight.until, True)
    while state.last_due != NONE and flight.next != NONE:
        state.flights[flight.next].tail = flight.tail
        flight = state.flights[flight.next]


@kernel
def _partner(state: State, one: int) -> int:
    """The flight before the one that is wished next, or else another arrival at about the same time."""
    flight, draw = state.flights[one], np.random.random()
    if flight.wished != NONE and flight.wished != flight.next and draw < 0.5:
        return int(state.flights[flight.wished].previous)
    steps = int(min(flight.station_size, 80) ** np.random.random()) * (
        1 if np.random.random() < 0.5 else -1
    )
    return int(flight.station_first + (one + steps - flight.station_first) % flight.station_size)


@kernel
def anneal(state: State, among: Ints, temperatures: Floats, seed: int) -> None:
    """A move from each of some flights, at each temperature."""
    np.random.seed(seed)  # Numba keeps a generator of its own for each thread
    for temperature in temperatures:
        for one in among:
            other = _partner(state, one)
            cost = _swap_cost(state, one, other)
            if cost <= -temperature * np.log(1.0 - np.random.random()):
                swap(state, one, other)


@kernel
def joining_swaps(state: State, rotation: Ints, among: Ints) -> list[tuple[float, int, int]]:
    """The swaps that would join the rotation of one of some flights with another, each after what it would cost."""
    found = [(0.0, 0, 0)][:0]
    for one in among:
        flight = state.flights[one]
        for other in range(flight.station_first, flight.station_first + flight.station_size):
            cost = np.inf if rotation[other] == rotation[one] else _swap_cost(state, one, other)
            if cost < np.inf:
                found.append(
                    (
                        cost + _LAST_RESORT * max(_longer(state, flight, state.flights[other]), 0),
                        one,
                        other,
                    )
                )
    return sorted(found)


@kernel
def tidy_checks(state: State, make_free_ones: bool) -> None:
    """Make all checks that are free, which gives swaps room. Or else drop those that no route or delay needs."""
    for at, flight in enumerate(state.flights):
        if make_free_ones:
            if (
                not (flight.check or flight.pinned)
                and _is_free(flight)
                and _fits(flight, flight.next, flight.until)
            ):
                flight.check = CHECK
                if not _route_holds(
                    state, flight.next
                ):  # a tail's first route may have longer than a new one
                    flight.check = NO_CHECK
        elif flight.check == CHECK and not (
            len(state.scratch) and flight.until - flight.lands < LONG_STAY
        ):
            _set_link(state, at, flight.next, flight.until, NO_CHECK)
            if not _route_holds(state, at):
                _set_link(state, at, flight.next, flight.until, CHECK)
