"""Which tables a week and a dated period have, and the reading of them all into sheets."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from atrah.io.formats.grids import Dialect
from atrah.io.sheets.header import Layout, MissingColumn, read_sheet
from atrah.io.sheets.sheet import Sheet
from atrah.io.tables.definitions import (
    bans,
    bases,
    connections,
    crew_bases,
    delays,
    due,
    fleets,
    flights,
    hangars,
    itineraries,
    options,
    programme,
    recapture,
    slots_used,
    spacing,
    tails,
    throughs,
    turns,
    work,
)
from atrah.io.tables.unknown_tails import settled_work
from atrah.model.errors import Fault, InputError, TooLargeError

if TYPE_CHECKING:
    from atrah.io.tables.sources import Tables  # it looks for the tables that are listed here

LAYOUTS = {
    "flights": flights.LAYOUT,
    "fleets": fleets.LAYOUT,
    "options": options.LAYOUT,
    "programme": programme.LAYOUT,
    "bases": bases.LAYOUT,
    "turns": turns.LAYOUT,
    "connections": connections.LAYOUT,
    "throughs": throughs.LAYOUT,
    "hangars": hangars.LAYOUT,
    "itineraries": itineraries.LAYOUT,
    "recapture": recapture.LAYOUT,
    "crew_bases": crew_bases.LAYOUT,
    "spacing": spacing.LAYOUT,
    "delays": delays.LAYOUT,
    "later_delays": delays.LAYOUT,
}
"""The tables of a week, in the order in which their faults are listed."""
PERIOD_LAYOUTS = {
    "tails": tails.LAYOUT,
    "due": due.LAYOUT,
    "work": work.LAYOUT,
    "bans": bans.LAYOUT,
    "slots_used": slots_used.LAYOUT,
}
"""The tables that only a dated period has. It is the table `tails` that makes an instance one."""
DATED_LAYOUTS = {
    **LAYOUTS,
    **PERIOD_LAYOUTS,
    "flights": flights.DATED_LAYOUT,
    "fleets": fleets.DATED_LAYOUT,
}
"""All tables of a dated period, and so all that any instance can have."""

_NEED_ROWS = ("flights", "fleets", "tails")
_DATES_NEED_TAILS = "Flights with a 'date' make a dated period, which also needs a table tails."


def read_sheets(tables: "Tables", dialect: Dialect) -> dict[str, Sheet]:
    """Return a sheet for every table that an instance can have; an empty one if it was not given.

    Tables that are missing or cannot be read at all raise one InputError together. Faults in
    single rows are left in the list that the sheets share.
    """
    is_dated = "tails" in tables.grids
    layouts: Mapping[str, Layout] = DATED_LAYOUTS if is_dated else LAYOUTS
    row_faults: list[Fault] = []
    table_faults: list[Fault | str] = [
        Fault(tables.place, f"the table {table} needs a table tails")
        for table in PERIOD_LAYOUTS
        if table in tables.grids and not is_dated
    ]
    sheets = {table: Sheet(file="", faults=row_faults) for table in DATED_LAYOUTS}
    for table, layout in layouts.items():
        try:
            if table in tables.grids:
                sheets[table] = read_sheet(tables.grids[table](), layout, dialect, row_faults)
            _require_if_needed(table, sheets, tables.place)
        except TooLargeError:
            raise
        except InputError as error:
            table_faults += error.faults
    if any(isinstance(fault, MissingColumn) and fault.name == "day" for fault in table_faults):
        table_faults.append(_DATES_NEED_TAILS)
    if table_faults:
        raise InputError(*table_faults, *row_faults)
    pass_over = tables.passes_over_unknown_tails
    sheets["work"] = settled_work(sheets["work"], sheets["tails"], pass_over=pass_over)
    return sheets


def _require_if_needed(table: str, sheets: Mapping[str, Sheet], place: str) -> None:
    """Refuse an instance that lacks this table, or its rows, and cannot do without."""
    sheet = sheets[table]
    is_needed_for_checks = table == "bases" and any(sheets["fleets"].texts("check_interval_days"))
    if not sheet.is_given and (table in _NEED_ROWS or is_needed_for_checks):
        cause = f"there is no table {table}; add {table}.csv, or a sheet of that name"
        raise InputError(Fault(place, cause))
    if table in _NEED_ROWS and not sheet.rows:
        raise InputError(Fault(sheet.file, f"there are no {table}"))
