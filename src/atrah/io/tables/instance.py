"""Read and validate an instance."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from atrah.io.formats.grids import Dialect
from atrah.io.limits import MOST_STATIONS
from atrah.io.sheets.sheet import Sheet
from atrah.io.tables.consistency import require_consistency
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
from atrah.io.tables.economics import options_from_economics
from atrah.io.tables.layouts import read_sheets
from atrah.io.tables.manifest import options_may_be_stale, require_finished_import
from atrah.io.tables.sources import Tables, tables_at
from atrah.model.check_kinds import CheckKinds
from atrah.model.clock import DAY
from atrah.model.errors import Fault, InputError, TooLargeError
from atrah.model.instance import Fleets, Flights, Instance, Options, Stations
from atrah.model.passengers import Itineraries
from atrah.model.period import Period

_STATION_COLUMNS = {
    "flights": ("origin", "destination"),
    "bases": ("station",),
    "tails": ("station",),
}
"""The columns that bring a station into being. A base, or a tail's place, may have no flights."""


def read_instance(path: Path) -> Instance:
    """Read the instance in a folder or a workbook, or raise an InputError that lists its faults."""
    _, sheets = sheets_at(path)
    return instance_at(path, sheets)


def sheets_at(path: Path) -> tuple[Tables, dict[str, Sheet]]:
    """Find the tables in a folder or a workbook, and read them into sheets."""
    require_finished_import(path)
    tables = tables_at(path, Dialect())
    return tables, read_sheets(tables, Dialect())


def instance_at(path: Path, sheets: dict[str, Sheet]) -> Instance:
    """Validate the instance in the sheets of a path, and refuse derived options that are stale."""
    instance = instance_of(sheets)
    may_be_stale = options_may_be_stale(path, has_itineraries=len(instance.itineraries) > 0)
    if may_be_stale and not _options_are_as_derived(sheets, instance):
        cause = (
            "it was derived from seats, costs, flights or itineraries that have since changed; "
            "import again, or delete it to have it derived afresh"
        )
        raise InputError(Fault(sheets["options"].file, cause))
    return instance


def instance_of(sheets: dict[str, Sheet]) -> Instance:
    """Return the instance in some sheets, or raise an InputError that lists its faults."""
    instance = parse_instance(sheets)
    require_consistency(sheets, instance)
    return instance


def parse_instance(sheets: dict[str, Sheet]) -> Instance:
    """Return what the cells say, without validating it. Their faults are left in the sheets."""
    all_fleets = fleets.read(sheets["fleets"])
    further_checks = programme.read(sheets["programme"], all_fleets)
    stations = _stations(sheets)
    if sheets["tails"].is_given:
        first_day, departure = flights.dated_departures(sheets["flights"])
        days = int(departure.max()) // DAY + 1
        period_days = range(first_day, first_day + days)
        period = _period(sheets, period_days, all_fleets, further_checks, stations)
        all_flights = flights.read(sheets["flights"], stations, departure, period.tails)
        all_fleets = fleets.with_tails(all_fleets, period.tails)
    else:
        period = None
        departure = flights.weekly_departures(sheets["flights"])
        all_flights = flights.read(sheets["flights"], stations, departure)
        all_fleets = fleets.with_aircraft(all_fleets, sheets["fleets"])
    all_itineraries = itineraries.read(sheets["itineraries"], all_flights)
    if len(all_itineraries):
        all_fleets = fleets.with_seats(all_fleets, sheets["fleets"])
    return Instance(
        stations=stations,
        flights=all_flights,
        fleets=all_fleets,
        options=_options(sheets, all_flights, all_fleets, all_itineraries),
        bases=bases.read(sheets["bases"], all_fleets, stations),
        turns=turns.read(sheets["turns"], all_fleets, stations),
        connections=connections.read(sheets["connections"], all_flights, all_fleets),
        hangars=hangars.read(sheets["hangars"], stations),
        throughs=throughs.read(sheets["throughs"], all_flights),
        period=period,
        delays=delays.read(sheets["delays"], all_flights),
        later_delays=delays.read(sheets["later_delays"], all_flights),
        further_checks=further_checks,
        itineraries=all_itineraries,
        recapture=recapture.read(sheets["recapture"], all_itineraries),
        crew_bases=crew_bases.read(sheets["crew_bases"], all_fleets, stations),
        spacing=spacing.read(sheets["spacing"], all_flights),
    )


def _stations(sheets: Mapping[str, Sheet]) -> Stations:
    names: set[str] = set()
    for table, columns in _STATION_COLUMNS.items():
        for column in columns:
            names.update(sheets[table].muted().names(column))  # the table's reader finds the faults
    if len(names) > MOST_STATIONS:
        cause = f"has more than the limit of {MOST_STATIONS:,} stations"
        raise TooLargeError(Fault(sheets["flights"].file, cause))
    return Stations(name=np.array(sorted(names), dtype=object))


def _period(
    sheets: Mapping[str, Sheet],
    period_days: range,
    all_fleets: Fleets,
    further_checks: CheckKinds,
    stations: Stations,
) -> Period:
    all_tails = tails.read(sheets["tails"], period_days, all_fleets, stations)
    binding_work, later_work = work.read(
        sheets["work"], period_days, all_tails, stations, further_checks
    )
    return Period(
        first_day=period_days.start,
        days=len(period_days),
        tails=all_tails,
        work=binding_work,
        bans=bans.read(sheets["bans"], all_tails, stations),
        later_work=later_work,
        due=due.read(sheets["due"], period_days, all_tails),
        slots_used=slots_used.read(sheets["slots_used"], period_days, stations),
    )


def _options(
    sheets: Mapping[str, Sheet],
    all_flights: Flights,
    all_fleets: Fleets,
    all_itineraries: Itineraries,
) -> Options:
    if sheets["options"].is_given:
        return options.read(sheets["options"], all_flights, all_fleets)
    return _derived_options(sheets, all_flights, all_fleets, all_itineraries)


def _derived_options(
    sheets: Mapping[str, Sheet],
    all_flights: Flights,
    all_fleets: Fleets,
    all_itineraries: Itineraries,
) -> Options:
    is_taken = itineraries.flights_taken(all_itineraries, all_flights)
    return options_from_economics(
        sheets["flights"], sheets["fleets"], all_flights, all_fleets, is_taken
    )


def _options_are_as_derived(sheets: Mapping[str, Sheet], instance: Instance) -> bool:
    derived = _derived_options(sheets, instance.flights, instance.fleets, instance.itineraries)
    given = instance.options.columns()
    return all(np.array_equal(column, given[name]) for name, column in derived.columns().items())
