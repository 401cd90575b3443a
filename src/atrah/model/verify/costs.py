"""What a plan costs."""

import math
from collections import Counter, defaultdict

from atrah.model.clock import DAY
from atrah.model.instance import Instance
from atrah.model.verify.legs import Leg, Legs


def cost_parts(instance: Instance, legs: Legs, aircraft: dict[str, int]) -> dict[str, float]:
    flights, bases, throughs = instance.flights, instance.bases, instance.throughs
    fees = dict(
        zip(
            zip(bases.fleet.tolist(), bases.station.tolist(), strict=True),
            bases.check_cost,
            strict=True,
        )
    )
    drop_costs = enumerate(flights.drop_cost.tolist())
    pairs = zip(throughs.first.tolist(), throughs.second.tolist(), throughs.value, strict=True)
    parts = {
        "flying": (leg.cost for leg in legs.values()),
        "shifts": (
            abs(leg.shift) * flights.shift_cost[flight] for flight, leg in legs.items() if leg.shift
        ),
        "drops": (cost for flight, cost in drop_costs if flight not in legs and cost < math.inf),
        "odd_fleets": flights.odd_fleet_cost[odd_flights(instance, legs)],
        "aircraft": instance.fleets.aircraft_cost * list(aircraft.values()),
        "checks": (
            fees.get((leg.fleet, leg.destination), 0) for leg in legs.values() if leg.checked
        ),
        "throughs": (
            -value for first, second, value in pairs if _flies_through(legs.get(first), second)
        ),
    }
    return {name: math.fsum(amounts) for name, amounts in parts.items()}


def odd_flights(instance: Instance, legs: Legs) -> list[int]:
    """Those that are not on their series' main fleet: the one that saves most and, among equals, flies most."""
    flights, members = instance.flights, defaultdict(list)
    for flight in legs:
        if flights.series[flight]:
            members[flights.series[flight]].append(flight)
    odd = []
    for own in members.values():
        count, saved = Counter(legs[flight].fleet for flight in own), defaultdict[int, float](float)
        for flight in own:
            saved[legs[flight].fleet] += flights.odd_fleet_cost[flight]
        _, _, main = max((saved[fleet], count[fleet], fleet) for fleet in count)
        odd += [flight for flight in own if legs[flight].fleet != main]
    return odd


def _flies_through(leg: Leg | None, second: int) -> bool:
    return leg is not None and leg.next == second and leg.ground < DAY and not leg.checked
