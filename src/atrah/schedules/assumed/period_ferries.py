"""Empty flights that the tails of a dated period may use, so that none is stranded."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from atrah.model.clock import time_of_day
from atrah.schedules.assumed.movements import Fleet, Movement, Tail, lines_by_tail, slowest
from atrah.schedules.assumed.stock import FerryTimes, Stock
from atrah.schedules.assumed.week_ferries import FERRY_MARK
from atrah.schedules.legs.flight_table import ListColumns, append_row, date_of
from atrah.schedules.legs.legs import made_unique


class Gap(NamedTuple):
    """A tail is at one station, and its next recorded leg leaves from another."""

    tail: Tail
    """The tail as it stands before the gap."""
    flight: Movement


def gaps(
    flights: Sequence[Movement],
    tails: Sequence[Tail],
    fleets: Mapping[str, Fleet],
) -> Iterator[Gap]:
    """Follow each tail through its recorded flights, and yield the gaps between them."""
    lines = lines_by_tail(flights)
    for tail in tails:
        standing = tail
        for flight in lines.get(tail.name, []):
            if flight.origin != standing.station:
                yield Gap(standing, flight)
            ready = fleets[tail.fleet].ready_after(flight)
            standing = tail._replace(station=flight.destination, ready=ready)


def bridge(gap: Gap, fleet: Fleet, times: FerryTimes) -> Movement | None:
    """Make the ferry that closes a gap, if time allows. It leaves the longer stay at a base."""
    origin = gap.tail.station
    destination = gap.flight.origin
    block = times.block(origin, destination)
    earliest = max(gap.tail.ready, times.start)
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
    times: FerryTimes,
) -> list[Stock]:
    """Make a stock for each fleet, or one for all if some flight's fleet has no tails."""
    fleet_of = {tail.name: tail.fleet for tail in tails}
    flown_by = defaultdict(list)
    for movement in movements:
        flown_by[fleet_of.get(movement.tail, movement.fleet)].append(movement)
    if not flown_by.keys() <= set(fleet_of.values()):
        return [Stock(slowest(fleets.values()), movements, tails, times)]
    return [
        Stock(fleets[name], flown, [tail for tail in tails if tail.fleet == name], times)
        for name, flown in sorted(flown_by.items())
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


def append_ferries(flights: ListColumns, ferries: Sequence[Movement]) -> None:
    """Add ferries to the flights table, where leaving one out costs nothing.

    A fault in a ferry will name the source's row of a flight at the ferry's destination.
    """
    flights["drop_cost"] = [""] * len(flights["flight"])
    ends = zip(flights["origin"], flights["destination"], strict=True)
    row_between = {frozenset(pair): row for row, pair in enumerate(ends)}
    row_at_station = {station: row for pair, row in row_between.items() for station in pair}
    ferries = sorted(ferries, key=lambda ferry: ferry.departure)
    names = made_unique(
        f"{FERRY_MARK}{ferry.origin}-{ferry.destination}-{date_of(ferry.departure):%m%d}"
        for ferry in ferries
    )
    for name, ferry in zip(names, ferries, strict=True):
        cells = {
            "flight": name,
            "origin": ferry.origin,
            "destination": ferry.destination,
            "date": date_of(ferry.departure).isoformat(),
            "departure": time_of_day(ferry.departure),
            "block_minutes": ferry.block,
            "drop_cost": 0,
            "planned_fleet": ferry.fleet,
            "tail": ferry.tail,
            "row": flights["row"][row_at_station.get(ferry.destination, 0)],
        }
        same_stations = row_between.get(frozenset((ferry.origin, ferry.destination)))
        if same_stations is not None and "distance_km" in flights:
            cells["distance_km"] = flights["distance_km"][same_stations]
        append_row(flights, cells)
