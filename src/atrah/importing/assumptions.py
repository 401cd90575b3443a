"""Fleets and bases for a schedule that comes without them: a first guess, for the user to edit."""

import math
from collections import Counter, defaultdict
from typing import Any

from atrah.importing.legs import Schedule
from atrah.io.cells import time_of_day
from atrah.model.clock import DAY, WEEK

Columns = dict[str, list[Any]]
ANY_FLEET = "ANY"
_SEATS, _TURN, _CHECK, _INTERVAL = 150, 30, 300, 7
_BASE_SHARE = 0.1


def assumed_fleets(flights: Columns, schedule: Schedule) -> Columns:
    by_fleet, seats = _rows_by_fleet(flights), defaultdict[str, Counter[int]](Counter)
    for leg in schedule.legs:
        if leg.seats:
            seats[leg.planned_fleet or ANY_FLEET][leg.seats] += 1
    unknown = [fleet for fleet in by_fleet if not seats[fleet]]
    size = [seats[fleet].most_common(1)[0][0] if seats[fleet] else _SEATS for fleet in by_fleet]
    schedule.notes += [
        "Assumed in fleets.csv, for each planned type:",
        "  aircraft: as many as its planned flights need, and one in ten more, rounded up",
        f"  turn_minutes {_TURN}, check_minutes {_CHECK}, check_interval_days {_INTERVAL}, no limit on hours or cycles",
        "  seats: the most common in the schedule" + (f", and {_SEATS} for {', '.join(unknown)}" if unknown else ""),
        "  hourly_cost: 1,000 and 25 for each seat; range_minutes: its longest planned flight and a tenth more",
    ]
    return {
        "fleet": list(by_fleet),
        "aircraft": [math.ceil(1.1 * _aircraft_needed(flights, rows)) for rows in by_fleet.values()],
        "turn_minutes": [_TURN] * len(size),
        "check_minutes": [_CHECK] * len(size),
        "check_interval_days": [_INTERVAL] * len(size),
        "max_block_hours": [""] * len(size),
        "max_cycles": [""] * len(size),
        "seats": size,
        "hourly_cost": [1000 + 25 * count for count in size],
        "range_minutes": [
            math.ceil(1.1 * max(flights["block_minutes"][row] for row in rows)) for rows in by_fleet.values()
        ],
    }


def assumed_bases(flights: Columns, fleets: list[str], schedule: Schedule) -> Columns:
    by_fleet, bases = _rows_by_fleet(flights), []
    for fleet in fleets:
        departures = Counter(flights["origin"][row] for row in by_fleet.get(fleet, range(len(flights["origin"]))))
        enough = min(_BASE_SHARE * departures.total(), departures.most_common(3)[-1][1])
        bases += [(fleet, station) for station, count in departures.most_common() if count >= enough]
    schedule.notes.append(
        "Assumed in bases.csv: each type's three busiest stations, and any with a tenth of its flights."
    )
    columns = {"fleet": [fleet for fleet, _ in bases], "station": [station for _, station in bases]}
    return columns | {"opens": [""] * len(bases), "closes": [""] * len(bases)}


def _rows_by_fleet(flights: Columns) -> dict[str, list[int]]:
    """Flights with no planned type are counted with the most common one."""
    planned = flights.get("planned_fleet", [""] * len(flights["flight"]))
    usual = next((fleet for fleet, _ in Counter(planned).most_common() if fleet), ANY_FLEET)
    rows = defaultdict(list)
    for row, fleet in enumerate(planned):
        rows[fleet or usual].append(row)
    return dict(sorted(rows.items()))


def _aircraft_needed(flights: Columns, rows: list[int]) -> int:
    """Those in the air as the week begins, and at each station enough that none is ever missing."""
    events, aloft = [], 0
    for row in rows:
        departure = (flights["day"][row] - 1) * DAY + time_of_day(flights["departure"][row])
        weeks, ready = divmod(departure + flights["block_minutes"][row] + _TURN, WEEK)
        events += [(departure, 1, flights["origin"][row]), (ready, -1, flights["destination"][row])]
        aloft += weeks
    missing, most = Counter[str](), Counter[str]()
    for _, change, station in sorted(events):
        missing[station] += change
        most[station] = max(most[station], missing[station])
    return int(aloft + most.total())
