"""Faults between the itineraries and the flights that they take."""

from collections.abc import Mapping

import numpy as np

from atrah.io.sheets.sheet import Sheet
from atrah.io.tables.definitions.itineraries import LEG_COLUMNS, flights_taken
from atrah.model.clock import SHIFT_STEP
from atrah.model.errors import note
from atrah.model.instance import Instance
from atrah.model.table import NONE, Ints


def require_sound_itineraries(sheets: Mapping[str, Sheet], instance: Instance) -> None:
    """Add the faults of the itineraries' paths to the sheets, whose cells must all be sound."""
    paths = instance.itineraries.flights
    for leg in range(1, len(LEG_COLUMNS)):
        _require_legs_to_meet(sheets["itineraries"], instance, paths, leg)
    flights = instance.flights
    has_window = np.maximum(flights.earlier, flights.later) >= SHIFT_STEP
    for flight in np.flatnonzero(has_window & instance.has_connecting_passengers()).tolist():
        column = "later_minutes" if flights.later[flight] >= SHIFT_STEP else "earlier_minutes"
        cause = "passengers connect to or from this flight, so it may not move; empty its window"
        sheets["flights"].fault(flight, column, cause)
    if len(paths):
        _question_double_revenue(sheets["flights"], instance)


def _question_double_revenue(sheet: Sheet, instance: Instance) -> None:
    """A flight's own demand and fare are likely the itineraries' passengers once more."""
    options = instance.options
    is_doubtful = sheet.is_filled("demand") & flights_taken(instance.itineraries, instance.flights)
    count = len(np.unique(options.flight[is_doubtful[options.flight] & (options.revenue > 0)]))
    if count:
        note(
            f"{sheet.file}: flights that earn by their demand and fare, and by itineraries too: "
            f"{count:,}. If these are the same passengers, empty the two columns"
        )


def _require_legs_to_meet(sheet: Sheet, instance: Instance, paths: Ints, leg: int) -> None:
    flights = instance.flights
    stations = instance.stations.name
    column = LEG_COLUMNS[leg]
    before = paths[:, leg - 1]
    after = paths[:, leg]
    cause = f"{LEG_COLUMNS[leg - 1]} is empty; fill the columns from the first on"
    sheet.fault_where((after != NONE) & (before == NONE), column, cause)

    connects = (after != NONE) & (before != NONE)
    lands_at = flights.destination[before]
    leaves_from = flights.origin[after]
    for row in np.flatnonzero(connects & (lands_at != leaves_from)).tolist():
        cause = (
            f"{flights.name[before[row]]} lands at {stations[lands_at[row]]!r}, and "
            f"{flights.name[after[row]]} leaves {stations[leaves_from[row]]!r}; "
            "correct or drop this row"
        )
        sheet.fault(row, column, cause)
    meets = connects & (lands_at == leaves_from)
    is_repeated = (paths[:, :leg] == after[:, None]).any(axis=1)
    sheet.fault_where(meets & is_repeated, column, "the itinerary has this flight twice")
    if instance.period:
        leaves_first = flights.departure[after] < flights.departure[before]
        cause = "it leaves before the flight that it follows; correct or drop this row"
        sheet.fault_where(meets & leaves_first, column, cause)
