"""The rules of a valid plan for a week that repeats."""

import math
from collections import Counter
from collections.abc import Iterator

from atrah.model.check_kinds import called
from atrah.model.clock import DAY, DAY_NAMES, HOUR, NOON, ROUNDING, WEEK
from atrah.model.instance import Instance
from atrah.model.passengers import Passengers
from atrah.model.plan import Plan
from atrah.model.table import NONE
from atrah.model.verify.checks import (
    Check,
    Kind,
    Route,
    checks_fit,
    hangar_limits,
    kinds_by_fleet,
    kinds_renewed,
    route_limits,
)
from atrah.model.verify.costs import priced_verdict
from atrah.model.verify.legs import Leg, Legs, legs_of
from atrah.model.verify.rules import forced_connections, shifts, shifts_of_connections
from atrah.model.verify.verdict import Breach, Verdict


def verify_week(
    instance: Instance, plan: Plan, passengers: Passengers | None, *, partial: bool
) -> Verdict:
    """Judge a week's plan. If it breaks rule 1, the other rules cannot be tested."""
    if breaches := list(_cover(instance, plan, partial=partial)):
        return Verdict(breaches)
    legs = legs_of(instance, plan)
    aircraft = _aircraft(instance, legs)
    checks = [_check_after(leg) for leg in legs.values() if leg.checked]
    breaches = [
        *_continuity(legs),
        *_turns(instance, legs),
        *checks_fit(instance, checks),
        *forced_connections(instance, legs),
        *_routes(instance, legs),
        *_fleet_sizes(instance, aircraft),
        *hangar_limits(instance, checks, name_of_night=lambda night: DAY_NAMES[night]),
        *shifts(instance, legs),
        *shifts_of_connections(instance, legs),
        *_weekly_hours(instance, legs),
    ]
    return priced_verdict(instance, legs, breaches, aircraft, checks, passengers)


def _cover(instance: Instance, plan: Plan, *, partial: bool) -> Iterator[Breach]:
    """Rule 1: each flight is flown once, by one of its options, and follows one flight."""
    names = instance.flights.name
    known = set(names)
    times_flown = Counter(plan.flight)
    times_next = Counter(plan.next_flight)
    for name in times_flown | times_next:
        if name not in known:
            yield Breach(1, f"{name} is not a flight of this week")

    for name, drop_cost in zip(names, instance.flights.drop_cost.tolist(), strict=True):
        may_be_left_out = partial or drop_cost < math.inf
        if may_be_left_out and not times_flown[name] and not times_next[name]:
            continue
        if times_flown[name] != 1:
            yield Breach(1, f"{name} is flown {times_flown[name]} times")
        if times_next[name] != 1:
            yield Breach(1, f"{name} is the next flight of {times_next[name]} flights")

    options = instance.options
    allowed = set(zip(names[options.flight], instance.fleets.name[options.fleet], strict=True))
    for name, fleet in zip(plan.flight, plan.fleet, strict=True):
        if name in known and (name, fleet) not in allowed:
            yield Breach(1, f"{fleet} is not an option for {name}")


def _continuity(legs: Legs) -> Iterator[Breach]:
    """Rule 2: the next flight has the same fleet, and leaves where and when the stay ends."""
    for leg in legs.values():
        following = legs[leg.next]
        if following.fleet != leg.fleet:
            yield Breach(2, f"{following.name} has another fleet than {leg.name} before it")
        if following.origin != leg.destination:
            yield Breach(2, f"{following.name} does not leave from where {leg.name} lands")
        stay_ends = leg.departure + leg.block + leg.ground
        if leg.ground < 0 or stay_ends % WEEK != following.departure % WEEK:
            yield Breach(
                2, f"{following.name} does not leave {leg.ground} minutes after {leg.name} lands"
            )


def _turns(instance: Instance, legs: Legs) -> Iterator[Breach]:
    """Rule 3: each stay holds its turn."""
    forced = set(instance.connections.first.tolist())
    for flight, leg in legs.items():
        if leg.ground < leg.turn and flight not in forced:
            stay = f"{leg.ground} minutes on the ground after {leg.name}"
            yield Breach(3, f"{stay}, and the turn takes {leg.turn}")


def _check_after(leg: Leg) -> Check:
    """A check counts for the night, from noon to noon, in which its aircraft lands."""
    landing = leg.departure + leg.block
    return Check(
        fleet=leg.fleet,
        kind=leg.check_kind,
        station=leg.destination,
        free=landing + leg.turn,
        until=landing + leg.ground,
        night=(landing - NOON) % WEEK // DAY,
        place=f"after {leg.name}",
    )


def _routes(instance: Instance, legs: Legs) -> Iterator[Breach]:
    """Rules 6, 8 and 16: for each kind, each rotation has a check and each route its limits."""
    kinds = kinds_by_fleet(instance)
    renewed = {
        flight: kinds_renewed(kinds[leg.fleet], leg.check_kind)
        for flight, leg in legs.items()
        if leg.checked
    }
    for level in range(max(map(len, kinds))):
        kind_of_fleet = {fleet: own[level] for fleet, own in enumerate(kinds) if level < len(own)}
        route_ends = {flight for flight, count in renewed.items() if count > level}
        yield from _routes_of_level(legs, kind_of_fleet, route_ends)


def _routes_of_level(
    legs: Legs, kind_of_fleet: dict[int, Kind], route_ends: set[int]
) -> Iterator[Breach]:
    """Follow the legs of some fleets from check to check. The `route_ends` are flights."""
    on_no_route = {flight: leg for flight, leg in legs.items() if leg.fleet in kind_of_fleet}
    for end in sorted(route_ends):
        route = []
        flight = legs[end].next
        while flight in on_no_route:
            route.append(on_no_route.pop(flight))
            flight = NONE if flight in route_ends else route[-1].next
        if route:  # It is empty only where rule 2 is broken.
            yield from _route_limits(kind_of_fleet[route[0].fleet], route)

    # What is left are whole rotations with no such check. Each is named once.
    while on_no_route:
        _, leg = on_no_route.popitem()
        kind = kind_of_fleet[leg.fleet]
        if kind.interval_days < math.inf:
            yield Breach(6, f"the rotation of {leg.name} has no {called(kind.name)}")
        while leg.next in on_no_route:
            leg = on_no_route.pop(leg.next)


def _route_limits(kind: Kind, legs: list[Leg]) -> Iterator[Breach]:
    first = legs[0]
    block = sum(leg.block for leg in legs)
    landing = first.departure + block + sum(leg.ground for leg in legs[:-1])
    due = (first.departure // DAY + kind.interval_days) * DAY
    name = f"the route from {first.name} to {legs[-1].name}"
    return route_limits(kind, Route(due, block, cycles=len(legs)), landing, name)


def _aircraft(instance: Instance, legs: Legs) -> dict[str, int]:
    """By fleet, the weeks that its rotations last together. Each week takes an aircraft."""
    minutes = [0] * len(instance.fleets)
    for leg in legs.values():
        minutes[leg.fleet] += leg.block + leg.ground
    return {name: total // WEEK for name, total in zip(instance.fleets.name, minutes, strict=True)}


def _fleet_sizes(instance: Instance, aircraft: dict[str, int]) -> Iterator[Breach]:
    """Rule 7: no fleet takes more aircraft than it has."""
    for name, available in zip(instance.fleets.name, instance.fleets.aircraft, strict=True):
        if aircraft[name] > available:
            yield Breach(7, f"the fleet {name} takes {aircraft[name]} aircraft and has {available}")


def _weekly_hours(instance: Instance, legs: Legs) -> Iterator[Breach]:
    """Rule 11: no fleet flies more block hours in the week than it may."""
    fleets = instance.fleets
    minutes = [0] * len(fleets)
    for leg in legs.values():
        minutes[leg.fleet] += leg.block
    for name, flown, most in zip(fleets.name, minutes, fleets.max_weekly_block_hours, strict=True):
        if flown > HOUR * most + ROUNDING:
            yield Breach(
                11,
                f"the fleet {name} flies {flown / HOUR:.2f} block hours in the week, "
                f"and may fly {most:g}",
            )
