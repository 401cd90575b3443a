"""What each flight of an on-time record was late of its own accord."""

import datetime
import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from atrah.io.formats.grids import Grid, file_grid
from atrah.io.sheets.header import Layout, read_sheet
from atrah.model.delay import LONG_STAY
from atrah.model.errors import Fault, InputError
from atrah.schedules.legs.legs import MINUTE, Leg
from atrah.schedules.legs.settings import ImportSettings
from atrah.schedules.table.legs import NOT_GIVEN, are_cancelled
from atrah.schedules.table.reading import read_table

_ALIASES = {
    "arr_delay": ("arr_delay", "arrival_delay"),
    "dep_delay": ("dep_delay", "departure_delay"),
    "cancelled": ("cancelled", "canceled"),
}


class Flown(NamedTuple):
    """A delay is not a number where it is unknown, as for a flight that was cancelled or diverted."""

    leg: Leg
    departure_delay: float
    arrival_delay: float


def read_history(path: Path, settings: ImportSettings) -> tuple[list[Flown], int]:
    """The flights in the order of their scheduled departures, and the count of skipped rows."""
    grid = file_grid(path, settings.dialect)
    delays, unreadable = _delays_by_row(grid, settings)
    schedule = read_table(
        grid,
        settings.model_copy(update={"from_date": datetime.date.min, "to_date": datetime.date.max}),
    )
    if not any(leg.tail for leg in schedule.legs):
        raise InputError(
            Fault(
                grid.file,
                "it names no tails, which tell what a flight inherited; --column tail=HEADER says where",
            )
        )
    history = [Flown(leg, *delays[row]) for leg, row in schedule.legs.items()]
    history.sort(key=lambda flown: flown.leg.departure)
    return history, len(unreadable.union(schedule.account.bad_rows))


def _delays_by_row(
    grid: Grid,
    settings: ImportSettings,
) -> tuple[dict[int, tuple[float, float]], set[int]]:
    """The delays on leaving and on landing, and the rows in which they cannot be read."""
    layout = Layout(
        ("arr_delay",), ("dep_delay", "cancelled"), ("arr_delay", "dep_delay"), aliases=_ALIASES
    )
    sheet = read_sheet(grid, layout, settings.dialect, [])
    sheet = replace(
        sheet,
        cells={
            name: [text * (text.upper() not in NOT_GIVEN) for text in texts]
            for name, texts in sheet.cells.items()
        },
    )
    departure, arrival = (
        sheet.amounts(column, empty=math.nan) for column in ("dep_delay", "arr_delay")
    )
    arrival[are_cancelled(sheet)] = math.nan
    if sheet.faults and not settings.skip_bad_rows:
        raise InputError(*sheet.faults)
    unreadable = {fault.row or 0 for fault in sheet.faults}
    is_bad = np.isin(sheet.rows, list(unreadable))
    departure[is_bad] = math.nan
    arrival[is_bad] = math.nan
    delays = zip(departure.tolist(), arrival.tolist(), strict=True)
    return dict(zip(sheet.rows, delays, strict=True)), unreadable


def own_delays(history: list[Flown], turn_at: Callable[[str], float]) -> list[float]:
    """The delay on landing, less what the tail's last flight passed on. Without a tail, that is unknown."""
    last, own = defaultdict[str, Flown | None](lambda: None), []
    for flown in history:
        leg, before, inherited = flown.leg, last[flown.leg.tail], 0.0
        if before and before.leg.destination == leg.origin:
            ground = (leg.departure - before.leg.departure) / MINUTE - before.leg.block
            if 0 <= ground < LONG_STAY:
                inherited = max(before.arrival_delay - max(ground - turn_at(leg.origin), 0), 0)
        if flown.departure_delay < inherited:  # the turn was quicker than usual
            inherited = max(flown.departure_delay, 0)
        own.append(flown.arrival_delay - inherited if leg.tail else math.nan)
        if not math.isnan(flown.arrival_delay):
            last[leg.tail] = flown
    return own
