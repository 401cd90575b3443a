"""Faults that lie between rows or between tables."""

import warnings

import numpy as np

from atrah.io.sheets.header import plain
from atrah.io.sheets.sheet import Sheet
from atrah.io.tables.period import require_sound_period
from atrah.model.balance import surplus_arrivals, unmatched_flights
from atrah.model.errors import AssumptionWarning, InputError
from atrah.model.instance import Connections, Instance, Throughs
from atrah.model.size import require_workable_size
from atrah.model.table import NONE


def require_consistency(sheets: dict[str, Sheet], instance: Instance) -> None:
    """Raise these faults together with those of single cells. A check is left out where its cells are at fault."""
    flights, faults = sheets["flights"], sheets["flights"].faults
    unsound = {fault.column for fault in faults if fault.file == flights.file}
    if instance.period and not faults:
        require_sound_period(sheets, instance)
    if not unsound & {"origin", "destination"}:
        if not instance.period:
            _balance(flights, instance)
        _meeting(sheets["connections"], instance.connections, instance)
        _meeting(sheets["throughs"], instance.throughs, instance)
        _bases_without_flights(sheets["bases"], instance)
    if "flight" not in unsound:
        _options(flights, instance, derived=not sheets["options"].file)
    if faults:
        files = [sheet.file for sheet in sheets.values()]
        raise InputError(
            *sorted(faults, key=lambda fault: (files.index(fault.file), fault.row or 0))
        )
    require_workable_size(instance)


def _balance(sheet: Sheet, instance: Instance) -> None:
    flights, names = instance.flights, instance.stations.name
    suspects, arrivals = (
        unmatched_flights(flights, len(names)),
        np.bincount(flights.destination, minlength=len(names)),
    )
    surplus, left_over = (
        surplus_arrivals(own, len(names)) for own in (flights, flights.take(suspects))
    )
    for station in np.flatnonzero(left_over):
        lands = left_over[station] > 0
        rows = suspects[(flights.destination if lands else flights.origin)[suspects] == station]
        likely = ", ".join(
            f"{flights.name[row]} (row {sheet.rows[row]})" for row in rows[:5]
        ) + ", ..." * (len(rows) > 5)
        counts = (
            f"{arrivals[station]} arrivals and {arrivals[station] - surplus[station]} departures"
        )
        cause = f"the station {names[station]!r} has {counts}, and needs as many of each; drop or correct {likely}"
        sheet.fault(rows[0], "destination" if lands else "origin", cause)


def _options(sheet: Sheet, instance: Instance, *, derived: bool) -> None:
    remedy = (
        "none of its kind has the range and the seats"
        if derived
        else "give it a row in the options table"
    )
    for flight in np.setdiff1d(
        np.flatnonzero(np.isinf(instance.flights.drop_cost)), instance.options.flight
    ).tolist():
        sheet.fault(
            flight,
            "flight",
            f"{instance.flights.name[flight]!r} has no fleet that may fly it; {remedy}",
        )


def _bases_without_flights(sheet: Sheet, instance: Instance) -> None:
    """Such a base may be real, or a slip that would silently take a base away."""
    names, station = instance.stations.name, instance.bases.station
    served = np.union1d(instance.flights.origin, instance.flights.destination)
    spelled, idle = (
        {plain(name): name for name in names[served]},
        ~np.isin(station, served) & (station != NONE),
    )
    for row in np.flatnonzero(idle).tolist():
        if meant := spelled.get(plain(names[station[row]])):
            sheet.fault(
                row, "station", f"{names[station[row]]!r} has no flights; did you mean {meant!r}?"
            )
    if idle.any() and not sheet.faults:
        unused = ", ".join(sorted(set(names[station[idle]])))
        warnings.warn(
            f"{sheet.file}: these bases have no flights: {unused}", AssumptionWarning, stacklevel=1
        )


def _meeting(sheet: Sheet, pairs: Connections | Throughs, instance: Instance) -> None:
    flights, stations = instance.flights, instance.stations.name
    lands, leaves = flights.destination[pairs.first], flights.origin[pairs.second]
    for row in np.flatnonzero(
        (lands != leaves) & (pairs.first != NONE) & (pairs.second != NONE)
    ).tolist():
        cause = f"the first flight lands at {stations[lands[row]]!r}, the second leaves {stations[leaves[row]]!r}"
        sheet.fault(row, "to_flight", f"{cause}; correct or drop this row")
