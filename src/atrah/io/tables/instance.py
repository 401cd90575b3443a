"""Read and validate an instance."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from atrah.io.formats import cells
from atrah.io.formats.grids import Dialect
from atrah.io.limits import MOST_AIRCRAFT, MOST_MINUTES, MOST_STATIONS
from atrah.io.sheets.header import plain
from atrah.io.sheets.sheet import Sheet
from atrah.io.tables.consistency import require_consistency
from atrah.io.tables.delays import delays_of
from atrah.io.tables.economics import options_from_economics
from atrah.io.tables.layouts import read_sheets
from atrah.io.tables.manifest import options_may_be_stale, require_finished_import
from atrah.io.tables.period import dated_departures, read_period
from atrah.io.tables.sources import Tables, tables_at
from atrah.model.clock import DAY, LONGEST_INTERVAL_DAYS, WEEK, WIDEST_WINDOW
from atrah.model.errors import Fault, InputError, TooLargeError
from atrah.model.instance import (
    Bases,
    Connections,
    Fleets,
    Flights,
    Hangars,
    Instance,
    Options,
    Stations,
    Throughs,
    Turns,
)
from atrah.model.table import NONE, Ints, positions


def read_instance(path: Path) -> Instance:
    """The instance in a folder or a workbook, or an InputError that lists what is wrong with it."""
    _, sheets = sheets_at(path)
    return instance_at(path, sheets)


def sheets_at(path: Path) -> tuple[Tables, dict[str, Sheet]]:
    require_finished_import(path)
    tables = tables_at(path, Dialect())
    return tables, read_sheets(tables, Dialect())


def instance_at(path: Path, sheets: dict[str, Sheet]) -> Instance:
    """The instance in the sheets of a path. Derived options that are out of date are refused."""
    instance = instance_of(sheets)
    if options_may_be_stale(path):
        derived = options_from_economics(
            sheets["flights"], sheets["fleets"], instance.flights, instance.fleets
        )
        if not all(
            map(np.array_equal, derived.columns().values(), instance.options.columns().values())
        ):
            cause = "it was derived from seats, costs or flights that have since changed"
            raise InputError(
                Fault(
                    sheets["options"].file,
                    f"{cause}; import again, or delete it to have it derived afresh",
                )
            )
    return instance


def instance_of(sheets: dict[str, Sheet]) -> Instance:
    instance = parsed(sheets)
    require_consistency(sheets, instance)
    return instance


def parsed(sheets: dict[str, Sheet]) -> Instance:
    """What the cells say. Their faults are left in the sheets."""
    sheet, fleets, period = sheets["flights"], _fleets(sheets["fleets"]), None
    stations = _stations(sheets)
    if sheets["tails"].file:
        first_day, departure = dated_departures(sheet)
        period = read_period(sheets, first_day, int(departure.max()) // DAY + 1, fleets, stations)
        fixed_tail = sheet.references("fixed_tail", period.tails.name, "tail", empty=NONE)
        flights = replace(_flights(sheet, stations, departure), fixed_tail=fixed_tail)
        fleets = replace(
            fleets, aircraft=np.bincount(period.tails.fleet + 1, minlength=len(fleets) + 1)[1:]
        )
    else:
        flights = _flights(sheet, stations, _weekly_departures(sheet))
        fleets = replace(fleets, aircraft=sheets["fleets"].wholes("aircraft", 0, MOST_AIRCRAFT))
    if sheets["options"].file:
        options = _options(sheets["options"], flights, fleets)
    else:
        options = options_from_economics(sheets["flights"], sheets["fleets"], flights, fleets)
    return Instance(
        stations,
        flights,
        fleets,
        options,
        _bases(sheets["bases"], fleets, stations),
        _turns(sheets["turns"], fleets, stations),
        _connections(sheets["connections"], flights, fleets),
        _hangars(sheets["hangars"], stations),
        _throughs(sheets["throughs"], flights),
        period,
        delays_of(sheets["delays"], flights),
        delays_of(sheets["later_delays"], flights),
    )


def _stations(sheets: dict[str, Sheet]) -> Stations:
    """A base, or the place of a tail, may have no flights."""
    columns = (
        ("flights", "origin"),
        ("flights", "destination"),
        ("bases", "station"),
        ("tails", "station"),
    )
    names = sorted(
        {
            name
            for table, column in columns
            for name in replace(sheets[table], faults=[]).names(column)
        }
    )
    if len(names) > MOST_STATIONS:
        raise TooLargeError(
            Fault(sheets["flights"].file, f"has more than the limit of {MOST_STATIONS:,} stations")
        )
    return Stations(np.array(names, dtype=object))


def _weekly_departures(sheet: Sheet) -> Ints:
    unused = set(map(plain, sheet.unused))
    if "fixedtail" in unused or ("date" in unused and not all(sheet.texts("day"))):
        cause = "a week has days and no tails; for dates and fixed tails, add a table tails and drop the column 'day'"
        sheet.faults.append(Fault(sheet.file, cause))
    return np.asarray(
        (sheet.parse("day", cells.weekday, np.int64) * DAY + sheet.times("departure")) % WEEK
    )


def _flights(sheet: Sheet, stations: Stations, departure: Ints) -> Flights:
    sheet.require_unique("flight")
    names = sheet.names("flight")
    ends = (positions(sheet.names(end), stations.name) for end in ("origin", "destination"))
    block = sheet.block_times("block_minutes")
    flights = Flights(
        *(names, next(ends), next(ends), departure, block),
        earlier=sheet.wholes("earlier_minutes", 0, WIDEST_WINDOW, empty=0),
        later=sheet.wholes("later_minutes", 0, WIDEST_WINDOW, empty=0),
        shift_cost=sheet.amounts("shift_cost", empty=0.0, low=0),
        drop_cost=sheet.amounts("drop_cost", empty=np.inf, low=0),
        series=sheet.names("series", empty=""),
        odd_fleet_cost=sheet.amounts("odd_fleet_cost", empty=0.0, low=0),
        planned_fleet=replace(sheet, faults=[]).names(
            "planned_fleet", empty=""
        ),  # beside options it only informs
    )
    for row in np.flatnonzero((flights.odd_fleet_cost > 0) & (flights.series == "")).tolist():
        sheet.fault(row, "series", "a flight with an odd_fleet_cost needs a series")
    return flights


def _fleets(sheet: Sheet) -> Fleets:
    """Without their aircraft, which a dated period counts from its tails."""
    sheet.require_unique("fleet")
    _require_whole_programmes(sheet)
    return Fleets(
        sheet.names("fleet"),
        np.zeros(len(sheet.rows), dtype=np.int64),
        sheet.wholes("turn_minutes", 0, MOST_MINUTES),
        sheet.wholes("check_minutes", 0, MOST_MINUTES, empty=0),
        sheet.wholes(
            "check_interval_days", 1, LONGEST_INTERVAL_DAYS, empty=np.inf, dtype=np.float64
        ),
        sheet.amounts("max_block_hours", empty=np.inf, low=0),
        sheet.wholes("max_cycles", 0, MOST_MINUTES, empty=np.inf, dtype=np.float64),
        sheet.amounts("aircraft_cost", empty=0.0, low=0),
        sheet.amounts("max_weekly_block_hours", empty=np.inf, low=0),
    )


def _require_whole_programmes(sheet: Sheet) -> None:
    """A fleet with no interval needs no checks, so an interval under another header must not pass for none."""
    if "check_interval_days" not in sheet.cells and (
        meant := [own for own in sheet.unused if "interval" in plain(own)]
    ):
        cause = f"the column {meant[0]!r} would be passed over, and no fleet checked; call it 'check_interval_days'"
        sheet.faults.append(Fault(sheet.file, cause))
    for row, interval in enumerate(sheet.texts("check_interval_days")):
        if interval and not sheet.texts("check_minutes")[row]:
            sheet.fault(row, "check_minutes", "a value is needed")
        for column in ("max_block_hours", "max_cycles"):
            if not interval and sheet.texts(column)[row]:
                sheet.fault(row, column, "a limit between checks needs a check_interval_days")


def _options(sheet: Sheet, flights: Flights, fleets: Fleets) -> Options:
    sheet.require_unique("flight", "fleet")
    flight, fleet = (
        sheet.references("flight", flights.name, "flight"),
        sheet.references("fleet", fleets.name, "fleet"),
    )
    cost, revenue = sheet.amounts("cost"), sheet.amounts("revenue", empty=0.0)
    block = sheet.block_times("block_minutes", empty=NONE)
    return Options(
        flight, fleet, cost, revenue, np.where(block == NONE, flights.block[flight], block)
    )


def _bases(sheet: Sheet, fleets: Fleets, stations: Stations) -> Bases:
    sheet.require_unique("fleet", "station")
    for row, hours in enumerate(zip(sheet.texts("opens"), sheet.texts("closes"), strict=True)):
        if any(hours) and not all(hours):
            sheet.fault(
                row,
                "closes" if hours[0] else "opens",
                "give both hours, or neither if it is always open",
            )
    return Bases(
        sheet.references("fleet", fleets.name, "fleet"),
        sheet.references("station", stations.name, "station"),
        sheet.times("opens", empty=0) % DAY,
        sheet.times("closes", empty=0) % DAY,
        sheet.amounts("check_cost", empty=0.0, low=0),
    )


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
    station = sheet.references("station", stations.name, "station")
    return Hangars(station, sheet.wholes("checks_per_night", 0, MOST_AIRCRAFT))


def _throughs(sheet: Sheet, flights: Flights) -> Throughs:
    sheet.require_unique("from_flight", "to_flight")
    first, second = (
        sheet.references(column, flights.name, "flight") for column in ("from_flight", "to_flight")
    )
    return Throughs(first, second, sheet.amounts("value", empty=0.0, low=0))
