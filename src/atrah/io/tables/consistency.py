"""Faults that lie between rows or between tables."""

import warnings
from collections.abc import Mapping

import numpy as np

from atrah.io.sheets.header import plain
from atrah.io.sheets.sheet import Sheet
from atrah.io.tables.check_kinds import require_known_kinds
from atrah.io.tables.passengers import require_sound_itineraries
from atrah.io.tables.period import require_sound_period
from atrah.model.balance import surplus_arrivals, unmatched_flights
from atrah.model.errors import AssumptionWarning, Fault, InputError
from atrah.model.instance import Connections, Instance, Throughs
from atrah.model.size import require_workable_size
from atrah.model.table import NONE, Ints

_MOST_SUSPECTS_NAMED = 5


def require_consistency(sheets: Mapping[str, Sheet], instance: Instance) -> None:
    """Raise one InputError for these faults and those of single cells, by table and row.

    A fault is not looked for where the cells that would show it are at fault themselves.
    """
    flights = sheets["flights"]
    faults = flights.faults  # all sheets share this list
    bad_flight_columns = {fault.column for fault in faults if fault.file == flights.file}
    if not faults:
        require_known_kinds(sheets, instance)
        require_sound_itineraries(sheets, instance)
    if instance.period and not faults:
        require_sound_period(sheets, instance)
    if bad_flight_columns.isdisjoint({"origin", "destination"}):
        if not instance.period:
            _require_balance(flights, instance)
        _require_pairs_to_meet(sheets["connections"], instance.connections, instance)
        _require_pairs_to_meet(sheets["throughs"], instance.throughs, instance)
        _question_bases_without_flights(sheets["bases"], instance)
    if "flight" not in bad_flight_columns:
        _require_options(sheets, instance)
    if faults:
        raise InputError(*_by_table_and_row(faults, sheets))
    require_workable_size(instance)


def _by_table_and_row(faults: list[Fault], sheets: Mapping[str, Sheet]) -> list[Fault]:
    files = [sheet.file for sheet in sheets.values()]
    return sorted(faults, key=lambda fault: (files.index(fault.file), fault.row or 0))


def _require_balance(sheet: Sheet, instance: Instance) -> None:
    """A week can repeat only if each station has as many arrivals as departures."""
    flights = instance.flights
    stations = instance.stations.name
    arrivals = np.bincount(flights.destination, minlength=len(stations))
    departures = np.bincount(flights.origin, minlength=len(stations))
    suspects = unmatched_flights(flights, len(stations))
    surplus = surplus_arrivals(flights.take(suspects), len(stations))
    for station in np.flatnonzero(surplus):
        if surplus[station] > 0:
            column = "destination"
            rows = suspects[flights.destination[suspects] == station]
        else:
            column = "origin"
            rows = suspects[flights.origin[suspects] == station]
        cause = (
            f"the station {stations[station]!r} has {arrivals[station]} arrivals and "
            f"{departures[station]} departures, and needs as many of each; "
            f"drop or correct {_named_flights(sheet, instance, rows)}"
        )
        sheet.fault(rows[0], column, cause)


def _named_flights(sheet: Sheet, instance: Instance, rows: Ints) -> str:
    named = [
        f"{instance.flights.name[row]} (row {sheet.rows[row]})"
        for row in rows[:_MOST_SUSPECTS_NAMED]
    ]
    if len(rows) > _MOST_SUSPECTS_NAMED:
        named.append("...")
    return ", ".join(named)


def _require_pairs_to_meet(sheet: Sheet, pairs: Connections | Throughs, instance: Instance) -> None:
    stations = instance.stations.name
    lands_at = instance.flights.destination[pairs.first]
    leaves_from = instance.flights.origin[pairs.second]
    is_known = (pairs.first != NONE) & (pairs.second != NONE)
    for row in np.flatnonzero(is_known & (lands_at != leaves_from)).tolist():
        cause = (
            f"the first flight lands at {stations[lands_at[row]]!r}, "
            f"the second leaves {stations[leaves_from[row]]!r}; correct or drop this row"
        )
        sheet.fault(row, "to_flight", cause)


def _question_bases_without_flights(sheet: Sheet, instance: Instance) -> None:
    """Such a base may be real, or a slip that would silently take a base away.

    It is a fault if a station with flights has its name in another spelling, and else a warning.
    """
    stations = instance.stations.name
    base_station = instance.bases.station
    served = np.union1d(instance.flights.origin, instance.flights.destination)
    served_by_spelling = {plain(name): name for name in stations[served]}
    is_idle = ~np.isin(base_station, served) & (base_station != NONE)
    for row in np.flatnonzero(is_idle).tolist():
        name = stations[base_station[row]]
        if meant := served_by_spelling.get(plain(name)):
            sheet.fault(row, "station", f"{name!r} has no flights; did you mean {meant!r}?")
    if is_idle.any() and not sheet.faults:
        idle_names = ", ".join(sorted(set(stations[base_station[is_idle]])))
        message = f"{sheet.file}: these bases have no flights: {idle_names}"
        warnings.warn(message, AssumptionWarning, stacklevel=1)


def _require_options(sheets: Mapping[str, Sheet], instance: Instance) -> None:
    """Each flight that must be flown needs a fleet that may fly it."""
    flights = instance.flights
    if sheets["options"].is_given:
        advice = "give it a row in the options table"
    else:
        advice = "none of its kind has the range and the seats"
    mandatory = np.flatnonzero(np.isinf(flights.drop_cost))
    for flight in np.setdiff1d(mandatory, instance.options.flight).tolist():
        cause = f"{flights.name[flight]!r} has no fleet that may fly it; {advice}"
        sheets["flights"].fault(flight, "flight", cause)
