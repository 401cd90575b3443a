"""The rules of a valid plan for a week that repeats."""

import math
from collections import Counter
from collections.abc import Iterator

from atrah.model.clock import DAY, DAY_NAMES, HOUR, NOON, ROUNDING, SHIFT_STEP, WEEK
from atrah.model.instance import Instance
from atrah.model.plan import Plan
from atrah.model.verify.costs import cost_parts
from atrah.model.verify.legs import Leg, Legs, legs_of
from atrah.model.verify.rules import forced_connections, hangar_limits, longest_open
from atrah.model.verify.verdict import Breach, Verdict


def verify_week(instance: Instance, plan: Plan, *, partial: bool) -> Verdict:
    """Judge a week's plan. If it breaks rule 1, the other rules cannot be tested."""
    if breaches := list(_cover(instance, plan, partial=partial)):
        return Verdict(breaches)
    legs = legs_of(instance, plan)
    aircraft = _aircraft(instance, legs)
    breaches = [
        *_continuity(legs),
        *_stays(instance, legs),
        *forced_connections(instance, legs),
        *_routes(instance, legs),
        *_fleet_sizes(instance, aircraft),
        *_hangars(instance, legs),
        *_shifts(instance, legs),
        *_shifts_of_connections(instance, legs),
        *_weekly_hours(instance, legs),
    ]
    checks = [(leg.fleet, leg.destination) for leg in legs.values() if leg.checked]
    parts = cost_parts(instance, legs, aircraft, checks)
    return Verdict(breaches, cost=math.fsum(parts.values()), aircraft=aircraft, cost_parts=parts)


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


def _stays(instance: Instance, legs: Legs) -> Iterator[Breach]:
    """Rules 3 and 5: each stay holds its turn, and any check within a base's opening hours."""
    forced = set(instance.connections.first.tolist())
    usual_turn = instance.fleets.turn.tolist()
    special_turn = _special_turns(instance)
    opening_hours = _opening_hours(instance)
    for flight, leg in legs.items():
        place = (leg.fleet, leg.destination)
        turn = special_turn.get(place, usual_turn[leg.fleet])
        if leg.ground < turn and flight not in forced:
            yield Breach(
                3, f"{leg.ground} minutes on the ground after {leg.name}, and the turn takes {turn}"
            )
        if not leg.checked:
            continue
        if place not in opening_hours:
            yield Breach(5, f"the check after {leg.name} is not at a base of its fleet")
            continue
        opens, closes = opening_hours[place]
        landing = leg.departure + leg.block
        open_for = longest_open(landing + turn, landing + leg.ground, opens, closes)
        if open_for < instance.fleets.check[leg.fleet]:
            yield Breach(
                5, f"the stay after {leg.name} is too short for a check within opening hours"
            )


def _special_turns(instance: Instance) -> dict[tuple[int, int], int]:
    """By fleet and station, the turn times that are not the fleet's usual one."""
    turns = instance.turns
    places = zip(turns.fleet.tolist(), turns.station.tolist(), strict=True)
    return dict(zip(places, turns.turn.tolist(), strict=True))


def _opening_hours(instance: Instance) -> dict[tuple[int, int], tuple[int, int]]:
    """By the fleet and station of each base, when it opens and closes."""
    bases = instance.bases
    places = zip(bases.fleet.tolist(), bases.station.tolist(), strict=True)
    hours = zip(bases.opens.tolist(), bases.closes.tolist(), strict=True)
    return dict(zip(places, hours, strict=True))


def _routes(instance: Instance, legs: Legs) -> Iterator[Breach]:
    """Rules 6 and 8: each rotation has a check, and each route keeps its limits."""
    on_no_route = dict(legs)
    route_starts = [leg.next for leg in legs.values() if leg.checked]
    for start in route_starts:
        route = [on_no_route.pop(start)]
        while not route[-1].checked:
            route.append(on_no_route.pop(route[-1].next))
        yield from _route_limits(instance, route)

    # What is left are whole rotations with no check. Each is named once.
    while on_no_route:
        _, leg = on_no_route.popitem()
        if instance.fleets.interval_days[leg.fleet] < math.inf:
            yield Breach(6, f"the rotation of {leg.name} has no check")
        while leg.next in on_no_route:
            leg = on_no_route.pop(leg.next)


def _route_limits(instance: Instance, route: list[Leg]) -> Iterator[Breach]:
    fleets = instance.fleets
    first = route[0]
    last = route[-1]
    name = f"the route from {first.name} to {last.name}"
    block = sum(leg.block for leg in route)
    landing = first.departure + block + sum(leg.ground for leg in route[:-1])
    due = (first.departure // DAY + fleets.interval_days[first.fleet]) * DAY
    if landing > due:
        yield Breach(6, f"{name} lands {landing - due:.0f} minutes overdue")
    if block > HOUR * fleets.max_block_hours[first.fleet]:
        yield Breach(8, f"{name} has {block / HOUR:.2f} block hours")
    if len(route) > fleets.max_cycles[first.fleet]:
        yield Breach(8, f"{name} has {len(route)} cycles")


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


def _hangars(instance: Instance, legs: Legs) -> Iterator[Breach]:
    """Rule 9: a check counts for the night, from noon to noon, in which its aircraft lands."""
    checks = [
        (leg.destination, (leg.departure + leg.block - NOON) % WEEK // DAY)
        for leg in legs.values()
        if leg.checked
    ]
    return hangar_limits(instance, checks, name_of_night=lambda night: DAY_NAMES[night])


def _shifts(instance: Instance, legs: Legs) -> Iterator[Breach]:
    """Rule 10: a flight moves in whole steps within its window, and as its series does."""
    flights = instance.flights
    first_of_series: dict[str, Leg] = {}
    for flight, leg in legs.items():
        if leg.shift:
            in_window = -flights.earlier[flight] <= leg.shift <= flights.later[flight]
            if leg.shift % SHIFT_STEP != 0 or not in_window:
                yield Breach(10, f"{leg.name} may not move by {leg.shift} minutes")
        if series := flights.series[flight]:
            first = first_of_series.setdefault(series, leg)
            if leg.shift != first.shift:
                yield Breach(
                    10, f"{leg.name} does not move as {first.name} of the same series does"
                )


def _shifts_of_connections(instance: Instance, legs: Legs) -> Iterator[Breach]:
    """Rule 10: the two flights of a forced connection move alike."""
    forced = instance.connections
    for first, second in zip(forced.first.tolist(), forced.second.tolist(), strict=True):
        if first in legs and second in legs and legs[first].shift != legs[second].shift:
            yield Breach(
                10,
                f"{legs[second].name} does not move as {legs[first].name}, "
                "which is forced to connect, does",
            )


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
