"""The table `itineraries`: the paths that passengers want to fly, and at which fares."""

import numpy as np

from atrah.io.formats.write import Columns, without_defaults
from atrah.io.limits import MOST_ITINERARIES
from atrah.io.sheets.header import Layout, plain
from atrah.io.sheets.sheet import Sheet
from atrah.model.errors import Fault
from atrah.model.instance import Flights, Instance
from atrah.model.passengers import MOST_LEGS, Itineraries
from atrah.model.table import NONE, Flags, at_rows

LEG_COLUMNS = tuple(f"flight_{number}" for number in range(1, MOST_LEGS + 1))
LAYOUT = Layout(
    required=("itinerary", LEG_COLUMNS[0], "fare", "demand"),
    optional=LEG_COLUMNS[1:],
    numeric=("fare", "demand"),
    most_rows=MOST_ITINERARIES,
)


def read(sheet: Sheet, flights: Flights) -> Itineraries:
    """Read the itineraries. `passengers.require_sound_itineraries` follows their paths."""
    sheet.require_unique("itinerary")
    _refuse_further_legs(sheet)
    first, *later = LEG_COLUMNS
    return Itineraries(
        name=sheet.names("itinerary"),
        fare=sheet.amounts("fare", low=0),
        demand=sheet.amounts("demand", low=0),
        flight_1=sheet.references(first, flights.name, "flight"),
        **{leg: sheet.references(leg, flights.name, "flight", empty=NONE) for leg in later},
    )


def _refuse_further_legs(sheet: Sheet) -> None:
    """Passed over, they would give their passengers a seat that no flight has."""
    for header in sheet.unused:
        if plain(header) == f"flight{MOST_LEGS + 1}":
            cause = f"an itinerary has {MOST_LEGS} flights at most; remove the column {header!r}"
            sheet.faults.append(Fault(sheet.file, cause))


def flights_taken(itineraries: Itineraries, flights: Flights) -> Flags:
    """By flight, whether some itinerary takes it."""
    legs = itineraries.flights
    return np.bincount(legs[legs != NONE], minlength=len(flights)) > 0


def write(instance: Instance) -> Columns:
    """Return the itineraries, with as many columns of flights as the longest has."""
    itineraries = instance.itineraries
    flights = at_rows(instance.flights.name, itineraries.flights, "")
    columns = {
        "itinerary": itineraries.name,
        **dict(zip(LEG_COLUMNS, np.transpose(flights), strict=True)),
        "fare": itineraries.fare,
        "demand": itineraries.demand,
    }
    return without_defaults(columns, dict.fromkeys(LEG_COLUMNS[1:], ""))
