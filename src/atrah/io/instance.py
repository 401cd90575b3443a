"""Read and validate an instance folder."""

from pathlib import Path

import numpy as np

from atrah.io import cells
from atrah.io.sheet import Sheet, file_digest, read_sheet
from atrah.model.clock import DAY, DAYS, LONGEST_INTERVAL_DAYS
from atrah.model.errors import Fault, InputError
from atrah.model.instance import Bases, Connections, Fleets, Flights, Hangars, Instance, Options, Stations, Turns
from atrah.model.table import NONE

COLUMNS = {
    "flights": ("flight", "origin", "destination", "day", "departure", "block_minutes"),
    "fleets": ("fleet", "aircraft", "turn_minutes", "check_minutes", "check_interval_days"),
    "options": ("flight", "fleet", "cost"),
    "bases": ("fleet", "station"),
    "turns": ("fleet", "station", "turn_minutes"),
    "connections": ("from_flight", "to_flight"),
    "hangars": ("station", "checks_per_night"),
}
OPTIONAL_TABLES = ("turns", "connections", "hangars")
MOST_MINUTES = 100_000
MOST_AIRCRAFT = 1_000_000


def table_files(folder: Path) -> dict[str, Path]:
    """The file of each table that the folder holds."""
    if not folder.is_dir():
        raise InputError(Fault(str(folder), "there is no such folder; an instance is a folder of tables"))
    found: dict[str, Path] = {}
    for path in sorted(folder.iterdir()):
        table = path.stem.lower()
        if table in COLUMNS and path.suffix.lower() == ".csv" and found.setdefault(table, path) != path:
            raise InputError(Fault(str(path), f"{found[table].name} holds this table too; keep one of them"))
    # A table saved in another form may hold a limit, which must not pass unseen.
    for path in folder.iterdir():
        if path.is_file() and path.stem.lower() in COLUMNS.keys() - found.keys():
            raise InputError(Fault(str(path), "only CSV tables can be read; save this one as CSV"))
    return found


def table_digests(folder: Path) -> dict[str, str]:
    return {table: file_digest(path) for table, path in table_files(folder).items()}


def read_instance(folder: Path) -> Instance:
    """The instance in a folder, or an InputError that lists what is wrong with it."""
    faults: list[Fault] = []
    sheets = _read_sheets(folder, faults)
    stations = _stations(sheets)
    flights, fleets = _flights(sheets["flights"], stations), _fleets(sheets["fleets"])
    instance = Instance(
        stations,
        flights,
        fleets,
        _options(sheets["options"], flights, fleets),
        _bases(sheets["bases"], fleets, stations),
        _turns(sheets["turns"], fleets, stations),
        _connections(sheets["connections"], flights, fleets),
        _hangars(sheets["hangars"], stations),
    )
    if not faults:
        _require_balance(sheets["flights"], instance)
        _require_options(sheets["flights"], instance)
        _require_meeting_connections(sheets["connections"], instance)
    if faults:
        raise InputError(*faults)
    return instance


def _read_sheets(folder: Path, faults: list[Fault]) -> dict[str, Sheet]:
    files = table_files(folder)
    sheets = {table: Sheet(table, [], {}, faults) for table in OPTIONAL_TABLES}
    unreadable: list[Fault | str] = []
    for table, columns in COLUMNS.items():
        if table in files or table not in OPTIONAL_TABLES:
            try:
                sheets[table] = read_sheet(files.get(table, folder / f"{table}.csv"), columns, faults)
            except InputError as error:
                unreadable += error.faults
    for table in ("flights", "fleets"):
        if table in sheets and not sheets[table].rows:
            unreadable.append(Fault(sheets[table].file, f"there are no {table}"))
    if unreadable:
        raise InputError(*unreadable)
    return sheets


def _stations(sheets: dict[str, Sheet]) -> Stations:
    names = {*sheets["flights"].texts("origin"), *sheets["flights"].texts("destination")}
    # A base may have no flights in this week.
    names |= {*sheets["bases"].texts("station")}
    return Stations(np.array(sorted(names), dtype=object))


def _flights(sheet: Sheet, stations: Stations) -> Flights:
    sheet.require_unique("flight")
    return Flights(
        sheet.names("flight"),
        sheet.references("origin", stations.name, "station"),
        sheet.references("destination", stations.name, "station"),
        (sheet.wholes("day", 1, DAYS) - 1) * DAY + sheet.parse("departure", cells.time_of_day, np.int64),
        sheet.wholes("block_minutes", 1, MOST_MINUTES),
    )


def _fleets(sheet: Sheet) -> Fleets:
    sheet.require_unique("fleet")
    return Fleets(
        sheet.names("fleet"),
        sheet.wholes("aircraft", 0, MOST_AIRCRAFT),
        sheet.wholes("turn_minutes", 0, MOST_MINUTES),
        sheet.wholes("check_minutes", 0, MOST_MINUTES),
        sheet.wholes("check_interval_days", 1, LONGEST_INTERVAL_DAYS),
        sheet.parse("max_block_hours", cells.limit, np.float64, empty=np.inf),
        sheet.parse("max_cycles", cells.whole(0, MOST_MINUTES), np.float64, empty=np.inf),
    )


def _options(sheet: Sheet, flights: Flights, fleets: Fleets) -> Options:
    sheet.require_unique("flight", "fleet")
    flight = sheet.references("flight", flights.name, "flight")
    block = sheet.wholes("block_minutes", 1, MOST_MINUTES, empty=NONE)
    return Options(
        flight,
        sheet.references("fleet", fleets.name, "fleet"),
        sheet.parse("cost", cells.amount, np.float64),
        sheet.parse("revenue", cells.amount, np.float64, empty=0.0),
        np.where(block == NONE, flights.block[flight], block),
    )


def _bases(sheet: Sheet, fleets: Fleets, stations: Stations) -> Bases:
    sheet.require_unique("fleet", "station")
    opens, closes = (sheet.parse(column, cells.time_of_day, np.int64, empty=0) for column in ("opens", "closes"))
    for row, hours in enumerate(zip(sheet.texts("opens"), sheet.texts("closes"), strict=True)):
        if any(hours) and not all(hours):
            sheet.fault(
                row, "closes" if hours[0] else "opens", "give both hours, or neither for a base that is always open"
            )
    fleet, station = (
        sheet.references("fleet", fleets.name, "fleet"),
        sheet.references("station", stations.name, "station"),
    )
    return Bases(fleet, station, opens, closes)


def _turns(sheet: Sheet, fleets: Fleets, stations: Stations) -> Turns:
    sheet.require_unique("fleet", "station")
    return Turns(
        sheet.references("fleet", fleets.name, "fleet"),
        sheet.references("station", stations.name, "station"),
        sheet.wholes("turn_minutes", 0, MOST_MINUTES),
    )


def _connections(sheet: Sheet, flights: Flights, fleets: Fleets) -> Connections:
    sheet.require_unique("from_flight")
    sheet.require_unique("to_flight")
    return Connections(
        sheet.references("from_flight", flights.name, "flight"),
        sheet.references("to_flight", flights.name, "flight"),
        sheet.references("fleet", fleets.name, "fleet", empty=NONE),
    )


def _hangars(sheet: Sheet, stations: Stations) -> Hangars:
    sheet.require_unique("station")
    return Hangars(
        sheet.references("station", stations.name, "station"), sheet.wholes("checks_per_night", 0, MOST_AIRCRAFT)
    )


def _require_balance(sheet: Sheet, instance: Instance) -> None:
    flights, names = instance.flights, instance.stations.name
    arrivals = np.bincount(flights.destination, minlength=len(names))
    departures = np.bincount(flights.origin, minlength=len(names))
    for station in np.flatnonzero(arrivals != departures):
        surplus = arrivals[station] > departures[station]
        row = int(np.argmax((flights.destination if surplus else flights.origin) == station))
        cause = (
            f"the station {names[station]!r}, first named here, has {arrivals[station]} arrivals and "
            f"{departures[station]} departures; a week that repeats needs as many of each"
        )
        sheet.fault(row, "destination" if surplus else "origin", cause)


def _require_options(sheet: Sheet, instance: Instance) -> None:
    for flight in np.setdiff1d(np.arange(len(instance.flights)), instance.options.flight):
        sheet.fault(flight, "flight", f"{instance.flights.name[flight]!r} has no fleet in the options table")


def _require_meeting_connections(sheet: Sheet, instance: Instance) -> None:
    flights, forced, stations = instance.flights, instance.connections, instance.stations.name
    lands, leaves = flights.destination[forced.first], flights.origin[forced.second]
    for row in np.flatnonzero(lands != leaves).tolist():
        cause = f"the first flight lands at {stations[lands[row]]!r}, the second leaves {stations[leaves[row]]!r}"
        sheet.fault(row, "to_flight", cause)
