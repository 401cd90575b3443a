"""Fleets and bases for a schedule that comes without them: a first guess, for the user to edit."""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise

from atrah.io.formats.cells import time_of_day
from atrah.model.clock import DAY, WEEK
from atrah.model.money import SERVICE_KINDS
from atrah.schedules.assumed.balancing import USUAL_TURN, unbalanced_flights
from atrah.schedules.assumed.ferries import FERRY_GROUND
from atrah.schedules.assumed.movements import Movement, by_planned_fleet, lines_by_tail
from atrah.schedules.assumed.tails import with_spares
from atrah.schedules.legs.clock import Columns

ANY_FLEET = "ANY"
FREIGHTER_MARK = "F"
"""Ends the name of the fleet that flies the freight of a type which also carries passengers."""
_SEATS, _CHECK, _INTERVAL = 150, 300, 7
_BASE_SHARE = 0.1
_LONG_WAIT = (_INTERVAL - 2) * DAY
"""A wait away from a base that leaves too little of the interval for the flights there and back."""
_SWAPPED_SHARE = 0.02
"""The share of turns that are short only on paper, in a record with swapped tails."""
_PASSENGER, _FREIGHT, _ = SERVICE_KINDS


def give_freight_its_own_fleets(
    flights: Columns, own_fleets: Collection[str] | None, notes: list[str]
) -> None:
    """Freight on a passenger type stays on it if it does not balance by itself, or the user has no such fleet."""
    planned = flights.get("planned_fleet", [""] * len(flights["flight"]))
    rows_of = defaultdict[tuple[str, str], list[int]](list)
    for row, pair in enumerate(zip(planned, flights.get("service_kind", []), strict=False)):
        rows_of[pair].append(row)
    for (fleet, kind), rows in sorted(rows_of.items()):
        if kind != _FREIGHT or (fleet and (fleet, _PASSENGER) not in rows_of):
            continue
        name = (fleet or ANY_FLEET) + FREIGHTER_MARK
        leaving, landing = (
            Counter(flights[end][row] for row in rows) for end in ("origin", "destination")
        )
        if name in own_fleets if own_fleets is not None else leaving == landing or not fleet:
            for row in rows:
                planned[row] = name
            flights["planned_fleet"] = planned
            notes.append(
                f"The freight legs of {fleet or 'no planned type'} have a fleet of their own, {name}."
            )
        elif fleet:
            notes.append(
                f"The {fleet} is planned for both passengers and freight, so that freight may stay on it."
            )


def assumed_fleets(
    flights: Columns, notes: list[str], *, with_ferries: bool, is_dated: bool
) -> Columns:
    by_fleet = rows_by_fleet(flights)
    one_way = set(unbalanced_flights(flights) if with_ferries and not is_dated else ())
    kinds = [_kind(flights, rows) for rows in by_fleet.values()]
    seats = [_usual([flights["seats"][row] for row in rows]) for rows in by_fleet.values()]
    unknown = [
        fleet
        for fleet, kind, own in zip(by_fleet, kinds, seats, strict=True)
        if not own and kind != _FREIGHT
    ]
    size = [
        0 if kind == _FREIGHT else own or _SEATS for kind, own in zip(kinds, seats, strict=True)
    ]
    aircraft = "its tails, unless they are named" if is_dated else "aircraft"
    notes += [
        "Assumed in fleets.csv, for each planned type:",
        f"  {aircraft}: as many as its planned flights need, and one in ten more, rounded up",
        f"  turn_minutes {USUAL_TURN}, check_minutes {_CHECK}, check_interval_days {_INTERVAL}, and no other limit",
        "  seats: the most common in the schedule"
        + (f", and {_SEATS} for {', '.join(unknown)}" if unknown else ""),
        "  hourly_cost: 1,000 and 25 for each seat"
        + f", or {_SEATS} for a freighter" * (_FREIGHT in kinds),
        "  range_minutes: its longest planned flight and a tenth more",
    ]
    fleets: Columns = {
        "fleet": list(by_fleet),
        "turn_minutes": [USUAL_TURN] * len(size),
        "check_minutes": [_CHECK] * len(size),
        "check_interval_days": [_INTERVAL] * len(size),
        "max_block_hours": [""] * len(size),
        "max_cycles": [""] * len(size),
        "seats": size,
        "hourly_cost": [1000 + 25 * (count or _SEATS) for count in size],
        "range_minutes": [
            math.ceil(1.1 * max(flights["block_minutes"][row] for row in rows))
            for rows in by_fleet.values()
        ],
    }
    if not is_dated:
        needed = (_aircraft_needed(flights, rows, one_way) for rows in by_fleet.values())
        fleets["aircraft"] = list(map(with_spares, needed))
    return fleets | {"service_kind": kinds} if "service_kind" in flights else fleets


def shorten_turns(
    fleets: Columns,
    flights: Sequence[Movement],
    last_before: Mapping[str, Movement],
    notes: list[str],
) -> None:
    """Lower the assumed turn time of each fleet whose recorded tails turn more quickly.

    Where a tail's legs overlap, tails were swapped on the day, and the shortest turns were
    never flown.
    """
    turns = defaultdict(list)
    for line in lines_by_tail([*last_before.values(), *flights]).values():
        for before, after in pairwise(line):
            if before.destination == after.origin:
                turns[after.fleet].append(after.departure - before.landing)
    has_swaps = any(min(own) < 0 for own in turns.values())
    for row, fleet in enumerate(fleets["fleet"]):
        possible = sorted(turn for turn in turns[fleet] if turn >= 0)
        doubted = math.ceil(_SWAPPED_SHARE * len(possible)) if has_swaps else 0
        if doubted < len(possible) and possible[doubted] < USUAL_TURN:
            fleets["turn_minutes"][row] = possible[doubted]
            turn = f"turn_minutes {possible[doubted]} for {fleet}"
            notes.append(f"  but {turn}, since its tails turn that quickly in the record")


def assumed_bases(flights: Columns, fleets: list[str], notes: list[str]) -> Columns:
    by_fleet, bases = rows_by_fleet(flights), []
    for fleet in fleets:
        departures = Counter(
            flights["origin"][row] for row in by_fleet.get(fleet, range(len(flights["origin"])))
        )
        enough = min(_BASE_SHARE * departures.total(), departures.most_common(3)[-1][1])
        bases += [
            (fleet, station) for station, count in departures.most_common() if count >= enough
        ]
    notes.append(
        "Assumed in bases.csv: each type's three busiest stations, and any with a tenth of its flights."
    )
    columns = {"fleet": [fleet for fleet, _ in bases], "station": [station for _, station in bases]}
    return columns | {"opens": [""] * len(bases), "closes": [""] * len(bases)}


def add_bases_for_long_waits(bases: Columns, flights: Sequence[Movement], notes: list[str]) -> None:
    """In a period, make a base of each station where an aircraft must wait days for a departure."""
    start = min(flight.departure for flight in flights) // DAY * DAY
    known = set(zip(bases["fleet"], bases["station"], strict=True))
    added = [
        (fleet, station)
        for fleet, own in by_planned_fleet(flights).items()
        for station in _stations_with_long_waits(own, start)
        if fleet in bases["fleet"] and (fleet, station) not in known
    ]
    for fleet, station in added:
        row = {"fleet": fleet, "station": station}
        for column, values in bases.items():
            values.append(row.get(column, ""))
    if added:
        names = ", ".join(sorted({station for _, station in added}))
        notes.append(f"Assumed further bases, where aircraft wait for days: {names}.")


def _stations_with_long_waits(flights: Sequence[Movement], start: int) -> list[str]:
    departures = defaultdict(list)
    landings = defaultdict(list)
    for flight in sorted(flights, key=lambda flight: flight.departure):
        departures[flight.origin].append(flight.departure)
        landings[flight.destination].append(flight.landing)
    found = []
    for station, leaving in sorted(departures.items()):
        since = landings[station]
        if leaving[0] < min(since, default=math.inf):  # an aircraft stands there from the start
            since = [start, *since]
        waits = (
            leaving[bisect_left(leaving, each)] - each for each in since if each <= leaving[-1]
        )
        if max(waits, default=0) >= _LONG_WAIT:
            found.append(station)
    return found


def _usual(seats: list[int | None]) -> int | None:
    return next((count for count, _ in Counter(seats).most_common() if count), None)


def _kind(flights: Columns, rows: list[int]) -> str:
    kinds = (
        {flights["service_kind"][row] for row in rows}
        if "service_kind" in flights
        else {_PASSENGER}
    )
    return next(kind for kind in SERVICE_KINDS if kind in kinds)


def rows_by_fleet(flights: Columns) -> dict[str, list[int]]:
    """Flights with no planned type are counted with the most common one."""
    planned = flights.get("planned_fleet", [""] * len(flights["flight"]))
    usual = next((fleet for fleet, _ in Counter(planned).most_common() if fleet), ANY_FLEET)
    rows = defaultdict(list)
    for row, fleet in enumerate(planned):
        rows[fleet or usual].append(row)
    return dict(sorted(rows.items()))


def _aircraft_needed(flights: Columns, rows: list[int], ferried_back: set[str]) -> int:
    """Those in the air as the week begins, and at each station enough that none is ever missing."""
    events, aloft = [], 0
    for row in rows:
        departure = (flights["day"][row] - 1) * DAY + time_of_day(flights["departure"][row])
        minutes, end = flights["block_minutes"][row], "destination"
        if flights["flight"][row] in ferried_back:
            minutes, end = 2 * minutes + FERRY_GROUND, "origin"
        weeks, ready = divmod(departure + minutes + USUAL_TURN, WEEK)
        events += [(departure, 1, flights["origin"][row]), (ready, -1, flights[end][row])]
        aloft += weeks
    return int(aloft + _most_missing(events).total())


def _most_missing(events: list[tuple[int, int, str]]) -> Counter[str]:
    missing, most = Counter[str](), Counter[str]()
    for _, change, station in sorted(events):
        missing[station] += change
        most[station] = max(most[station], missing[station])
    return most
