"""The rules of a valid plan for a dated period."""

import math
from collections import Counter
from collections.abc import Container, Iterator
from typing import NamedTuple

import numpy as np

from atrah.model.check_kinds import OWN
from atrah.model.clock import DAY, NOON
from atrah.model.instance import Instance
from atrah.model.passengers import Passengers
from atrah.model.plan import Plan
from atrah.model.table import NONE
from atrah.model.verify.checks import (
    Check,
    Kind,
    base_rows,
    checks_fit,
    hangar_limits,
    kinds_by_fleet,
    route_limits,
)
from atrah.model.verify.costs import priced_verdict
from atrah.model.verify.legs import Legs
from atrah.model.verify.rules import forced_connections, shifts, shifts_of_connections
from atrah.model.verify.stays import Stay, lines_of
from atrah.model.verify.verdict import Breach, Verdict


class _Line(NamedTuple):
    """One tail's line of flying."""

    tail: int
    name: str
    fleet: int
    stays: list[Stay]
    kinds: list[Kind]
    """Its fleet's kinds of check, by level."""

    @property
    def has_flown(self) -> bool:
        return len(self.stays) > 1


def verify_period(
    instance: Instance, plan: Plan, passengers: Passengers | None, *, partial: bool
) -> Verdict:
    """Judge a period's plan. If it names what does not exist, the other rules cannot be tested.

    A partial plan may also leave out tails, whose work and end stations then go unmet.
    """
    if breaches := list(_cover(instance, plan, partial=partial)):
        return Verdict(breaches)
    stays_by_tail, legs = lines_of(instance, plan)
    lines = _lines(instance, stays_by_tail)
    bases = base_rows(instance)
    for line in lines:
        if line.has_flown or not partial:
            breaches += _stays(instance, line, legs)
            breaches += _routes(line, legs)
            breaches += _work(instance, line)
            breaches += _bans_and_fixed_tails(instance, line, legs)
            breaches += _end(instance, line, bases)
    checks = [check for line in lines for check in _checks(line, legs)]
    period = instance.dated
    breaches += checks_fit(instance, checks)
    breaches += forced_connections(instance, legs)
    breaches += hangar_limits(instance, checks, lambda night: period.date(night * DAY))
    breaches += shifts(instance, legs)
    breaches += shifts_of_connections(instance, legs)

    tails_used = Counter(line.fleet for line in lines if line.has_flown)
    aircraft = {name: tails_used[fleet] for fleet, name in enumerate(instance.fleets.name)}
    return priced_verdict(instance, legs, breaches, aircraft, checks, passengers)


def _lines(instance: Instance, stays_by_tail: list[list[Stay]]) -> list[_Line]:
    tails = instance.dated.tails
    kinds = kinds_by_fleet(instance)
    return [
        _Line(tail, tails.name[tail], fleet, stays_by_tail[tail], kinds[fleet])
        for tail, fleet in enumerate(tails.fleet.tolist())
    ]


def _cover(instance: Instance, plan: Plan, *, partial: bool) -> Iterator[Breach]:
    """Rule 1: each flight is flown once, by a tail whose fleet is one of its options."""
    flights = instance.flights
    times_flown = Counter(plan.flight)
    for name, drop_cost in zip(flights.name, flights.drop_cost.tolist(), strict=True):
        may_be_left_out = partial or drop_cost < math.inf
        if may_be_left_out and not times_flown[name]:
            continue
        if times_flown[name] != 1:
            yield Breach(1, f"{name} is flown {times_flown[name]} times")

    options = instance.options
    tails = instance.dated.tails
    known = set(flights.name)
    fleet_of = dict(zip(tails.name, tails.fleet.tolist(), strict=True))
    allowed = set(zip(flights.name[options.flight], options.fleet.tolist(), strict=True))
    for name, tail in zip(plan.flight, plan.tail, strict=True):
        if name not in known:
            yield Breach(1, f"{name} is not a flight of this period")
        elif tail not in fleet_of:
            yield Breach(12, f"{name} is flown by {tail!r}, and there is no such tail")
        elif (name, fleet_of[tail]) not in allowed:
            yield Breach(1, f"the fleet of {tail} is not an option for {name}")


def _stays(instance: Instance, line: _Line, legs: Legs) -> Iterator[Breach]:
    """Rules 2, 3 and 12: each flight leaves from where its tail is, once that has turned."""
    for stay in line.stays[:-1]:
        leg = legs[stay.departure]
        rule = 12 if stay.arrival == NONE else 2
        if leg.origin != stay.station:
            station = instance.stations.name[stay.station]
            yield Breach(rule, f"{line.name} is at {station}, not where {leg.name} leaves")
        if leg.departure < stay.since:
            yield Breach(rule, f"{line.name} is not there yet when {leg.name} leaves")
        elif leg.departure < stay.free and stay.arrival not in instance.connections.first:
            yield Breach(3, f"{line.name} has not turned when {leg.name} leaves")


def _checks(line: _Line, legs: Legs) -> Iterator[Check]:
    """A check counts for the night, from noon to noon, in which its stay begins."""
    for stay in line.stays:
        if stay.checked:
            leg = legs[stay.departure]
            yield Check(
                fleet=line.fleet,
                kind=stay.check_kind,
                station=stay.station,
                free=stay.free,
                until=leg.departure,
                night=(stay.since - NOON) // DAY,
                place=f"before {leg.name}",
            )


def _routes(line: _Line, legs: Legs) -> Iterator[Breach]:
    """Rules 6, 8 and 16: each route of each kind lands in time, and keeps its hours and cycles."""
    for stay in line.stays[1:]:
        is_last = stay.departure == NONE
        for level in range(len(line.kinds) if is_last else stay.renewed):
            name = f"the route of {line.name} up to {legs[stay.arrival].name}"
            yield from route_limits(line.kinds[level], stay.routes[level], stay.since, name)


def _work(instance: Instance, line: _Line) -> Iterator[Breach]:
    """Rule 13: each piece of work lies within one stay of its tail."""
    period = instance.dated
    work = period.work
    done = {row for stay in line.stays for row in stay.work}
    for row in np.flatnonzero(work.tail == line.tail).tolist():
        if row not in done:
            station = instance.stations.name[work.station[row]]
            times = f"from {period.moment(work.starts[row])} to {period.moment(work.ends[row])}"
            yield Breach(13, f"{line.name} is not at {station} {times}")


def _bans_and_fixed_tails(instance: Instance, line: _Line, legs: Legs) -> Iterator[Breach]:
    """Rule 14: a tail lands nowhere that it is banned from, and flies no other tail's flight."""
    bans = instance.dated.bans
    banned = set(bans.station[bans.tail == line.tail].tolist())
    for stay in line.stays[1:]:
        fixed_tail = instance.flights.fixed_tail[stay.arrival]
        if stay.station in banned or fixed_tail not in (NONE, line.tail):
            yield Breach(14, f"{line.name} may not fly {legs[stay.arrival].name}")


def _end(
    instance: Instance, line: _Line, bases: Container[tuple[int, str, int]]
) -> Iterator[Breach]:
    """Rule 15: a tail ends at its end station, and where it can still get its own check."""
    period = instance.dated
    stations = instance.stations.name
    last = line.stays[-1]
    ends_at = f"{line.name} ends at {stations[last.station]}"
    end_station = period.tails.end_station[line.tail]
    if end_station not in (NONE, last.station):
        yield Breach(15, f"{ends_at}, not at {stations[end_station]}")
    has_check_at_hand = last.is_fresh or (line.fleet, "", last.station) in bases
    has_day_left = last.routes[OWN].due >= (period.days + 1) * DAY
    if line.has_flown and not has_check_at_hand and not has_day_left:
        yield Breach(15, f"{ends_at}, with no day left to reach a base")
