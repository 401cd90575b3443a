"""From the user's itineraries and recapture rates to an instance's tables, with an account."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from atrah.io.formats.grids import Grid, columns_grid
from atrah.io.sheets.header import Layout
from atrah.io.sheets.sheet import Sheet
from atrah.model.errors import Fault, InputError
from atrah.schedules.legs.legs import Schedule
from atrah.schedules.legs.settings import ImportSettings
from atrah.schedules.legs.timetable import Timetable
from atrah.schedules.table.passengers import columns
from atrah.schedules.table.passengers.days import names_days
from atrah.schedules.table.passengers.itineraries import Matched, match_itineraries
from atrah.schedules.table.passengers.recapture import match_recapture
from atrah.schedules.table.passengers.tally import Tally


class PassengerTables(NamedTuple):
    """The tables as an instance's readers take them."""

    grids: Mapping[str, Grid]
    were_matched: bool
    """Whether they were given by flight number, and so differ from their files."""


def passenger_tables(
    grids: Mapping[str, Grid],
    schedule: Schedule,
    timetable: Timetable,
    kept: Collection[str],
    settings: ImportSettings,
) -> PassengerTables:
    """Match the tables to the flights that are `kept`, unless they name these flights already."""
    if "itineraries" not in grids:
        return PassengerTables(grids, were_matched=False)
    sheet = columns.passenger_sheet(grids["itineraries"], columns.ITINERARIES, settings.dialect)
    if not sheet.rows:
        raise InputError(Fault(sheet.file, "there are no itineraries"))
    if not timetable.names.isdisjoint(sheet.texts("flight_1")):
        _tell_of_columns(sheet, schedule)
        return PassengerTables(grids, were_matched=False)

    _settle_columns(grids["itineraries"], columns.ITINERARIES, sheet, schedule)
    itineraries = match_itineraries(sheet, schedule, timetable, kept, settings)
    _tell_of_itineraries(sheet, itineraries, schedule)
    matched = {"itineraries": columns_grid(f"{sheet.file}, as matched", itineraries.table())}
    if "recapture" in grids:
        sheet = columns.passenger_sheet(grids["recapture"], columns.RECAPTURE, settings.dialect)
        if sheet.rows:
            _settle_columns(grids["recapture"], columns.RECAPTURE, sheet, schedule)
            table, misses = match_recapture(sheet, itineraries, schedule, timetable, settings)
            _tell_of_recapture(len(table["rate"]), misses, schedule)
            matched["recapture"] = columns_grid(f"{sheet.file}, as matched", table)
    return PassengerTables(matched, were_matched=True)


def _settle_columns(grid: Grid, layout: Layout, sheet: Sheet, schedule: Schedule) -> None:
    columns.require_no_doubtful_column(grid, layout, sheet)
    _tell_of_columns(sheet, schedule)


def _tell_of_columns(sheet: Sheet, schedule: Schedule) -> None:
    taken = ", ".join(f"{header!r} for {name}" for name, header in sheet.headers.items())
    note = f"Took from {sheet.file} the columns {taken}"
    if sheet.unused:
        note += f", and did not use {', '.join(map(repr, sheet.unused))}"
    schedule.account.notes.append(f"{note}.")


def _tell_of_itineraries(sheet: Sheet, itineraries: Matched, schedule: Schedule) -> None:
    misses = itineraries.misses
    if not itineraries.matches:
        raise InputError(Fault(sheet.file, "no itinerary fits the schedule:"), *misses.lines())
    notes = schedule.account.notes
    if not names_days(sheet):
        notes.append("The itineraries name no days, so each holds whenever its first flight flies.")
    notes.append(
        f"Itineraries matched: {len(itineraries.matches):,},"
        " one for each row and day, with the row's demand on each day."
    )
    if misses.counts:
        notes.append(
            f"Itineraries not matched: {misses.counts.total():,},"
            f" with a demand of {itineraries.missed_demand:,.0f} on the days taken:"
        )
        notes += misses.lines()
    schedule.account.unmatched["itineraries"] = dict(misses.counts)


def _tell_of_recapture(count: int, misses: Tally, schedule: Schedule) -> None:
    notes = schedule.account.notes
    notes.append(f"Recapture rates matched: {count:,}, one for each row and day.")
    if misses.counts:
        notes.append(f"Recapture rates not matched: {misses.counts.total():,}:")
        notes += misses.lines()
    schedule.account.unmatched["recapture"] = dict(misses.counts)
