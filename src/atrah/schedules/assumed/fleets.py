"""Fleets for a schedule that comes without them: a first guess, for the user to edit."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from atrah.model.clock import WEEK
from atrah.model.money import FREIGHT, PASSENGER, SERVICE_KINDS
from atrah.schedules.assumed.balancing import unbalanced_flights
from atrah.schedules.assumed.freight import ANY_FLEET
from atrah.schedules.assumed.movements import Movement, lines_by_tail
from atrah.schedules.assumed.parameters import FERRY, FLEET
from atrah.schedules.legs.flight_table import (
    ListColumns,
    departures_of,
    extra_turns,
    planned_fleets,
)
from atrah.schedules.legs.settings import ImportSettings


class _PlannedType(NamedTuple):
    """What the schedule shows of one aircraft type."""

    name: str
    service_kind: int
    seats_shown: int | None
    longest_block: int

    @property
    def seats(self) -> int:
        if self.service_kind == FREIGHT:
            return 0
        return self.seats_shown or FLEET.seats

    @property
    def hourly_cost(self) -> int:
        seats = self.seats or FLEET.seats
        return FLEET.hourly_cost_of_aircraft + FLEET.hourly_cost_of_seat * seats


class _Event(NamedTuple):
    """An aircraft leaves a station, or is ready there. In one minute, the ready ones sort first."""

    minute: int
    aircraft_taken: int
    """1 for a departure, and -1 for an aircraft that becomes ready."""
    station: str


def rows_by_fleet(flights: ListColumns) -> dict[str, list[int]]:
    """Group the rows by planned type. Flights with none count with the most common one."""
    planned = planned_fleets(flights)
    commonest_first = [fleet for fleet, _ in Counter(planned).most_common() if fleet]
    usual = commonest_first[0] if commonest_first else ANY_FLEET
    rows = defaultdict(list)
    for row, fleet in enumerate(planned):
        rows[fleet or usual].append(row)
    return dict(sorted(rows.items()))


def with_spares(needed: int) -> int:
    """Size a fleet whose flights need so many aircraft."""
    return math.ceil((1 + FLEET.spare_share) * needed)


def assumed_fleets(flights: ListColumns, settings: ImportSettings, notes: list[str]) -> ListColumns:
    """Make a fleets table with one fleet for each planned type. In a period, it has no sizes."""
    types = [_planned_type(name, flights, rows) for name, rows in rows_by_fleet(flights).items()]
    notes += _assumptions_in_words(types, is_dated=settings.is_dated)
    fleets: ListColumns = {
        "fleet": [planned.name for planned in types],
        "turn_minutes": [FLEET.turn_minutes] * len(types),
        "check_minutes": [FLEET.check_minutes] * len(types),
        "check_interval_days": [FLEET.check_interval_days] * len(types),
        "max_block_hours": [""] * len(types),
        "max_cycles": [""] * len(types),
        "seats": [planned.seats for planned in types],
        "hourly_cost": [planned.hourly_cost for planned in types],
        "range_minutes": [
            math.ceil(FLEET.range_factor * planned.longest_block) for planned in types
        ],
    }
    if not settings.is_dated:
        fleets["aircraft"] = _sizes_in_a_week(flights, with_ferries=settings.ferries)
    if "service_kind" in flights:
        fleets["service_kind"] = [SERVICE_KINDS[planned.service_kind] for planned in types]
    return fleets


def shorten_turns(
    fleets: ListColumns,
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
                turns[after.fleet].append(after.departure - before.landing - before.extra_turn)
    has_swaps = any(min(minutes) < 0 for minutes in turns.values())
    for row, fleet in enumerate(fleets["fleet"]):
        possible = sorted(turn for turn in turns[fleet] if turn >= 0)
        doubted = math.ceil(FLEET.swapped_share * len(possible)) if has_swaps else 0
        shortest = min(possible[doubted:], default=FLEET.turn_minutes)
        if shortest < FLEET.turn_minutes:
            fleets["turn_minutes"][row] = shortest
            turn = f"turn_minutes {shortest} for {fleet}"
            notes.append(f"  but {turn}, since its tails turn that quickly in the record")


def _planned_type(name: str, flights: ListColumns, rows: list[int]) -> _PlannedType:
    service_kind = PASSENGER
    if "service_kind" in flights:  # passengers count before freight, and freight before surface
        service_kind = min(SERVICE_KINDS.index(flights["service_kind"][row]) for row in rows)
    seat_counts = Counter(flights["seats"][row] for row in rows)
    return _PlannedType(
        name=name,
        service_kind=service_kind,
        seats_shown=next((seats for seats, _ in seat_counts.most_common() if seats), None),
        longest_block=max(flights["block_minutes"][row] for row in rows),
    )


def _assumptions_in_words(types: list[_PlannedType], *, is_dated: bool) -> list[str]:
    size = "its tails, unless they are named" if is_dated else "aircraft"
    seats = "the most common in the schedule"
    if guessed := [planned.name for planned in types if planned.seats and not planned.seats_shown]:
        seats += f", and {FLEET.seats} for {', '.join(guessed)}"
    cost = f"{FLEET.hourly_cost_of_aircraft:,} and {FLEET.hourly_cost_of_seat} for each seat"
    if any(planned.service_kind == FREIGHT for planned in types):
        cost += f", or {FLEET.seats} for a freighter"
    return [
        "Assumed in fleets.csv, for each planned type:",
        f"  {size}: as many as its planned flights need, and one in ten more, rounded up",
        f"  turn_minutes {FLEET.turn_minutes}, check_minutes {FLEET.check_minutes},"
        f" check_interval_days {FLEET.check_interval_days}, and no other limit",
        f"  seats: {seats}",
        f"  hourly_cost: {cost}",
        "  range_minutes: its longest planned flight and a tenth more",
    ]


def _sizes_in_a_week(flights: ListColumns, *, with_ferries: bool) -> list[int]:
    """Count each fleet's aircraft: those under way as the week begins, on the ground, and spare."""
    ferried_back = set(unbalanced_flights(flights)) if with_ferries else set()
    departures = departures_of(flights)
    turns = [FLEET.turn_minutes + extra for extra in extra_turns(flights)]
    sizes = []
    for rows in rows_by_fleet(flights).values():
        events = []
        under_way = 0
        for row in rows:
            origin = flights["origin"][row]
            ready_at = flights["destination"][row]
            ready = departures[row] + flights["block_minutes"][row] + turns[row]
            if flights["flight"][row] in ferried_back:
                ready_at = origin
                ready += FERRY.ground_minutes + flights["block_minutes"][row]
            weeks_later, ready_in_week = divmod(ready, WEEK)
            under_way += weeks_later
            events.append(_Event(departures[row], aircraft_taken=1, station=origin))
            events.append(_Event(ready_in_week, aircraft_taken=-1, station=ready_at))
        sizes.append(with_spares(under_way + _needed_on_the_ground(events)))
    return sizes


def _needed_on_the_ground(events: list[_Event]) -> int:
    """Count the aircraft that the stations must begin with, so that none ever runs out."""
    shortfall = Counter[str]()
    worst = Counter[str]()
    for event in sorted(events):
        shortfall[event.station] += event.aircraft_taken
        worst[event.station] = max(worst[event.station], shortfall[event.station])
    return worst.total()
