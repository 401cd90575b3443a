"""When the rows of a schedule leave and land, and on which clock."""

import datetime
import re
from dataclasses import replace
from zoneinfo import ZoneInfo

import numpy as np

from atrah.io.airports import time_zone, zone_of
from atrah.io.sheets.sheet import Sheet
from atrah.model.errors import Fault, InputError
from atrah.model.table import NONE, Flags, Ints
from atrah.schedules.legs.account import Account
from atrah.schedules.legs.legs import MINUTE, ONE_DAY
from atrah.schedules.legs.settings import ImportSettings
from atrah.schedules.table.columns import HINT
from atrah.schedules.table.operating_days import ordinals
from atrah.schedules.table.seconds import split_seconds

SAYS_UTC = re.compile(r"(?<![a-z])(?i:utc|gmt|zulu)(?![a-z])|(?<=[a-z])(UTC|GMT|Utc)")
_DAYS_LATER = re.compile(r"\s*\(?([-+]\d)\)?$", re.ASCII)
_OFFSET = re.compile(r"(?<=\d)\s*(?:Z|UTC|GMT|([-+])(\d\d):?(\d\d)?)$", re.ASCII)
_NOT_GIVEN = ("NA", "N/A", "NULL", "NaN", "nan")
_UNKNOWN = 99
_ROUNDED = "Rounded times with seconds to the nearest minute."


class Times:
    """Faults go to the sheet, and `of` must not be asked about a row that has one."""

    def __init__(
        self, sheet: Sheet, order: str | None, settings: ImportSettings, account: Account
    ) -> None:
        if not {"arrival", "block_minutes"} & sheet.cells.keys():
            raise InputError(
                Fault(sheet.file, f"it needs a column 'arrival' or 'block_minutes'; {HINT}")
            )
        self._sheet, self._settings, self._clocks = sheet, settings, list[str]()
        self.zones: set[ZoneInfo] = set()
        self._without_zone: set[str] = set()
        blocks = ["" if text in _NOT_GIVEN else text for text in sheet.texts("block_minutes")]
        self._has_seconds = False
        whole_blocks, carried = self._rounded(blocks)
        block_sheet = replace(sheet, cells={"block_minutes": whole_blocks})
        block = block_sheet.block_times("block_minutes", empty=NONE)
        self._block = np.where(block == NONE, NONE, block + carried).tolist()
        self._departure = self._read(
            "departure", "origin", list(sheet.texts("departure")), np.ones(len(blocks), bool)
        )
        marks = [_DAYS_LATER.search(text) for text in sheet.texts("arrival")]
        bare = [
            text[: mark.start()] if mark else text
            for text, mark in zip(sheet.texts("arrival"), marks, strict=True)
        ]
        self._arrival = self._read(
            "arrival", "destination", bare, np.array([not text for text in blocks])
        )
        later = self._days_later(order)
        self._later = [
            int(mark[1]) if mark else days for mark, days in zip(marks, later, strict=True)
        ]
        account.times_in = " and ".join(dict.fromkeys(self._clocks))
        if self._has_seconds and _ROUNDED not in account.notes:
            account.notes.append(_ROUNDED)

    def has_zones(self, row: int) -> bool:
        """Whether its stations have known zones. Only the first row without one has a fault."""
        ends = self._sheet.cells["origin"][row], self._sheet.cells["destination"][row]
        return self._without_zone.isdisjoint(ends)

    def of(self, row: int, day: datetime.date) -> tuple[datetime.datetime, int, int | None]:
        """The departure in UTC, the block minutes, and those that the arrival implies."""
        leaves, implied = _in_utc(day, *self._departure[row]), None
        if self._arrival[row][0] != NONE:
            shifts = range(-2, 3) if self._later[row] == _UNKNOWN else [self._later[row]]
            landings = (_in_utc(day + shift * ONE_DAY, *self._arrival[row]) for shift in shifts)
            implied = next(
                ((landing - leaves) // MINUTE for landing in landings if landing > leaves), None
            )
        if not (block := implied if self._block[row] == NONE else self._block[row]):
            cause = "the flight lands before it leaves; correct its times, or say their zone with --times-in"
            raise InputError(
                Fault(
                    self._sheet.file, cause, self._sheet.rows[row], self._sheet.headers["arrival"]
                )
            )
        return leaves, block, implied

    def _rounded(self, texts: list[str]) -> tuple[list[str], Ints]:
        """The texts without their seconds, and the minute that rounding adds to each, or 0."""
        split = {text: split_seconds(text) for text in set(texts)}
        seconds = np.array([split[text][1] for text in texts], dtype=np.int64)
        if seconds.any():
            self._has_seconds = True
        whole = [split[text][0] for text in texts]
        return whole, (seconds + 30) // 60

    def _days_later(self, order: str | None) -> list[int]:
        sheet = self._sheet
        later = sheet.wholes("arrival_days", -2, 3, empty=_UNKNOWN)
        if "arrival_date" in sheet.cells and "date" in sheet.cells:
            lands, leaves = (
                ordinals(sheet, "arrival_date", order, empty=NONE),
                ordinals(sheet, "date", order),
            )
            later = np.where(lands == NONE, later, lands - leaves)
            for row in np.flatnonzero(
                (lands != NONE) & (leaves != NONE) & (abs(later) > 3)
            ).tolist():
                sheet.fault(
                    row,
                    "arrival_date",
                    "the flight lands days away from when it leaves; correct its dates",
                )
        return list(later.tolist())

    def _read(
        self, column: str, end: str, texts: list[str], needed: Flags
    ) -> list[tuple[int, datetime.tzinfo]]:
        """A time that is not `needed` only serves as a check, and may be missing or wrong."""
        sheet, offsets = self._sheet, [_OFFSET.search(text) for text in texts]
        bare = [
            text[: mark.start()] if mark else text
            for text, mark in zip(texts, offsets, strict=True)
        ]
        whole, carried = self._rounded(bare)
        own = replace(sheet, cells={column: whole}, faults=[])
        read = own.times(column, empty=NONE)
        minutes = np.where(read == NONE, NONE, read + carried).tolist()
        sheet.faults += own.take(needed).faults
        for row in np.flatnonzero(needed & np.array([not text for text in texts])).tolist():
            sheet.fault(
                row,
                column,
                f"{'a value' if column == 'departure' else 'an arrival or a block time'} is needed",
            )
        on_a_dial = [
            minute != NONE and not mark for minute, mark in zip(minutes, offsets, strict=True)
        ]
        zones = self._zones(column, end, on_a_dial)
        if any(offsets):
            self._clocks.append("the offsets from UTC that they have")
        return [
            (minute, _fixed_offset(mark) if mark else zones.get(station, datetime.UTC))
            for minute, mark, station in zip(minutes, offsets, sheet.texts(end), strict=True)
        ]

    def _zones(self, column: str, end: str, wanted: list[bool]) -> dict[str, ZoneInfo]:
        sheet, settings, zones = self._sheet, self._settings, dict[str, ZoneInfo]()
        clock = settings.times_in or (
            "UTC" if SAYS_UTC.search(sheet.headers.get(column, "")) else "local"
        )
        for row, station in enumerate(sheet.texts(end)):
            if wanted[row] and station and station not in zones:
                name = (
                    (settings.zones.get(station) or zone_of(station)) if clock == "local" else clock
                )
                if not name:
                    cause = f"{station!r} is not a known airport; give its time zone: --zone {station}=AREA/CITY"
                    sheet.fault(row, end, cause)
                    self._without_zone.add(station)
                zones[station] = time_zone(name or "UTC")
        if zones:
            self._clocks.append("each airport's local time" if clock == "local" else clock)
        self.zones |= set(zones.values())
        return zones


def _fixed_offset(mark: re.Match[str]) -> datetime.timezone:
    minutes = min(60 * int(mark[2] or 0) + int(mark[3] or 0), 1439)
    return datetime.timezone(MINUTE * (-minutes if mark[1] == "-" else minutes))


def _in_utc(date: datetime.date, minute: int, zone: datetime.tzinfo) -> datetime.datetime:
    """A time that the dial shows twice is the first; one that it skips is read with the offset before the change."""
    return (datetime.datetime.combine(date, datetime.time(), zone) + minute * MINUTE).astimezone(
        datetime.UTC
    )
