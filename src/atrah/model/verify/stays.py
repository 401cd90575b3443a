"""A dated plan as each tail's stays on the ground, with the flights between them."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from atrah.model.clock import DAY
from atrah.model.instance import Instance
from atrah.model.plan import Plan
from atrah.model.table import NONE, positions
from atrah.model.verify.legs import Leg, Legs, option_rows


class Stay(NamedTuple):
    station: int
    since: int
    free: int
    """When the turn is over."""
    until: float
    """Infinite for a tail's last stay."""
    arrival: int
    """The flight before it, or NONE. So is `departure` the one after it."""
    departure: int
    checked: bool
    """Whether the plan puts a check there."""
    work: list[int]
    """The booked work that it holds."""
    is_fresh: bool
    """Whether a route begins after it."""
    due: float
    """The minute by which the route so far had to land. The next two are what that route has used."""
    block: float
    cycles: int


class Lines(NamedTuple):
    stays: list[list[Stay]]
    """By tail."""
    legs: Legs
    """A tail's last has no next flight. Booked work counts as their check."""


def lines_of(instance: Instance, plan: Plan) -> Lines:
    """For a plan whose flights, tails and options exist."""
    tails, flights, options = instance.dated.tails, instance.flights, instance.options
    flight, tail = positions(plan.flight, flights.name), positions(plan.tail, tails.name)
    fleet, by_tail = tails.fleet[tail], defaultdict(list)
    option = option_rows(instance, flight, fleet)
    own, net = flights.take(flight), options.cost[option] - options.revenue[option]
    columns = (
        own.name,
        fleet,
        own.origin,
        own.destination,
        own.departure,
        options.block[option],
        net,
    )
    legs = {
        at: Leg(*row, NONE, 0, False, 0)  # type: ignore[call-arg]
        for at, *row in zip(flight.tolist(), *(column.tolist() for column in columns), strict=True)
    }
    for row in own.departure.argsort(kind="stable").tolist():
        by_tail[tail[row]].append((int(flight[row]), bool(plan.check_before[row])))
    turns = instance.turn_times().tolist()
    stays = [
        list(_stays(instance, at, by_tail[at], legs, turns[fleet]))
        for at, fleet in enumerate(tails.fleet)
    ]
    for stay in (stay for line in stays for stay in line[1:-1]):
        ground = int(stay.until) - stay.since
        legs[stay.arrival] = legs[stay.arrival]._replace(
            next=stay.departure, ground=ground, checked=stay.is_fresh
        )
    return Lines(stays, legs)


def _stays(
    instance: Instance, tail: int, line: list[tuple[int, bool]], legs: Legs, turns: list[int]
) -> Iterator[Stay]:
    tails, work = instance.dated.tails, instance.dated.work
    interval = float(instance.fleets.interval_days[tails.fleet[tail]])
    booked = (work.tail == tail).nonzero()[0].tolist()
    station, since, arrival = int(tails.station[tail]), int(tails.ready[tail]), NONE
    free, due = (
        since,
        DAY * (interval if math.isnan(tails.check_due[tail]) else float(tails.check_due[tail]) + 1),
    )
    block, cycles = 60 * float(tails.block_hours_used[tail]), int(tails.cycles_used[tail])
    for flight, checked in [*line, (NONE, False)]:
        until = math.inf if flight == NONE else legs[flight].departure
        begins = -math.inf if arrival == NONE else since  # the first stay has no beginning
        held = [
            at
            for at in booked
            if work.station[at] == station and begins <= work.starts[at] and work.ends[at] <= until
        ]
        is_fresh = checked or any(work.is_check[at] for at in held)
        yield Stay(
            station,
            since,
            free,
            until,
            arrival,
            flight,
            checked,
            held,
            is_fresh,
            due,
            block,
            cycles,
        )
        if flight != NONE:
            leg = legs[flight]
            if is_fresh:
                due, block, cycles = (leg.departure // DAY + interval) * DAY, 0, 0
            station, since, arrival = leg.destination, leg.departure + leg.block, flight
            free, block, cycles = since + turns[station], block + leg.block, cycles + 1
