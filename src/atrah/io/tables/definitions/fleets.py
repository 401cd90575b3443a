"""The table `fleets`: the aircraft types, with their turn times and their limits between checks."""

from dataclasses import replace

import numpy as np

from atrah.io.formats.write import Columns, blank_if_infinite, without_defaults
from atrah.io.limits import (
    MOST_AIRCRAFT,
    MOST_CYCLES,
    MOST_FLEETS,
    MOST_MINUTES,
    MOST_SEATS,
    MOST_TAILS,
)
from atrah.io.sheets.header import Layout, plain
from atrah.io.sheets.sheet import Sheet
from atrah.io.tables.economics import FLEET_COLUMNS
from atrah.model.clock import LONGEST_INTERVAL_DAYS
from atrah.model.errors import Fault
from atrah.model.instance import Fleets, Instance
from atrah.model.period import Tails
from atrah.model.table import NONE

_OPTIONAL = (
    "check_minutes",
    "check_interval_days",
    "max_block_hours",
    "max_cycles",
    "aircraft_cost",
    "max_weekly_block_hours",
    "lonely_cost",
    "crew_rest_minutes",
    *FLEET_COLUMNS,
)
LAYOUT = Layout(
    required=("fleet", "aircraft", "turn_minutes"),
    optional=_OPTIONAL,
    numeric=("aircraft", "turn_minutes", *_OPTIONAL),
    most_rows=MOST_FLEETS,
)
DATED_LAYOUT = replace(
    LAYOUT,
    required=("fleet", "turn_minutes"),
    optional=("aircraft", *_OPTIONAL),
    most_rows=MOST_TAILS,
)
_DEFAULTS = {
    "aircraft_cost": 0,
    "max_weekly_block_hours": np.inf,
    "lonely_cost": 0,
    "crew_rest_minutes": 0,
}


def read(sheet: Sheet) -> Fleets:
    """Read the fleets, as yet with no aircraft: `with_aircraft` or `with_tails` adds them."""
    sheet.require_unique("fleet")
    _refuse_misnamed_interval(sheet)
    _require_whole_check_rules(sheet)
    return Fleets(
        name=sheet.names("fleet"),
        aircraft=np.zeros(len(sheet.rows), dtype=np.int64),
        turn=sheet.wholes("turn_minutes", 0, MOST_MINUTES),
        check=sheet.wholes("check_minutes", 0, MOST_MINUTES, empty=0),
        interval_days=sheet.whole_limits("check_interval_days", 1, LONGEST_INTERVAL_DAYS),
        max_block_hours=sheet.amounts("max_block_hours", empty=np.inf, low=0),
        max_cycles=sheet.whole_limits("max_cycles", 0, MOST_CYCLES),
        aircraft_cost=sheet.amounts("aircraft_cost", empty=0.0, low=0),
        max_weekly_block_hours=sheet.amounts("max_weekly_block_hours", empty=np.inf, low=0),
        lonely_cost=sheet.amounts("lonely_cost", empty=0.0, low=0),
        crew_rest=sheet.wholes("crew_rest_minutes", 0, MOST_MINUTES, empty=0),
    )


def with_seats(fleets: Fleets, sheet: Sheet) -> Fleets:
    """Give the fleets their seats, which an instance with itineraries needs for each."""
    cause = "the table itineraries needs each fleet's seats; write 0 for a freighter"
    sheet.fault_where(~sheet.is_filled("seats"), "seats", cause)
    seats = sheet.amounts("seats", empty=0.0, low=0)
    sheet.fault_where(seats > MOST_SEATS, "seats", f"a fleet may have {MOST_SEATS:,} seats at most")
    return replace(fleets, seats=seats)


def with_aircraft(fleets: Fleets, sheet: Sheet) -> Fleets:
    """Give the fleets of a week the aircraft that their table states."""
    return replace(fleets, aircraft=sheet.wholes("aircraft", 0, MOST_AIRCRAFT))


def with_tails(fleets: Fleets, tails: Tails) -> Fleets:
    """Give the fleets of a dated period one aircraft for each of their tails."""
    known_fleets = tails.fleet[tails.fleet != NONE]
    return replace(fleets, aircraft=np.bincount(known_fleets, minlength=len(fleets)))


def write(instance: Instance) -> Columns:
    """Return the fleets. Those of a dated period have no `aircraft`, since its tails say that."""
    fleets = instance.fleets
    columns = {
        "fleet": fleets.name,
        "aircraft": fleets.aircraft,
        "turn_minutes": fleets.turn,
        "check_minutes": fleets.check,
        "check_interval_days": blank_if_infinite(fleets.interval_days),
        "max_block_hours": blank_if_infinite(fleets.max_block_hours),
        "max_cycles": blank_if_infinite(fleets.max_cycles),
        "aircraft_cost": fleets.aircraft_cost,
        "max_weekly_block_hours": fleets.max_weekly_block_hours,
        "lonely_cost": fleets.lonely_cost,
        "crew_rest_minutes": fleets.crew_rest,
    }
    if len(instance.itineraries):
        columns["seats"] = fleets.seats
    if instance.period:
        del columns["aircraft"]
    return without_defaults(columns, _DEFAULTS)


def _refuse_misnamed_interval(sheet: Sheet) -> None:
    """A fleet with no interval needs no checks, so one under another header must not be missed."""
    misnamed = [header for header in sheet.unused if "interval" in plain(header)]
    if misnamed and "check_interval_days" not in sheet.cells:
        cause = (
            f"the column {misnamed[0]!r} would be passed over, and no fleet checked; "
            "call it 'check_interval_days'"
        )
        sheet.faults.append(Fault(sheet.file, cause))


def _require_whole_check_rules(sheet: Sheet) -> None:
    """An interval needs the length of a check, and any other limit between checks an interval."""
    for row, interval in enumerate(sheet.texts("check_interval_days")):
        if interval and not sheet.texts("check_minutes")[row]:
            sheet.fault(row, "check_minutes", "a value is needed")
        for column in ("max_block_hours", "max_cycles"):
            if not interval and sheet.texts(column)[row]:
                sheet.fault(row, column, "a limit between checks needs a check_interval_days")
