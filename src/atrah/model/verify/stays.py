"""A dated plan as each tail's stays on the ground, with the flights between them."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from atrah.model.clock import DAY, HOUR
from atrah.model.instance import Instance, Options
from atrah.model.period import Due, Tails, Work
from atrah.model.plan import Plan
from atrah.model.table import NONE, Ints, positions
from atrah.model.verify.checks import Kind, Route, kinds_by_fleet, kinds_renewed
from atrah.model.verify.legs import Legs, joined_legs, option_rows, turns_after


class Stay(NamedTuple):
    """A tail's time on the ground between two flights, before its first, or after its last."""

    station: int
    since: int
    """The minute at which the tail lands or, in its first stay, is ready."""
    free: int
    """The minute at which its turn is over."""
    until: float
    """The minute at which it leaves. Infinite in its last stay."""
    arrival: int
    """The flight before the stay, or NONE."""
    departure: int
    """The flight after the stay, or NONE."""
    checked: bool
    """Whether the plan puts a check there."""
    check_kind: str
    """The kind of that check. Empty for the fleet's own, and if there is none."""
    work: list[int]
    """The rows of the booked work that it holds."""
    renewed: int
    """How many of the fleet's first kinds its checks stand for, be they the plan's or booked."""
    routes: list[Route]
    """By the level of each kind, the route up to the stay."""

    @property
    def is_fresh(self) -> bool:
        """Whether it holds a check of any kind, so that a new route begins after it."""
        return self.renewed > 0


class Lines(NamedTuple):
    """The lines of flying of all tails."""

    stays: list[list[Stay]]
    """By tail, its stays in order. A tail that does not fly has one."""
    legs: Legs
    """The flights between the stays. A booked check counts as a leg's check too."""


class _Departure(NamedTuple):
    """How a stay ends: with a flight, and perhaps a check before that."""

    flight: int
    minute: int
    block: int
    destination: int
    turn: int
    """The minutes of the turn after the flight."""
    check_before: bool
    check_kind: str


class _Arrival(NamedTuple):
    """How a stay begins. The fields are those of `Stay`."""

    flight: int
    station: int
    since: int
    free: int
    routes: list[Route]


def lines_of(instance: Instance, plan: Plan) -> Lines:
    """Follow each tail through a plan whose flights, tails and options exist."""
    tails = instance.dated.tails
    flight = positions(plan.flight, instance.flights.name)
    tail = positions(plan.tail, tails.name)
    flown = instance.options.take(option_rows(instance, flight, tails.fleet[tail]))

    minute = instance.flights.departure[flight] + plan.shift_minutes
    departures = _departures(instance, plan, flown, minute)
    departures_of_tail: list[list[_Departure]] = [[] for _ in range(len(tails))]
    for row in minute.argsort(kind="stable").tolist():
        departures_of_tail[tail[row]].append(departures[row])

    kinds = kinds_by_fleet(instance)
    stays = [
        list(_stays(instance, number, departures_of_tail[number], kinds[fleet]))
        for number, fleet in enumerate(tails.fleet)
    ]
    return Lines(stays, _legs(instance, flown, plan.shift_minutes, stays))


def _departures(instance: Instance, plan: Plan, flown: Options, minute: Ints) -> list[_Departure]:
    departures = map(
        _Departure,
        flown.flight.tolist(),
        minute.tolist(),
        flown.block.tolist(),
        instance.flights.destination[flown.flight].tolist(),
        turns_after(instance, flown).tolist(),
        plan.check_before.tolist(),
        np.where(plan.check_before, plan.check_kind, "").tolist(),
    )
    return list(departures)


def _legs(instance: Instance, flown: Options, shift: Ints, stays: list[list[Stay]]) -> Legs:
    """Join each option that is flown with the stay after it, unless that is its tail's last."""
    between_flights = [stay for line in stays for stay in line[1:-1]]
    arrivals = np.array([stay.arrival for stay in between_flights], dtype=np.int64)
    rows = positions(arrivals, flown.flight)
    next_flight = np.full(len(flown), NONE)
    next_flight[rows] = [stay.departure for stay in between_flights]
    ground = np.zeros(len(flown), dtype=np.int64)
    ground[rows] = [stay.until - stay.since for stay in between_flights]
    checked = np.zeros(len(flown), dtype=bool)
    checked[rows] = [stay.is_fresh for stay in between_flights]
    check_kind = np.full(len(flown), "", dtype=object)
    check_kind[rows] = [stay.check_kind for stay in between_flights]
    return joined_legs(
        instance,
        flown,
        next_flight=next_flight,
        ground=ground,
        checked=checked,
        check_kind=check_kind,
        shift=shift,
    )


def _stays(
    instance: Instance, tail: int, departures: list[_Departure], kinds: list[Kind]
) -> Iterator[Stay]:
    """The stays of one tail, whose fleet has these kinds of check."""
    work = instance.dated.work
    booked = np.flatnonzero(work.tail == tail).tolist()
    arrival = _first_arrival(instance, tail, kinds)
    for departure in departures:
        stay = _stay(arrival, departure, work, booked, kinds)
        yield stay
        arrival = _arrival(stay, departure, kinds)
    yield _stay(arrival, None, work, booked, kinds)


def _first_arrival(instance: Instance, tail: int, kinds: list[Kind]) -> _Arrival:
    """A tail as the period finds it."""
    tails = instance.dated.tails
    due = instance.dated.due
    row_of_kind = {due.kind[row]: row for row in np.flatnonzero(due.tail == tail).tolist()}
    routes = [_first_route(tails, tail, kinds[0])]
    routes += [_first_route(due, row_of_kind.get(kind.name), kind) for kind in kinds[1:]]
    ready = int(tails.ready[tail])
    return _Arrival(NONE, int(tails.station[tail]), since=ready, free=ready, routes=routes)


def _first_route(counters: Tails | Due, row: int | None, kind: Kind) -> Route:
    """With no row of counters or no due date, a tail's route begins on the first day."""
    if row is None:
        return Route(due=DAY * kind.interval_days, block=0, cycles=0)
    last_day = float(counters.check_due[row])
    days_left = kind.interval_days if math.isnan(last_day) else last_day + 1
    block = HOUR * float(counters.block_hours_used[row])
    return Route(due=DAY * days_left, block=block, cycles=int(counters.cycles_used[row]))


def _arrival(before: Stay, departure: _Departure, kinds: list[Kind]) -> _Arrival:
    """Fly a tail on from a stay. The kinds that were renewed there begin new routes."""
    routes = [
        Route(route.due, route.block + departure.block, route.cycles + 1) for route in before.routes
    ]
    for level in range(before.renewed):
        due = (departure.minute // DAY + kinds[level].interval_days) * DAY
        routes[level] = Route(due, departure.block, cycles=1)
    landing = departure.minute + departure.block
    free = landing + departure.turn
    return _Arrival(departure.flight, departure.destination, landing, free, routes)


def _stay(
    arrival: _Arrival,
    departure: _Departure | None,
    work: Work,
    booked: list[int],
    kinds: list[Kind],
) -> Stay:
    """The stay between two flights. It holds those `booked` rows of the work that lie within it."""
    # The first stay has no beginning, so a tail may be in the hangar before it is ready.
    begins = -math.inf if arrival.flight == NONE else arrival.since
    until = departure.minute if departure else math.inf
    checked = departure.check_before if departure else False
    check_kind = departure.check_kind if departure else ""
    renewed = kinds_renewed(kinds, check_kind) if checked else 0
    held = []
    for row in booked:
        is_there = work.station[row] == arrival.station
        if is_there and begins <= work.starts[row] and work.ends[row] <= until:
            held.append(row)
            if work.is_check[row]:
                renewed = max(renewed, kinds_renewed(kinds, work.kind[row]))
    return Stay(
        station=arrival.station,
        since=arrival.since,
        free=arrival.free,
        until=until,
        arrival=arrival.flight,
        departure=departure.flight if departure else NONE,
        checked=checked,
        check_kind=check_kind,
        work=held,
        renewed=renewed,
        routes=arrival.routes,
    )
