"""A dated plan as each tail's stays on the ground, with the flights between them."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from atrah.model.clock import DAY, HOUR
from atrah.model.instance import Instance, Options
from atrah.model.period import Work
from atrah.model.plan import Plan
from atrah.model.table import NONE, Flags, positions
from atrah.model.verify.legs import Legs, joined_legs, option_rows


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
    work: list[int]
    """The rows of the booked work that it holds."""
    is_fresh: bool
    """Whether a new route begins after it, thanks to a check of the plan or a booked one."""
    due: float
    """The minute by which the route up to the stay had to land."""
    block: float
    """The block minutes of that route."""
    cycles: int
    """The flights of that route."""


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
    check_before: bool


class _Arrival(NamedTuple):
    """How a stay begins. The fields are those of `Stay`."""

    flight: int
    station: int
    since: int
    free: int
    due: float
    block: float
    cycles: int


def lines_of(instance: Instance, plan: Plan) -> Lines:
    """Follow each tail through a plan whose flights, tails and options exist."""
    tails = instance.dated.tails
    flight = positions(plan.flight, instance.flights.name)
    tail = positions(plan.tail, tails.name)
    flown = instance.options.take(option_rows(instance, flight, tails.fleet[tail]))

    departures = _departures(instance, flown, plan.check_before)
    departures_of_tail: list[list[_Departure]] = [[] for _ in range(len(tails))]
    for row in instance.flights.departure[flight].argsort(kind="stable").tolist():
        departures_of_tail[tail[row]].append(departures[row])

    turns = instance.turn_times().tolist()
    stays = [
        list(_stays(instance, number, departures_of_tail[number], turns[fleet]))
        for number, fleet in enumerate(tails.fleet)
    ]
    return Lines(stays, _legs(instance, flown, stays))


def _departures(instance: Instance, flown: Options, check_before: Flags) -> list[_Departure]:
    departures = map(
        _Departure,
        flown.flight.tolist(),
        instance.flights.departure[flown.flight].tolist(),
        flown.block.tolist(),
        instance.flights.destination[flown.flight].tolist(),
        check_before.tolist(),
    )
    return list(departures)


def _legs(instance: Instance, flown: Options, stays: list[list[Stay]]) -> Legs:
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
    return joined_legs(instance, flown, next_flight, ground, checked, shift=np.zeros_like(ground))


def _stays(
    instance: Instance, tail: int, departures: list[_Departure], turns: list[int]
) -> Iterator[Stay]:
    """The stays of one tail. `turns` has its fleet's turn time at each station."""
    work = instance.dated.work
    booked = np.flatnonzero(work.tail == tail).tolist()
    interval = float(instance.fleets.interval_days[instance.dated.tails.fleet[tail]])
    arrival = _first_arrival(instance, tail, interval)
    for departure in departures:
        stay = _stay(arrival, departure, work, booked)
        yield stay
        arrival = _arrival(stay, departure, turns[departure.destination], interval)
    yield _stay(arrival, None, work, booked)


def _first_arrival(instance: Instance, tail: int, interval: float) -> _Arrival:
    """A tail as the period finds it. With no due date, its route begins on the first day."""
    tails = instance.dated.tails
    last_day = float(tails.check_due[tail])
    days_left = interval if math.isnan(last_day) else last_day + 1
    return _Arrival(
        flight=NONE,
        station=int(tails.station[tail]),
        since=int(tails.ready[tail]),
        free=int(tails.ready[tail]),
        due=DAY * days_left,
        block=HOUR * float(tails.block_hours_used[tail]),
        cycles=int(tails.cycles_used[tail]),
    )


def _arrival(before: Stay, departure: _Departure, turn: int, interval: float) -> _Arrival:
    """Fly a tail on from a stay. After a check, its route is a new one."""
    if before.is_fresh:
        due = (departure.minute // DAY + interval) * DAY
        block: float = departure.block
        cycles = 1
    else:
        due = before.due
        block = before.block + departure.block
        cycles = before.cycles + 1
    landing = departure.minute + departure.block
    free = landing + turn
    return _Arrival(departure.flight, departure.destination, landing, free, due, block, cycles)


def _stay(arrival: _Arrival, departure: _Departure | None, work: Work, booked: list[int]) -> Stay:
    """The stay between two flights. It holds those `booked` rows of the work that lie within it."""
    # The first stay has no beginning, so a tail may be in the hangar before it is ready.
    begins = -math.inf if arrival.flight == NONE else arrival.since
    until = departure.minute if departure else math.inf
    checked = departure.check_before if departure else False
    held = []
    has_booked_check = False
    for row in booked:
        is_there = work.station[row] == arrival.station
        if is_there and begins <= work.starts[row] and work.ends[row] <= until:
            held.append(row)
            if work.is_check[row]:
                has_booked_check = True
    return Stay(
        station=arrival.station,
        since=arrival.since,
        free=arrival.free,
        until=until,
        arrival=arrival.flight,
        departure=departure.flight if departure else NONE,
        checked=checked,
        work=held,
        is_fresh=checked or has_booked_check,
        due=arrival.due,
        block=arrival.block,
        cycles=arrival.cycles,
    )
