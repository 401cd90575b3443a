"""Bases for a schedule that comes without them: a first guess, for the user to edit."""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Sequence

from atrah.model.clock import DAY
from atrah.schedules.assumed.fleets import rows_by_fleet
from atrah.schedules.assumed.movements import Movement, by_planned_fleet, first_midnight
from atrah.schedules.assumed.parameters import FLEET
from atrah.schedules.legs.flight_table import ListColumns, append_row


def assumed_bases(flights: ListColumns, fleets: list[str], notes: list[str]) -> ListColumns:
    """Make a bases table of each fleet's busiest stations, which are always open.

    A fleet that is planned for no flight gets the busiest stations of the whole schedule.
    """
    planned_rows = rows_by_fleet(flights)
    all_rows = range(len(flights["flight"]))
    bases: ListColumns = {"fleet": [], "station": [], "opens": [], "closes": []}
    for fleet in fleets:
        departures = Counter(flights["origin"][row] for row in planned_rows.get(fleet, all_rows))
        _, fewest_of_the_busiest = departures.most_common(FLEET.busiest_bases)[-1]
        enough = min(FLEET.base_share * departures.total(), fewest_of_the_busiest)
        for station, count in departures.most_common():
            if count >= enough:
                append_row(bases, {"fleet": fleet, "station": station})
    notes.append(
        "Assumed in bases.csv: each type's three busiest stations,"
        " and any with a tenth of its flights."
    )
    return bases


def add_bases_for_long_waits(
    bases: ListColumns, flights: Sequence[Movement], notes: list[str]
) -> None:
    """In a period, make a base of each station where an aircraft must wait days for a departure."""
    start = first_midnight(flights)
    known = set(zip(bases["fleet"], bases["station"], strict=True))
    added = [
        (fleet, station)
        for fleet, planned in by_planned_fleet(flights).items()
        for station in _stations_with_long_waits(planned, start)
        if fleet in bases["fleet"] and (fleet, station) not in known
    ]
    for fleet, station in added:
        append_row(bases, {"fleet": fleet, "station": station})
    if added:
        names = ", ".join(sorted({station for _, station in added}))
        notes.append(f"Assumed further bases, where aircraft wait for days: {names}.")


def _stations_with_long_waits(flights: Sequence[Movement], start: int) -> list[str]:
    departures = defaultdict(list)
    landings = defaultdict(list)
    for flight in sorted(flights, key=lambda flight: flight.departure):
        departures[flight.origin].append(flight.departure)
        landings[flight.destination].append(flight.landing)
    return [
        station
        for station in sorted(departures)
        if _longest_wait(landings[station], departures[station], start)
        >= FLEET.long_wait_days * DAY
    ]


def _longest_wait(landings: list[int], departures: list[int], start: int) -> int:
    """Find the most minutes that an aircraft waits at a station for its next departure."""
    stands_from_the_start = departures[0] < min(landings, default=math.inf)
    arrivals = [start, *landings] if stands_from_the_start else landings
    waits = [
        departures[bisect_left(departures, arrival)] - arrival
        for arrival in arrivals
        if arrival <= departures[-1]
    ]
    return max(waits, default=0)
