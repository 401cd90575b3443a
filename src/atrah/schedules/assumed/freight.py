"""Freighters, which a schedule often calls by the same type as passenger aircraft."""

from collections import Counter, defaultdict
from collections.abc import Collection

from atrah.model.money import FREIGHT, PASSENGER, SERVICE_KINDS
from atrah.schedules.legs.flight_table import ListColumns, planned_fleets

ANY_FLEET = "ANY"
"""The fleet of a schedule that names no aircraft type."""
FREIGHTER_MARK = "F"
"""Ends the name of the fleet that flies the freight of a type which also carries passengers."""


def give_freight_its_own_fleets(
    flights: ListColumns, user_fleets: Collection[str] | None, notes: list[str]
) -> None:
    """Plan the freight legs of a passenger type, or of no type, for a fleet of freighters.

    If the user gave fleets, that fleet must be one of them. Otherwise the freight of a passenger
    type must balance by itself.
    """
    planned = planned_fleets(flights)
    for fleet, rows in sorted(_freight_without_freighters(flights).items()):
        freighters = (fleet or ANY_FLEET) + FREIGHTER_MARK
        can_fly_alone = not fleet or _is_balanced(flights, rows)
        gets_freighters = can_fly_alone if user_fleets is None else freighters in user_fleets
        if gets_freighters:
            for row in rows:
                planned[row] = freighters
            flights["planned_fleet"] = planned
            notes.append(
                f"The freight legs of {fleet or 'no planned type'} have a fleet of their own,"
                f" {freighters}."
            )
        elif fleet:
            notes.append(
                f"The {fleet} is planned for both passengers and freight,"
                " so that freight may stay on it."
            )


def _freight_without_freighters(flights: ListColumns) -> dict[str, list[int]]:
    """Group by planned type the freight rows whose type is unknown, or also carries passengers."""
    if "service_kind" not in flights:
        return {}
    freight_rows = defaultdict(list)
    passenger_types = set()
    for row, fleet in enumerate(planned_fleets(flights)):
        if flights["service_kind"][row] == SERVICE_KINDS[FREIGHT]:
            freight_rows[fleet].append(row)
        elif flights["service_kind"][row] == SERVICE_KINDS[PASSENGER]:
            passenger_types.add(fleet)
    return {
        fleet: rows for fleet, rows in freight_rows.items() if not fleet or fleet in passenger_types
    }


def _is_balanced(flights: ListColumns, rows: list[int]) -> bool:
    departures = Counter(flights["origin"][row] for row in rows)
    arrivals = Counter(flights["destination"][row] for row in rows)
    return departures == arrivals
