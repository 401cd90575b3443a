"""An on-time record, and the primary delay of each of its flights."""

import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from atrah.io.formats.grids import Grid, file_grid
from atrah.io.sheets.header import Layout, read_sheet
from atrah.model.delay import LONG_STAY
from atrah.model.errors import Fault, InputError
from atrah.model.table import Floats
from atrah.schedules.legs.days import with_every_date
from atrah.schedules.legs.legs import Leg
from atrah.schedules.legs.settings import ImportSettings
from atrah.schedules.table.reading import read_table
from atrah.schedules.table.rows import NOT_GIVEN, are_cancelled

_DELAY_LAYOUT = Layout(
    required=("arr_delay",),
    optional=("dep_delay", "cancelled"),
    numeric=("arr_delay", "dep_delay"),
    aliases={
        "arr_delay": ("arr_delay", "arrival_delay"),
        "dep_delay": ("dep_delay", "departure_delay"),
        "cancelled": ("cancelled", "canceled"),
    },
)


class RecordedFlight(NamedTuple):
    """A scheduled leg and its delays in minutes, which are NaN if it was cancelled or diverted."""

    leg: Leg
    departure_delay: float
    arrival_delay: float


class _Delays(NamedTuple):
    """The delays by the number of their row, and the rows in which they cannot be read."""

    departure: dict[int, float]
    arrival: dict[int, float]
    bad_rows: set[int]


def read_history(path: Path, settings: ImportSettings) -> tuple[list[RecordedFlight], int]:
    """Read a record's flights in the order of departure, and count the rows that were skipped."""
    grid = file_grid(path, settings.dialect)
    delays = _read_delays(grid, settings)
    schedule = read_table(grid, with_every_date(settings))
    if not any(leg.tail for leg in schedule.legs):
        cause = "it names no tails, which tell what a flight inherited"
        raise InputError(Fault(grid.file, f"{cause}; --column tail=HEADER says where"))
    history = [
        RecordedFlight(leg, delays.departure[row], delays.arrival[row])
        for leg, row in schedule.legs.items()
    ]
    history.sort(key=lambda flight: flight.leg.departure)
    return history, len(delays.bad_rows.union(schedule.account.bad_rows))


def primary_delays(history: list[RecordedFlight], turn_at: Callable[[str], float]) -> Floats:
    """Work out each flight's delay on landing, less what its tail's last flight passed on.

    It is NaN for a flight with no tail or no delay. `turn_at` gives a station's turn time.
    """
    primary = np.full(len(history), np.nan)
    last_of_tail: dict[str, RecordedFlight] = {}
    for index, flight in enumerate(history):
        tail = flight.leg.tail
        if not tail or math.isnan(flight.arrival_delay):
            continue
        propagated = 0.0
        if tail in last_of_tail:
            propagated = _propagated_delay(last_of_tail[tail], flight, turn_at)
        primary[index] = flight.arrival_delay - propagated
        last_of_tail[tail] = flight
    return primary


def _propagated_delay(
    inbound: RecordedFlight, outbound: RecordedFlight, turn_at: Callable[[str], float]
) -> float:
    station = outbound.leg.origin
    ground = outbound.leg.utc_minute - inbound.leg.utc_minute - inbound.leg.block
    if inbound.leg.destination != station or not 0 <= ground < LONG_STAY:
        return 0.0
    slack = max(ground - turn_at(station) - inbound.leg.extra_turn, 0)
    propagated = inbound.arrival_delay - slack
    if outbound.departure_delay < propagated:  # the turn was quicker than usual
        propagated = outbound.departure_delay
    return max(propagated, 0)


def _read_delays(grid: Grid, settings: ImportSettings) -> _Delays:
    sheet = read_sheet(grid, _DELAY_LAYOUT, settings.dialect, [])
    cells = {
        column: ["" if text.upper() in NOT_GIVEN else text for text in texts]
        for column, texts in sheet.cells.items()
    }
    sheet = replace(sheet, cells=cells)
    departure = sheet.amounts("dep_delay", empty=math.nan)
    arrival = sheet.amounts("arr_delay", empty=math.nan)
    if sheet.faults and not settings.skip_bad_rows:
        raise InputError(*sheet.faults)
    bad_rows = {fault.row or 0 for fault in sheet.faults}
    is_bad = np.isin(sheet.rows, list(bad_rows))
    departure[is_bad] = math.nan
    arrival[is_bad | are_cancelled(sheet)] = math.nan
    return _Delays(
        departure=dict(zip(sheet.rows, departure.tolist(), strict=True)),
        arrival=dict(zip(sheet.rows, arrival.tolist(), strict=True)),
        bad_rows=bad_rows,
    )
