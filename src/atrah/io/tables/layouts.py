"""The tables of an instance, and the columns that each has."""

from dataclasses import replace

from atrah.io.formats.grids import Dialect
from atrah.io.limits import MOST_FLEETS, MOST_FLIGHTS, MOST_STATIONS, MOST_TAILS
from atrah.io.sheets.header import Layout, read_sheet
from atrah.io.sheets.sheet import Sheet
from atrah.io.tables.delays import DELAYS
from atrah.io.tables.economics import FLEET_COLUMNS, FLIGHT_COLUMNS
from atrah.io.tables.period import PERIOD_LAYOUTS
from atrah.io.tables.sources import Tables
from atrah.model.errors import Fault, InputError, TooLargeError

_FLEET_NUMBERS = ("aircraft", "turn_minutes")
_CHECKS = ("check_minutes", "check_interval_days")
_FLEET_LIMITS = (
    *_CHECKS,
    "max_block_hours",
    "max_cycles",
    "aircraft_cost",
    "max_weekly_block_hours",
    *FLEET_COLUMNS,
)
_FLIGHT_AMOUNTS = ("earlier_minutes", "later_minutes", "shift_cost", "drop_cost", "odd_fleet_cost")
LAYOUTS = {
    "flights": Layout(
        ("flight", "origin", "destination", "day", "departure", "block_minutes"),
        ("series", *_FLIGHT_AMOUNTS, *FLIGHT_COLUMNS),
        numeric=("block_minutes", "demand", "demand_cv", "fare", "distance_km", *_FLIGHT_AMOUNTS),
        most_rows=MOST_FLIGHTS,
    ),
    "fleets": Layout(
        ("fleet", *_FLEET_NUMBERS), _FLEET_LIMITS, (*_FLEET_NUMBERS, *_FLEET_LIMITS), MOST_FLEETS
    ),
    "options": Layout(
        ("flight", "fleet", "cost"),
        ("revenue", "block_minutes"),
        ("cost", "revenue", "block_minutes"),
    ),
    "bases": Layout(("fleet", "station"), ("opens", "closes", "check_cost"), ("check_cost",)),
    "turns": Layout(("fleet", "station", "turn_minutes"), numeric=("turn_minutes",)),
    "connections": Layout(("from_flight", "to_flight"), ("fleet",), most_rows=MOST_FLIGHTS),
    "throughs": Layout(
        ("from_flight", "to_flight", "value"), numeric=("value",), most_rows=MOST_FLIGHTS
    ),
    "hangars": Layout(
        ("station", "checks_per_night"), numeric=("checks_per_night",), most_rows=MOST_STATIONS
    ),
    "delays": DELAYS,
    "later_delays": DELAYS,
}
DATED_LAYOUTS = {
    **LAYOUTS,
    **PERIOD_LAYOUTS,
    "flights": replace(
        LAYOUTS["flights"],
        required=("flight", "origin", "destination", "departure", "block_minutes"),
        optional=("date", "day", "fixed_tail", *LAYOUTS["flights"].optional),
    ),
    "fleets": replace(
        LAYOUTS["fleets"],
        required=("fleet", "turn_minutes"),
        optional=("aircraft", *_FLEET_LIMITS),
        most_rows=MOST_TAILS,
    ),
}


def read_sheets(tables: Tables, dialect: Dialect) -> dict[str, Sheet]:
    """A sheet for each table; an empty one with no file for a table that is not there."""
    faults: list[Fault] = []
    sheets = {table: Sheet("", faults) for table in DATED_LAYOUTS}
    unreadable: list[Fault | str] = []
    if "tails" not in tables.grids:
        unreadable += [
            Fault(tables.place, f"the table {name} needs a table tails")
            for name in PERIOD_LAYOUTS
            if name in tables.grids
        ]
    for table, layout in (DATED_LAYOUTS if "tails" in tables.grids else LAYOUTS).items():
        try:
            if table in tables.grids:
                sheets[table] = read_sheet(tables.grids[table](), layout, dialect, faults)
            elif table in ("flights", "fleets") or (
                table == "bases" and _needs_checks(sheets["fleets"])
            ):
                raise InputError(
                    Fault(
                        tables.place,
                        f"there is no table {table}; add {table}.csv, or a sheet of that name",
                    )
                )
            if table in ("flights", "fleets", "tails") and not sheets[table].rows:
                raise InputError(Fault(sheets[table].file, f"there are no {table}"))
        except TooLargeError:
            raise
        except InputError as error:
            unreadable += error.faults
    if any("the column 'day' is missing" in str(fault) for fault in unreadable):
        unreadable.append(
            "Flights with a 'date' make a dated period, which also needs a table tails."
        )
    if unreadable:
        raise InputError(*unreadable, *faults)
    return sheets


def _needs_checks(fleets: Sheet) -> bool:
    return any(fleets.texts("check_interval_days"))
