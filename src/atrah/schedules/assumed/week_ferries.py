"""Empty flights that a week may use to balance."""

from atrah.model.clock import day_of_week, time_of_day
from atrah.schedules.assumed.balancing import unbalanced_flights
from atrah.schedules.assumed.parameters import FERRY
from atrah.schedules.legs.flight_table import ListColumns, append_row, departures_of, extra_turns

FERRY_MARK = "ferry-"
"""Begins the name of each ferry, in a week or in a period."""
_NOT_FOR_FERRIES = ("series", "planned_fleet", "demand", "fare", "extra_turn_minutes")


def add_ferries(flights: ListColumns, notes: list[str]) -> None:
    """Offer two ferries back for each flight with no return: one after it, and one before it."""
    row_of = {name: row for row, name in enumerate(flights["flight"])}
    one_way = unbalanced_flights(flights)
    if not one_way:
        return
    departures = departures_of(flights)
    extra = extra_turns(flights)
    flights["drop_cost"] = [""] * len(departures)
    for name in one_way:
        row = row_of[name]
        lead = flights["block_minutes"][row] + FERRY.ground_minutes
        after = departures[row] + lead + extra[row]
        _add_ferry_back(flights, row, f"{FERRY_MARK}after-{name}", after)
        _add_ferry_back(flights, row, f"{FERRY_MARK}before-{name}", departures[row] - lead)
    notes.append(
        f"Offered ferries for {len(one_way):,} flights with no return,"
        " one before and one after each."
    )


def _add_ferry_back(flights: ListColumns, row: int, name: str, departure: int) -> None:
    like_the_flight = {
        column: values[row] for column, values in flights.items() if column not in _NOT_FOR_FERRIES
    }
    ferry = {
        "flight": name,
        "origin": flights["destination"][row],
        "destination": flights["origin"][row],
        "day": day_of_week(departure),
        "departure": time_of_day(departure),
        "drop_cost": 0,
    }
    append_row(flights, like_the_flight | ferry)
