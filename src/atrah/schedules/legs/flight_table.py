"""From dated legs to the flights table of a week or of a dated period."""

import datetime
import math
from collections.abc import Mapping, Sequence
from typing import Any

from atrah.io.formats import cells
from atrah.model.clock import DAY, day_of_week, time_of_day
from atrah.model.errors import Fault, InputError
from atrah.model.money import PASSENGER, SERVICE_KINDS
from atrah.schedules.legs.clock import choose_clock, departure_minutes, repeated_daily
from atrah.schedules.legs.legs import Leg, Schedule, leg_names
from atrah.schedules.legs.settings import ImportSettings
from atrah.schedules.legs.through_legs import pair_tables

ListColumns = dict[str, list[Any]]
"""A table that the import is still building, by the names of its columns."""


def flight_tables(schedule: Schedule, settings: ImportSettings) -> dict[str, ListColumns]:
    """Make the table `flights`, and either `connections` or `throughs`, on one clock.

    Some columns of the flights serve the import alone: `seats`, `tail`, `leg` and its `row`.
    """
    _require_legs(schedule)
    clock = choose_clock(schedule, settings)
    row_of = repeated_daily(schedule, clock) if settings.daily else schedule.legs
    minutes = departure_minutes(row_of, clock, schedule.account)
    names = leg_names(row_of, dated=settings.is_dated)
    legs = sorted(row_of, key=lambda leg: (minutes[leg], leg.flight_number, leg.origin))
    flights: ListColumns = {
        "flight": [names[leg] for leg in legs],
        "origin": [leg.origin for leg in legs],
        "destination": [leg.destination for leg in legs],
    }
    if settings.is_dated:
        flights["date"] = [date_of(minutes[leg]).isoformat() for leg in legs]
        flights["tail"] = [leg.tail for leg in legs]
    else:
        flights["day"] = [day_of_week(minutes[leg]) for leg in legs]
    flights["departure"] = [time_of_day(minutes[leg]) for leg in legs]
    flights["block_minutes"] = [leg.block for leg in legs]
    flights["series"] = [leg.series for leg in legs]
    flights |= _optional_columns(legs)
    flights["seats"] = [leg.seats for leg in legs]
    flights["leg"] = legs
    flights["row"] = [row_of[leg] for leg in legs]
    return {"flights": flights} | pair_tables(schedule, settings, minutes, names)


def date_of(minute: int) -> datetime.date:
    """Give the date of a minute of a period, whose days count as the ordinals of their dates."""
    return datetime.date.fromordinal(minute // DAY)


def departures_of(flights: Mapping[str, Any]) -> list[int]:
    """Read the departures of a flights table back into minutes on the schedule clock."""
    if "date" in flights:
        days = [datetime.date.fromisoformat(date).toordinal() for date in flights["date"]]
    else:
        days = [int(day) - 1 for day in flights["day"]]
    times = map(cells.time_of_day, flights["departure"])
    return [day * DAY + time for day, time in zip(days, times, strict=True)]


def planned_fleets(flights: ListColumns) -> list[str]:
    """List each flight's planned fleet, which is empty where the schedule names none."""
    return flights.get("planned_fleet", [""] * len(flights["flight"]))


def extra_turns(flights: ListColumns) -> list[int]:
    """List the minutes that the turn after each flight takes beyond the usual."""
    given = flights.get("extra_turn_minutes", [0] * len(flights["flight"]))
    return [minutes or 0 for minutes in given]  # a ferry's cell is empty


def append_row(table: ListColumns, row: Mapping[str, object]) -> None:
    """Add a row to a table, with an empty cell in each column that the row lacks."""
    for name, column in table.items():
        column.append(row.get(name, ""))


def _require_legs(schedule: Schedule) -> None:
    if schedule.legs:
        return
    account = schedule.account
    if account.period:
        cause = f"no flight leaves from {account.period}"
    else:
        cause = f"no flight leaves in the week from Monday {schedule.days[0]}"
    if left_out := account.left_out_in_words():
        cause += f"; left out: {left_out}"
    raise InputError(Fault(schedule.file, cause))


def _optional_columns(legs: Sequence[Leg]) -> ListColumns:
    """Make the optional columns for which some leg has a value."""
    columns: ListColumns = {}
    if any(leg.planned_fleet for leg in legs):
        columns["planned_fleet"] = [leg.planned_fleet for leg in legs]
    for name in ("demand", "fare", "distance_km"):
        amounts = [getattr(leg, name) for leg in legs]
        if not all(map(math.isnan, amounts)):
            columns[name] = ["" if math.isnan(amount) else amount for amount in amounts]
    if any(leg.extra_turn for leg in legs):
        columns["extra_turn_minutes"] = [leg.extra_turn for leg in legs]
    if any(leg.service_kind != PASSENGER for leg in legs):
        columns["service_kind"] = [SERVICE_KINDS[leg.service_kind] for leg in legs]
    return columns
