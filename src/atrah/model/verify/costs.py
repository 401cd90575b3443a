"""What a plan costs, part by part."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from atrah.model.clock import DAY
from atrah.model.instance import Instance
from atrah.model.passengers import Passengers
from atrah.model.verify.checks import Check, base_rows
from atrah.model.verify.crews import close_pairs, lonely_flights
from atrah.model.verify.legs import Legs
from atrah.model.verify.passengers import judge_sales
from atrah.model.verify.verdict import Breach, Verdict


def priced_verdict(
    instance: Instance,
    legs: Legs,
    breaches: list[Breach],
    aircraft: dict[str, int],
    checks: Iterable[Check],
    passengers: Passengers | None,
) -> Verdict:
    """Judge a plan's passengers, and add its cost to what the other rules have found."""
    parts = cost_parts(instance, legs, aircraft, checks)
    if len(instance.itineraries) or passengers is not None:
        passengers, fares, breaches_of_sales = judge_sales(instance, legs, passengers)
        parts["fares"] = -fares
        breaches = breaches + breaches_of_sales
    return Verdict(breaches, math.fsum(parts.values()), aircraft, parts, passengers)


def cost_parts(
    instance: Instance, legs: Legs, aircraft: dict[str, int], checks: Iterable[Check]
) -> dict[str, float]:
    """The amounts that sum to a plan's cost, by name, but for its passengers' fares.

    `aircraft` has those that each fleet uses, and `checks` those that are paid for.
    """
    aircraft_costs: list[float] = (instance.fleets.aircraft_cost * list(aircraft.values())).tolist()
    amounts: dict[str, Iterable[float]] = {
        "flying": (leg.cost for leg in legs.values()),
        "shifts": _shift_costs(instance, legs),
        "drops": _drop_costs(instance, legs),
        "odd_fleets": instance.flights.odd_fleet_cost[odd_flights(instance, legs)],
        "aircraft": aircraft_costs,
        "checks": _check_costs(instance, checks),
        "throughs": (-value for value in _through_values(instance, legs)),
    }
    if instance.fleets.lonely_cost.any():
        lonely_fleets = [legs[flight].fleet for flight in lonely_flights(instance, legs)]
        amounts["lonely_flights"] = instance.fleets.lonely_cost[lonely_fleets]
    if len(instance.spacing):
        amounts["spacing"] = (pair.cost for pair in close_pairs(instance, legs))
    return {name: math.fsum(part) for name, part in amounts.items()}


def odd_flights(instance: Instance, legs: Legs) -> list[int]:
    """The flights that are not on their series' main fleet."""
    series = instance.flights.series
    flights_of_series = defaultdict(list)
    for flight in legs:
        if series[flight]:
            flights_of_series[series[flight]].append(flight)
    odd = []
    for flights in flights_of_series.values():
        main_fleet = _main_fleet(instance, legs, flights)
        odd += [flight for flight in flights if legs[flight].fleet != main_fleet]
    return odd


def _main_fleet(instance: Instance, legs: Legs, series: list[int]) -> int:
    """The fleet that saves a series the most odd fleet costs and, among equals, flies most."""
    flown = Counter(legs[flight].fleet for flight in series)
    saved = defaultdict[int, float](float)
    for flight in series:
        saved[legs[flight].fleet] += instance.flights.odd_fleet_cost[flight]
    return max(flown, key=lambda fleet: (saved[fleet], flown[fleet], fleet))


def _shift_costs(instance: Instance, legs: Legs) -> Iterator[float]:
    for flight, leg in legs.items():
        if leg.shift:
            yield abs(leg.shift) * instance.flights.shift_cost[flight]


def _drop_costs(instance: Instance, legs: Legs) -> Iterator[float]:
    """A flight that must be flown, and that a partial plan leaves out, has no such cost."""
    for flight, cost in enumerate(instance.flights.drop_cost.tolist()):
        if flight not in legs and cost < math.inf:
            yield cost


def _check_costs(instance: Instance, checks: Iterable[Check]) -> Iterator[float]:
    """A check away from a base breaks a rule, and has no cost."""
    base_of = base_rows(instance)
    for check in checks:
        base = base_of.get((check.fleet, check.kind, check.station))
        if base is not None:
            yield instance.bases.check_cost[base]


def _through_values(instance: Instance, legs: Legs) -> Iterator[float]:
    throughs = instance.throughs
    for first, second, value in zip(
        throughs.first.tolist(), throughs.second.tolist(), throughs.value.tolist(), strict=True
    ):
        leg = legs.get(first)
        if leg is not None and leg.next == second and leg.ground < DAY and not leg.checked:
            yield value
