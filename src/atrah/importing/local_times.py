"""Dated or patterned schedules in the airports' local times."""

import datetime
import math
import re
from dataclasses import replace
from functools import partial
from zoneinfo import ZoneInfo

import numpy as np

from atrah.importing import dates
from atrah.importing.legs import MINUTE, ONE_DAY, Leg, Schedule, choose_monday, time_zone
from atrah.importing.settings import ImportSettings
from atrah.io.airports import zone_of
from atrah.io.grids import Grid
from atrah.io.header import Layout, read_sheet
from atrah.io.sheet import Sheet
from atrah.model.errors import Fault, InputError, TooLargeError
from atrah.model.table import NONE, Names

_REQUIRED = ("flight", "origin", "destination", "departure")
_OTHER_NAMES = {
    "flight": ("flight_number", "flight_no", "flight_num", "flt"),
    "origin": ("from", "orig"),
    "destination": ("dest", "to"),
    "departure": ("std", "crs_dep", "crs_dep_time", "dep", "dep_time", "departure_time"),
    "arrival": ("sta", "crs_arr", "crs_arr_time", "arr", "arr_time", "arrival_time"),
    "block_minutes": ("block", "block_time", "crs_elapsed", "crs_elapsed_time"),
    "date": ("flight_date", "fl_date"),
    "days": ("day", "days_of_operation", "frequency"),
    "valid_from": ("effective", "effective_from"),
    "valid_to": ("discontinued", "effective_to"),
    "carrier": ("airline",),
    "planned_fleet": ("fleet", "aircraft_type", "equipment", "type", "model"),
    "seats": (),
    "demand": (),
    "fare": (),
    "distance_km": (),
}
_WEEK_FOR_PATTERNS = datetime.date(2026, 1, 12)
_DAYS_LATER = re.compile(r"\s*\(?([-+]\d)\)?$", re.ASCII)


def read_local_times(grid: Grid, settings: ImportSettings) -> Schedule:
    """A leg belongs to the week by the local date on which it leaves."""
    sheet = _sheet(grid, settings)
    order = settings.date_order or dates.date_order(
        text for name in ("date", "valid_from", "valid_to") for text in sheet.texts(name)
    )
    first, last, days = _operating_days(sheet, order)
    carrier, number = sheet.names("carrier", empty=""), sheet.names("flight")
    origin, destination, fleet = (
        sheet.names("origin"),
        sheet.names("destination"),
        sheet.names("planned_fleet", empty=""),
    )
    departure, block = sheet.times("departure").tolist(), sheet.block_times("block_minutes", empty=NONE).tolist()
    arrival, days_later = _arrivals(sheet, block)
    seats = sheet.wholes("seats", 0, 2000, empty=NONE).tolist()
    money = list(
        zip(
            *(sheet.amounts(name, empty=math.nan, low=0).tolist() for name in ("demand", "fare", "distance_km")),
            strict=True,
        )
    )
    zones = _zones(sheet, {"origin": origin, "destination": destination}, settings)
    if sheet.faults:
        raise InputError(*sheet.faults)

    schedule = _empty_week(sheet, settings.week, min(first), max(last))
    week = schedule.days
    for row, line in enumerate(sheet.rows):
        for date in (day for day in week if first[row] <= day <= last[row] and day.weekday() in days[row]):
            leaves = _in_utc(date, departure[row], zones[origin[row]])
            shifts = range(-2, 3) if (later := days_later[row]) is None else [later]
            landings = (_in_utc(date + shift * ONE_DAY, arrival[row], zones[destination[row]]) for shift in shifts)
            minutes = (
                block[row]
                if block[row] != NONE
                else next(((at - leaves) // MINUTE for at in landings if at > leaves), 0)
            )
            if not minutes:
                raise InputError(
                    Fault(sheet.file, "the flight lands before it leaves; correct its times", line, "arrival")
                )
            name = number[row] if number[row].startswith(carrier[row]) else carrier[row] + number[row]
            own = name, date.isoweekday(), origin[row], destination[row], leaves, minutes, fleet[row], 1
            schedule.add(Leg(*own, None if seats[row] == NONE else seats[row], *money[row]), line)
    return schedule


def _sheet(grid: Grid, settings: ImportSettings) -> Sheet:
    if unknown := settings.columns.keys() - _OTHER_NAMES.keys():
        raise InputError(f"--column: {min(unknown)!r} is none of {', '.join(_OTHER_NAMES)}")
    aliases = {
        name: [settings.columns[name]] if name in settings.columns else [name, *others]
        for name, others in _OTHER_NAMES.items()
    }
    required = list(dict.fromkeys([*_REQUIRED, *settings.columns]))
    layout = Layout(
        required, [name for name in aliases if name not in required], ("demand", "fare", "distance_km"), aliases=aliases
    )
    hint = "--column NAME=HEADER says which column is which"
    try:
        sheet = read_sheet(grid, layout, settings.dialect, [])
    except TooLargeError:
        raise
    except InputError as error:
        raise InputError(*error.faults, f"This is read as a table, since it is not SSIM. {hint}.") from None
    if not sheet.rows:
        raise InputError(Fault(sheet.file, "there are no flights"))
    for one, other in (("date", "days"), ("arrival", "block_minutes")):
        if not {one, other} & sheet.cells.keys():
            raise InputError(Fault(sheet.file, f"it needs a column {one!r} or {other!r}; {hint}"))
    return sheet


def _operating_days(sheet: Sheet, order: str | None) -> tuple[Names, Names, Names]:
    """For each row: its first date, its last, and its days of the week."""
    parse, count = partial(dates.date, order=order), len(sheet.rows)
    if "date" in sheet.cells:
        date = sheet.parse("date", parse, object)
        return date, date, np.full(count, dates.weekdays("daily"))
    first, last = (
        sheet.parse(name, parse, object, end)
        for name, end in (("valid_from", datetime.date.min), ("valid_to", datetime.date.max))
    )
    return first, last, sheet.parse("days", dates.weekdays, object)


def _arrivals(sheet: Sheet, block: list[int]) -> tuple[list[int], list[int | None]]:
    """Where there is no block time: the time of arrival and, if it is given as in `06:10+1`, its day."""
    texts = [text if minutes == NONE else "" for text, minutes in zip(sheet.texts("arrival"), block, strict=True)]
    for row, given in enumerate(zip(texts, sheet.texts("block_minutes"), strict=True)):
        if not any(given):
            sheet.fault(row, "arrival", "an arrival or a block time is needed")
    marks = [_DAYS_LATER.search(text) for text in texts]
    bare = replace(
        sheet,
        cells={"arrival": [text[: mark.start()] if mark else text for text, mark in zip(texts, marks, strict=True)]},
    )
    return bare.times("arrival", empty=NONE).tolist(), [int(mark[1]) if mark else None for mark in marks]


def _zones(sheet: Sheet, stations: dict[str, Names], settings: ImportSettings) -> dict[str, ZoneInfo]:
    zones: dict[str, ZoneInfo] = {}
    for column, names in stations.items():
        for row, station in enumerate(names):
            if station and station not in zones:
                if not (zone := settings.zones.get(station) or zone_of(station)):
                    sheet.fault(
                        row,
                        column,
                        f"{station!r} is not a known airport; give its time zone: --zone {station}=Europe/Paris",
                    )
                zones[station] = time_zone(zone or "UTC")
    return zones


def _empty_week(sheet: Sheet, week: datetime.date | None, first: datetime.date, last: datetime.date) -> Schedule:
    if week is None and not {"date", "valid_from", "valid_to"} & sheet.cells.keys():
        note = f"Assumed the time zones of the week from {_WEEK_FOR_PATTERNS}. --week sets another."
        return Schedule(sheet.file, _WEEK_FOR_PATTERNS, notes=[note])
    return Schedule(sheet.file, choose_monday(sheet.file, week, first, last))


def _in_utc(date: datetime.date, minute: int, zone: ZoneInfo) -> datetime.datetime:
    """A time that the dial shows twice is the first; one that it skips is read with the offset before the change."""
    return (datetime.datetime.combine(date, datetime.time(), zone) + minute * MINUTE).astimezone(datetime.UTC)
