"""When the rows of a schedule leave and land."""

import datetime
import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from atrah.io.sheets.sheet import Sheet
from atrah.model.errors import Fault, InputError
from atrah.model.table import NONE
from atrah.schedules.legs.account import Account
from atrah.schedules.legs.days import MINUTE, ONE_DAY
from atrah.schedules.legs.settings import ImportSettings
from atrah.schedules.table.columns import HINT
from atrah.schedules.table.date_columns import ordinals
from atrah.schedules.table.seconds import split_column
from atrah.schedules.table.time_cells import Marks, read_time_column, without_marks

_DAYS_LATER = re.compile(r"\s*\(?(?P<days>[-+]\d)\)?$", re.ASCII)
"""The end of an arrival such as `06:10+1`."""
_NO_BLOCK_TIME = ("NA", "N/A", "NULL", "NaN", "nan")
_MOST_DAYS_EARLIER = 2
_MOST_DAYS_LATER = 3
_DAYS_TO_TRY = range(-2, 3)
"""The days after its departure on which a flight may land, if its row does not say."""
_ROUNDED = "Rounded times with seconds to the nearest minute."


class Timing(NamedTuple):
    """The times of one row on one day."""

    departure: datetime.datetime
    """In UTC."""
    block: int
    elapsed: int | None
    """The minutes from the departure to the arrival, if the row has an arrival."""


class Times:
    """The departures, arrivals and block times of a sheet. Faults in them go to the sheet."""

    def __init__(self, sheet: Sheet, date_order: str | None, settings: ImportSettings) -> None:
        if "arrival" not in sheet.cells and "block_minutes" not in sheet.cells:
            cause = f"it needs a column 'arrival' or 'block_minutes'; {HINT}"
            raise InputError(Fault(sheet.file, cause))
        block_texts = [
            "" if text in _NO_BLOCK_TIME else text for text in sheet.texts("block_minutes")
        ]
        blocks = split_column(block_texts)
        block_column = replace(sheet, cells={"block_minutes": blocks.texts})
        self._blocks = blocks.rounded(block_column.block_times("block_minutes", empty=NONE))
        self._blocks_have_seconds = blocks.has_seconds

        every_row = np.ones(len(sheet.rows), dtype=bool)
        departures = sheet.texts("departure")
        self._departures = read_time_column(sheet, "departure", departures, every_row, settings)

        day_marks = [_DAYS_LATER.search(text) for text in sheet.texts("arrival")]
        arrivals = without_marks(sheet.texts("arrival"), day_marks)
        lacks_block = np.array([not text for text in block_texts])
        self._arrivals = read_time_column(sheet, "arrival", arrivals, lacks_block, settings)
        self._arrival_days = _arrival_days(sheet, day_marks, date_order)

        zones = [*self._departures.station_zones.items(), *self._arrivals.station_zones.items()]
        self.zones = {zone for _, zone in zones if zone}
        self.stations_without_zone = {station for station, zone in zones if not zone}

    def record_in(self, account: Account) -> None:
        """Tell the account how the times were read."""
        read_in = self._departures.read_in + self._arrivals.read_in
        account.times_in = " and ".join(dict.fromkeys(read_in))
        if self._blocks_have_seconds or self._departures.has_seconds or self._arrivals.has_seconds:
            account.notes.append(_ROUNDED)

    def on(self, row: int, day: datetime.date) -> Timing | None:
        """Time a row that has no fault, on one day. Gives None if it lands before it leaves."""
        departure = self._departures.in_utc(row, day)
        elapsed = self._elapsed(row, day, departure)
        block = elapsed if self._blocks[row] == NONE else self._blocks[row]
        return Timing(departure, block, elapsed) if block else None

    def _elapsed(self, row: int, day: datetime.date, departure: datetime.datetime) -> int | None:
        """Count the minutes to the first arrival after the departure."""
        if self._arrivals.minutes[row] == NONE:
            return None
        stated = self._arrival_days[row]
        for days_later in _DAYS_TO_TRY if stated is None else [stated]:
            landing = self._arrivals.in_utc(row, day + days_later * ONE_DAY)
            if landing > departure:
                return (landing - departure) // MINUTE
        return None


def _arrival_days(sheet: Sheet, marks: Marks, date_order: str | None) -> list[int | None]:
    """Read the days from each row's departure to its arrival, or None where it does not say.

    A mark on the arrival counts first, then the arrival's date, then the column `arrival_days`.
    """
    days: list[int | None] = sheet.wholes(
        "arrival_days", -_MOST_DAYS_EARLIER, _MOST_DAYS_LATER, empty=None, dtype=object
    ).tolist()
    if "arrival_date" in sheet.cells and "date" in sheet.cells:
        lands = ordinals(sheet, "arrival_date", date_order, empty=NONE)
        leaves = ordinals(sheet, "date", date_order)
        for row in np.flatnonzero((lands != NONE) & (leaves != NONE)).tolist():
            days_apart = int(lands[row] - leaves[row])
            days[row] = days_apart
            if abs(days_apart) > _MOST_DAYS_LATER:
                cause = "the flight lands days away from when it leaves; correct its dates"
                sheet.fault(row, "arrival_date", cause)
    return [int(mark["days"]) if mark else stated for mark, stated in zip(marks, days, strict=True)]
