"""One column of departures or arrivals, read as times of day with their time zones."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from zoneinfo import ZoneInfo

import numpy as np

from atrah.io.airports import time_zone, zone_of
from atrah.io.sheets.sheet import Sheet
from atrah.model.clock import DAY
from atrah.model.table import NONE, Flags
from atrah.schedules.legs.days import MINUTE
from atrah.schedules.legs.settings import ImportSettings
from atrah.schedules.table.seconds import split_column

SAYS_UTC = re.compile(r"(?<![a-z])(?i:utc|gmt|zulu)(?![a-z])|(?<=[a-z])(UTC|GMT|Utc)")
"""Finds the word in a header or a title, as in `STD (UTC)` and `depUtc`."""
_OFFSET = re.compile(
    r"(?<=\d)\s*(?:Z|UTC|GMT|(?P<sign>[-+])(?P<hours>\d\d):?(?P<minutes>\d\d)?)$", re.ASCII
)
_STATION_COLUMNS = {"departure": "origin", "arrival": "destination"}
_MISSING = {"departure": "a value is needed", "arrival": "an arrival or a block time is needed"}

Marks = Sequence[re.Match[str] | None]
"""For each cell of a column, what was found at its end, if anything."""


@dataclass(frozen=True)
class TimeColumn:
    """The times of a column, by row, and how they were read."""

    minutes: list[int]
    """From midnight, or NONE where the row has no time."""
    zones: Sequence[datetime.tzinfo]
    station_zones: dict[str, ZoneInfo | None]
    """The zone of each station whose times have no offset. It is None if it is not known."""
    read_in: list[str]
    """The zones in words, for the account."""
    has_seconds: bool

    def in_utc(self, row: int, date: datetime.date) -> datetime.datetime:
        """Give the moment of a row's time on a date.

        A time that daylight saving repeats is the first of the two. One that it skips is read
        with the offset before the change.
        """
        midnight = datetime.datetime.combine(date, datetime.time(), self.zones[row])
        return (midnight + self.minutes[row] * MINUTE).astimezone(datetime.UTC)


def read_time_column(
    sheet: Sheet, column: str, texts: Sequence[str], is_needed: Flags, settings: ImportSettings
) -> TimeColumn:
    """Read the `texts` of the column `departure` or `arrival`. Faults go to the sheet.

    A time that is not needed only serves as a check, so it may be missing or wrong.
    """
    offsets = [_OFFSET.search(text) for text in texts]
    split = split_column(without_marks(texts, offsets))
    column_alone = replace(sheet, cells={column: split.texts}, faults=[])
    minutes = split.rounded(column_alone.times(column, empty=NONE))
    sheet.faults += column_alone.take(is_needed).faults
    for row in np.flatnonzero(is_needed).tolist():
        if not texts[row]:
            sheet.fault(row, column, _MISSING[column])

    says_utc = SAYS_UTC.search(sheet.headers.get(column, ""))
    times_in = settings.times_in or ("UTC" if says_utc else "local")
    station_column = _STATION_COLUMNS[column]
    zoneless_rows = [row for row, time in enumerate(minutes) if time != NONE and not offsets[row]]
    station_zones = _station_zones(sheet, station_column, zoneless_rows, times_in, settings)
    zones = [
        _fixed_offset(offset) if offset else station_zones.get(station) or datetime.UTC
        for offset, station in zip(offsets, sheet.texts(station_column), strict=True)
    ]
    read_in = []
    if station_zones:
        read_in.append("each airport's local time" if times_in == "local" else times_in)
    if any(offsets):
        read_in.append("the offsets from UTC that they have")
    return TimeColumn(minutes, zones, station_zones, read_in, split.has_seconds)


def without_marks(texts: Sequence[str], marks: Marks) -> list[str]:
    """Cut off what was found at the end of each cell."""
    return [text[: mark.start()] if mark else text for text, mark in zip(texts, marks, strict=True)]


def _station_zones(
    sheet: Sheet, column: str, rows: list[int], times_in: str, settings: ImportSettings
) -> dict[str, ZoneInfo | None]:
    """Find the zones of the stations in some rows. An unknown one is a fault in its first row."""
    stations = sheet.texts(column)
    zones: dict[str, ZoneInfo | None] = {}
    for row in rows:
        station = stations[row]
        if not station or station in zones:
            continue
        if times_in != "local":
            zones[station] = time_zone(times_in)
        elif name := settings.zones.get(station) or zone_of(station):
            zones[station] = time_zone(name)
        else:
            zones[station] = None
            remedy = f"give its time zone: --zone {station}=AREA/CITY"
            sheet.fault(row, column, f"{station!r} is not a known airport; {remedy}")
    return zones


def _fixed_offset(offset: re.Match[str]) -> datetime.timezone:
    minutes = 60 * int(offset["hours"] or 0) + int(offset["minutes"] or 0)
    minutes = min(minutes, DAY - 1)  # Python allows no offset of a whole day
    if offset["sign"] == "-":
        minutes = -minutes
    return datetime.timezone(minutes * MINUTE)
