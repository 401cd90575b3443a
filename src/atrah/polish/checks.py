"""Make and drop checks while a plan is polished, and hold its routes against their limits.

Each kind of check has routes of its own, which end at the checks of its level or a higher one.
"""

import math

import numpy as np

from atrah.engine.annealing import Index, Records
from atrah.kernel import kernel
from atrah.model.check_kinds import OWN
from atrah.model.delay import LONG_STAY
from atrah.model.table import NONE, Ints
from atrah.polish.records import Flight, Kind, State


def checks_cost(state: State) -> float:
    """Add up what the plan's checks cost."""
    level = state.flights["check"]
    checked = np.flatnonzero(level != NONE)
    return math.fsum(state.kinds["cost"][checked, level[checked]].tolist())


@kernel
def _ends_route(flight: Flight, level: int) -> bool:
    """Tell whether the stay after a flight holds a check that stands for the kind at a level."""
    return max(flight.check, flight.booked) >= level


@kernel
def _route_is_feasible(
    flights: Records, kinds: Records, member: Index, level: int, last_due: int
) -> bool:
    """Tell whether a flight's route of the kind at a level keeps its limits."""
    start = member
    while flights[start].previous != NONE:
        if _ends_route(flights[flights[start].previous], level):
            break
        start = flights[start].previous
        if start == member:
            return False  # a rotation without such a check
    first = flights[start]
    last = first
    leaves = 0
    block = first.block
    cycles = first.cycles
    while not _ends_route(last, level) and last.next != NONE:
        leaves += last.until
        last = flights[last.next]
        block += last.block
        cycles += last.cycles
    limits = kinds[start, level]
    if level == OWN and ends_away_from_base(last) and first.departure + limits.due < last_due:
        return False
    is_in_time = leaves + last.lands <= limits.due
    return bool(is_in_time and block <= limits.max_block and cycles <= limits.max_cycles)


@kernel
def ends_away_from_base(last: Flight) -> bool:
    """Tell whether a route's last flight leaves its tail with no check at hand."""
    has_flown = last.previous != NONE
    return bool(has_flown and not last.to_base and not _ends_route(last, OWN))


@kernel
def stay_is_feasible(state: State, number: Index) -> bool:
    """Tell whether the hangars of the stay after a flight, and the routes at its ends, hold."""
    flights = state.flights
    kinds = state.kinds
    flight = flights[number]
    if flight.check != NONE:
        slot_of_kind = kinds[number, flight.check].slot
        if min(state.free_checks[flight.slot], state.free_checks[slot_of_kind]) < 0:
            return False
    return _routes_are_feasible(flights, kinds, number, state.last_due)


@kernel
def _routes_are_feasible(flights: Records, kinds: Records, number: Index, last_due: int) -> bool:
    """Tell whether the routes of every kind hold on both sides of the stay after a flight."""
    flight = flights[number]
    holds = True
    for level in range(flight.levels):
        holds = holds and _route_is_feasible(flights, kinds, number, level, last_due)
        if holds and _ends_route(flight, level) and flight.next != NONE:
            holds = _route_is_feasible(flights, kinds, np.int64(flight.next), level, last_due)
    return holds


@kernel
def _fits(kind: Kind, until: int) -> bool:
    """Tell whether a check fits between a flight and one that leaves `until` minutes after it."""
    return bool(NONE < kind.checked <= until)


@kernel
def best_check(kinds: Records, number: Index, until: int, wanted: int) -> int:
    """Find the highest level that fits after a flight, and is free or `wanted`. It may be NONE."""
    for level in range(kinds.shape[1] - 1, NONE, -1):
        kind = kinds[number, level]
        if (kind.is_free or level == wanted) and _fits(kind, until):
            return level
    return NONE


@kernel
def set_check(flight: Flight, kinds: Records, number: Index, level: Index, room: Ints) -> None:
    """Set the level of the check after a flight, and keep count of the room in its slots."""
    if flight.check != NONE:
        room[flight.slot] += 1
        room[kinds[number, flight.check].slot] += 1
    if level != NONE:
        room[flight.slot] -= 1
        room[kinds[number, level].slot] -= 1
    flight.check = int(level)


@kernel
def _try_check(state: State, number: Index, level: Index) -> bool:
    """Change the check after a flight if its hangars and routes then hold, and tell if they do."""
    old_level = np.int64(state.flights[number].check)
    set_check(state.flights[number], state.kinds, number, level, state.free_checks)
    if stay_is_feasible(state, number):
        return True
    set_check(state.flights[number], state.kinds, number, old_level, state.free_checks)
    return False


@kernel
def make_free_checks(state: State) -> None:
    """Make the longest free check that each stay holds, which gives swaps room."""
    for number, flight in enumerate(state.flights):
        if flight.is_pinned or flight.next == NONE:
            continue
        for level in range(flight.levels - 1, flight.check, -1):
            kind = state.kinds[number, level]
            # It can fail, since a tail's first route may be due later than a new one.
            if kind.is_free and _fits(kind, flight.until) and _try_check(state, number, level):
                break


@kernel
def drop_needless_checks(state: State) -> None:
    """Drop or shorten the checks that no limit needs. The longest go first, the preferred last."""
    for level in range(state.kinds.shape[1] - 1, NONE, -1):
        for spares_preferred in (True, False):
            for number, flight in enumerate(state.flights):
                is_spared = spares_preferred and flight.preferred_check == level
                if flight.check == level and not is_spared:
                    _shorten_check(state, number)


@kernel
def _shorten_check(state: State, number: int) -> None:
    """Make a check the next shorter one that costs no more, or none unless it stops a delay."""
    flight = state.flights[number]
    kinds = state.kinds[number]
    for level in range(flight.check - 1, NONE, -1):
        costs_no_more = kinds[level].cost <= kinds[flight.check].cost
        if costs_no_more and _fits(kinds[level], flight.until) and _try_check(state, number, level):
            return
    stops_delay = len(state.scratch) > 0 and flight.until - flight.lands < LONG_STAY
    if not stops_delay:
        _try_check(state, number, np.int64(NONE))
