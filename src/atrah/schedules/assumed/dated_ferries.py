"""Empty flights that the tails of a dated period may use, so that none is stranded."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from atrah.model.clock import time_of_day
from atrah.schedules.assumed.ferries import FERRY_MARK
from atrah.schedules.assumed.movements import Fleet, Movement, Tail, date_of, lines_by_tail, slowest
from atrah.schedules.assumed.stock import Routes, Stock
from atrah.schedules.legs.clock import Columns


class Gap(NamedTuple):
    """A tail is at one station, and its next recorded leg leaves from another."""

    tail: Tail
    """As it stands before the gap."""
    flight: Movement


def gaps(
    flights: Sequence[Movement],
    tails: Sequence[Tail],
    fleets: Mapping[str, Fleet],
) -> Iterator[Gap]:
    lines = lines_by_tail(flights)
    for tail in tails:
        standing = tail
        for flight in lines.get(tail.name, []):
            if flight.origin != standing.station:
                yield Gap(standing, flight)
            ready = fleets[tail.fleet].ready_after(flight)
            standing = tail._replace(station=flight.destination, ready=ready)


def bridge(gap: Gap, fleet: Fleet, routes: Routes) -> Movement | None:
    """The ferry that closes a gap, if time allows. It leaves the longer stay at a base."""
    origin = gap.tail.station
    destination = gap.flight.origin
    block = routes.block(origin, destination)
    earliest = max(gap.tail.ready, routes.start)
    latest = gap.flight.departure - fleet.turn_at(destination) - block
    if latest < earliest or not fleet.reaches(origin, destination, block):
        return None
    waits_first = origin in fleet.bases and destination not in fleet.bases
    departure = latest if waits_first else earliest
    return Movement(origin, destination, departure, block, fleet.name, gap.tail.name)


def stocks(
    movements: Sequence[Movement],
    tails: Sequence[Tail],
    fleets: Mapping[str, Fleet],
    routes: Routes,
) -> list[Stock]:
    """One for each fleet, or one for all if some flight's fleet is not known or has no tails."""
    fleet_of = {tail.name: tail.fleet for tail in tails}
    flown_by = defaultdict(list)
    for movement in movements:
        flown_by[fleet_of.get(movement.tail, movement.fleet)].append(movement)
    if not flown_by.keys() <= set(fleet_of.values()):
        return [Stock(slowest(fleets.values()), movements, tails, routes)]
    return [
        Stock(fleets[name], own, [tail for tail in tails if tail.fleet == name], routes)
        for name, own in sorted(flown_by.items())
    ]


def restock(stock: Stock) -> list[Movement]:
    """Fetch an aircraft for each departure that finds none. Gives the flights that stay without."""
    unserved = []
    while movement := stock.first_unserved():
        if not stock.fetch_for(movement):
            stock.cancel(movement)
            if movement.name:
                unserved.append(movement)
    return unserved


def append_ferries(flights: Columns, ferries: Sequence[Movement]) -> None:
    """Add them to the flights table, where leaving one out costs nothing."""
    count = len(flights["flight"])
    flights["drop_cost"] = [""] * count
    routes = zip(flights["origin"], flights["destination"], strict=True)
    row_on_route = {frozenset(route): row for row, route in enumerate(routes)}
    row_at_station = {station: row for route, row in row_on_route.items() for station in route}
    seen = Counter[str]()
    for ferry in sorted(ferries, key=lambda ferry: ferry.departure):
        date = date_of(ferry.departure)
        name = f"{FERRY_MARK}{ferry.origin}-{ferry.destination}-{date:%m%d}"
        seen[name] += 1
        cells = {
            "flight": name if seen[name] == 1 else f"{name}-{seen[name]}",
            "origin": ferry.origin,
            "destination": ferry.destination,
            "date": date.isoformat(),
            "departure": time_of_day(ferry.departure),
            "block_minutes": ferry.block,
            "drop_cost": 0,
            "planned_fleet": ferry.fleet,
            "tail": ferry.tail,
            "row": flights["row"][row_at_station.get(ferry.destination, 0)],
        }
        same_route = row_on_route.get(frozenset((ferry.origin, ferry.destination)))
        if same_route is not None and "distance_km" in flights:
            cells["distance_km"] = flights["distance_km"][same_route]
        for column, values in flights.items():
            values.append(cells.get(column, ""))
