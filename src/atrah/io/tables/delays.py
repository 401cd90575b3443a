"""Read a table of delays that is given apart from its instance."""

from pathlib import Path

from atrah.io.formats.grids import Dialect, file_grid
from atrah.io.sheets.header import read_sheet
from atrah.io.tables.definitions import delays
from atrah.model.errors import Fault, InputError
from atrah.model.instance import Delays, Flights


def read_delays(path: Path, flights: Flights) -> Delays:
    """Read the delays of some flights from a file, which must have at least one."""
    sheet = read_sheet(file_grid(path, Dialect()), delays.LAYOUT, Dialect(), faults=[])
    table = delays.read(sheet, flights)
    if sheet.faults:
        raise InputError(*sheet.faults)
    if not len(table):
        raise InputError(Fault(sheet.file, "there are no delays"))
    return table
