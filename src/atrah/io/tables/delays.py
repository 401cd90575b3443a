"""Read tables of delays."""

from pathlib import Path

import numpy as np

from atrah.io.formats.grids import Dialect, file_grid
from atrah.io.limits import MOST_CELLS, MOST_MINUTES
from atrah.io.sheets.header import Layout, read_sheet
from atrah.io.sheets.sheet import Sheet
from atrah.model.errors import Fault, InputError, TooLargeError
from atrah.model.instance import Delays, Flights

DELAYS = Layout(("flight", "scenario", "minutes"), numeric=("minutes",))


def delays_of(sheet: Sheet, flights: Flights) -> Delays:
    sheet.require_unique("flight", "scenario")
    names, minutes = sheet.names("scenario"), sheet.amounts("minutes", empty=0.0, low=-MOST_MINUTES)
    number = {name: at for at, name in enumerate(dict.fromkeys(names))}
    if len(number) * len(flights) > MOST_CELLS:
        raise TooLargeError(
            Fault(sheet.file, f"its scenarios and the flights make more than {MOST_CELLS:,} delays")
        )
    scenario = np.array([number[name] for name in names], dtype=np.int64)
    return Delays(sheet.references("flight", flights.name, "flight"), scenario, minutes)


def read_delays(path: Path, flights: Flights) -> Delays:
    delays = delays_of(
        sheet := read_sheet(file_grid(path, Dialect()), DELAYS, Dialect(), []), flights
    )
    if sheet.faults or not len(delays):
        raise InputError(*sheet.faults or [Fault(sheet.file, "there are no delays")])
    return delays
