"""The rules of a valid plan, read straight off the instance.

This is the last guard against a wrong plan, so it shares no logic with the networks and the solvers.
"""

import math
from collections import Counter
from collections.abc import Iterator

from atrah.model.clock import DAY, DAY_NAMES, SHIFT_STEP, WEEK
from atrah.model.instance import Instance
from atrah.model.plan import Plan
from atrah.model.verify.costs import cost_parts
from atrah.model.verify.legs import Leg, Legs, legs_of
from atrah.model.verify.rules import forced_connections, longest_open
from atrah.model.verify.verdict import Breach, Verdict


def verify_week(instance: Instance, plan: Plan, *, partial: bool) -> Verdict:
    if breaches := list(_cover(instance, plan, partial)):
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
        *_weekly_hours(instance, legs),
    ]
    parts = cost_parts(instance, legs, aircraft)
    return Verdict(breaches, math.fsum(parts.values()), aircraft, parts)


def _cover(instance: Instance, plan: Plan, partial: bool) -> Iterator[Breach]:
    flights, options = instance.flights.name, instance.options
    allowed = set(zip(flights[options.flight], instance.fleets.name[options.fleet], strict=True))
    known, flown, followed = set(flights), Counter(plan.flight), Counter(plan.next_flight)
    for name in flown | followed:
        if name not in known:
            yield Breach(1, f"{name} is not a flight of this week")
    for name, drop_cost in zip(flights, instance.flights.drop_cost.tolist(), strict=True):
        if (partial or drop_cost < math.inf) and not flown[name] and not followed[name]:
            continue
        if flown[name] != 1:
            yield Breach(1, f"{name} is flown {flown[name]} times")
        if followed[name] != 1:
            yield Breach(1, f"{name} is the next flight of {followed[name]} flights")
    for name, fleet in zip(plan.flight, plan.fleet, strict=True):
        if name in known and (name, fleet) not in allowed:
            yield Breach(1, f"{fleet} is not an option for {name}")


def _continuity(legs: Legs) -> Iterator[Breach]:
    for leg in legs.values():
        following = legs[leg.next]
        if following.fleet != leg.fleet:
            yield Breach(2, f"{following.name} has another fleet than {leg.name} before it")
        if following.origin != leg.destination:
            yield Breach(2, f"{following.name} does not leave from where {leg.name} lands")
        if leg.ground < 0 or (leg.departure + leg.block + leg.ground - following.departure) % WEEK:
            yield Breach(
                2, f"{following.name} does not leave {leg.ground} minutes after {leg.name} lands"
            )


def _stays(instance: Instance, legs: Legs) -> Iterator[Breach]:
    forced = set(instance.connections.first.tolist())
    turns = instance.turns
    special_turn = dict(
        zip(zip(turns.fleet.tolist(), turns.station.tolist(), strict=True), turns.turn, strict=True)
    )
    listed = zip(*(column.tolist() for column in instance.bases.columns().values()), strict=True)
    bases = {(fleet, station): (opens, closes) for fleet, station, opens, closes, _ in listed}
    for flight, leg in legs.items():
        place = leg.fleet, leg.destination
        turn = special_turn.get(place, instance.fleets.turn[leg.fleet])
        if leg.ground < turn and flight not in forced:
            yield Breach(
                3, f"{leg.ground} minutes on the ground after {leg.name}, and the turn takes {turn}"
            )
        if leg.checked and place not in bases:
            yield Breach(5, f"the check after {leg.name} is not at a base of its fleet")
        elif leg.checked:
            landing = leg.departure + leg.block
            if (
                longest_open(landing + turn, landing + leg.ground, *bases[place])
                < instance.fleets.check[leg.fleet]
            ):
                yield Breach(
                    5, f"the stay after {leg.name} is too short for a check within opening hours"
                )


def _routes(instance: Instance, legs: Legs) -> Iterator[Breach]:
    unchecked = dict(legs)
    for start in (leg.next for leg in legs.values() if leg.checked):
        route = [unchecked.pop(start)]
        while not route[-1].checked:
            route.append(unchecked.pop(route[-1].next))
        first, last = route[0], route[-1]
        landing = first.departure + sum(leg.block + leg.ground for leg in route) - last.ground
        due = (first.departure // DAY + instance.fleets.interval_days[first.fleet]) * DAY
        if landing > due:
            yield Breach(
                6,
                f"the route from {first.name} to {last.name} lands {landing - due:.0f} minutes overdue",
            )
        if (block := sum(leg.block for leg in route)) > 60 * instance.fleets.max_block_hours[
            first.fleet
        ]:
            yield Breach(
                8, f"the route from {first.name} to {last.name} has {block / 60:.2f} block hours"
            )
        if len(route) > instance.fleets.max_cycles[first.fleet]:
            yield Breach(8, f"the route from {first.name} to {last.name} has {len(route)} cycles")
    while unchecked:
        _, leg = unchecked.popitem()
        if instance.fleets.interval_days[leg.fleet] < math.inf:
            yield Breach(6, f"the rotation of {leg.name} has no check")
        while leg.next in unchecked:
            leg = unchecked.pop(leg.next)


def _aircraft(instance: Instance, legs: Legs) -> dict[str, int]:
    minutes = [0] * len(instance.fleets)
    for leg in legs.values():
        minutes[leg.fleet] += leg.block + leg.ground
    return {name: total // WEEK for name, total in zip(instance.fleets.name, minutes, strict=True)}


def _fleet_sizes(instance: Instance, aircraft: dict[str, int]) -> Iterator[Breach]:
    for name, available in zip(instance.fleets.name, instance.fleets.aircraft, strict=True):
        if aircraft[name] > available:
            yield Breach(7, f"the fleet {name} takes {aircraft[name]} aircraft and has {available}")


def _hangars(instance: Instance, legs: Legs) -> Iterator[Breach]:
    room = dict(
        zip(
            instance.hangars.station.tolist(),
            instance.hangars.checks_per_night.tolist(),
            strict=True,
        )
    )
    landings = (
        (leg.destination, leg.departure + leg.block) for leg in legs.values() if leg.checked
    )
    checks = Counter((station, (landing - DAY // 2) % WEEK // DAY) for station, landing in landings)
    for (station, night), count in checks.items():
        if count > room.get(station, count):
            place = f"{instance.stations.name[station]} in the night from {DAY_NAMES[night]}"
            yield Breach(9, f"{count} checks at {place}, and room for {room[station]}")


def _shifts(instance: Instance, legs: Legs) -> Iterator[Breach]:
    flights, first_of = instance.flights, dict[str, Leg]()
    for flight, leg in legs.items():
        if leg.shift and (
            leg.shift % SHIFT_STEP
            or not -flights.earlier[flight] <= leg.shift <= flights.later[flight]
        ):
            yield Breach(10, f"{leg.name} may not move by {leg.shift} minutes")
        if (series := flights.series[flight]) and (
            other := first_of.setdefault(series, leg)
        ).shift != leg.shift:
            yield Breach(10, f"{leg.name} does not move as {other.name} of the same series does")
    for first, second in zip(
        instance.connections.first.tolist(), instance.connections.second.tolist(), strict=True
    ):
        if first in legs and second in legs and legs[first].shift != legs[second].shift:
            yield Breach(
                10,
                f"{legs[second].name} does not move as {legs[first].name}, which is forced to connect, does",
            )


def _weekly_hours(instance: Instance, legs: Legs) -> Iterator[Breach]:
    minutes = [0] * len(instance.fleets)
    for leg in legs.values():
        minutes[leg.fleet] += leg.block
    for name, flown, most in zip(
        instance.fleets.name, minutes, instance.fleets.max_weekly_block_hours, strict=True
    ):
        if flown > 60 * most + 1e-6:
            yield Breach(
                11,
                f"the fleet {name} flies {flown / 60:.2f} block hours in the week, and may fly {most:g}",
            )
