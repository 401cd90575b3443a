"""Place checks while a plan is polished, and hold its routes against the limits between them.

This is all that the polish knows of those limits.
"""

import numpy as np

from atrah.engine.annealing import Index, Records
from atrah.kernel import kernel
from atrah.model.delay import LONG_STAY
from atrah.model.table import NONE, Ints
from atrah.polish.records import CHECK, NO_CHECK, Flight, State


@kernel
def route_is_feasible(flights: Records, member: Index, last_due: int) -> bool:
    """Tell whether the route of a flight, if that is not NONE, keeps its limits."""
    if member == NONE or not flights[member].needs_checks:
        return True
    start = member
    while flights[start].previous != NONE and flights[flights[start].previous].check == NO_CHECK:
        start = flights[start].previous
        if start == member:
            return False  # a rotation without a check
    first = flights[start]
    last = first
    leaves = 0
    block = first.block
    cycles = first.cycles
    while last.check == NO_CHECK and last.next != NONE:
        leaves += last.until
        last = flights[last.next]
        block += last.block
        cycles += last.cycles
    has_flown = last.previous != NONE
    ends_away_from_base = last.check == NO_CHECK and not last.to_base and has_flown
    if ends_away_from_base and first.departure + first.due < last_due:
        return False
    is_in_time = leaves + last.lands <= first.due
    return bool(is_in_time and block <= first.max_block and cycles <= first.max_cycles)


@kernel
def stay_is_feasible(state: State, number: Index) -> bool:
    """Tell whether the hangar of the stay after a flight, and the routes at both its ends, hold."""
    flight = state.flights[number]
    if state.free_checks[flight.slot] < 0:
        return False
    if not route_is_feasible(state.flights, number, state.last_due):
        return False
    if flight.check == NO_CHECK:
        return True
    return route_is_feasible(state.flights, np.int64(flight.next), state.last_due)


@kernel
def has_time_for_check(flight: Flight, following: Index, until: int) -> bool:
    """Tell whether a check fits between a flight and one that leaves `until` minutes after it."""
    return bool(following != NONE and NONE < flight.checked <= until)


@kernel
def set_check(flight: Flight, check: int, free_checks: Ints) -> None:
    """Set the check after a flight, and keep count of the room in its slot."""
    if flight.check == CHECK:
        free_checks[flight.slot] += 1
    if check == CHECK:
        free_checks[flight.slot] -= 1
    flight.check = check


@kernel
def make_free_checks(state: State) -> None:
    """Make every check that is free, which gives swaps room."""
    for flight in state.flights:
        is_open = flight.check == NO_CHECK and not flight.is_pinned and flight.has_free_check
        if is_open and has_time_for_check(flight, flight.next, flight.until):
            flight.check = CHECK
            # A tail's first route may be due later than a new one.
            if not route_is_feasible(state.flights, np.int64(flight.next), state.last_due):
                flight.check = NO_CHECK


@kernel
def drop_needless_checks(state: State) -> None:
    """Drop the checks that no limit needs, and that stop no delay."""
    for number, flight in enumerate(state.flights):
        stops_delay = len(state.scratch) > 0 and flight.until - flight.lands < LONG_STAY
        if flight.check == CHECK and not stops_delay:
            set_check(flight, NO_CHECK, state.free_checks)
            if not route_is_feasible(state.flights, number, state.last_due):
                set_check(flight, CHECK, state.free_checks)
