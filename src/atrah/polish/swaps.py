"""Price and make a swap of what two aircraft fly after they meet.

A swap keeps every rule. It takes no aircraft and no check that costs more, and touches no
connection that is forced or earns a through value.
"""

from typing import NamedTuple

import numpy as np

from atrah.engine.annealing import UNLIMITED, Index
from atrah.kernel import kernel
from atrah.model.clock import WEEK
from atrah.model.table import NONE
from atrah.polish.checks import best_check, set_check, stay_is_feasible
from atrah.polish.parameters import MOVES
from atrah.polish.propagation import pass_on, risk_across
from atrah.polish.records import Flight, State


class Link(NamedTuple):
    """What follows a flight, in the fields of `Flight`."""

    flight: Index
    next: int
    until: int
    check: int


@kernel
def swap_cost(state: State, one: int, other: int) -> float:
    """Predict what swapping two arrivals' successors adds to the objective.

    It is infinite if the times, the aircraft or a commitment forbid the swap. The limits on routes
    are left to `try_swap`. The two links are priced apart, which is exact unless one chain of
    delays passes through both.
    """
    first = state.flights[one]
    second = state.flights[other]
    if first.next == second.next or first.is_pinned or second.is_pinned:
        return np.inf
    first_until = _until(state, first, second.next)
    second_until = _until(state, second, first.next)
    if first_until == NONE or second_until == NONE:
        return np.inf
    if state.is_week and added_minutes(state, first, second) > state.spare_minutes[first.fleet]:
        return np.inf

    cost = 0.0
    for flight, following in ((first, second.next), (second, first.next)):
        if flight.preferred != NONE:
            if flight.preferred == flight.next:
                cost += state.connection_worth
            elif flight.preferred == following:
                cost -= state.connection_worth
        if not state.is_week:
            cost += _handover_cost(state, following, flight.tail)
    if len(state.scratch) and cost < np.inf:
        flights = state.flights
        risk = state.risk
        old_risk = risk_across(flights, risk, one, first.next, first.until)
        cost += risk_across(flights, risk, one, second.next, first_until) - old_risk
        old_risk = risk_across(flights, risk, other, second.next, second.until)
        cost += risk_across(flights, risk, other, first.next, second_until) - old_risk
        first_delay = pass_on(state, one, second.next, first_until, False)
        second_delay = pass_on(state, other, first.next, second_until, False)
        cost += first_delay + second_delay
    return cost


@kernel
def _until(state: State, flight: Flight, following: int) -> int:
    """Return the minutes from a flight's departure to another's, or NONE if that is too soon."""
    if following == NONE:
        return UNLIMITED
    minutes: int = state.flights[following].departure - flight.departure
    if state.is_week:
        return flight.ready + (minutes - flight.ready) % WEEK
    return minutes if minutes >= flight.ready else NONE


@kernel
def added_minutes(state: State, one: Flight, other: Flight) -> int:
    """Return the minutes of a week's aircraft that a swap would take."""
    new_minutes = _until(state, one, other.next) + _until(state, other, one.next)
    return new_minutes - one.until - other.until


@kernel
def _handover_cost(state: State, number: int, tail: int) -> float:
    """Price giving a line from a flight on to another tail: infinite against a commitment."""
    tail_worth = MOVES.tail_worth * state.connection_worth
    cost = 0.0
    while number != NONE:
        flight = state.flights[number]
        if flight.fixed_tail != NONE or state.banned[tail, flight.station]:
            return np.inf
        if flight.preferred_tail == flight.tail:
            cost += tail_worth
        elif flight.preferred_tail == tail:
            cost -= tail_worth
        number = flight.next
    return cost


@kernel
def try_swap(state: State, one: int, other: int) -> bool:
    """Make a swap whose cost is finite if its routes stay feasible, and tell whether they do.

    Checks that are free are made. The others are kept or, failing that, exchanged. The two stays
    are of one fleet at one station, where a kind of check has one cost.
    """
    first = state.flights[one]
    second = state.flights[other]
    old_one = Link(one, first.next, first.until, first.check)
    old_other = Link(other, second.next, second.until, second.check)
    for exchanges_checks in (False, True):
        first_check = old_other.check if exchanges_checks else old_one.check
        second_check = old_one.check if exchanges_checks else old_other.check
        _set_link(state, _new_link(state, one, old_other.next, first_check))
        _set_link(state, _new_link(state, other, old_one.next, second_check))
        if stay_is_feasible(state, one) and stay_is_feasible(state, other):
            _update_after(state, one)
            _update_after(state, other)
            return True
        if first_check == second_check:
            break  # An exchange would change nothing.
    _set_link(state, old_one)
    _set_link(state, old_other)
    return False


@kernel
def force_swap(state: State, one: int, other: int) -> None:
    """Make a swap whose cost is finite, whatever becomes of its routes and delays."""
    first = state.flights[one]
    second = state.flights[other]
    new_one = _new_link(state, one, second.next, first.check)
    new_other = _new_link(state, other, first.next, second.check)
    _set_link(state, new_one)
    _set_link(state, new_other)


@kernel
def _new_link(state: State, number: int, following: int, wanted_check: int) -> Link:
    until = _until(state, state.flights[number], following)
    check = NONE if following == NONE else best_check(state.kinds, number, until, wanted_check)
    return Link(number, following, until, check)


@kernel
def _set_link(state: State, link: Link) -> None:
    flight = state.flights[link.flight]
    set_check(flight, state.kinds, link.flight, link.check, state.free_checks)
    if state.is_week:
        state.spare_minutes[flight.fleet] -= link.until - flight.until
    flight.next = link.next
    flight.until = link.until
    if link.next != NONE:
        state.flights[link.next].previous = link.flight


@kernel
def _update_after(state: State, number: int) -> None:
    """Pass a flight's delays and its tail on to its new successors."""
    flight = state.flights[number]
    if len(state.scratch):
        pass_on(state, number, flight.next, flight.until, True)
    if not state.is_week:
        following = flight.next
        while following != NONE:
            state.flights[following].tail = flight.tail
            following = state.flights[following].next
