"""The rules of a valid plan, read straight off the instance.

This is the last guard against a wrong plan, so it shares no logic with the networks and the solvers.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from atrah.model.clock import DAY, DAY_NAMES, WEEK
from atrah.model.instance import Instance
from atrah.model.plan import Plan
from atrah.model.table import NONE


class Breach(NamedTuple):
    rule: int
    cause: str

    def __str__(self) -> str:
        return f"rule {self.rule}: {self.cause}"


@dataclass(frozen=True)
class Verdict:
    """The rules that a plan breaks. Cost and aircraft are known once rule 1 holds."""

    breaches: list[Breach]
    cost: float | None = None
    aircraft: dict[str, int] = field(default_factory=dict)

    @property
    def valid(self) -> bool:
        return not self.breaches


class _Leg(NamedTuple):
    """A row of the plan, joined with what the instance says of it."""

    name: str
    fleet: int
    origin: int
    destination: int
    departure: int
    block: int
    cost: float
    next: int
    ground: int
    checked: bool


_Legs = dict[int, _Leg]


def verify(instance: Instance, plan: Plan, *, partial: bool = False) -> Verdict:
    """Judge a plan. A partial plan may leave flights out, and must keep every other rule."""
    if breaches := list(_cover(instance, plan, partial)):
        return Verdict(breaches)
    legs = _join(instance, plan)
    aircraft = _aircraft(instance, legs)
    breaches = [
        *_continuity(legs),
        *_stays(instance, legs),
        *_forced_connections(instance, legs),
        *_routes(instance, legs),
        *_fleet_sizes(instance, aircraft),
        *_hangars(instance, legs),
    ]
    return Verdict(breaches, math.fsum(leg.cost for leg in legs.values()), aircraft)


def _cover(instance: Instance, plan: Plan, partial: bool) -> Iterator[Breach]:
    flights, options = instance.flights.name, instance.options
    allowed = set(zip(flights[options.flight], instance.fleets.name[options.fleet], strict=True))
    known, flown, followed = set(flights), Counter(plan.flight), Counter(plan.next_flight)
    for name in flown | followed:
        if name not in known:
            yield Breach(1, f"{name} is not a flight of this week")
    for name in flights:
        if partial and not flown[name] and not followed[name]:
            continue
        if flown[name] != 1:
            yield Breach(1, f"{name} is flown {flown[name]} times")
        if followed[name] != 1:
            yield Breach(1, f"{name} is the next flight of {followed[name]} flights")
    for name, fleet in zip(plan.flight, plan.fleet, strict=True):
        if name in known and (name, fleet) not in allowed:
            yield Breach(1, f"{fleet} is not an option for {name}")


def _join(instance: Instance, plan: Plan) -> _Legs:
    flights, options = instance.flights, instance.options
    flight_of = {name: index for index, name in enumerate(flights.name)}
    fleet_of = {name: index for index, name in enumerate(instance.fleets.name)}
    option_of = {
        pair: row for row, pair in enumerate(zip(options.flight.tolist(), options.fleet.tolist(), strict=True))
    }
    legs = {}
    for row, name in enumerate(plan.flight):
        flight, fleet = flight_of[name], fleet_of[plan.fleet[row]]
        option = option_of[flight, fleet]
        legs[flight] = _Leg(
            name,
            fleet,
            int(flights.origin[flight]),
            int(flights.destination[flight]),
            int(flights.departure[flight]),
            int(options.block[option]),
            float(options.cost[option] - options.revenue[option]),
            flight_of[plan.next_flight[row]],
            int(plan.ground_minutes[row]),
            bool(plan.check_after[row]),
        )
    return legs


def _continuity(legs: _Legs) -> Iterator[Breach]:
    for leg in legs.values():
        following = legs[leg.next]
        if following.fleet != leg.fleet:
            yield Breach(2, f"{following.name} has another fleet than {leg.name} before it")
        if following.origin != leg.destination:
            yield Breach(2, f"{following.name} does not leave from where {leg.name} lands")
        if leg.ground < 0 or (leg.departure + leg.block + leg.ground - following.departure) % WEEK:
            yield Breach(2, f"{following.name} does not leave {leg.ground} minutes after {leg.name} lands")


def _stays(instance: Instance, legs: _Legs) -> Iterator[Breach]:
    forced = set(instance.connections.first.tolist())
    turns = instance.turns
    special_turn = dict(zip(zip(turns.fleet.tolist(), turns.station.tolist(), strict=True), turns.turn, strict=True))
    listed = zip(*(column.tolist() for column in instance.bases.columns().values()), strict=True)
    bases = {(fleet, station): (opens, closes) for fleet, station, opens, closes in listed}
    for flight, leg in legs.items():
        place = leg.fleet, leg.destination
        turn = special_turn.get(place, instance.fleets.turn[leg.fleet])
        if leg.ground < turn and flight not in forced:
            yield Breach(3, f"{leg.ground} minutes on the ground after {leg.name}, and the turn takes {turn}")
        if leg.checked and place not in bases:
            yield Breach(5, f"the check after {leg.name} is not at a base of its fleet")
        elif leg.checked:
            landing = leg.departure + leg.block
            if _longest_open(landing + turn, landing + leg.ground, *bases[place]) < instance.fleets.check[leg.fleet]:
                yield Breach(5, f"the stay after {leg.name} is too short for a check within opening hours")


def _longest_open(start: int, end: int, opens: int, closes: int) -> int:
    """The longest unbroken stretch of opening hours between two minutes; negative if there is not a moment."""
    if opens == closes:
        return end - start
    closes += DAY if closes < opens else 0
    midnights = (DAY * (start // DAY + day) for day in (-1, 0, 1))  # later days hold no longer stretch
    return max(min(end, midnight + closes) - max(start, midnight + opens) for midnight in midnights)


def _forced_connections(instance: Instance, legs: _Legs) -> Iterator[Breach]:
    forced, names = instance.connections, instance.flights.name
    for first, second, fleet in zip(forced.first.tolist(), forced.second.tolist(), forced.fleet.tolist(), strict=True):
        if first not in legs and second not in legs:
            continue
        leg = legs.get(first)
        if leg is None or leg.next != second or leg.ground >= WEEK:
            yield Breach(4, f"{names[first]} must go on to the next departure of {names[second]}")
        elif leg.checked:
            yield Breach(4, f"a check breaks the forced connection after {leg.name}")
        elif fleet not in (NONE, leg.fleet):
            yield Breach(4, f"the forced connection after {leg.name} needs the fleet {instance.fleets.name[fleet]}")


def _routes(instance: Instance, legs: _Legs) -> Iterator[Breach]:
    unchecked = dict(legs)
    for start in (leg.next for leg in legs.values() if leg.checked):
        route = [unchecked.pop(start)]
        while not route[-1].checked:
            route.append(unchecked.pop(route[-1].next))
        first, last = route[0], route[-1]
        landing = first.departure + sum(leg.block + leg.ground for leg in route) - last.ground
        due = (first.departure // DAY + instance.fleets.interval_days[first.fleet]) * DAY
        if landing > due:
            yield Breach(6, f"the route from {first.name} to {last.name} lands {landing - due} minutes overdue")
        if (block := sum(leg.block for leg in route)) > 60 * instance.fleets.max_block_hours[first.fleet]:
            yield Breach(8, f"the route from {first.name} to {last.name} has {block / 60:.2f} block hours")
        if len(route) > instance.fleets.max_cycles[first.fleet]:
            yield Breach(8, f"the route from {first.name} to {last.name} has {len(route)} cycles")
    while unchecked:
        _, leg = unchecked.popitem()
        yield Breach(6, f"the rotation of {leg.name} has no check")
        while leg.next in unchecked:
            leg = unchecked.pop(leg.next)


def _aircraft(instance: Instance, legs: _Legs) -> dict[str, int]:
    minutes = [0] * len(instance.fleets)
    for leg in legs.values():
        minutes[leg.fleet] += leg.block + leg.ground
    return {name: total // WEEK for name, total in zip(instance.fleets.name, minutes, strict=True)}


def _fleet_sizes(instance: Instance, aircraft: dict[str, int]) -> Iterator[Breach]:
    for name, available in zip(instance.fleets.name, instance.fleets.aircraft, strict=True):
        if aircraft[name] > available:
            yield Breach(7, f"the fleet {name} takes {aircraft[name]} aircraft and has {available}")


def _hangars(instance: Instance, legs: _Legs) -> Iterator[Breach]:
    room = dict(zip(instance.hangars.station.tolist(), instance.hangars.checks_per_night.tolist(), strict=True))
    landings = ((leg.destination, leg.departure + leg.block) for leg in legs.values() if leg.checked)
    checks = Counter((station, (landing - DAY // 2) % WEEK // DAY) for station, landing in landings)
    for (station, night), count in checks.items():
        if count > room.get(station, count):
            place = f"{instance.stations.name[station]} in the night from {DAY_NAMES[night]}"
            yield Breach(9, f"{count} checks at {place}, and room for {room[station]}")
