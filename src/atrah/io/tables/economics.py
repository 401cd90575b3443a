"""Derive the options from the columns of the flights and fleets tables."""

import numpy as np

from atrah.io.airports import distance_km
from atrah.io.limits import MOST_ROWS
from atrah.io.sheets.sheet import Sheet
from atrah.model.errors import Fault, InputError
from atrah.model.instance import Fleets, Flights, Options
from atrah.model.money import SERVICE_KINDS, FleetEconomics, FlightEconomics, derived_options
from atrah.model.table import NONE, Ints

FLIGHT_COLUMNS = ("demand", "demand_cv", "fare", "distance_km", "planned_fleet", "service_kind")
FLEET_COLUMNS = ("seats", "hourly_cost", "range_km", "range_minutes", "service_kind")
USUAL_DEMAND_CV = 0.3


def options_from_economics(
    flight_sheet: Sheet, fleet_sheet: Sheet, flights: Flights, fleets: Fleets
) -> Options:
    if missing := [
        column for column in ("seats", "hourly_cost") if column not in fleet_sheet.cells
    ]:
        cause = f"there is no options table, and no column {' or '.join(missing)} to derive one from; add either"
        raise InputError(*fleet_sheet.faults, Fault(fleet_sheet.file, cause))
    if len(flights) * len(fleets) > MOST_ROWS:
        raise InputError(
            Fault(
                flight_sheet.file,
                f"its flights and the fleets make more than {MOST_ROWS:,} options",
            )
        )
    seats, hourly_cost = (fleet_sheet.amounts(column, low=0) for column in ("seats", "hourly_cost"))
    km, minutes = (
        fleet_sheet.amounts(column, empty=np.inf, low=0) for column in ("range_km", "range_minutes")
    )
    by_fleet = FleetEconomics(seats, hourly_cost, km, minutes, _service_kinds(fleet_sheet))
    demand, fare, distance = (
        flight_sheet.amounts(name, empty=np.nan, low=0)
        for name in ("demand", "fare", "distance_km")
    )
    for row in np.flatnonzero(np.isnan(demand) != np.isnan(fare)).tolist():
        flight_sheet.fault(
            row,
            "fare" if np.isnan(fare[row]) else "demand",
            "give both demand and fare, or neither",
        )
    if np.isfinite(by_fleet.range_km).any():
        origin, destination = flight_sheet.texts("origin"), flight_sheet.texts("destination")
        for row in np.flatnonzero(np.isnan(distance)).tolist():
            distance[row] = distance_km(origin[row], destination[row])
            if np.isnan(distance[row]):
                flight_sheet.fault(
                    row,
                    "distance_km",
                    f"a value is needed, since {origin[row]} or {destination[row]} is not a known airport",
                )
    cv = flight_sheet.amounts("demand_cv", empty=USUAL_DEMAND_CV, low=0)
    planned = flight_sheet.references("planned_fleet", fleets.name, "fleet", empty=NONE)
    kind = _service_kinds(flight_sheet)
    by_flight = FlightEconomics(
        flights.block, np.nan_to_num(distance), demand, cv, fare, planned, kind
    )
    return derived_options(by_flight, by_fleet)


def _service_kinds(sheet: Sheet) -> Ints:
    def parse(text: str) -> int:
        if text.lower() not in SERVICE_KINDS:
            raise ValueError(f"is none of {', '.join(SERVICE_KINDS)}")
        return SERVICE_KINDS.index(text.lower())

    return sheet.parse("service_kind", parse, np.int64, empty=NONE)
