"""The tails of an imported period: where they first are, and from when."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence

from atrah.schedules.assumed.movements import (
    Fleet,
    Movement,
    Tail,
    by_planned_fleet,
    lines_by_tail,
    slowest,
)
from atrah.schedules.assumed.stock import Routes, aircraft_needed
from atrah.schedules.legs.account import counted

SPARE_SHARE = 0.1
"""Of an assumed fleet, on top of the aircraft that its flights need."""


def named_tails(
    flights: Sequence[Movement],
    last_before: Mapping[str, Movement],
    fleets: Mapping[str, Fleet],
    start: int,
    notes: list[str],
) -> list[Tail]:
    """Each stands where it last landed before the period, or else where its first flight leaves."""
    first_fleet = next(iter(fleets))
    tails = []
    for name, line in sorted(lines_by_tail(flights).items()):
        types = Counter(flight.fleet if flight.fleet in fleets else first_fleet for flight in line)
        fleet = fleets[types.most_common(1)[0][0]]
        if name in last_before:
            ready = max(fleet.ready_after(last_before[name]), start)
            tails.append(Tail(name, fleet.name, last_before[name].destination, ready))
        else:
            tails.append(Tail(name, fleet.name, line[0].origin, start))
    landed = sum(tail.name in last_before for tail in tails)
    took = "Took the first positions of"
    if landed:
        notes.append(
            f"{took} {counted(landed, 'tail')} from their last landings before the period."
            " Each is ready after that landing and the turn."
        )
    if landed < len(tails):
        notes.append(f"{took} {counted(len(tails) - landed, 'tail')} from their first flights.")
    if len(fleets) > 1 and any(flight.fleet not in fleets for flight in flights):
        doubt = f"tails whose type is none of the fleets are in {first_fleet}"
        notes.append(f"Check this: {doubt}; correct tails.csv.")
    return tails


def ferried_beforehand(
    tail: Tail,
    last: Movement,
    first: Movement,
    fleet: Fleet,
    routes: Routes,
) -> Tail:
    """The tail at its first flight's station, if only a ferry before the period gets it there."""
    if tail.station == first.origin:
        return tail
    minutes = routes.block(tail.station, first.origin) + fleet.turn_at(first.origin)
    ready = fleet.ready_after(last) + minutes
    if ready <= first.departure < tail.ready + minutes:
        return tail._replace(station=first.origin, ready=max(ready, routes.start))
    return tail


def first_needs(
    flights: Sequence[Movement], fleets: Mapping[str, Fleet], routes: Routes, *, with_ferries: bool
) -> tuple[dict[str, Counter[str]], list[Movement], list[Movement]]:
    """The aircraft that each planned type needs at each station as the period begins.

    Also gives the ferries that this counts on, and the earlier ones that may take their place.
    """
    needs = {}
    ferries = []
    alternatives = []
    for planned, own in by_planned_fleet(flights).items():
        fleet = fleets.get(planned) or slowest(fleets.values())
        needs[planned], stock = aircraft_needed(fleet, own, routes, with_ferries=with_ferries)
        ferries += [ferry._replace(fleet=planned) for ferry in stock.ferries]
        alternatives += [ferry._replace(fleet=planned) for ferry in stock.alternatives]
    return needs, ferries, alternatives


def with_spares(needed: int) -> int:
    return math.ceil((1 + SPARE_SHARE) * needed)


def assumed_tails(
    needs: Mapping[str, Counter[str]],
    sizes: Mapping[str, int | None],
    busiest: str,
    start: int,
    notes: list[str],
) -> list[Tail]:
    """`sizes` has each fleet, with its aircraft if they are known."""
    stations = {fleet: list[str]() for fleet in sizes}
    for planned, needed in needs.items():
        for station in Counter(dict(needed.most_common())).elements():
            roomiest = max(sizes, key=lambda fleet: (sizes[fleet] or 0) - len(stations[fleet]))
            stations[planned if planned in sizes else roomiest].append(station)
    tails = []
    for fleet, size in sizes.items():
        places = stations[fleet]
        if size is not None:
            if size < len(places):
                need = f"the flights planned for {fleet} take {len(places)} aircraft"
                notes.append(f"Check this: {need}, not {size}.")
            home = places[0] if places else busiest
            places = places[:size] + [home] * (size - len(places))
        for number, station in enumerate(places, 1):
            tails.append(Tail(f"{fleet}-{number}", fleet, station, start))
    notes.append(
        "Assumed the tails in tails.csv, each where the flights planned for its type first need one."
    )
    return tails
